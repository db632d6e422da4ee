"""Where `lateral` is a keyword, and the rules of scope that SEP-0006 gives it."""

import pytest

from fst_neo4j import LimitError, QuerySyntaxError
from fst_neo4j.compiler.algebra.analysis import contains
from fst_neo4j.compiler.algebra.injection import unprojected
from fst_neo4j.compiler.algebra.operators import Lateral
from fst_neo4j.compiler.pipeline import to_algebra
from fst_neo4j.compiler.request import Request
from fst_neo4j.compiler.standard_sparql import standard_sparql
from tests.golden.snapshots import frozen_catalog

WORDS = "DEFINEASC high AS (0, 1) "


def algebra(text, **options):
    return to_algebra(Request(text, **options), frozen_catalog())


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * FROM lateral { ?s ?p ?o }",
        "SELECT * FROM NAMED lateral { GRAPH lateral { ?s ?p ?o } }",
        WORDS + "SELECT * { lateral lateral lateral . lateral ?p ?o ; lateral ?x }",
        WORDS + "SELECT * { ?s ?p lateral { ?s ?q ?x } ?s ?p ?o, lateral { ?s ?q ?y } }",
        "DEFINEASC lateral AS (0, 1) SELECT * { ?s ?p ?o FILTER (?o IS lateral) }",
    ],
)
def test_it_is_a_name_wherever_it_can_be_one(text):
    assert str(algebra(text)) == str(algebra(text.replace("lateral", "laterax"))).replace(
        "laterax", "lateral"
    )


@pytest.mark.parametrize("before", ["", "?s ?p ?o", "?s ?p ?o .", "?s ?p ?o ;", "?s ?p lateral"])
def test_it_is_a_keyword_before_a_group(before):
    assert contains(algebra(f"{WORDS} ASK {{ {before} lateral {{ ?s ?q ?x }} }}").pattern, Lateral)


@pytest.mark.parametrize(
    "right",
    [
        "BIND (1 AS ?o)",
        "VALUES ?o { 1 }",
        "SELECT (1 AS ?o) {}",
        "SELECT * { BIND (1 AS ?o) }",
        "SELECT ?o { ?a ?b ?c } GROUP BY (?c AS ?o)",
        "OPTIONAL { {} UNION { VALUES (?x ?o) { (1 2) } } }",
        "?a ?b ?c LATERAL { BIND (1 AS ?o) }",
    ],
)
def test_the_right_side_cannot_assign_a_left_variable(right):
    text = f"ASK {{ ?s ?p ?o LATERAL {{ {right} }} }}"
    with pytest.raises(QuerySyntaxError, match=r"\?o comes from the left of LATERAL") as raised:
        algebra(text)
    assert raised.value.position.column == text.rindex("?o") + 1


@pytest.mark.parametrize(
    ("right", "hidden"),
    [
        ("SELECT ?x { BIND (1 AS ?o) BIND (?o AS ?x) }", ["o"]),
        ("SELECT * { ?a ?b ?c } ORDER BY DISTANCE(?o, ?c)", ["o"]),
        ("SELECT ?s ?o { ?s ?b ?c } ORDER BY DISTANCE(?o, ?c)", []),
        ("SELECT ?s { { SELECT ?c { ?s ?b ?c } } }", ["s"]),
        ("?a ?b ?c FILTER (?c = ?o)", []),
    ],
)
def test_variables_that_a_sub_select_hides(right, hidden):
    query = algebra(f"ASK {{ ?s ?p ?o LATERAL {{ {right} }} }}")
    assert [it.name for it in unprojected(query.pattern)] == hidden


def test_it_is_not_standard():
    with pytest.raises(QuerySyntaxError, match="LATERAL is not standard SPARQL"):
        algebra("ASK { LATERAL {} }", strict=True)
    assert standard_sparql(algebra("ASK { ?s f:type (?c ?d) LATERAL { ?s ?p ?o } }")) is None


def test_missing_braces_are_pointed_out():
    with pytest.raises(QuerySyntaxError) as raised:
        algebra("ASK { ?s ?p ?o LATERAL SELECT * { ?s ?q ?x } }")
    assert "LATERAL takes a group" in raised.value.hint


def test_a_chain_has_a_limit():
    with pytest.raises(LimitError):
        algebra(f"ASK {{ {'LATERAL {} ' * 121} }}")
