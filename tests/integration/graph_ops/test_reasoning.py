"""Closure and entailment."""

from itertools import product
from random import Random

import pytest
import shapely

from fst_neo4j import IRI, BlankNode, Literal, Statement
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.names import local_name
from fst_neo4j.model.vocabulary import RDF, RDFS
from tests.support.algebra_reference import ex, fill, read

TYPE = IRI(RDF + "type")
SUBCLASS, SUBPROPERTY, DOMAIN, RANGE = (
    IRI(RDFS + name) for name in ("subClassOf", "subPropertyOf", "domain", "range")
)


def rdfs(degrees):
    """The closure of graded triples by the rules rdfs2, 3, 5, 7, 9 and 11 of RDF Semantics."""
    degrees, before = dict(degrees), None
    while degrees != before:
        before = dict(degrees)
        for ((s, p, o), one), ((x, rule, y), two) in product(before.items(), repeat=2):
            for applies, derived in (
                (x == p and rule == DOMAIN, (s, TYPE, y)),
                (x == p and rule == RANGE and not isinstance(o, Literal), (o, TYPE, y)),
                (x == p and rule == SUBPROPERTY, (s, y, o)),
                (x == o and rule == SUBCLASS and p in (TYPE, SUBCLASS), (s, p, y)),
                (x == o and rule == p == SUBPROPERTY, (s, p, y)),
            ):
                if applies:
                    degrees[derived] = max(degrees.get(derived, 0), min(one, two))
    return {triple: degree for triple, degree in degrees.items() if isinstance(triple[1], IRI)}


def snapshot(plain, tick, point):
    degrees = {}
    for (s, p, o, place, time), (rho, _) in plain.statements.items():
        if (not time or time.start <= tick <= time.end) and (
            not place or place.geometry.covers(point)
        ):
            degrees[s, p, o] = max(rho, degrees.get((s, p, o), 0))
    return degrees


def random_statements(random):
    things, classes = [*map(ex, "xyz"), BlankNode("t")], [*map(ex, "ABCD")]
    properties = [*map(ex, "pqr")]
    schema = [*properties, ex("unused"), BlankNode("property")]
    shapes = [
        (things, properties, [*things, Literal("text")]),
        (things, [TYPE], classes),
        (classes, [SUBCLASS], classes),
        (schema, [SUBPROPERTY], [*schema, SUBCLASS]),
        (schema, [DOMAIN, RANGE], classes),
    ]
    places = [*[None] * 5, "MBR((0, 2)(0, 2))", "POLYGON((1 1, 4 1, 1 4, 1 1))", "POINT(3 3)"]
    return [
        Statement(
            *map(random.choice, shape),
            random.choice([0.3, 0.6, 0.9, 1]),
            as_place(random.choice(places)),
            as_time(random.choice([None, None, None, "1t/2t", "2t/3t", "3t"])),
        )
        for shape in shapes * 5
    ]


@pytest.mark.parametrize("seed", range(4))
def test_at_each_moment_and_point_the_closure_is_that_of_rdfs(db, seed, request):
    if seed == 0:
        request.getfixturevalue("small_pages")
    graph = fill(db.graph("g"), random_statements(Random(seed)))
    closure = graph.closure(into="closure")
    given, closed = read(graph), read(closure)
    assert len(closed.statements) > len(given.statements)
    assert closed.vertices == given.vertices
    for tick, xy in product(range(4), [(0, 0), (1.5, 1.5), (1, 3), (3, 3), (9, 9)]):
        point = shapely.Point(xy)
        assert snapshot(closed, tick, point) == rdfs(snapshot(given, tick, point)), (tick, xy)
    assert db.check() == []
    assert graph.entails(closure)
    if seed == 1:
        assert read(closure.closure(into="again")) == closed


def about(graph, subject):
    return {
        (local_name(it.predicate), local_name(str(it.object))): it.degree
        for it in graph.statements()
        if it.subject == subject and not isinstance(it.object, BlankNode)
    }


