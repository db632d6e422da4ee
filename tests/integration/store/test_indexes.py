"""Neo4j makes a new index wait for every open transaction that has written its type."""

import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from fst_neo4j.store import indexes
from tests.faults.scenes import table


@pytest.mark.parametrize("later", ["a write", "migrate"])
def test_no_write_waits_for_an_index(db, open_dataset, cypher, cli, monkeypatch, later):
    predicate = f"z{uuid.uuid4().hex}"
    monkeypatch.setattr(indexes, "_SECONDS_BETWEEN_TRIES", 0)
    monkeypatch.setattr(indexes, "_MOST_CREATING_SECONDS", 600)

    def is_indexed():
        return {"name": f"fst_point_ex__{predicate}"} in cypher("SHOW INDEXES YIELD name")

    def write():
        db.load(table((f"s{row}", predicate) for row in range(150)), format="csv")
        db.graph().add("one more", predicate, "o")

    with open_dataset() as other, ThreadPoolExecutor(1) as pool:
        with other.transaction():
            other.graph().add("a", predicate, "b")
            pool.submit(write).result(60)
            assert not is_indexed()
        other.clear()
    near = f"SELECT ?s {{ ?s ex:{predicate} ?o ?l [] FILTER (DISTANCE(?l, 'POINT(1 2)') < 1 km) }}"
    assert len(list(db.query(near))) == 150
    db.graph().add("a", "other", "b") if later == "a write" else cli("migrate")
    assert is_indexed()
