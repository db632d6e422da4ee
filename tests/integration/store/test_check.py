"""`check` finds what Cypher has damaged."""

from dataclasses import replace
from random import Random

import pytest

from fst_neo4j import Literal, Statement
from fst_neo4j.store.integrity import checker
from fst_neo4j.store.profiling import profile_graph
from tests.support.algebra_reference import XSD, ex, fill, random_graphs

LIVES = "MATCH (s:FstVertex {graph: $g, key: 'http://example.org/Person3'})-[r:ex__live_in]->(o) "
WEIGHS = "MATCH (s:FstVertex {graph: $g, key: 'http://example.org/Person1'})-[r:ex__weight]->(o) "
ENTRY = "MATCH (entry:FstGraph {id: $g}) "


@pytest.mark.parametrize(
    ("damage", "found"),
    [
        (LIVES + "SET r.rho = 1.5", "degree is not a number from 0 to 1"),
        (LIVES + "SET r.rho = 'high'", "degree is not a number from 0 to 1"),
        (LIVES + "REMOVE r.rho", "degree is not a number from 0 to 1"),
        (LIVES + "SET o.mu = 0.1", "above that of an end"),
        (LIVES + "REMOVE s.mu", "Person3': the degree is not a number"),
        (LIVES + "CREATE (s)-[x:ex__live_in]->(o) SET x = properties(r)", "more than once"),
        (LIVES + "SET r.point = point({longitude: 1, latitude: 1})", "agree with its point"),
        (LIVES + "SET r.place = 'nowhere'", "place cannot be read"),
        (LIVES + "SET r.end = r.start - duration('P1D')", "agree with its end"),
        (LIVES + "SET r.start = toString(r.start)", "agree with its start"),
        (LIVES + "REMOVE r.reach", "agree with its reach"),
        (LIVES + "SET r.graph = 'elsewhere'", "is not that of its ends"),
        (LIVES + "REMOVE r.graph", "`graph` is missing"),
        (LIVES + "REMOVE r.time, r.start, r.end, r.reach", "too narrow: untimed"),
        (LIVES + "SET r.reach = 'far'", "agree with its reach"),
        (LIVES + "SET r.reach = 4", "too narrow: reaches"),
        (LIVES + "REMOVE r.time", "time cannot be read"),
        (LIVES + "SET r.reference = 5", "not on the graph's time axis"),
        (LIVES + "DELETE r", "City1': the place is neither stated nor"),
        (LIVES + "SET s.place_stated = true", "stated place is gone"),
        (LIVES + "SET r.rho = 0.123", "too narrow: weakest, degrees"),
        (LIVES + "CREATE (s)-[:ex__live_in {rho: 0.8}]->(o)", "too narrow: repeats"),
        (LIVES + "CREATE (s)-[:ex__weight {rho: 0.9}]->(o)", "too narrow: objects"),
        (LIVES + "CREATE (s)-[:ex__new {rho: 1.0}]->(o)", "the catalog does not list"),
        (WEIGHS + "SET o.value = 1", "agree with its value"),
        (WEIGHS + "REMOVE o:FstLiteral", "label FstLiteral"),
        (WEIGHS + "CREATE (o)-[:ex__boss {rho: 0.5}]->(s)", "subject is a literal"),
        (ENTRY + "SET entry.crs = 'planar'", "agree with its point"),
        (ENTRY + "SET entry.axis = 'ticks'", "not on the graph's time axis"),
    ],
)
def test_damage_is_found(db, people, cypher, graph_id, damage, found):
    cypher(damage, {"g": graph_id(people)})
    problems = db.check()
    assert any(found in problem for problem in problems), problems
    assert all(problem.startswith("people: ") for problem in problems)
    cypher(LIVES + "WHERE r.rho IS NULL DELETE r", {"g": graph_id(people)})


@pytest.mark.parametrize(
    ("damage", "found"),
    [
        ("SET r.claim_rhos = [0.5]", "differ in length"),
        ("REMOVE r.claim_rhos", "differ in length"),
        ("SET r.claim_rhos = 'high'", "differ in length"),
        ("SET r.claim_rhos = [1.5, 0.5]", "cannot be read"),
        ("SET r.claim_provenances = [1, 2]", "cannot be read"),
        ("SET r.claim_references = [2, 1]", "out of order"),
        ("SET r.rho = 0.75", "not the one that its claims give"),
        ("SET r.reference = 2", "not the earliest"),
        ("SET r.claim_reifiers = ['', '']", "says nothing"),
        ("SET o.mu = 0.6", "a claim's degree is above"),
        ("REMOVE r.claim_sources", "do not agree with its claim_sources"),
        ("SET r.claim_provenances = ['\"a\"@en', '\"a\"@en']", "too narrow: typed_provenances"),
    ],
)
def test_damaged_claims_are_found(db, cypher, graph_id, damage, found):
    graph = db.graph("g")
    graph.add("a", "p", "b", 0.75, reference="1t", provenance="A")
    graph.add("a", "p", "b", 0.5, reference="2t", provenance="A")
    match = "MATCH (:FstVertex {graph: $g, key: 'http://example.org/a'})-[r]->(o) "
    cypher(match + damage, {"g": graph_id(graph)})
    problems = db.check()
    assert any(found in problem for problem in problems), problems


