"""The degree that each construct gives, AS OF, and parameters. Answers are worked out by hand."""

from datetime import date
from decimal import Decimal

import pytest

from fst_neo4j import QueryError, QuerySyntaxError
from tests.support.sparql import table

WARM = "DEFINEASC warm AS (0, 10) DEFINEDESC cool AS (0, 20) "


@pytest.fixture(scope="module")
def town(shared_db):
    shared_db.update("""INSERT DATA {
        :a 0.9/:knows :b . :b 0.5/:knows :c . :a 0.3/:knows :c . :c :knows :d .
        :a 0.7/:likes :b . :b 0.2/:likes :d . :d 0/:likes :a .
        :a 0.8/:heat 6 . :b :heat 9 . :c :heat "unknown" .
        :a 0.4/:lives :x "POINT(1 1)" "2001/2005" . :a 0.6/:lives :x "POINT(1 1)" "2010/.." .
        :b :lives :y "POINT(2 2)" "2004" . :x :near :y "POINT(1 1)" "2003" . :y :near :z .
        :a :says "b", ":b" ; :born "2001-02-03"^^xsd:date .
    }""")
    return shared_db


CONSTRUCTS = {
    "statement": ("SELECT ?y { :a :knows ?y } WITH 0", [("b", 0.9), ("c", 0.3)]),
    "threshold is inclusive": ("SELECT ?y { :a :knows ?y } WITH <0.9>", [("b", 0.9)]),
    "degree 0 is no answer": ("SELECT ?y { :d :likes ?y } CUT 0", []),
    "best statement": ("SELECT ?y { :a :lives ?y } WITH 0", [("x", 0.6)]),
    "join": ("SELECT ?z { :a :knows ?y . ?y :knows ?z } WITH 0", [("c", 0.5), ("d", 0.3)]),
    "sequence": ("SELECT ?z { :a :knows/:knows ?z } WITH 0", [("c", 0.5), ("d", 0.3)]),
    "union": (
        "SELECT ?y ?z { { :b :knows ?y } UNION { :b :likes ?z } } WITH 0",
        [("c", None, 0.5), (None, "d", 0.2)],
    ),
    "equal rows": ("SELECT ?y { :a :knows|:likes ?y } WITH 0", [("b", 0.9), ("c", 0.3)]),
    "distinct": (
        "SELECT (SUM(DEGREE()) AS ?n) { SELECT DISTINCT ?y { :a :knows|:likes ?y } }",
        [(1.2, 0.9)],
    ),
    "duplicates inside": ("SELECT (SUM(DEGREE()) AS ?n) { :a :knows|:likes ?y }", [(1.9, 0.9)]),
    "repetition": (
        "SELECT ?y { :a :knows+ ?y } ORDER BY ?y WITH 0",
        [("b", 0.9), ("c", 0.5), ("d", 0.5)],
    ),
    "no steps from a constant": ("SELECT ?y { :b :likes? ?y } WITH 0", [("b", 1), ("d", 0.2)]),
    "optional": (
        "SELECT ?y ?z { :a :knows ?y OPTIONAL { ?y :likes ?z } } WITH 0",
        [("c", None, 0.3), ("b", "d", 0.2)],
    ),
    "optional below the threshold": (
        "SELECT ?y ?z { :a :knows ?y OPTIONAL { ?y :likes ?z } } WITH 0.25",
        [("b", None, 0.9), ("c", None, 0.3)],
    ),
    "minus": ("SELECT ?y { :a :knows ?y MINUS { ?y :likes [] } } WITH 0", [("c", 0.3)]),
    "minus below the threshold": (
        "SELECT ?y { :a :knows ?y MINUS { ?y :likes [] } } WITH 0.5",
        [("b", 0.9)],
    ),
    "exists": ("SELECT ?y { :a :knows ?y FILTER EXISTS { ?y :likes [] } } WITH 0", [("b", 0.9)]),
    "not exists": (
        "SELECT ?y { :a :knows ?y FILTER NOT EXISTS { ?y :likes [] } } WITH 0.3",
        [("b", 0.9), ("c", 0.3)],
    ),
    "filter": (WARM + "SELECT ?x { ?x :heat ?h FILTER (?h IS warm) }", [("b", 0.9), ("a", 0.6)]),
    "and": (
        WARM + "SELECT ?x { ?x :heat ?h FILTER (?h IS warm && ?h IS cool) }",
        [("a", 0.6), ("b", 0.55)],
    ),
    "or": (
        WARM + "SELECT ?x { ?x :heat ?h FILTER (?h IS warm || ?h IS cool) }",
        [("b", 0.9), ("a", 0.7)],
    ),
    "not": (WARM + "SELECT ?x { ?x :heat ?h FILTER (!(?h IS warm)) }", [("a", 0.4), ("b", 0.1)]),
    "or with an error": (WARM + "SELECT ?h { :a :heat ?h FILTER (?h IS warm || ?no) }", [(6, 0.6)]),
    "0 and an error": (
        WARM + "SELECT ?x { ?x :heat ?h FILTER (!(?h IS warm && ?x != :c)) } WITH 0.5",
        [("c", 1)],
    ),
    "group": (
        "SELECT ?x (COUNT(*) AS ?n) { ?x :knows [] } GROUP BY ?x WITH 0",
        [("c", 1, 1), ("a", 2, 0.9), ("b", 1, 0.5)],
    ),
    "empty group": ("SELECT (COUNT(*) AS ?n) { :d :knows [] } WITH 0", [(0, 1)]),
    "degree there": (
        "SELECT ?d { :a :likes ?y BIND (DEGREE() AS ?d) ?y :knows [] }",
        [(0.7, 0.5)],
    ),
    "degree in a filter": ("SELECT ?y { :a :knows ?y FILTER (DEGREE() < 0.5) }", [("c", 0.3)]),
    "degree variable": ("SELECT ?r { :a ?r/:lives :x }", [(0.6, 0.6)]),
    "limit after merging": (
        "SELECT ?y { ?x :knows ?y } LIMIT 2 OFFSET 1 WITH 0",
        [("b", 0.9), ("c", 0.5)],
    ),
    "order by a hidden variable": (
        "SELECT ?y { ?x :knows ?y } ORDER BY ?x DESC(?y) WITH 0",
        [("c", 0.5), ("b", 0.9), ("d", 1)],
    ),
    "as of": ("SELECT ?x { ?x :lives [] } AS OF '2004' WITH 0", [("b", 1), ("a", 0.4)]),
    "as of alone": ("SELECT ?x { ?x :lives [] } AS OF date(2004.12.31)", [("b",)]),
    "as of an open end": ("SELECT ?x { ?x :lives [] } WITH 0 AS OF '3000'", [("a", 0.6)]),
    "as of in a path": ("SELECT ?y { :x :near+ ?y } ORDER BY ?y AS OF '2003'", [("y",), ("z",)]),
    "as of ends a path": ("SELECT ?y { :x :near* ?y } AS OF '2004'", [("x",)]),
    "as of in a negation": (
        "SELECT ?x { ?x :heat 9 FILTER NOT EXISTS { ?x :lives [] } } AS OF '2005'",
        [("b",)],
    ),
}


