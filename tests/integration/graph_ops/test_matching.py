"""Selection, projection and joins: the paper's examples, and what each promises."""

import csv
import io

import pytest

from fst_neo4j import DataError, QueryError, QuerySyntaxError
from tests.support.paths import short

EXAMPLE_7 = """
    ?x ex:gender ex:Male ; ex:weight ?w ; ex:parent ?p FILTER (?w > 60 kg)
    ?p ex:live_in/ex:located_in ex:Region
"""


@pytest.fixture
def people(db, people_csv):
    graph = db.graph("people", crs="planar")
    graph.load(people_csv)
    return graph


def bound(matches):
    return [({name: short(it) for name, it in m.bindings.items()}, m.degree) for m in matches]


def triples(match):
    return [" ".join(map(short, it[:3])) for it in match.statements]


def test_example_7_gives_two_subgraphs(people):
    first, second = people.select(EXAMPLE_7)
    assert (first.degree, second.degree) == (0.9, 0.8)
    assert (short(first.bindings["p"]), short(second.bindings["p"])) == ("Person4", "Person3")
    assert triples(second)[2:] == [
        "Person1 parent Person3",
        "Person3 live_in City1",
        "City1 located_in Region",
    ]
    assert len(second.statements) == 5
    assert set(second.statements) <= set(people.statements())
    assert [it.degree for it in people.select(EXAMPLE_7, threshold=0.9)] == [0.9]


def test_example_8_keeps_the_statements_between_the_kept_variables(people):
    matches = people.project(EXAMPLE_7, keep=["x", "?p"])
    assert [(it.degree, triples(it)) for it in matches] == [
        (0.9, ["Person1 parent Person4"]),
        (0.8, ["Person1 parent Person3"]),
    ]
    assert bound(people.project(EXAMPLE_7, keep="x")) == [({"x": "Person1"}, 0.9)]


def test_different_variables_take_different_vertices_and_mirror_images_merge(people):
    assert bound(people.select("?x ex:parent ?a, ?b")) == [
        ({"x": "Person1", "a": "Person3", "b": "Person4"}, 1)
    ]
    assert len(people.project("?x ex:parent ?a, ?b", ["a"])) == 2


def test_an_optional_part_that_would_reuse_a_vertex_stays_unmatched(db):
    graph = db.graph()
    graph.add("a", "knows", "b")
    graph.add("b", "likes", "a")
    assert bound(graph.select("?x ex:knows ?y OPTIONAL { ?y ex:likes ?z }")) == [
        ({"x": "a", "y": "b"}, 1)
    ]


def test_a_bare_triple_gives_its_best_statement_and_a_qualified_one_each(db):
    graph = db.graph()
    graph.add("a", "p", "b", 0.4, time="2001")
    graph.add("a", "p", "b", 0.7, place="POINT(1 2)", time="2002", reference="2003-01-01T00:00")
    best, worst = sorted(graph.statements(), key=lambda it: -it.degree)
    for pattern in ("?x ex:p ?y", "?x ?p ?y", "?y ^ex:p ?x", "?x ex:p+ ?y", "?x * ?y"):
        assert [it.statements for it in graph.select(pattern)] == [[best]]
    assert [it.statements for it in graph.select("?x ex:p ?y [] ?t")] == [[best], [worst]]


def test_a_fuzzy_condition_lowers_the_match_and_not_its_statements(people):
    heavy = "DEFINEASC heavy AS (60 kg, 80 kg) ?x ex:weight ?w FILTER (?w IS heavy)"
    assert [(it.degree, it.statements[0].degree) for it in people.select(heavy)] == [
        (0.5, 0.85),
        (0.25, 0.9),
    ]


def test_negation_and_sub_selects_only_choose_among_the_matches(people):
    pattern = """?x ex:parent ?p MINUS { ?p ex:married_to [] } FILTER EXISTS { ?p ex:live_in/* [] }
        { SELECT ?x { ?x ex:gender ?g } }"""
    assert list(map(triples, people.select(pattern))) == [["Person1 parent Person4"]]


def test_a_join_needs_the_same_place_or_none(db):
    left, right = db.graph("left"), db.graph()
    for city, here, there in [
        ("same", "POINT(1 1)", "POINT(1 1)"),
        ("moved", "POINT(1 1)", "POINT(2 2)"),
        ("half", "POINT(1 1)", None),
        ("nowhere", None, None),
    ]:
        left.add("ann", "visits", city, 0.8, place=here)
        right.add("bob", "visits", city, 0.6, place=there)
    patterns = "?a ex:visits ?c", "?b ex:visits ?c"
    paired = [({"a": "ann", "c": it, "b": "bob"}, 0.6) for it in ("nowhere", "same")]
    assert bound(left.join(right, *patterns)) == paired
    alone = [({"a": "ann", "c": it}, 0.8) for it in ("half", "moved")]
    assert bound(left.left_join(right, *patterns)) == alone + paired
    assert len(left.join(right, *patterns).save("both")) == 4


def test_graphs_of_different_crs_cannot_be_joined(people, db):
    db.graph("earth").add("a", "p", "b", place="POINT(1 1)")
    with pytest.raises(DataError, match="planar"):
        people.join("earth", "?x ex:parent ?y", "?a ex:p ?b")


