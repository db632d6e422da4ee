"""LATERAL, as SEP-0006 and SEP-0007 define it. Answers are worked out by hand."""

import json
from collections import Counter

import pytest

from fst_neo4j import IRI
from tests.support.sparql import WAYS, ask, load, table

FIXES = "?s :wind ?w ?l ?t"
STRONGEST = "LATERAL { SELECT ?s ?w { ?s :wind ?w } ORDER BY DESC(?w) LIMIT 1 }"


@pytest.fixture(scope="module")
def sea(shared_db):
    shared_db.update("""INSERT DATA {
        :ana a :Storm ; :limit 40 . :bob a :Storm ; :limit 70 . :cal a :Storm .
        :ana :wind 30 "POINT(0 0)" "2001" . :ana :wind 50 "POINT(10 0)" "2002" .
        :ana 0.4/:wind 90 "POINT(20 0)" "2003" .
        :bob :wind 60 "POINT(21 0)" "2001" . :bob :wind 80 .
        :dan 0.7/a :Storm . :dan 0.9/:wind 20 "POINT(1 0)" "2004" .
        :x :lies "POINT(1 0)"^^geo:wktLiteral . :y :lies "POINT(9 0)"^^geo:wktLiteral .
        :z :lies "POINT(20 0)"^^geo:wktLiteral .
        :x :road :y . :y 0.5/:road :z . :y :ferry :x .
        GRAPH early { :ana :gust 1, 2 . :bob :gust 3 }
        GRAPH late { :ana :gust 5, 4 }
    }""")
    towns = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [x, 0]}}
        | {"properties": {"name": name}}
        for name, x in (("X", 1), ("Y", 9), ("Z", 20))
    ]
    collection = json.dumps({"type": "FeatureCollection", "features": towns})
    load(shared_db.graph("towns"), collection, "geojson")
    return shared_db


def nearest(pattern, key, limit=1):
    return f"SELECT ?l ?n {{ {pattern} }} ORDER BY {key} LIMIT {limit}"


BY_NAME = nearest("?town :name ?n", "DISTANCE(?l, ?town)")
NEAREST_NAMES = [(30, "X"), (50, "Y"), (60, "Z")]

