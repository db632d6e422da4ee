"""The statements sent to Neo4j do not grow in number with a dataset's graphs."""

import re

import neo4j
import pytest

from fst_neo4j.compiler.lowering import triples
from fst_neo4j.store.write import ingest

HEADER = "graph,subject,predicate,object,degree,place,time\n"


def table(graphs, rows=60):
    lines = (f"g{n % graphs},s{n},near,o{n},0.5,POINT({n} 1),{1900 + n}\n" for n in range(rows))
    return (HEADER + "".join(lines)).encode()


@pytest.fixture
def trips(sent):
    """Gives how many statements some work sends, apart from those on indexes."""

    def count(work):
        sent.clear()
        work()
        return sum("INDEX `" not in text and "awaitIndex" not in text for text, _ in sent)

    return count


def test_a_load_over_many_graphs_takes_the_trips_of_one_over_few(db, trips):
    db.graph().add("a", "near", "b")
    few = trips(lambda: db.graph().load(table(2), format="csv"))
    many = trips(lambda: db.graph().load(table(30).replace(b"\ng", b"\nh"), format="csv"))
    assert many <= few + 2
    rows = db.query("SELECT ?g ?s { GRAPH ?g { ?s ex:near ?o } } WITH 0.5")
    found = {(row["g"].rpartition(":")[2], row["s"].rpartition("/")[2]) for row in rows}
    assert found >= {(f"h{n % 30}", f"s{n}") for n in range(60)}
    assert len(found) == 120


def test_staged_graphs_share_their_batches(db, sent, monkeypatch):
    monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 40)
    monkeypatch.setattr(ingest, "BATCH_SIZE", 40)
    db.graph().load(table(20, rows=160), format="csv")
    assert sum("CREATE (subject)-[" in text for text, _ in sent) <= 10
    assert [len(db.graph(f"g{n}")) for n in (0, 7, 19)] == [8, 8, 8]
    assert db.check() == []


def test_graphs_that_travel_together_keep_their_own_vertices_and_axes(db, path):
    db.graph("flat", crs="planar").add("x", "near", "y")
    db.graph("capped").insert_vertex("o", degree=0.3)
    db.graph("again").add("s", "near", "o", degree=0.2, time="1999")
    rows = [
        "flat,s,near,o,0.9,POINT(500 500),5t",
        "capped,s,near,o,0.9,POINT(1 2),2001",
        "again,s,near,o,0.8,,1999",
        "again,s,near,o,0.7,POINT(3 4),2002",
        "new,s,near,o,0.6,POINT(5 6),2003",
    ]
    db.graph().load((HEADER + "\n".join(rows)).encode(), format="csv")
    degrees = {
        name: sorted(it.degree for it in db.graph(name).statements())
        for name in ("flat", "capped", "again", "new")
    }
    assert degrees == {"flat": [0.9, 1], "capped": [0.3], "again": [0.7, 0.8], "new": [0.6]}
    assert db.check() == []


@pytest.fixture(scope="module")
def spread(shared_db, server):
    """Twelve graphs. Each has s{n} near o{n} next o{n + 1}, and all have one statement alike."""
    rows = [f"g{n},all,near,all,1,,2000" for n in range(12)]
    for n in range(240):
        rows += [f"g{n % 12},s{n},near,o{n},1,,{1000 + n}", f"g{n % 12},o{n},next,o{n + 1},1,,"]
    shared_db.graph().load((HEADER + "\n".join(rows)).encode(), format="csv")
    # Neo4j's plans go by its sample of the index, which other tests' writes may have outdated.
    with neo4j.GraphDatabase.driver(**server) as driver:
        driver.execute_query("CALL db.resampleIndex('fst_vertex_key')")
    return shared_db


def names(result):
    cells = ([row[it] for it in result.variables] for row in result)
    return sorted(tuple(re.split("[/:]", str(it))[-1] for it in row) for row in cells)


