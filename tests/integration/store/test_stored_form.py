"""What someone who writes Cypher by hand finds, and how our own statements are planned."""

import uuid
from datetime import UTC, datetime

import neo4j
import pytest

from fst_neo4j import resources
from fst_neo4j.schema.storage import OPEN_END, OPEN_START
from fst_neo4j.store.fixed_cypher import fixed
from tests.support.store import degrees, entry, ex, put, said, stated, vertex


@pytest.fixture
def ask(cypher, graph):
    """Gives expressions over the only statement `r`, from `s` to `o`."""

    def values(*expressions):
        text = f"""MATCH (s:FstVertex {{graph: $id}})-[r]->(o) WHERE s.key IS NOT NULL
                   RETURN [{", ".join(expressions)}] AS values"""
        [row] = cypher(text, {"id": entry(graph).id})
        return row["values"]

    return values


def test_a_statement_is_a_relationship_with_native_values(graph, ask):
    graph.add("0.9/Ann", "live in", "City1", 0.7, "coordinate(22.5, 83.4)", "2018-03-17/2019")
    assert ask("s.name", "s.mu", "type(r)", "r.rho") == ["Ann", 0.9, "ex__live_in", 0.7]
    assert ask("r.point.latitude", "r.point.longitude", "o.point = r.point") == [22.5, 83.4, True]
    assert [it.to_native() for it in ask("r.start", "r.end")] == [
        datetime(2018, 3, 17, tzinfo=UTC),
        datetime(2019, 12, 31, 23, 59, 59, 999_999, tzinfo=UTC),
    ]


def test_a_bare_statement_has_only_its_graph_and_degree(graph, ask):
    graph.add("a", "p", 42)
    assert sorted(*ask("keys(r)")) == ["graph", "rho"]
    assert ask("r.graph = o.graph", "o.value", "o.name", "o:FstLiteral") == [True, 42, "42", True]


@pytest.mark.parametrize(
    ("time", "start", "end"),
    [
        ("1970/..", "1970-01-01T00:00Z", OPEN_END),
        ("../1969", OPEN_START, "1969-12-31T23:59:59.999999Z"),
        ("-44-03-15T12:00:00.25+01:00", *["-0044-03-15T11:00:00.25Z"] * 2),
        ("99999999", "+99999999-01-01T00:00Z", "+99999999-12-31T23:59:59.999999Z"),
    ],
)
def test_far_and_open_ends_are_date_times_in_utc(graph, ask, time, start, end):
    graph.add("a", "p", "b", time=time)
    assert ask(f"r.start = datetime('{start}')", f"r.end = datetime('{end}')") == [True, True]


def test_ticks_are_integers(graph, ask):
    graph.add("a", "p", "b", time="0t/14t", reference="3t")
    graph.add("a", "p", "b", time="0t/14t", reference="0t")
    assert ask("r.start", "r.end", "r.reference") == [0, 14, 0]


def test_a_shape_has_its_box_on_the_statement_and_the_object(graph, ask):
    graph.add("a", "p", "b", place="MBR((22, 26)(83, 85))")
    for it in "ro":
        assert ask(f"{it}.west", f"{it}.south", f"{it}.east", f"{it}.north") == [83, 22, 85, 26]


def test_a_predicate_with_many_places_and_times_gets_its_indexes(db, cypher):
    graph = db.graph()
    predicate = f"p{uuid.uuid4().hex}"
    listing = "SHOW INDEXES YIELD name, type, state WHERE name ENDS WITH $p RETURN *"
    items = [said("a", predicate, "b", 1, "POINT(1 2)", str(year)) for year in range(1900, 2000)]
    put(graph, *items[:2])
    assert cypher(listing, {"p": predicate}) == []
    put(graph, *items)
    indexes = cypher(listing, {"p": predicate})
    for index in indexes:
        cypher(f"DROP INDEX {index['name']}")
    assert {(it["type"], it["state"]) for it in indexes} == {
        ("POINT", "ONLINE"),
        ("RANGE", "ONLINE"),
    }
    assert entry(graph).predicates[ex(predicate)].timed


def test_no_statement_of_a_load_scans(db, server):
    def operators(plan):
        yield plan["operatorType"]
        for child in plan.get("children", []):
            yield from operators(child)

    db.graph().add("a", "p", "b")
    with neo4j.GraphDatabase.driver(**server, notifications_min_severity="OFF") as driver:
        for file in (resources.folder("cypher") / "load").glob("*.cypher"):
            text = fixed(f"load/{file.stem}")
            plan = driver.execute_query("EXPLAIN " + text).summary.plan
            assert not [it for it in operators(plan) if "Scan" in it], file.name


def test_other_peoples_relationships_on_our_vertices_are_not_statements(db, cypher):
    graph = db.graph()
    graph.add("a", "p", "b", 0.5, time="2019")
    ends = "MATCH (a:FstVertex {graph: $id, key: $a}), (b:FstVertex {graph: $id, key: $b})"
    where = {"id": entry(graph).id, "a": ex("a"), "b": ex("b")}
    theirs = "(a)-[:ex__p {place: 'Paris'}]->(b)<-[r:ex__p {rho: 1, place: 'Rome'}]-(x:Theirs)"
    cypher(f"{ends} CREATE {theirs}, (a)-[:ex__p]->(b)", where)
    put(graph, said("a", "p", "b"), said("a", "q", "b", place="POINT(1 2)"), stated("b", 0.8))
    assert (degrees(graph), str(vertex(graph, "b").place)) == ([0.5, 0.8, 0.8], "POINT(1 2)")
    assert len(cypher(f"{ends} MATCH {theirs} DETACH DELETE x RETURN 1", where)) == 1
