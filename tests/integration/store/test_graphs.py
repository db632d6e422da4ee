"""The rules of a graph: identity, degrees, places of vertices, axes and datasets."""

import pytest

from fst_neo4j import IRI, BlankNode, DataError, LimitError, Literal
from fst_neo4j.store.write.ingest import add_all
from tests.support.store import degrees, entry, ex, put, said, staged_graphs, stated, vertex

XSD = "http://www.w3.org/2001/XMLSchema#"
WKT = "http://www.opengis.net/ont/geosparql#wktLiteral"
HERE, THERE = "POINT(83.4 22.5)", "POINT(1 2)"


def test_a_statement_comes_back_whole(graph):
    graph.add("Ann", "live in", "City1", 0.7, "coordinate(22.5, 83.4)", "2019/..", "2020-03-01")
    [it] = graph.statements()
    assert it[:4] == (ex("Ann"), ex("live_in"), ex("City1"), 0.7)
    assert list(map(str, it[4:])) == [HERE, "2019/..", "2020-03-01T00:00Z"]


def test_terms_come_back_exactly(graph):
    terms = [
        Literal("007", XSD + "integer"),
        Literal("7", XSD + "integer"),
        Literal("7.0", XSD + "decimal"),
        Literal("9" * 40, XSD + "integer"),
        Literal("NaN", XSD + "double"),
        Literal("seven", XSD + "integer"),
        Literal("-0044-03-15T12:00:00+01:00", XSD + "dateTime"),
        Literal("7"),
        Literal(""),
        Literal("colour", language="en-GB"),
        Literal('"@en'),
        Literal("nul\x00 line\n 🌀"),
        Literal("point (1.0  2)", WKT),
        Literal("http://example.org/a"),
        ex("a"),
        BlankNode("b1"),
    ]
    put(graph, *(said("s", "p", term) for term in terms))
    assert sorted(str(it.object) for it in graph.statements()) == sorted(map(str, terms))


def test_long_terms_that_differ_only_at_the_end_stay_apart(graph):
    terms = [Literal("🌀" * 100_000 + end) for end in "ab"] + [ex("x" * 9000 + e) for e in "ab"]
    for _ in range(2):
        put(graph, *(said(terms[2], "p", term) for term in terms))
    assert sorted(str(it.object) for it in graph.statements()) == sorted(map(str, terms))


@pytest.mark.parametrize(
    "name",
    ["a`]->() DETACH DELETE x //", r"a\u0060, 2 AS \u0060b", "'\"$graph TYPE", "n" * 100_000],
    ids=["backtick", "escaped backtick", "quotes", "long"],
)
def test_hostile_names_stay_text(db, name):
    term = IRI("http://example.org/" + name)
    graph = db.graph(name[:500])
    # Enough statements with a time for the predicate's type to be named in an index.
    put(graph, *(said(term, term, Literal(name), time=str(year)) for year in range(1900, 2000)))
    assert {it[:3] for it in graph.statements()} == {(term, term, Literal(name))}
    assert len(graph) == 100
    assert [it.name for it in db.graphs()] == [graph.name]


def test_a_graph_name_too_long_to_index_is_refused_clearly(db):
    with pytest.raises(LimitError, match="name"):
        db.graph("n" * 100_000).add("a", "p", "b")
    assert db.graphs() == []


def test_predicates_that_would_share_a_type_stay_apart(graph):
    predicates = [ex("a-b"), ex("a_b"), ex("a.b"), ex("a_b_2"), IRI("urn:other:a_b")]
    put(graph, *(said("s", predicate, "o") for predicate in predicates))
    assert sorted(it.predicate for it in graph.statements()) == sorted(predicates)


def test_places_and_times_are_compared_by_value(graph):
    graph.add("a", "p", "b", 0.4, "coordinate(22.5, 83.4)", "2019")
    graph.add("a", "p", "b", 0.6, "POINT (83.40 22.50)", "2019-01-01/2019-12-31")
    assert degrees(graph) == [0.6]
    assert not entry(graph).predicates[ex("p")].repeats


@pytest.mark.parametrize("other", [{"place": HERE}, {"time": "2019"}])
def test_the_same_triple_elsewhere_or_at_another_time_is_another_statement(graph, other):
    graph.add("a", "p", "b", 0.4)
    graph.add("a", "p", "b", 0.6, **other)
    assert degrees(graph) == [0.4, 0.6]
    assert entry(graph).predicates[ex("p")].repeats


def test_degrees_default_to_one_are_rounded_and_may_be_zero(graph):
    graph.add("a", "p", "b")
    graph.add("a", "p", "c", 0.1 + 0.2)
    graph.add("a", "p", "d", 0)
    assert degrees(graph) == [0, 0.3, 1]


def test_a_statement_has_the_lowest_of_its_three_degrees(graph):
    graph.add("0.9/a", "0.8/p", "0.7/b")
    graph.add("0.5/a", "p", "0.95/b", time="2019")
    assert degrees(graph) == [0.5, 0.7]
    assert (vertex(graph, "a").degree, vertex(graph, "b").degree) == (0.9, 0.95)


def test_a_repeated_statement_keeps_the_higher_degree_and_the_earlier_reference(graph):
    for degree, reference in [(0.5, None), (0.8, "2020"), (0.3, "1970"), (0.6, "2021"), (0, None)]:
        graph.add("a", "p", "b", degree, reference=reference)
    [it] = graph.statements()
    assert (it.degree, str(it.reference)) == (0.8, "1970-01-01T00:00Z")


