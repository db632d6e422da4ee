"""Neo4j never frees a relationship type, so these tests must create next to none."""

import uuid

import pytest

from fst_neo4j import LimitError, spool
from fst_neo4j.store.write import ingest, type_budget


@pytest.fixture
def types(cypher):
    """Gives the names of all the types that the server has ever had."""
    text = "CALL db.stats.retrieve('TOKENS') YIELD data RETURN data.relationshipTypes AS names"
    return lambda: cypher(text)[0]["names"]


@pytest.fixture
def stem():
    return "t" + uuid.uuid4().hex[:10]


def table(predicates, rows_each=1):
    rows = (f"s{n},{it},o\n" for it in predicates for n in range(rows_each))
    return ("subject,predicate,object\n" + "".join(rows)).encode()


def test_a_list_of_66000_members_is_refused_and_uses_no_type(db, types, stem):
    members = "".join(f"<urn:list> <urn:x/{stem}_{n}> <urn:m> .\n" for n in range(66_000))
    with pytest.raises(LimitError, match=r"need at least 6\d,\d+ new relationship types"):
        db.graph().load(members.encode(), format="ntriples")
    assert not [it for it in types() if stem in it]
    assert db.graphs() == []


def test_predicates_that_trickle_in_are_counted_before_their_batches_go(
    db, types, stem, monkeypatch
):
    monkeypatch.setattr(ingest, "BATCH_SIZE", 20)
    monkeypatch.setattr(type_budget, "UNVETTED_PREDICATES", 2)
    monkeypatch.setattr(type_budget, "MOST_NEW_TYPES", 30)
    with pytest.raises(LimitError, match="one operation may create 30"):
        db.graph().load(table([f"{stem}_{n}" for n in range(40)], 20), format="csv")
    assert len([it for it in types() if stem in it]) <= 2
    assert len(db.graph()) == 0


def test_what_was_held_back_on_disk_is_stored_unchanged(db, people_csv, monkeypatch):
    db.graph("direct", crs="planar").load(people_csv)
    monkeypatch.setattr(ingest, "BATCH_SIZE", 40)
    monkeypatch.setattr(type_budget, "UNVETTED_PREDICATES", -1)
    monkeypatch.setattr(spool, "ROWS_IN_MEMORY", 1)
    db.graph("held", crs="planar").load(people_csv)
    assert set(db.graph("held").statements()) == set(db.graph("direct").statements())
    assert len(db.graph("held")) > 4


def test_the_reserve_stops_new_names_but_not_those_that_neo4j_has(
    db, open_dataset, types, stem, monkeypatch
):
    with open_dataset() as other:
        other.graph().add("a", stem, "b")
        other.clear()
    db.graph().add("a", "knows", "b")
    # The type that is no longer in use counts too.
    monkeypatch.setattr(type_budget, "RESERVED_TYPES", type_budget.NEO4J_TYPES - len(types()))
    db.graph().add("b", "knows", "c")
    db.graph().add("a", stem, "b")
    with pytest.raises(LimitError, match="can spare 0"):
        db.update(f"INSERT DATA {{ ex:a ex:{stem}_new ex:b }}")
    assert len(db.graph()) == 3
    assert len([it for it in types() if stem in it]) == 1
