"""Times that were stored without a reach get the one that a load gives them."""

import json
from contextlib import suppress

import pytest

from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.store.migrations import history, statement_properties
from fst_neo4j.store.migrations.history import Migration
from tests.support.reach_reference import STORED, borderline_times, expected_reach

POSITION = [it.batch for it in history.MIGRATIONS].index(statement_properties.complete_statements)


def assert_reaches(db, cypher):
    for entry in db._dataset.catalog().graphs.values():
        rows = cypher(STORED, {"graph": entry.id})
        expected = [expected_reach(parse_time(row["time"])) for row in rows]
        assert [row["reach"] for row in rows] == expected
        listed = {reach for it in entry.predicates.values() for reach in it.reaches}
        assert listed == set(expected) - {None}


@pytest.fixture
def forget(db, cypher):
    """Takes from a dataset what the first release did not store."""

    def run():
        names = {"dataset": db._dataset.name, "position": POSITION}
        for row in cypher("MATCH (it:FstGraph {dataset: $dataset}) RETURN it", names):
            profiles = json.loads(row["it"]["predicates"])
            for profile in profiles.values():
                profile.pop("reaches", None)
            cypher(
                "MATCH (entry:FstGraph {id: $id}) SET entry.predicates = $profiles "
                "REMOVE entry.statistics WITH entry "
                "MATCH (:FstVertex {graph: $id})-[it]->() REMOVE it.reach, it.graph",
                {"id": row["it"]["id"], "profiles": json.dumps(profiles)},
            )
        rewind = "SET it.migrated = $position, it.version = 'earlier'"
        cypher(f"MATCH (it:FstDataset {{name: $dataset}}) {rewind}", names)

    return run


def test_the_first_releases_sample_gets_its_reaches(db, restore_format_1, cypher):
    restore_format_1(db)
    assert any(it.reaches for it in db._dataset.catalog().graph(None).predicates.values())
    assert_reaches(db, cypher)


def test_every_length_gets_its_reach_however_often_the_migration_is_cut_off(
    db, cypher, forget, monkeypatch, small_pages
):
    with db.transaction():
        for name, ticks in (("dates", False), ("ticks", True)):
            for number, time in enumerate(borderline_times(ticks)):
                db.graph(name).add(f"s{number % 7}", f"p{number % 2}", "o", time=time)
    assert_reaches(db, cypher)
    forget()
    cursors = []

    def failing(runner, dataset, cursor):
        cursors.append(cursor)
        following = statement_properties.complete_statements(runner, dataset, cursor)
        if len(cursors) % 3 == 0:
            raise RuntimeError("cut off")
        return following

    migrations = list(history.MIGRATIONS)
    migrations[POSITION] = Migration(2, failing)
    monkeypatch.setattr(history, "MIGRATIONS", tuple(migrations))
    monkeypatch.setattr(statement_properties, "STATEMENTS_PER_BATCH", 60)
    for _ in range(20):
        with suppress(RuntimeError):
            db.graphs()
    assert len(cursors) > 10
    assert_reaches(db, cypher)
    assert db.check() == []


def test_migrating_gathers_statistics_and_indexes_the_outliers(db, cypher, forget, open_dataset):
    name = f"held_{db._dataset.name[-12:]}"
    with db.transaction():
        for number in range(110):
            db.graph().add(f"s{number}", name, "o", time=f"{number}t/{number + 3}t")
        db.graph().add("s", name, "o", time="5t/..")
    forget()
    cypher(f"DROP INDEX fst_reach_ex__{name}")
    with open_dataset(db._dataset.name) as later:
        [found] = later._dataset.catalog().graph(None).statistics.values()
    assert (found.count, found.lengths.quantile(0.5)) == (111, 3)
    for what in ("reach", "start"):
        cypher(f"DROP INDEX fst_{what}_ex__{name}")
