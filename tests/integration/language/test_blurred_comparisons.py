"""Blurs beside the rest of the language. All is planar, so that the degrees are easy to check."""

import pytest

from fst_neo4j import Blur, QueryError, QuerySyntaxError
from tests.support.sparql import load, table

DATA = """subject,predicate,object,degree,place,place_blur,time,time_blur
a,at,qa,1,POINT(0 100),100 km,2020-01-01T00:00,10 d
b,at,qb,0.8,POINT(0 0),60 km,2020-01-05T00:00,
c,at,qc,1,POINT(0 100),,1850~,
qa,next,qb,0.9,,,2020-01-02,2 d
"""
OTHERS = """INSERT DATA {
    ex:x ex:born "1850~"^^fst:interval ; ex:zone "POINT(0 0) ~ 200 km"^^fst:blurredPlace .
    ex:y ex:born "1851-03-15"^^xsd:date ; ex:size 400 }"""
AT = "?s ex:at ?o ?l ?t"


@pytest.fixture(scope="module")
def blurred(shared_db):
    graph = shared_db.graph("blurred", crs="planar")
    load(graph, DATA, "csv")
    graph.update(OTHERS)
    return graph


def degrees(result):
    return {row["s"][-1]: row.degree for row in result}


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (f'{{ {AT} FILTER WITHIN(?l, "POINT(0 50)") }} WITH 0', {"a": 0.5, "b": 1 / 6}),
        (f'{{ {AT} FILTER WITHIN(?l, "POINT(0 50)") }} WITH 0.5', {"a": 0.5}),
        (f'{{ {AT} FILTER WITHIN(?l, "POINT(0 30)") }} UNDER PRODUCT', {"a": 0.3, "b": 0.4}),
        (f'{{ {AT} FILTER (!WITHIN(?l, "POINT(0 50)")) }}', {"c": 1}),
        (f'{{ {AT} FILTER CERTAINLY(!WITHIN(?o, "POINT(0 50)")) }}', {"a": 0.5, "b": 0.8, "c": 1}),
        (
            f'{{ {AT} FILTER CERTAINLY(?t < "2020-01-03" && DISTANCE(?l, "0, 0") > 10 km) }}',
            {"a": 0.2, "c": 1},
        ),
        (
            f'{{ {AT} FILTER (DISTANCE("0, 0", BLUR("50, 0", 100 km)) > DISTANCE(?l, "0, 0")) }}',
            {"a": 0.75, "b": 0.8, "c": 0.5},
        ),
        (f'{{ {AT} FILTER geof:sfDisjoint(?l, "POLYGON EMPTY") }}', {"a": 1, "c": 1}),
        (
            """{ { SELECT ?s (BLUR(TRACK(?l, ?t), 10 d) AS ?span) (BLUR(TRACK(?l, ?t), 50 km) AS ?z)
                   { ?s ex:at ?o ?l ?t } GROUP BY ?s }
                 FILTER (?span AT "2020-01-02T00:00" && WITHIN("POINT(0 90)", ?z)) }""",
            {"a": 0.8},
        ),
        (f'{{ {AT} FILTER (?t AT "2019-12-25") }} WITH 0.4', {"a": 0.4}),
        (
            f"{{ ex:x ex:zone ?z . {AT} FILTER WITHIN(?l, ?z) }} WITH 0",
            {"a": 2 / 3, "b": 0.8, "c": 0.5},
        ),
        (
            f"""{{ ex:y ex:size ?d . {AT} BIND (BLUR(ex:qb, ?d / 8 * 1 km, ?d * 500 m) AS ?z)
                FILTER WITHIN(?l, ?z) }}""",
            {"a": 0.8, "b": 0.8, "c": 2 / 3},
        ),
        (
            f"""{{ {{ SELECT ?s (BLUR(?l, 50 km, 250 km) AS ?z) {{ {AT} }} }}
                FILTER WITHIN("POINT(0 200)", ?z) }}""",
            {"a": 0.75, "b": 0.25, "c": 0.75},
        ),
        (
            f"""{{ {{ SELECT ?s (MIN(?t) AS ?u) {{ {AT} }} GROUP BY ?s }}
                FILTER (?u AT "2019-12-25") }} WITH 0""",
            {"a": 0.4},
        ),
        ('{ ?s ex:born ?b FILTER (?b >= "1851-03-15"^^xsd:date) } WITH 0.5', {"y": 1}),
        ('{ ?s ex:born ?b FILTER (?b AT "1851-03-15") } WITH 0', {"x": 0.8, "y": 1}),
        ("{ ?s ?p ?o FILTER (?o > 3 || ?o = ex:qc) } WITH 0", {"y": 1, "c": 1}),
        (
            f'{{ VALUES ?u {{ "2021?" }} {AT} FILTER (?t AT ?u) }} WITH 0',
            {"a": 9 / 375, "b": 3 / 365},
        ),
        (
            f'{{ {AT} FILTER WITHIN(BLUR("LINESTRING(0 90, 30 140)", 100 km), ?l) }} WITH 0.5',
            {"a": 0.75, "c": 0.5},
        ),
        (
            '{ ?s ex:at/ex:next ?z } AS OF "2020-01-03T12:00" UNDER PRODUCT',
            {"a": 0.75 * 0.9 * 0.75},
        ),
        ('{ ?s ex:at ?z {| fst:degree ?d |} } AS OF "2020-01-03T12:00"', {"a": 0.75}),
        ('{ ?s ?r/ex:at ?z FILTER (?r = 1) } AS OF "2020-01-03T12:00"', {"a": 0.75}),
        (
            f"""{{ {AT} FILTER NOT EXISTS {{
                ?z ex:at ?p ?m FILTER (?z != ?s && geof:sfIntersects(?l, ?m)) }} }} WITH 0.5""",
            {"b": 0.8},
        ),
    ],
)
def test_degrees(blurred, query, expected):
    assert degrees(blurred.query(f"SELECT ?s {query}")) == pytest.approx(expected)


