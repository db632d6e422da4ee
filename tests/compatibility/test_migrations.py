"""A dataset of format 1 is migrated on first use: in order, once, and never by halves."""

import re
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import neo4j
import pytest

from fst_neo4j import Database, QueryTimeout, ServerError
from fst_neo4j.schema import storage
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.migrations import history
from fst_neo4j.store.migrations.history import Migration
from tests.compatibility.dumps import dump

KNOWS = "SELECT ?x { ex:ann ex:knows ?x } WITH 0"
KNOWN = len(history.MIGRATIONS)
DERIVED = ("reach", "statistics", "tick", "words")
FIRST_USES = {
    "query": lambda db: list(db.query(KNOWS)),
    "explain": lambda db: db.explain(KNOWS),
    "select": lambda db: db.graph().select("?x ex:knows ?y"),
    "len": lambda db: len(db.graph()),
    "graphs": lambda db: db.graphs(),
    "check": lambda db: db.check(),
    "write": lambda db: db.graph("missing").drop(),
}


@pytest.fixture
def old(db, restore_format_1):
    restore_format_1(db)
    return db


@pytest.fixture
def node(db, cypher):
    """Gives the properties of the dataset's own node, after changing some."""
    text = "MATCH (it:FstDataset {name: $name}) SET it += $changes RETURN properties(it) AS it"
    return lambda **changes: cypher(text, {"name": db._dataset.name, "changes": changes})[0]["it"]


def is_derived(element, name):
    return name in DERIVED or (name == "graph" and "labels" not in element)


@pytest.fixture
def contents(db, cypher):
    """All that is stored for the dataset, but for its own node and what migrating derives."""

    def rows(text, parameters):
        return [tuple(row.values()) for row in cypher(text, parameters)]

    return lambda: sorted(
        re.sub(
            r', "((dimensions|reaches)": \[.*?\]|all_(placed|timed)": true)',
            "",
            str(
                {
                    name: value
                    for name, value in it["properties"].items()
                    if not is_derived(it, name)
                }
            ),
        )
        for it in dump(rows, db._dataset.name)
        if it.get("labels") != ["FstDataset"]
    )


def appending(word, batches=1, fail_at=()):
    """A migration that appends to the dataset's property `log` in each of its batches."""

    def batch(runner, dataset, cursor):
        number = int(cursor or 0) + 1
        runner.run(
            "MATCH (it:FstDataset {name: $name}) SET it.log = coalesce(it.log, []) + $entry",
            {"name": dataset, "entry": f"{word} {number}"},
        )
        if number in fail_at:
            fail_at.remove(number)
            raise RuntimeError("cut off")
        return str(number) if number < batches else None

    return Migration(storage.FORMAT, batch)


def test_the_history_leads_to_the_current_format():
    formats = [it.format for it in history.MIGRATIONS]
    assert formats == sorted(formats)
    assert set(formats) == set(range(2, storage.FORMAT + 1))


@pytest.mark.parametrize("use", FIRST_USES)
def test_any_first_use_migrates_and_keeps_the_data(old, node, contents, use):
    before, stored = node(), contents()
    assert before["format"] == 1
    FIRST_USES[use](old)
    after = node()
    assert (after["format"], after["migrated"]) == (storage.FORMAT, KNOWN)
    assert after["version"] != before["version"], "a client of the first release has to notice"
    assert (after["prefixes"], after["types"]) == (before["prefixes"], before["types"])
    assert contents() == stored


def test_small_graphs_share_a_batch(old, sent):
    old.graphs()
    assert [text for text, _ in sent].count(fixed("migrations/progress")) == KNOWN


def test_what_a_killed_writer_of_format_1_left_is_still_collected(old, cypher):
    names = {"dataset": old._dataset.name, "graph": f"left-by-{old._dataset.name}"}
    cypher(
        "CREATE (:FstDraft {dataset: $dataset, graph: $graph}),"
        " (:FstVertex {graph: $graph, key: 'urn:a'})",
        names,
    )
    orphans = cypher(fixed("check/orphans"))
    assert names["graph"] not in str(orphans), "the check of another dataset would report it"
    old.graph().add("a", "p", "b")
    left = "MATCH (it:FstDraft|FstStaged|FstVertex {graph: $graph}) RETURN count(it) AS n"
    assert cypher(left, names) == [{"n": 0}]