def test_a_stated_degree_caps_present_and_future_statements(graph):
    put(graph, said("a", "p", "b", 0.9), said("c", "p", "a", 0.3), said("a", "p", "a"))
    put(graph, stated("a", 0.6))
    assert degrees(graph) == [0.3, 0.6, 0.6]
    put(graph, said("d", "q", "a"), said("c", "p", "a"))
    assert degrees(graph) == [0.6] * 4
    assert vertex(graph, "a").degree == 0.6


def test_a_later_stated_degree_or_place_replaces_the_earlier(graph):
    put(graph, stated("a", 0.2, "POLYGON((0 0, 1 0, 1 1, 0 0))"))
    put(graph, stated("a", 0.7, THERE), said("a", "p", "b"))
    assert (vertex(graph, "a").degree, str(vertex(graph, "a").place)) == (0.7, THERE)
    assert degrees(graph) == [0.7]


def test_an_object_has_the_place_that_its_placed_statements_share(graph):
    put(graph, said("a", "p", "c", place=HERE), said("b", "q", "c", place=HERE))
    put(graph, said("d", "p", "c"), said("a", "p", Literal("text"), place=HERE))
    assert {it.term: str(it.place) for it in graph.vertices() if it.place} == {ex("c"): HERE}
    put(graph, said("e", "p", "c", place=THERE))
    assert vertex(graph, "c").place is None


def test_a_stated_place_wins_over_the_statements(graph):
    put(graph, said("a", "p", "c", place=HERE), stated("c", place=THERE))
    put(graph, said("b", "p", "c", place=HERE))
    assert str(vertex(graph, "c").place) == THERE


def test_a_geometry_literal_takes_no_other_place(graph):
    with pytest.raises(DataError, match="its own place"):
        put(graph, stated(Literal(HERE, WKT), place=THERE))


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ({"time": "8t"}, {"time": "2019"}, "ticks"),
        ({"time": "2019"}, {"reference": "8t"}, "ticks"),
        ({"reference": "2019"}, {"reference": "8t"}, "ticks"),
        ({"place": HERE}, {"place": "<urn:fst:planar> POINT(1 2)"}, "planar"),
    ],
)
def test_a_graph_has_one_axis_and_one_crs(db, graph, cypher, first, second, message):
    one, other = said("a", "p", "b", **first), said("a", "p", "b", **second)
    with pytest.raises(DataError, match=message):
        put(graph, one, other)
    assert (db.graphs(), staged_graphs(cypher, db)) == ([], [])
    put(graph, one)
    with pytest.raises(DataError, match=message):
        put(graph, said("c", "p", "d"), other)
    assert list(graph.statements()) == [one.statement]


@pytest.mark.parametrize(
    "item",
    [
        said("a", "p", "b", place="<urn:fst:planar> POINT(500 600)"),
        said("a", "p", Literal("<urn:fst:planar> POINT(500 600)", WKT)),
    ],
    ids=["place", "literal"],
)
def test_a_new_graph_adopts_a_planar_crs(graph, cypher, item):
    put(graph, item, said("a", "q", Literal("POINT(700 800)", WKT)))
    assert graph.crs == "planar"
    text = "MATCH (:FstVertex {graph: $id, key: $a})-[:ex__q]->(v) RETURN v.point.srid AS srid"
    assert cypher(text, {"id": entry(graph).id, "a": ex("a")}) == [{"srid": 7203}]


def test_one_load_fills_several_graphs_and_replaces_only_those_named(db, path):
    kept, replaced, emptied = (db.graph(name, crs="planar") for name in ("k", "r", "e"))
    for graph in (kept, replaced, emptied):
        graph.add("old", "p", "b")
    names = [kept.name, replaced.name, None]
    with db._dataset.writing() as write:
        additions = [(name, said("new", "p", f"o{i}")) for i in range(2) for name in names]
        add_all(write, additions, replacing=[replaced.name, emptied.name])
    assert [len(it) for it in (kept, replaced, emptied, db.graph())] == [3, 2, 0, 2]
    assert replaced.crs == emptied.crs == "planar"


def test_a_transaction_sees_its_own_writes_and_can_take_them_back(db, graph, cypher):
    graph.add("a", "p", "b", 0.5)
    with pytest.raises(RuntimeError), db.transaction():
        db.graph("other").add("x", "p", "y")
        put(graph, said("a", "p", "b"), said("a", "p", "c"))
        assert degrees(graph) == [1, 1]
        raise RuntimeError
    assert (degrees(graph), len(db.graphs()), staged_graphs(cypher, db)) == ([0.5], 1, [])


def test_graphs_and_datasets_never_see_each_other(db, graph, open_dataset):
    with open_dataset() as other:
        graph.add("a", "p", "b", 0.3, HERE)
        db.graph().add("a", "p", "b", 0.6)
        put(other.graph("g"), stated("a", 0.1), said("a", "p", "b", place=THERE))
        assert degrees(other.graph("g")) == [0.1]
        other.clear()
    assert (degrees(graph), degrees(db.graph())) == ([0.3], [0.6])
    assert str(vertex(graph, "b").place) == HERE


def test_a_short_name_stands_for_an_iri(db):
    db.graph("storms").add("a", "p", "b")
    assert len(db.graph("urn:fst:graph:storms")) == 1
