"""Literals that format 1 stored without a value get the one that they have today."""

from contextlib import suppress

import pytest

from fst_neo4j.store.migrations import history
from fst_neo4j.store.migrations.history import Migration
from fst_neo4j.store.migrations.literal_values import recompute_literals
from tests.compatibility.dumps import FORMAT_1, dump

SAMPLE = FORMAT_1 / "literals"
LARGE = "SELECT ?s { ?s ex:area ?a FILTER(?a > 1 ha) } WITH 0"


@pytest.fixture
def old(db, restore_format_1):
    restore_format_1(db, SAMPLE)
    return db


@pytest.fixture
def vertices(cypher):
    """Each vertex of a dataset, with all its labels and properties but its graph's id."""

    def rows(text, parameters):
        return [tuple(row.values()) for row in cypher(text, parameters)]

    return lambda db: sorted(
        str((it["labels"], it["properties"] | {"graph": None}))
        for it in dump(rows, db._dataset.name)
        if "FstVertex" in it.get("labels", ())
    )


@pytest.fixture(scope="module")
def loaded_today(shared_db):
    shared_db.load(SAMPLE / "source.trig")
    return shared_db


def test_the_result_is_what_a_load_gives_today(old, loaded_today, vertices):
    assert vertices(old) != vertices(loaded_today)
    assert {row["s"][19:]: row.degree for row in old.query(LARGE)} == {"field": 0.8, "park": 1}
    assert vertices(old) == vertices(loaded_today)
    assert old.check() == []
    for name in (None, "times", "plain"):
        assert set(old.graph(name).statements()) == set(loaded_today.graph(name).statements())


def test_it_goes_on_after_being_cut_off_in_each_batch(
    old, loaded_today, vertices, small_pages, monkeypatch
):
    seen = []

    def failing_once(runner, dataset, cursor):
        following = recompute_literals(runner, dataset, cursor)
        if cursor not in seen:
            seen.append(cursor)
            raise RuntimeError("cut off")
        return following

    migrations = [
        Migration(it.format, failing_once) if it.batch is recompute_literals else it
        for it in history.MIGRATIONS
    ]
    monkeypatch.setattr(history, "MIGRATIONS", tuple(migrations))
    for _ in range(20):
        with suppress(RuntimeError):
            old.graphs()
    assert 5 < len(seen) < 20
    assert vertices(old) == vertices(loaded_today)
    assert old.check() == []


def test_a_literal_that_outlived_its_statements_is_recomputed_too(old, cypher):
    cypher(
        "MATCH (graph:FstGraph {dataset: $dataset, name: ''})"
        " MATCH (:FstVertex {graph: graph.id})-[it:ex__pulse]->() DELETE it",
        {"dataset": old._dataset.name},
    )
    old.update('INSERT DATA { ex:bob ex:pulse "72 /min"^^cdt:ucum }')
    assert len(list(old.query("SELECT ?s { ?s ex:pulse ?p FILTER(?p > 1 Hz) }"))) == 1