@pytest.mark.parametrize("name", CONSTRUCTS)
def test_construct(town, name):
    query, expected = CONSTRUCTS[name]
    assert table(town.query(query)) == expected


def test_ask_has_the_best_rows_degree(town):
    assert town.query("ASK { :a :knows ?y } WITH 0").degree == 0.9
    assert not town.query("ASK { :a :knows ?y }")


def test_a_new_statement_has_the_templates_degree_or_else_the_rows(town):
    query = "CONSTRUCT { :a :k ?y . :a 0.25/:m ?y } { :a :likes ?y } WITH 0"
    assert {it.predicate[-1]: it.degree for it in town.query(query)} == {"k": 0.7, "m": 0.25}


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?_degree { ?_degree ?p ?o } WITH 0",
        "SELECT * { { SELECT * { ?s ?p ?o } WITH 0 } }",
        "SELECT * { ?s ?p ?o } WITH 0 CUT 0",
        "SELECT * { ?s 0.5/:p ?o }",
        "SELECT * { ?s ?p ?o } AS OF 'soon'",
    ],
)
def test_misplaced_extensions_are_refused(town, query):
    with pytest.raises(QuerySyntaxError):
        town.query(query)


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { ?s ?p ?o } WITH 0",
        "SELECT * { ?s ?p ?o } AS OF '2004'",
        "SELECT (DEGREE() AS ?d) { }",
        "SELECT * { ?s ?p ?o ?l ?t }",
        "SELECT * { ?m/?s ?p ?o }",
        "SELECT * { ?s ?p 60 kg }",
        "SELECT * { ?s ex:p ?o }",
    ],
)
def test_strict_refuses_extensions(town, query):
    town.explain(query)
    with pytest.raises(QuerySyntaxError):
        town.explain(query, strict=True)


@pytest.mark.parametrize(
    ("query", "params", "expected"),
    [
        ("SELECT ?s ?v { ?s :says ?v }", {"v": ":b"}, [("a", ":b")]),
        ("SELECT ?s { ?s :knows ?v } WITH 0", {"v": "b"}, []),
        ("SELECT ?s { ?s :heat ?h FILTER (?h > ?v) }", {"?v": Decimal("6.5")}, [("b",)]),
        ("SELECT ?s { ?s :born ?v }", {"v": date(2001, 2, 3)}, [("a",)]),
        ("SELECT ?y { :a :knows ?y } WITH ?v", {"v": 0.5}, [("b", 0.9)]),
        ("SELECT ?x { ?x :lives [] } AS OF ?v", {"v": date(2004, 1, 1)}, [("b",)]),
        ("SELECT ?v (COUNT(*) AS ?n) { ?s :heat ?v } GROUP BY ?v", {"v": 9}, [(9, 1)]),
        ("SELECT ?s { { SELECT ?s { ?s :heat ?v } } FILTER (BOUND(?v)) }", {"v": 9}, [("b",)]),
        ("SELECT ?v { VALUES ?v { 1 2 } }", {"v": 2}, [(2,)]),
        ("SELECT ?s { ?s :heat [] MINUS { ?s :heat ?v } }", {"v": 9}, [("c",)]),
        ("SELECT ?v { :b :heat ?v }", {"v": None}, [(9,)]),
    ],
)
def test_params(town, query, params, expected):
    assert table(town.query(query, params)) == expected


def test_an_iri_from_a_row_goes_back_in_as_an_iri(town):
    [row] = town.query("SELECT ?y { :c :knows ?y }")
    assert table(town.query("SELECT ?x { ?x :knows ?y }", {"y": row["y"]})) == [("c",)]


def test_a_param_that_the_query_lacks_is_refused(town):
    with pytest.raises(QueryError, match=r"no variable \?nme"):
        town.query("SELECT * { ?s ?p ?name }", {"nme": 1})