def test_damage_across_graphs_and_to_the_catalog_is_found(db, people, cypher, graph_id):
    names = {"g": graph_id(people), "other": graph_id(people.copy("other"))}
    twin = "MATCH (t:FstVertex {graph: $other, key: o.key}) "
    cypher(LIVES + twin + "CREATE (s)-[:ex__live_in {rho: 0.5}]->(t)", names)
    assert "a vertex of another graph" in "".join(db.check())
    cypher(LIVES + "WHERE o.graph = $other DELETE r", names)

    cypher(ENTRY + "CREATE (:FstStaged {graph: $g})", names)
    assert "marked for removal" in "".join(db.check())
    cypher("MATCH (it:FstStaged {graph: $g}) DELETE it", names)

    cypher(ENTRY + "SET entry.predicates = '?' + entry.predicates", names)
    assert "catalog cannot be read" in "".join(db.check())
    cypher(ENTRY + "SET entry.predicates = substring(entry.predicates, 1)", names)
    assert db.check() == []

    name = {"name": db._dataset.name}
    cypher("MATCH (it:FstDataset {name: $name}) SET it.name = $name + '?'", name)
    assert "own node is gone" in "".join(db.check())
    cypher("MATCH (it:FstDataset {name: $name + '?'}) SET it.name = $name", name)


def test_every_kind_of_value_is_sound_and_the_survey_finds_the_loaders_facts(db, small_pages):
    assert db.check() == []
    values = [
        Literal("NaN", XSD + "double"),
        Literal("1" * 30 + ".0010", XSD + "decimal"),
        Literal("-007", XSD + "integer"),
        Literal("seven", XSD + "integer"),
        Literal("true", XSD + "boolean"),
        Literal("-0044-03-15", XSD + "date"),
        Literal("12019-01-01T10:00:00.123456789+02:00", XSD + "dateTime"),
        Literal("2019/..", "urn:fst:interval"),
        Literal("LINESTRING(1 1, 2 2)", "http://www.opengis.net/ont/geosparql#wktLiteral"),
        Literal("é" * 2000, language="en-GB"),
    ]
    graph = fill(db.graph(), [Statement(ex("s"), ex(f"v{i}"), it) for i, it in enumerate(values)])
    catalog = db._dataset.catalog()
    entry = catalog.graphs[graph.name]
    found = profile_graph(db._dataset.reader(), entry.id)
    assert {catalog.predicates[name]: it for name, it in found.items()} == entry.predicates

    (other,) = random_graphs(db, Random(0), "g")
    assert db.check() == []
    with db._dataset.writing() as write:
        entry = write.graph(other.name)
        profile = replace(entry.predicates[ex("p")], placed=False, timed=False)
        write.record(replace(entry, predicates={**entry.predicates, ex("p"): profile}))
    assert db.check() == [
        "g: the catalog's facts on 'http://example.org/p' are too narrow: placed, timed"
    ]


def test_vertices_that_lost_their_entry_draw_a_warning(db, people, cypher, graph_id, recwarn):
    def warned(graph):
        recwarn.clear()
        assert db.check() == []
        return [str(it.message) for it in recwarn if graph in str(it.message)]

    with db._dataset.writing() as write:
        staged = write.copy(write.graph(people.name), None)
        assert warned(staged.entry.id) == []

    lost, vertices = graph_id(people), len(list(people.vertices()))
    assert warned(lost) == []
    cypher(ENTRY + "DELETE entry", {"g": lost})
    [warning] = warned(lost)
    assert f": {vertices} with" in warning
    cypher("MATCH (v:FstVertex {graph: $g}) WHERE v.key IS NOT NULL DETACH DELETE v", {"g": lost})


def test_a_vertex_that_is_stored_twice_is_found(db, monkeypatch):
    read_group = checker.read_group

    # No Cypher of a test gets past the constraint reliably, so the answer is doubled instead.
    def doubled(runner, group, statement, **parameters):
        found = read_group(runner, group, statement, **parameters)
        if statement == "check/vertices":
            return [([(graph, rows * 2) for graph, rows in found[0][0]],)]
        return found

    db.graph("g").insert_vertex("a")
    monkeypatch.setattr(checker, "read_group", doubled)
    assert db.check() == ["g: vertex 'http://example.org/a': it is stored more than once"]