def test_a_new_dataset_needs_no_migration(db, node, monkeypatch):
    monkeypatch.setattr(history, "MIGRATIONS", (*history.MIGRATIONS, appending("late")))
    db.graph().add("a", "p", "b")
    assert len(db.graph()) == 1
    assert (node()["migrated"], node().get("log")) == (KNOWN + 1, None)


def test_a_migration_that_was_cut_off_goes_on_where_it_stopped(old, node, monkeypatch):
    later = appending("long", batches=3, fail_at=[2]), appending("short", fail_at=[1])
    monkeypatch.setattr(history, "MIGRATIONS", (*history.MIGRATIONS, *later))
    for committed in (["long 1"], ["long 1", "long 2", "long 3"]):
        with pytest.raises(RuntimeError, match="cut off"):
            old.query(KNOWS)
        assert (node()["log"], node()["format"]) == (committed, storage.FORMAT)
    assert [row.degree for row in old.query(KNOWS)] == [0.8]
    assert node()["log"] == ["long 1", "long 2", "long 3", "short 1"]
    assert "cursor" not in node()
    old.clear()


def test_clients_that_come_at_once_run_each_batch_once(old, open_dataset, node, monkeypatch):
    monkeypatch.setattr(history, "MIGRATIONS", (*history.MIGRATIONS, appending("it", batches=12)))

    def count(_):
        with open_dataset(old._dataset.name) as db:
            return len(db.graph())

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, range(4))) == [12] * 4
    assert node()["log"] == [f"it {number}" for number in range(1, 13)]
    old.clear()


def test_a_user_who_cannot_write_is_told_the_command(old, node, cli, monkeypatch):
    name = old._dataset.name
    with monkeypatch.context() as patch:
        # Community has no roles, but it refuses the writes of a session that is only to read.
        patch.setattr(neo4j, "WRITE_ACCESS", neo4j.READ_ACCESS)
        with pytest.raises(ServerError, match="may not write") as raised:
            old.query(KNOWS)
        assert raised.value.hint.endswith(f"fst-neo4j migrate --dataset {name}")
        assert node()["format"] == 1

        assert f"is now in format {storage.FORMAT}" in cli("migrate").stderr
        assert [row.degree for row in old.query(KNOWS)] == [0.8]
    assert "is already in format" in cli("migrate").stderr


def test_the_command_says_when_there_is_no_dataset(cli):
    assert "holds nothing to migrate" in cli("migrate").stderr


@pytest.mark.parametrize("method", ["query", "explain", "update"])
def test_a_request_waits_for_an_earlier_writer_only_until_its_timeout(old, server, node, method):
    with neo4j.GraphDatabase.driver(**server) as driver, driver.session() as session:
        writer = session.begin_transaction()
        writer.run("MATCH (it:FstDataset {name: $n}) SET it.writer = 'x'", n=old._dataset.name)
        with pytest.raises(QueryTimeout, match="fst-neo4j migrate"):
            getattr(old, method)("CLEAR ALL" if method == "update" else KNOWS, timeout=2)
        writer.rollback()
    assert node()["format"] == 1


@pytest.mark.parametrize("later", [{"format": storage.FORMAT + 1}, {"migrated": KNOWN + 1}])
def test_what_a_later_release_stored_is_refused_and_left_alone(db, open_dataset, node, later):
    db.graph().add("a", "p", "b")
    current = node()
    changed = node(**later, version="another")
    with open_dataset(db._dataset.name) as fresh:
        for client, use in product((db, fresh), (*FIRST_USES.values(), Database.clear)):
            with pytest.raises(ServerError, match=rf"(?s)format {changed['format']},.*Upgrade"):
                use(client)
    assert node() == changed
    node(**current)
    assert len(db.graph()) == 1