def test_other_functions_see_what_is_sharp(blurred):
    [row] = blurred.query(
        """SELECT ?l ?t (STR(?l) AS ?text) (DATATYPE(?l) AS ?type) (?t + 1 d AS ?later)
                  (?l = ?m AS ?equal) (sameTerm(?l, ?m) AS ?same) (DISTANCE(?l, "0, 0") AS ?far)
           { ex:a ex:at ?o ?l ?t . ex:c ex:at ?p ?m }"""
    )
    assert (row["l"].blur, row["t"].blur) == (Blur(0, 100, "km"), Blur(0, 864_000, "s"))
    assert row["text"].endswith("POINT(0 100)") and row["type"].endswith("wktLiteral")
    assert (row["later"].text, float(row["far"])) == ("2020-01-02T00:00Z", 100)
    assert (row["equal"], row["same"]) == (True, False)


def test_outside_filter_a_comparison_is_its_degree_if_the_query_is_graded(blurred):
    query = f'SELECT ?s (WITHIN(?l, "POINT(0 75)") AS ?in) {{ {AT} }} ORDER BY ?s'
    assert table(blurred.query(query + " WITH 0")) == [("a", 0.75, 1), ("b", 0, 0.8), ("c", 0, 1)]
    plain = blurred.query(query)
    assert table(plain) == [("a", False), ("c", False)]
    assert any(it.startswith("Blurred places or times were compared") for it in plain.notes)


def test_a_note_tells_of_a_relation_that_ignores_blurs(blurred):
    result = blurred.query(f'SELECT ?s {{ {AT} FILTER geof:sfWithin(?l, "POINT(0 1)") }} WITH 0')
    assert not result and result.notes[0].startswith("geof:sfWithin sees only the sharp shape")


def test_a_cached_plan_is_not_taken_for_a_blurred_constant(shared_db):
    graph = shared_db.graph("sharp")
    graph.add("a", "p", "b", time="1851-03-15")
    query = "SELECT ?s { ?s ex:p ?o [] ?t FILTER (?t AT %s) } WITH 0"
    found = [degrees(graph.query(query % it)) for it in ('"1849"', '"1851"', '"1852"', '"1850~"')]
    assert found == [{}, {"a": 1}, {}, {"a": 0.8}]


def test_an_update_stores_a_computed_blur(shared_db):
    graph = shared_db.graph("errors")
    graph.add("a", "error", 400, place="POINT(1 2)", time="2020")
    graph.update(
        """INSERT { ?s ex:near ex:it ?z ?u } WHERE { ?s ex:error ?e ?l ?t
           BIND (BLUR(?l, ?e * 1 m) AS ?z) BIND (BLUR(?t, 1 h, 1 d) AS ?u) }"""
    )
    [stored] = [it for it in graph.statements() if it.predicate.endswith("near")]
    assert (stored.place.text, stored.time.text) == ("POINT(1 2) ~ 0.4 km", "2020 ~ 1 h..24 h")


def test_a_threshold_widens_the_sought_box_by_its_share_of_the_largest_blur(blurred):
    query = f'SELECT ?s {{ {AT} FILTER (DISTANCE(?l, "0, 0") < 5 km) }} WITH 0.75'
    explanation = str(blurred.explain(query))
    assert "within 30 km" in explanation and "point.withinBBox(statement.point" in explanation


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("FILTER WITHIN(?l, BLUR(?l, 5)) }", "a place cannot be blurred by 5"),
        ("BIND (BLUR(?l, 5 d) AS ?z) FILTER BOUND(?z) }", "a place cannot be blurred by 5 d"),
        ('FILTER (BLUR(?t, 5 km) AT "2020") }', "a date cannot be blurred by 5 km"),
        ("FILTER WITHIN(?l, BLUR(?l, 5 km, 1 km)) }", "is not a blur"),
        ("FILTER WITHIN(?l, BLUR(?l, -1 km)) }", "is not a blur"),
        (". ex:y ex:size ?d FILTER WITHIN(?l, BLUR(?l, ?d)) }", "has no unit"),
        ('FILTER (DISTANCE(?l, "0, 0") < 5 kg) }', "compared with no length"),
        ('FILTER (?t AT "8t") }', "the time 8t"),
        ('FILTER CERTAINLY(COALESCE(?t AT "2020", false)) }', "CERTAINLY cannot reach"),
        ("FILTER CERTAINLY(?l) }", "CERTAINLY takes a comparison"),
        ('FILTER (?t AT "2020") } UNDER PROBABILITY', "blur"),
        ('} AS OF "2020" UNDER PROBABILITY', "blur"),
        ("} AS OF NOW()", "AS OF takes one time"),
        ('} KNOWN AT "2020~"', "KNOWN AT takes a sharp time"),
    ],
)
def test_mistakes(blurred, pattern, message):
    with pytest.raises((QueryError, QuerySyntaxError), match=message):
        blurred.query(f"SELECT ?s {{ {AT} {pattern}")