def test_a_graph_without_a_schema_is_its_own_closure(people):
    assert people.closure(into="closed").is_isomorphic(people)


def test_helper_nodes_of_fsa_sparql_are_statements_with_degrees(db, turtle):
    graph = turtle(
        "g",
        """:Thriller f:subClassOf [ rdfs:subClassOf :Drama ; f:truth 0.7 ] .
           :Drama rdfs:subClassOf :Movie .
           :cast f:subPropertyOf [ rdfs:subPropertyOf :friend ; f:truth "0.4"^^xsd:float ] .
           :m f:type [ a :Thriller ; f:truth 0.9 ], [ a :Nonsense ; f:truth 7 ] ;
              :cast :x, [ f:item :y ; f:truth 0.3 ] .""",
    )
    assert about(graph.closure(into="closed"), ex("m")) == {
        ("type", "Thriller"): 0.9,
        ("type", "Drama"): 0.7,
        ("type", "Movie"): 0.7,
        ("cast", "x"): 1,
        ("friend", "x"): 0.4,
        ("cast", "y"): 0.3,
        ("friend", "y"): 0.3,
    }
    assert db.check() == []


@pytest.mark.filterwarnings("ignore:There is no graph")
def test_the_classes_of_strdfs_are_known(db, turtle):
    graph = turtle(
        "g",
        """:noon a strdfs:TimeSlice {| fst:degree 0.8 |} . :hill a :Landform .
           :Landform rdfs:subClassOf strdfs:SpatialFeature .
           strdfs:SpatialFeature rdfs:subClassOf strdfs:SpatialObject .""",
    )
    closed = graph.closure(into="closed")
    temporal = ("TimeSlice", "TemporalObject", "SpatiotemporalGeo", "SpatiotemporalObject")
    spatial = ("Landform", "SpatialFeature", "SpatialObject", "SpatiotemporalObject")
    assert about(closed, ex("noon")) == {("type", name): 0.8 for name in temporal}
    assert about(closed, ex("hill")) == {("type", name): 1 for name in spatial}
    assert db.check() == []
    claim = "strdfs:SpatialGeometry rdfs:subClassOf strdfs:{} ."
    assert db.graph("empty").entails(turtle("claim", claim.format("SpatiotemporalObject")))
    assert not db.graph("empty").entails(turtle("claim", claim.format("TemporalObject")))


def test_the_classes_of_strdfs_follow_a_files_own_prefix(db, turtle):
    graph = turtle("g", "@prefix strdfs: <http://example.org/st#> . :x a strdfs:SpatialObject .")
    derived = {it.object for it in graph.closure(into="closed").statements()}
    assert "http://example.org/st#SpatiotemporalObject" in derived


def test_entailment_needs_the_degree_throughout_the_time_and_place(db):
    known = db.graph("known")
    known.add("p", "rdfs:subPropertyOf", "q", degree=0.7)
    known.add("a", "p", "b", 0.9, "MBR((0, 2)(0, 2))", "2010/2014")
    known.add("a", "p", "b", 0.5, "MBR((0, 2)(0, 2))", "2015/2019")
    known.add("a", "p", "b", 0.9, "MBR((0, 2)(2, 4))", "2012/..")
    for subject in ("a", "_:x"):
        for expected, *claim in (
            (True, 0.7, "POINT(1 1)", "2011"),
            (False, 0.8, "POINT(1 1)", "2011"),
            (True, 0.5, "MBR((0, 1)(1, 3))", "2012/2019"),
            (False, 0.6, "MBR((0, 1)(1, 3))", "2012/2019"),
            (False, 0.5, "MBR((0, 1)(1, 3))", "2011/2019"),
            (False, 0.5, None, "2013"),
            (False, 0.5, "POINT(3 1)", None),
            (True, 0, None, None),
        ):
            claims = db.graph(f"{subject} {claim}")
            claims.add(subject, "q", "b", *claim)
            assert known.entails(claims) is expected, (subject, claim)