CASES = {
    "first of each": (
        f"SELECT ?s ?w {{ ?s a :Storm {STRONGEST} }}",
        [("ana", 50), ("bob", 80)],
    ),
    "latest of each": (
        f"""SELECT ?s ?w {{ ?s a :Storm
            LATERAL {{ SELECT * {{ {FIXES} }} ORDER BY DESC(?t) LIMIT 1 }} }}""",
        [("ana", 50), ("bob", 60)],
    ),
    "kept without a match": (
        """SELECT ?s ?w { ?s a :Storm
           LATERAL { OPTIONAL { SELECT * { ?s :wind ?w } ORDER BY ?w LIMIT 1 } } }""",
        [("ana", 30), ("bob", 60), ("cal", None)],
    ),
    "the left side starts at its brace": (
        f"SELECT ?s ?w {{ ?s a :Storm OPTIONAL {{ {STRONGEST} }} }}",
        [("ana", None), ("bob", 80), ("cal", None)],
    ),
    "not projected": (
        "SELECT ?s ?n { ?s :limit ?k LATERAL { SELECT (COUNT(*) AS ?n) { ?s :wind ?w } } }",
        [("ana", 4), ("bob", 4)],
    ),
    "a star does not select what only a filter mentions": (
        "SELECT ?w { :ana :limit ?k LATERAL { SELECT * { ?x :wind ?w FILTER (?w > ?k) } } }",
        [],
    ),
    "grouped by an outer variable": (
        """SELECT ?k ?n { ?s :limit ?k LATERAL {
           SELECT ?k (COUNT(*) + ?k AS ?n) { ?x :wind ?w FILTER (?w > ?k) } GROUP BY ?k } }""",
        [(40, 43), (70, 71)],
    ),
    "unbound stays free": (
        """SELECT ?s ?k ?o { ?s a :Storm OPTIONAL { ?s :limit ?k } LATERAL { ?o :limit ?k } }""",
        [("ana", 40, "ana"), ("bob", 70, "bob"), ("cal", 40, "ana"), ("cal", 70, "bob")],
    ),
    "no time stays free": (
        "SELECT ?w ?v { :bob :wind ?w [] ?t LATERAL { :ana :wind ?v [] ?t } }",
        [(60, 30), (80, 30), (80, 50)],
    ),
    "still bound after a failed optional": (
        "SELECT ?o { ?s a :Storm LATERAL { OPTIONAL { ?s :limit ?k } BIND (?s AS ?o) } }",
        [("ana",), ("bob",), ("cal",)],
    ),
    "bound in both branches": (
        """SELECT ?s { ?s :limit 40
           LATERAL { SELECT DISTINCT ?s { { ?s :wind ?w } UNION { ?x :road ?y } } } }""",
        [("ana",)],
    ),
    "minus shares the row": (
        "SELECT ?s { ?s a :Storm LATERAL { :x :road ?y MINUS { ?s :limit ?k } } }",
        [("cal",)],
    ),
    "but not with a sub-select that hides it": (
        "SELECT ?s { ?s :limit 40 LATERAL { :x :road ?y MINUS { SELECT ?k { ?s :limit ?k } } } }",
        [("ana",)],
    ),
    "nested": (
        """SELECT ?s ?w { ?s :limit ?k
           LATERAL { ?s :wind ?w LATERAL { FILTER (?w > ?k) } } }""",
        [("ana", 50), ("bob", 80)],
    ),
    "inside exists": (
        f"SELECT ?s {{ ?s a :Storm FILTER EXISTS {{ {STRONGEST} FILTER (?w = 50) }} }}",
        [("ana",)],
    ),
    "no steps from a term outside the graph": (
        "SELECT ?b { VALUES ?a { :x :nowhere } LATERAL { ?a :road* ?b } }",
        [("x",), ("y",)],
    ),
    "a searched path": (
        """SELECT ?a ?b { ?a :lies ?p
           LATERAL { SELECT * { ?a (:road/:ferry)+ ?b } ORDER BY ?b LIMIT 1 } }""",
        [("x", "x")],
    ),
    "as of": (
        f'SELECT ?s ?w {{ ?s a :Storm {STRONGEST} }} AS OF "2001"',
        [("ana", 30), ("bob", 80)],
    ),
    "lower degree": (
        f"SELECT ?s ?w {{ ?s a :Storm {STRONGEST} }} WITH 0",
        [("ana", 90, 0.4), ("bob", 80, 1), ("dan", 20, 0.7)],
    ),
    "threshold before limit": (
        f"SELECT ?s ?w {{ ?s a :Storm {STRONGEST} }} WITH 0.8",
        [("ana", 50, 1), ("bob", 80, 1)],
    ),
    "quantifier": (
        """DEFINEQRELATIVEASC most AS (0, 1) SELECT ?s { ?s :limit ?k LATERAL {
           SELECT ?s ?k { ?x :wind ?w } GROUP BY ?s ?k HAVING most(?w) ARE (FILTER (?w > ?k))
           } } WITH 0.5""",
        # Of the fuzzy count 5.3, the winds above 40 make 3.4, and those above 70 make 1.4.
        [("ana", pytest.approx(3.4 / 5.3))],
    ),
    "a vertex's degree joins": (
        "SELECT ?b { BIND (0.5 AS ?d) LATERAL { ?d/:x :road+ ?b } }",
        [],
    ),
    "nearest literals": (
        f"""SELECT ?w ?n {{ :ana :wind ?w ?l
            LATERAL {{ {nearest("?n :lies ?p", "DISTANCE(?l, ?p)", 2)} }} }}""",
        [(30, "x"), (30, "y"), (50, "y"), (50, "x")],
    ),
    "nearest, with degrees": (
        """SELECT ?w ?b { :ana :wind ?w ?l FILTER (?w > 40) LATERAL { SELECT ?l ?b {
           ?a :road ?b . ?b :lies ?p BIND (DISTANCE(?l, ?p) AS ?d) } ORDER BY DESC(?d) LIMIT 1 }
           } WITH 0""",
        [(50, "z", 0.5), (90, "y", 0.4)],
    ),
    "nearest in another graph": (
        f"SELECT ?w ?n {{ {FIXES} FILTER BOUND(?l) LATERAL {{ GRAPH towns {{ {BY_NAME} }} }} }}",
        NEAREST_NAMES,
    ),
    "nearest in a merge": (
        f"""SELECT ?w ?n FROM towns FROM late {{
            VALUES (?w ?l) {{ (1 "POINT(8 0)"^^geo:wktLiteral) (2 "POINT(0 0)"^^geo:wktLiteral) }}
            LATERAL {{ {BY_NAME} }} }}""",
        [(1, "Y"), (2, "X")],
    ),
    "nearest, and then a client step": (
        f"""SELECT ?w ?n {{ {FIXES} FILTER BOUND(?l) LATERAL {{ GRAPH towns {{ {BY_NAME} }} }}
            FILTER (MD5(?n) != "") }}""",
        NEAREST_NAMES,
    ),
    "within a radius": (
        f"""SELECT ?w ?n {{ {FIXES}
            LATERAL {{ ?n :lies ?p }} FILTER (DISTANCE(?l, ?p) < 200 km) }}""",
        [(30, "x"), (50, "y"), (60, "z")],
    ),
    "the outer place stands in for a missing one": (
        """SELECT ?w { :ana :wind 30 ?l . :x :lies ?p
           LATERAL { ?s :wind ?w ?l FILTER (DISTANCE(?l, ?p) < 200 km) } }""",
        [(30,), (80,)],
    ),
    "a client step after a limit": (
        f"""SELECT ?s ?w {{ ?s a :Storm {STRONGEST} FILTER (MD5(STR(?w)) != "") }}""",
        [("ana", 50), ("bob", 80)],
    ),
    "a sum in Python for each row": (
        """SELECT ?k ?n { ?s :limit ?k LATERAL { SELECT ?k (SUM(xsd:float(?w)) AS ?n) {
           ?x :wind ?w FILTER (?w > ?k) } GROUP BY ?k } }""",
        [(40, 190), (70, 80)],
    ),
    "a limit for each graph": (
        """SELECT ?s ?v { GRAPH ?g { { SELECT DISTINCT ?s { ?s :gust [] } }
           LATERAL { SELECT * { ?s :gust ?v } ORDER BY ?v LIMIT 1 }
           FILTER (MD5(STR(?v)) != "") } }""",
        [("ana", 1), ("bob", 3), ("ana", 4)],
    ),
}


