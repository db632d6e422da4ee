"""A load into a graph that holds data costs what it adds, and holds up no other graph."""

import sys
from itertools import pairwise

import pytest

from fst_neo4j import DataError, QueryTimeout
from fst_neo4j.engine.files import transfers
from fst_neo4j.store import writers
from fst_neo4j.store.write import ingest, lookahead
from tests.faults.scenes import BEFORE, OTHER, content, prepare, rows, start_client, table
from tests.support.pauses import paused, paused_load
from tests.support.store import entry, ex, staged_graphs, vertex_count

NEW = rows("new", "p")
AS_IN_THE_MANUAL = """
MATCH (graph:FstGraph {dataset: $dataset, name: 'urn:fst:graph:g'})
MATCH (subject:FstVertex {graph: graph.id})
OPTIONAL MATCH (subject)-[statement]->()
RETURN count(DISTINCT subject) AS vertices, count(statement) AS statements"""


@pytest.fixture
def stocked(db, monkeypatch):
    prepare(db)
    monkeypatch.setattr(ingest, "BATCH_SIZE", 20)
    monkeypatch.setattr(transfers, "LONG_FROM", 10)
    monkeypatch.setattr(lookahead, "VERTICES_PER_LOOK", 7)
    return db


@pytest.fixture(params=["in place", "copied"])
def way(request, monkeypatch):
    if request.param == "copied":
        monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 30)
    return request.param


def test_only_an_append_past_the_limit_copies_the_graph(stocked, way):
    graph = stocked.graph("g")
    before = entry(graph).id
    assert graph.load(table(NEW | BEFORE), format="csv").statements == len(NEW | BEFORE)
    assert content(graph) == BEFORE | NEW
    assert (entry(graph).id == before) == (way == "in place")
    assert stocked.check() == []


def test_a_bad_last_row_leaves_nothing(stocked, way, cypher):
    graph = stocked.graph("g")
    vertices = set(graph.vertices())
    with pytest.raises(DataError, match="62"):
        graph.load(table(NEW) + b"last,p,o,POINT(1 2),7\n", format="csv")
    assert (content(graph), set(graph.vertices())) == (BEFORE, vertices)
    assert staged_graphs(cypher, stocked) == []


def test_no_one_sees_an_unfinished_append_and_other_graphs_go_on(
    stocked, way, open_dataset, cypher
):
    def seen():
        return cypher(AS_IN_THE_MANUAL, {"dataset": stocked._dataset.name})

    with open_dataset(stocked._dataset.name) as other, paused_load(other, table(NEW)) as ending:
        assert seen() == [{"vertices": 61, "statements": 61}]
        assert content(stocked.graph("g")) == BEFORE
        stocked.graph("h").add("added", "p", "o")
        stocked.graph("h").update("DELETE WHERE { ex:t0 ex:p ?o }", timeout=60)
        stocked.graph("third").load(table(NEW), format="csv")
        stocked.graph("fourth").add("a", "p", "o")
        stocked.graph("fourth").drop()
        with pytest.raises(QueryTimeout, match="a load into"):
            stocked.graph("g").update("INSERT DATA { ex:a ex:p ex:o }", timeout=2)
    assert ending.result().statements == len(NEW)
    assert seen() == [{"vertices": 121, "statements": 121}]
    assert {it.name.rpartition(":")[2]: content(it) for it in stocked.graphs() if it.name} == {
        "g": BEFORE | NEW,
        "h": OTHER - {("t0", "p")} | {("added", "p")},
        "third": NEW,
    }
    assert stocked.check() == []


def test_writers_side_by_side_never_give_two_predicates_one_type(stocked, way, open_dataset):
    """Both names would become ex__a_b."""
    with open_dataset(stocked._dataset.name) as other, paused_load(other, table(rows("n", "a-b"))):
        stocked.graph("h").add("x", "a_b", "o")
        stocked.graph("h").add("y", "a-b", "o")
    assert content(stocked.graph("g")) == BEFORE | rows("n", "a-b")
    assert content(stocked.graph("h")) == OTHER | {("x", "a_b"), ("y", "a-b")}
    assert [it["s"] for it in stocked.graph("h").query("SELECT ?s { ?s ex:a_b ?o }")] == [ex("x")]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_what_a_killed_load_leaves_is_removed_bit_by_bit(db, server, cypher, tmp_path, monkeypatch):
    prepare(db)
    with start_client(db, server, tmp_path, "SIGKILL", "load", "large", "clock/open", 1) as client:
        client.wait()
    left = staged_graphs(cypher, db)
    counts = [vertex_count(cypher, left)]
    monkeypatch.setattr(writers, "FEWEST_COLLECTED", 25)
    while staged_graphs(cypher, db):
        db.graph("h").add("t0", "p", "o")
        counts.append(vertex_count(cypher, left))
        assert len(counts) < 30
    assert (counts[0], counts[-1]) == (121, 0)
    assert max(earlier - later for earlier, later in pairwise(counts)) <= 25
    assert content(db.graph("g")) == BEFORE


def test_a_large_data_block_holds_only_its_graph(stocked, open_dataset):
    block = " ".join(f"ex:{subject} ex:p ex:o ." for subject, _ in NEW)
    with (
        open_dataset(stocked._dataset.name) as other,
        paused(lambda: other.graph("g").update(f"INSERT DATA {{ {block} }}")) as ending,
    ):
        stocked.graph("h").update("INSERT DATA { ex:a ex:p ex:o }", timeout=60)
    assert ending.result().inserted == len(NEW)
    assert content(stocked.graph("g")) == BEFORE | NEW