def test_saving_keeps_degrees_places_and_the_crs(people, db):
    people.insert_vertex("Person4", degree=0.95, place="coordinate(20, 80)")
    assert people.select("?s ?p ?o ?l ?t").save("all").is_isomorphic(people)
    best = people.select(EXAMPLE_7)[:1].save("best")
    assert (len(best), best.crs, best.is_subgraph(people)) == (5, "planar", True)
    alone = people.project("?x ex:weight ?w", ["w"]).save("weights")
    assert sorted(it.degree for it in alone.vertices()) == [0.85, 0.9]
    assert not db.check()


def test_saving_refuses_a_graph_that_holds_data(people):
    matches = people.select("?x ex:parent ?p")
    with pytest.raises(DataError, match="already holds data"):
        matches.save(people)
    assert len(people) == 17
    assert len(matches.save(people, replace=True)) == 2


def test_a_transaction_matches_its_own_changes(people, db):
    with db.transaction():
        people.add("Person3", "parent", "Person9", 0.5)
        [*_, last] = people.select("ex:Person1 ex:parent+ ?a")
        assert triples(last) == ["Person1 parent Person3", "Person3 parent Person9"]


@pytest.mark.parametrize(
    ("pattern", "message", "position"),
    [
        ("?x exx:parent ?p", "prefix exx: is unknown", (1, 4)),
        ("PREFIX a: <urn:a>\n  ?x a:b ?y .\n?y a:b", "the end of the pattern", (3, 7)),
        ("DEFINEASC big AS (1, 2) ?x ex:p ?y FILTER (?y IS bog)", "bog is not defined", (1, 50)),
        ("DEFINEASC big AS (2, 1) ?x ex:p ?y", "reversed", (1, 1)),
        ("?x ex:p ?y } LIMIT 1 VALUES ?x {", "closes nothing", (1, 12)),
        ("?x ex:p ?y OPTIONAL { ?y ex:q ?z", "never closed", (1, 21)),
        ("?x ex:p ?y WITH <0.5>", "no WITH", (1, 12)),
        ("SELECT * { ?x ex:p ?y }", "found a query", (1, 1)),
        ("GRAPH ?g { ?x ex:p ?y }", "one graph", (1, 1)),
    ],
)
def test_an_error_points_into_the_pattern(db, pattern, message, position):
    with pytest.raises(QuerySyntaxError, match=message) as caught:
        db.graph().select(pattern)
    assert (caught.value.line, caught.value.column) == position
    assert caught.value.excerpt.split("\n")[0] == "  " + pattern.split("\n")[position[0] - 1]


def test_other_mistakes_are_named(people):
    with pytest.raises(QuerySyntaxError, match="the right pattern, line 1, column 4"):
        people.join(people, "?x ex:parent ?p", "?p exx:boss ?b")
    with pytest.raises(QueryError, match=r"no variable '\?q'"):
        people.project("?x ex:parent ?p", ["q"])
    with pytest.raises(QueryError, match="empty"):
        people.select(" # nothing")
    with pytest.raises(DataError, match="not a degree"):
        people.select("?x ex:parent ?p", threshold=2)
    assert "Did you mean ex:parent?" in people.select("?x ex:parnet ?p").notes[0]


def test_the_commands(people, cli, db):
    def rows(*arguments):
        table = csv.reader(io.StringIO(cli(*arguments).stdout))
        return [" ".join(map(short, row)) for row in table]

    assert rows("project", EXAMPLE_7, "--keep", "x,p", "--graph", "people", "--into", "kin") == [
        "x p _degree",
        "Person1 Person4 0.9",
        "Person1 Person3 0.8",
    ]
    assert rows("left-join", "kin", "people", "?x ex:parent ?p", "?p ex:married_to ?z") == [
        "x p z _degree",
        "Person1 Person3 Person4 1.0",
        "Person1 Person4  1.0",
    ]
    route = rows("select", "ex:Person3 ex:live_in/* ?r", "--graph", "people", "--statements")
    assert [it.split()[:5] for it in route[1:]] == [
        ["1", "Person3", "live_in", "City1", "0.8"],
        ["1", "City1", "located_in", "Region", "1.0"],
    ]
    assert "no graph" in cli("join", "kin", "peple", "?a ?b ?c", "?a ?b ?c", status=1).stderr


def test_a_projection_keeps_a_route_by_its_ends_and_a_statement_by_its_predicate(people):
    """Paper 1, Definition 12."""

    def kept(pattern, *keep):
        return [triples(it) for it in people.project(pattern, keep)]

    homes = [["Person4 live_in City2", "City2 located_in Region"]]
    homes += [["Person3 live_in City1", "City1 located_in Region"]]
    pattern = "?x ex:parent ?p . ?p ex:live_in/ex:located_in ?r"
    assert kept(pattern, "p", "r") == kept("?p ex:live_in/?e ?r", "p", "r") == homes
    assert kept(pattern, "x", "r") == [[]]
    assert kept("ex:Person3 ?e ?o . ?o ex:located_in ?r", "e") == [["Person3 live_in City1"]]
    assert kept("ex:Person2 ex:boss/?e ?o", "e") == [["Person4 live_in City2"]]
    assert list(people.project(pattern, [])) == list(people.select(pattern))


def test_a_path_with_a_variable_step_adds_one_strongest_route(people):
    [match] = people.select("?x ex:parent/?e/ex:located_in ?r")
    assert (match.degree, triples(match)[0]) == (1, "Person1 parent Person4")
