"""Forms that papers 1 and 3 print, on paper 1's Table 1."""

import pytest

from fst_neo4j import IRI, Literal, QuerySyntaxError
from tests.support.sparql import table


@pytest.fixture(scope="module")
def people(shared_db, people_csv):
    graph = shared_db.graph("G", crs="planar")
    graph.load(people_csv)
    return graph


def rows(graph, query, params=None):
    result = graph.query(query, params)
    found = sorted(table(result), key=str)
    assert result.notes == []
    return found


def test_example_9_in_the_order_of_section_4_1(shared_db, people):
    query = """
        Select ?x ?p ?z From G Where {
          ?x ex:weight ?y . ?x ex:parent ?p . ?p ex:live_in ?c (?l ?t)
          Optional { ?p ex:married_to ?z } }
        Filter (?y > "60 kg")
        Filter WITHIN (?l, "MBR((22,26)(83,85))")
        Filter DISTANCE (?l, "coordinate(24,84)"<10 km)
        Filter TIME (?t > data(2018.01.01), ?t < data(2019.12.31))
        With<0.5>"""
    expected = [("Person1", "Person3", "Person4", 0.8), ("Person1", "Person4", None, 0.9)]
    assert rows(shared_db, query) == expected


def test_a_filter_after_the_braces_holds_in_every_form(db):
    db.update("INSERT DATA { ex:a ex:n 1, 2, 3 }")
    assert not db.query("ASK { ?s ex:n ?n } FILTER (?n > 3)")
    counted = "SELECT (COUNT(*) AS ?c) { ?s ex:n ?n FILTER (?n > 1) } FILTER (?n < 3) GROUP BY ?s"
    assert rows(db, counted) == [(1,)]
    assert rows(db, "SELECT ?n { { SELECT ?n { ?s ex:n ?n } FILTER (?n = 2) } }") == [(2,)]
    assert len(list(db.query("CONSTRUCT WHERE { ?s ex:n ?n } FILTER (?n > 1)"))) == 2
    assert db.update("DELETE WHERE { ?s ex:n ?n } FILTER (?n > 2)").deleted == 1
    assert (
        db.update("DELETE { ?s ex:n ?n } WHERE { ?s ex:n ?n } FILTER (?n > 1) WITH 0").deleted == 1
    )


@pytest.mark.parametrize(
    "query",
    ["{ } FILTER (true)", "{ ?s ?p ?o (?l ?t) }", "{ ?s <p>/?e ?o }", "{ ?s <p> (?o, ?d) }"],
)
def test_none_of_it_is_standard(shared_db, query):
    with pytest.raises(QuerySyntaxError):
        shared_db.query("SELECT * " + query, strict=True)


def test_a_text_is_a_quantity_only_beside_one(db):
    db.update(
        'INSERT DATA { ex:a ex:v 65 kg . ex:b ex:v 60000 g . ex:c ex:v "60 kg" . ex:d ex:v "7" }'
    )

    def passing(condition, **options):
        query = f"PREFIX ex: <http://example.org/> SELECT ?s {{ ?s ex:v ?v FILTER ({condition}) }}"
        return "".join(sorted(row["s"][-1] for row in db.query(query, **options)))

    assert [passing(f'?v > "{it}"') for it in ("60 kg", "50 kg", "6")] == ["ad", "abcd", "cd"]
    assert passing('"60 kg" = ?v') == passing('?v IN ("60 kg", "x")') == "bc"
    assert passing('?v = "60 kg" || ?v = "7"') == "bcd"
    assert passing('?v - "1 kg" < 60 kg') == "b"
    assert passing("?v > ?least", params={"least": Literal("61 kg")}) == "ad"
    assert passing('?v = "60 kg"', strict=True) == "c"


