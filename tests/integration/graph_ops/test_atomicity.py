"""Transactions, failures, interrupts, and other people's data."""

import uuid
from contextlib import suppress
from random import Random

import pytest

from fst_neo4j import DataError, QueryError
from fst_neo4j.store.write import transaction
from fst_neo4j.store.write.staging import StagedGraph
from tests.support import algebra_reference as reference
from tests.support.algebra_reference import random_graphs, read


@pytest.fixture
def leftovers(db, cypher, monkeypatch):
    """Counts the nodes and markers of the staged graphs that were begun and are not graphs now."""
    ids, new_id = [], transaction.new_id
    monkeypatch.setattr(transaction, "new_id", lambda: ids.append(new_id()) or ids[-1])

    def count():
        dead = set(ids) - {entry.id for entry in db._dataset.catalog().graphs.values()}
        assert dead
        [row] = cypher(
            """RETURN COUNT { (v:FstVertex WHERE v.graph IN $dead AND v.key IS NOT NULL) }
                    + COUNT { (:FstStaged {dataset: $dataset}) } AS nodes""",
            {"dead": list(dead), "dataset": db._dataset.name},
        )
        return row["nodes"]

    return count


@pytest.mark.parametrize("error", [KeyboardInterrupt, RuntimeError])
def test_an_operation_that_stops_midway_leaves_no_trace(db, leftovers, monkeypatch, error):
    a, b = random_graphs(db, Random(0), "ab")
    before, run = read(a), StagedGraph.run

    def failing(self, statement, /, **parameters):
        if statement == "load/derive_places":
            raise error
        return run(self, statement, **parameters)

    monkeypatch.setattr(StagedGraph, "run", failing)
    for into in ("a", "c"):
        with pytest.raises(error):
            a.union(b, into=into, replace=True)
    assert read(a) == before
    assert len(db.graphs()) == 2
    assert leftovers() == 0


def test_a_transaction_commits_together_and_sees_itself(db, open_dataset, leftovers):
    a, b = random_graphs(db, Random(1), "ab")
    before = read(a)
    with open_dataset(db._dataset.name) as onlooker:
        with db.transaction():
            early = a.copy("early")
            a.insert_vertex("new", 0.5)
            a.insert_edge("new", "r", "new")
            early.delete_edges(["p"])
            changed = read(a)
            a.union(b, into="c", by="extent")
            a.union(b, into="c", replace=True)
            assert db.check() == []
            assert read(onlooker.graph("a")) == before
            assert len(onlooker.graphs()) == 2
        assert read(onlooker.graph("c")) == reference.union(changed, read(b))
    assert db.check() == []
    assert leftovers() == 0


def test_a_transaction_that_fails_is_undone(db, leftovers):
    a, b = random_graphs(db, Random(2), "ab")
    before = read(a), read(b)
    with pytest.raises(DataError, match="not a vertex"), db.transaction():
        a.union(b, into=b, replace=True)
        a.delete_vertices(["a", "b"])
        a.cut(0.5, into="c")
        a.insert_edge("a", "p", "b")
    assert (read(a), read(b)) == before
    assert len(db.graphs()) == 2
    assert leftovers() == 0


def test_a_refusal_may_be_caught_inside_a_transaction_but_a_half_done_change_not(db, monkeypatch):
    (a,) = random_graphs(db, Random(3), "a")
    with db.transaction():
        a.insert_vertex("new")
        with pytest.raises(DataError):
            a.insert_edge("new", "p", "absent")
    before = read(a)
    assert reference.ex("new") in before.vertices

    monkeypatch.setattr(transaction.Write, "publish", lambda *_: 1 / 0)
    with pytest.raises(QueryError, match="midway"), db.transaction(), suppress(ZeroDivisionError):
        a.delete_vertices(["new"])
    assert read(a) == before


@pytest.fixture
def strangers(cypher, graph_id):
    """Attaches other people's data to a graph. Gives a function that describes that data."""
    mark = uuid.uuid4().hex

    def attach(graph):
        cypher(
            """MATCH (v:FstVertex {graph: $graph}) WHERE v.key IS NOT NULL
               CREATE (it:Stranger {mark: $mark, graph: 'theirs', key: v.key, mu: 1.0})
               CREATE (it)-[:ex__p {mark: $mark, rho: 1.0, place: 'POINT(9 9)'}]->(v)
               CREATE (v)-[:ex__q {mark: $mark, rho: 1.0}]->(it)
               WITH collect(v) AS vs
               UNWIND range(1, size(vs) - 1) AS i WITH vs[i - 1] AS v, vs[i] AS w
               CREATE (v)-[:SIMILAR {mark: $mark, place: 'POINT(8 8)'}]->(w)""",
            {"graph": graph_id(graph), "mark": mark},
        )
        return lambda: cypher(
            """MATCH (it:Stranger {mark: $mark})-[r]-(v) OPTIONAL MATCH (v)-[s:SIMILAR]->()
               RETURN properties(it), elementId(r), properties(r), elementId(s), properties(s)
               ORDER BY elementId(r)""",
            {"mark": mark},
        )

    yield attach
    cypher("MATCH (it:Stranger {mark: $mark})--(v) DETACH DELETE it, v", {"mark": mark})


def test_other_peoples_data_is_not_read_changed_or_deleted(db, strangers):
    a, b = random_graphs(db, Random(4), "ab")
    a.add("p", "rdfs:domain", "C")
    twin = a.copy("twin")
    describe = strangers(a)
    theirs = describe()
    assert theirs

    assert (read(a), len(a), a.summary()) == (read(twin), len(twin), twin.summary())
    assert a.is_isomorphic(twin) and a.is_subgraph(twin) and twin.entails(a)
    assert db.check() == []
    for operation in (
        lambda it: it.union(b, "x", replace=True),
        lambda it: it.intersection(it, "x", by="extent", replace=True),
        lambda it: it.difference(b, "x", by="extent", replace=True),
        lambda it: it.cut(0.8, "x", replace=True),
        lambda it: b.product(it, "x", replace=True),
        lambda it: it.closure("x", replace=True),
    ):
        assert read(operation(a)) == read(operation(twin))
    for change in (
        lambda it: it.insert_vertex("a", 0.1),
        lambda it: it.insert_edge("a", "p", "b", place="POINT(3 3)"),
        lambda it: it.delete_edges(["q"]),
        lambda it: it.delete_vertices(["a", "c"]),
    ):
        assert change(a) == change(twin)
        assert read(a) == read(twin)
    assert db.check() == []
    db.clear()
    assert describe() == theirs