ALL = " ".join(f"FROM g{n}" for n in range(12))
EACH = [(f"g{n % 12}", f"s{n}") for n in range(240)]
ALIKE = [(f"g{n}", "all") for n in range(12)]
SUBJECTS = [(f"s{n}",) for n in range(240)]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?g ?s { GRAPH ?g { ?s ex:near ?o } }", EACH + ALIKE),
        ("SELECT ?g ?s { GRAPH ?g { ?s ex:near ?o . ?o ex:next ?n } }", EACH),
        ("SELECT ?g ?s { GRAPH ?g { ?s ex:near ?o } GRAPH ?g { ?o ex:next ?n } }", EACH),
        ("SELECT ?g ?s { GRAPH ?g { {?s ex:near ?o} UNION {?s ex:near ?s} } }", EACH + ALIKE * 2),
        (
            "SELECT ?h ?s { GRAPH ?g { ?s ex:near ?o } GRAPH ?h { ?b ex:next ?o } }",
            [(f"g{(n - 1) % 12}", f"s{n}") for n in range(1, 240)],
        ),
        (
            "SELECT ?g ?s { GRAPH ?g { ?s ex:near ?o } "
            "FILTER NOT EXISTS { GRAPH ?h { ?b ex:next ?o } } }",
            [("g0", "s0"), *ALIKE],
        ),
        (f"SELECT ?s {ALL} {{ ?s ex:near ?o }}", [*SUBJECTS, ("all",)]),
        (f"SELECT ?s {ALL} {{ ?s ex:near ?o ?l ?t }}", [*SUBJECTS, ("all",)]),
        (f"SELECT ?s {ALL} {{ ?s ex:near ?o . ?b ex:next ?o }}", SUBJECTS[1:]),
        (f"SELECT ?o {ALL} {{ ex:o230 ex:next+ ?o }}", [(f"o{n}",) for n in range(231, 241)]),
    ],
)
def test_a_query_does_not_read_the_data_once_for_each_graph(spread, server, sent, query, expected):
    assert names(spread.query(query)) == sorted(expected)
    text, parameters = [it for it in sent if "chunk" in it[0]][-1]
    with neo4j.GraphDatabase.driver(**server, notifications_min_severity="OFF") as driver:
        plan = driver.execute_query(
            "CYPHER replan=force PROFILE " + text, parameters
        ).summary.profile
        stored = driver.execute_query("MATCH ()-[it:ex__near|ex__next]->() RETURN count(it)")

    def most_rows(operator):
        return max([operator["rows"], *map(most_rows, operator.get("children", []))])

    # The types' scans also meet what other tests have stored.
    assert most_rows(plan) <= 2 * stored.records[0][0]


def test_a_check_and_an_update_take_the_trips_of_a_few_graphs(db, trips):
    db.graph().load(table(20), format="csv")
    assert trips(db.check) < 20
    move = "DELETE { GRAPH ?g { ?s ex:near ?o } } INSERT { GRAPH ?g { ?s ex:next ?s } } "
    assert trips(lambda: db.update(move + "WHERE { GRAPH ?g { ?s ex:near ?o } } WITH 0")) < 30
    assert [(len(it), len(list(it.vertices()))) for it in db.graphs()[:2]] == [(3, 3)] * 2
    assert db.check() == []


def test_a_step_over_very_many_predicates_tests_their_types(db, monkeypatch):
    monkeypatch.setattr(triples, "_MOST_TYPES", 1)
    db.update("INSERT DATA { ex:a ex:near ex:b . ex:b ex:next ex:c . ex:c ex:knows ex:d }")
    assert names(db.query("SELECT ?s { ?s !ex:next ?o }")) == [("a",), ("c",)]
    assert names(db.query("SELECT ?o { ex:a (!ex:knows)+ ?o }")) == [("b",), ("c",)]
    assert names(db.query("SELECT ?o { ex:a (!ex:next|^ex:next)+ ?o }")) == [("b",)]
    assert names(db.query("SELECT ?o { ex:b (!ex:next|ex:next)+ ?o }")) == [("c",), ("d",)]