def test_blank_nodes_may_stand_for_any_term_and_for_the_same(db, turtle, cypher):
    known = turtle("known", ':a :p :b . :b :p :a ; :name "B" . :p rdfs:range :C .')
    for expected, text in (
        (True, "_:x :p _:y . _:y :p _:z . _:z :p _:w . _:w :name _:n ; a :C ."),
        (False, "_:x :p _:y . _:y :p _:z . _:z :p _:x ."),
        (False, ":a :name [] ."),
        (False, "_:x :p _:x ."),
        (False, "_:x :other [] ."),
    ):
        assert known.entails(turtle("claims", text)) is expected, text
    assert len(db.graphs()) == 2
    assert not cypher("MATCH (it:FstStaged {dataset: $name}) RETURN it", {"name": db._dataset.name})


def test_labels_put_resources_in_the_classes_of_strdfs(db, turtle):
    graph = turtle(
        "g",
        """:hill strdfs:SpatialGeometry "L = 2°N and D = 2°E" {| fst:degree 0.8 |} .
           :noon strdfs:TimeSlice "8t" .
           :bus strdfs:hasTrajectory "t = 8t and L = 1°N and D = 1°E" .
           :hut :site "L = 3°N and D = 3°E" . :site rdfs:subPropertyOf strdfs:hasGeometry .
           :calls strdfs:TimeSlice "9t" . :rings rdfs:subPropertyOf :calls . :a :rings :b .""",
    )
    closed = graph.closure(into="closed")

    def classes(name):
        return {key[1]: it for key, it in about(closed, ex(name)).items() if key[0] == "type"}

    assert classes("hill") == {"SpatialObject": 0.8, "SpatiotemporalObject": 0.8}
    assert classes("hut") == {"SpatialObject": 1, "SpatiotemporalObject": 1}
    assert classes("noon") == {"TemporalObject": 1, "SpatiotemporalObject": 1}
    assert classes("bus") == classes("hut") | classes("noon")
    assert classes("calls") == {}
    assert closed.query(
        'ASK { ex:a ex:calls ex:b [] "9t" FILTER (DISTANCE(ex:hut, "3, 3") < 1 m) }'
    )
    assert not graph.entails(turtle("claim", ':a :calls :b {| fst:time "99t" |} .'))
    assert graph.entails(turtle("claim", ":noon a strdfs:TemporalObject ."))
    assert db.check() == []


def test_owl_is_honoured_only_when_asked_for(db, cli):
    graph = db.graph("g")
    graph.add("Town", "owl:equivalentClass", "City", 0.9)
    graph.add("resides", "owl:equivalentProperty", "lives", 0.8)
    graph.add("houses", "owl:inverseOf", "resides", 0.7)
    graph.add("houses", "rdfs:domain", "City")
    graph.add("ann", "lives", "ulm", time="2019")
    graph.add("ann", "lives", '"well"')
    graph.add("bonn", "houses", "bob", 0.6)
    assert about(graph.closure(into="plain"), ex("ulm")) == {}
    cli("closure", "g", "--into", "closed", "--owl")
    closed = db.graph("closed")
    derived = {("houses", "ann"): 0.7, ("type", "City"): 0.7, ("type", "Town"): 0.7}
    assert about(closed, ex("ulm")) == derived
    assert {str(it.time) for it in closed.statements() if it.subject == ex("ulm")} == {"2019"}
    assert about(closed, ex("bob")) == {("resides", "bonn"): 0.6, ("lives", "bonn"): 0.6}
    db.graph("claim").add("bob", "lives", "bonn", 0.6)
    assert (graph.entails("claim"), graph.entails("claim", owl=True)) == (False, True)
    assert db.check() == []