def test_a_text_may_be_a_distance_and_its_unit_is_checked(people):
    near = """SELECT ?a ?b { ?a ex:live_in ?c ?l . ?b ex:live_in ?d ?m
        FILTER (DISTANCE(?l, ?m) < "1.1 km" && STR(?a) < STR(?b)) } WITH 0"""
    assert rows(people, near) == [("Person2", "Person3", 0.8)]
    [note] = people.query('SELECT * { ?x ex:weight ?y FILTER (?y > "60 m") } WITH 0').notes
    assert "Use a unit of mass" in note


def test_a_comma_between_place_and_time_draws_a_note(people):
    [note] = people.query("SELECT * { ?s ex:live_in ?c (?l, ?t) } WITH 0").notes
    assert "leave the comma out" in note
    assert (
        people.query("CONSTRUCT { ?s ex:p ?c [] ?t } { ?s ex:live_in+ ?c [] ?t } WITH 0").notes
        == []
    )


def test_a_variable_as_a_step(people):
    assert rows(people, "SELECT ?e ?o { ex:Person1 ex:parent/?e ?o } WITH 0") == [
        ("live_in", "City1", 0.8),
        ("live_in", "City2", 1),
        ("married_to", "Person4", 1),
    ]
    graded = "SELECT ?e ?r { ex:Person1 ?r/ex:parent+/?e/ex:located_in ex:Region }"
    assert rows(people, graded) == [("live_in", 1, 1)]
    backwards = "SELECT ?e ?o { ex:Person5 (^?e)/(ex:boss|?e) ?o } WITH 1"
    assert rows(people, backwards) == [("brother", "Person4", 1), ("brother", "Person5", 1)]
    given = {"e": IRI("http://example.org/married_to")}
    assert rows(people, "SELECT ?o { ex:Person1 ex:parent/?e+ ?o }", given) == [("Person4",)]


def test_a_time_for_every_step(people):
    query = "SELECT ?p {{ ?p ex:live_in/ex:located_in ex:Region [] {} }} WITH 0"
    assert rows(people, query.format('"2018-04"')) == [("Person3", 0.8)]
    assert rows(people, query.format("date(2019.05.01)")) == [("Person4", 1)]
    since = "SELECT ?x { ?x ex:parent/ex:live_in ?c [] ?t FILTER (?t > date(2018.04.01)) } WITH 0"
    assert rows(people, since) == [("Person1", 1)]
    lateral = """SELECT ?p ?t { VALUES ?p { ex:Person4 } ?p ex:live_in ?c [] ?t
        LATERAL { ?p ex:live_in/ex:located_in ?r (?l ?t) } }"""
    assert [str(row["t"]) for row in people.query(lateral)] == ["2018-05-23/2019-08-13"]
    assert people.explain(lateral).client_steps == []
    assert "throughout" in str(people.explain('ASK { ?s ex:parent+ ?o [] "2019" }'))


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("strdfs:intersection(?A, ?B)", ["inner", "same"]),
        ("strdfs:spfilter (?A, ?B)", ["inner", "same"]),
        ("!strdfs:intersection(?A, ?B)", ["far"]),
        ("strdfs:difference(?B, ?A)", ["far"]),
        ("IF(strdfs:difference(?A, ?B), false, true)", ["same"]),
        ("strdfs:union(?A, ?B) && strdfs:spEnvelope(?B)", ["far", "inner", "same"]),
    ],
)
def test_table_2_of_paper_3_filters_by_a_geometry(shared_db, condition, expected):
    graph, box = shared_db.graph("areas"), "0°N < L < 2°N and 0°E < D < 2°E"
    if not len(graph):
        areas = {
            "a": box,
            "same": box,
            "inner": "L = 1°N and D = 1°E",
            "far": "L = 9°N and D = 9°E",
        }
        for name, text in areas.items():
            graph.add(name, "strdfs:SpatialGeometry", f'"{text}"^^strdfs:SemiLinearPointSet')
    query = f"""SELECT ?b {{ ex:a strdfs:SpatialGeometry ?A . ?b strdfs:SpatialGeometry ?B
        FILTER (?b != ex:a) FILTER ({condition}) }}"""
    assert rows(graph, query) == [(it,) for it in expected]