@pytest.mark.parametrize(("number", "name"), list(enumerate(CASES)), ids=list(CASES))
def test_answers(sea, number, name):
    text, expected = CASES[name]
    assert sorted(table(sea.query(text)), key=str) == sorted(expected, key=str)
    terms = [
        Counter(frozenset(row.terms.items()) for row in ask(sea, text, way))
        for way in (WAYS[0], WAYS[1 + number % 2])
    ]
    assert terms[0] == terms[1]


@pytest.mark.parametrize("after", ["", 'FILTER (MD5(STR(?u)) != "")'])
@pytest.mark.parametrize(
    "right", ["BIND (UUID() AS ?u)", "SELECT (SAMPLE(RAND()) AS ?u) { ?x :lies ?p }"]
)
def test_equal_rows_draw_their_own_lots(sea, right, after):
    text = f"SELECT DISTINCT ?u {{ VALUES ?k {{ 1 1 2 }} LATERAL {{ {right} }} {after} }}"
    assert len(table(sea.query(text))) == 3


def test_exists_draws_for_each_row_before_a_client_step(sea):
    text = f"""SELECT ?k {{ VALUES ?k {{ {"1 " * 60} }}
        FILTER EXISTS {{ FILTER (RAND() < 0.5) }} BIND (MD5(STR(?k)) AS ?hash) }}"""
    assert 0 < len(table(sea.query(text))) < 60


def test_one_plan_serves_other_constants_and_parameters(sea):
    right = "SELECT ?s ?w {{ ?s :wind ?w FILTER (?w < {}) }} ORDER BY DESC(?w) LIMIT 1"
    for bound, expected in ((40, [30]), (70, [50, 60]), (90, [50, 80]), (10, [])):
        rows = sea.query(f"SELECT ?w {{ ?s a :Storm LATERAL {{ {right.format(bound)} }} }}")
        assert sorted(row["w"] for row in rows) == expected
    for name, wind in (("ana", 50), ("bob", 80), ("ana", 50)):
        text = f"SELECT ?w {{ {{ SELECT ?s {{ ?s a :Storm }} }} {STRONGEST} }}"
        assert table(sea.query(text, {"s": IRI("http://example.org/" + name)})) == [(wind,)]


def test_in_an_update_a_template_and_a_pattern(db):
    db.update("INSERT DATA { :ana a :Storm ; :wind 1, 2 . :bob a :Storm ; :wind 3 }")
    assert len(list(db.query(f"CONSTRUCT {{ ?s :peak ?w }} {{ ?s a :Storm {STRONGEST} }}"))) == 2
    chosen = db.graph().select("?s a :Storm LATERAL { ?s :wind ?w FILTER (?w > 2) }")
    assert len(chosen.save("chosen")) == 2
    db.update(f"DELETE {{ ?s :wind ?w }} WHERE {{ ?s a :Storm {STRONGEST} }}")
    assert table(db.query("SELECT ?s ?w { ?s :wind ?w }")) == [("ana", 1)]
