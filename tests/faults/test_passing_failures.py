"""A write that Neo4j undoes for a passing reason is run again, and waits end with the timeout."""

import io
import threading
from concurrent.futures import ThreadPoolExecutor

import neo4j
import pytest
from neo4j.exceptions import IncompleteCommit, NotALeader

from fst_neo4j import QueryTimeout, ServerError
from fst_neo4j.store.bolt import connection
from fst_neo4j.store.fixed_cypher import fixed
from tests.faults.scenes import AFTER, BEFORE, OTHER, content, prepare, table

INCREMENT = """DELETE { ex:n ex:is ?n } INSERT { ex:n ex:is ?m }
WHERE { ex:n ex:is ?n BIND (?n + 1 AS ?m) }"""
CHANGING = (fixed("load/create_statements"), fixed("catalog/save"))
WRITES = {
    "add": (lambda g: g.add("b", "p", "o"), BEFORE | {("b", "p")}),
    "update": (lambda g: g.update("INSERT { ?s ex:q ?o } WHERE { ?s ex:p ?o }"), AFTER["extend"]),
    "load": (lambda g: g.load(io.BytesIO(table(OTHER)), format="csv"), AFTER["load"]),
    "operation": (lambda g: g.union("h", into=g, replace=True), AFTER["union"]),
}


@pytest.fixture
def failing_once(monkeypatch):
    """One server has no leader to lose, so the driver's error is raised in its place."""

    def arm(error, *, committed=False):
        run, commit = neo4j.Transaction.run, neo4j.Transaction.commit
        left, changing = [error], []

        def running(self, query, *arguments):
            if query in CHANGING:
                changing.append(self)
            return run(self, query, *arguments)

        def committing(self):
            is_failing = left and self in changing
            if committed or not is_failing:
                commit(self)
            if is_failing:
                raise left.pop()

        monkeypatch.setattr(neo4j.Transaction, "run", running)
        monkeypatch.setattr(neo4j.Transaction, "commit", committing)
        return left

    return arm


@pytest.mark.parametrize("name", WRITES)
def test_a_change_of_leader(db, failing_once, name):
    write, expected = WRITES[name]
    prepare(db)
    left = failing_once(NotALeader("no longer the leader"))
    write(db.graph("g"))
    assert (left, content(db.graph("g")), db.check()) == ([], expected, [])


def test_a_transaction_is_not_run_again(db, failing_once):
    prepare(db)
    failing_once(NotALeader("no longer the leader"))
    with pytest.raises(ServerError), db.transaction():
        db.graph("g").load(table(OTHER), format="csv")
    assert content(db.graph("g")) == BEFORE


def test_a_commit_that_may_have_happened_is_not_repeated(db, failing_once):
    db.graph().add("n", "is", 0)
    failing_once(IncompleteCommit("cut"), committed=True)
    with pytest.raises(ServerError, match="broke while committing"):
        db.update(INCREMENT)
    assert [it["n"] for it in db.query("SELECT ?n { ex:n ex:is ?n }")] == [1]


def test_the_wait_for_room_on_a_connection_ends_with_the_timeout(open_dataset, monkeypatch):
    monkeypatch.setattr(connection, "MOST_REQUESTS", 1)
    inside, go_on = threading.Event(), threading.Event()
    with open_dataset() as db, ThreadPoolExecutor(1) as pool:
        pool.submit(db._dataset.read, lambda _: (inside.set(), go_on.wait(60)))
        try:
            assert inside.wait(60)
            with pytest.raises(QueryTimeout):
                db.query("ASK {}", timeout=0.5)
        finally:
            go_on.set()
        assert db.query("ASK {}", timeout=60)
