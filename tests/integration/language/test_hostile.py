"""Damaged, oversized and hostile queries, and other people's relationships."""

import random
import re
from contextlib import suppress

import pytest

from fst_neo4j import FstError, LimitError
from fst_neo4j.compiler.pipeline import compile_query
from fst_neo4j.compiler.request import Request
from fst_neo4j.model.terms import Literal
from tests.differential.sparql.generator import Query
from tests.integration.language.test_graded import CONSTRUCTS
from tests.integration.language.test_syntax_errors import MISTAKES
from tests.support.seeds import seeds
from tests.support.sparql import table

SEEDS = seeds(10)
SPLINTERS = (
    *"{}()[].,;/*+-!^|?<>=\"'\\#@:\0\ud800é",
    *("1e999", "9" * 5000, "-0", "0.5", "60 kg", "()", "[]", "a", "_:b", "?x", "UNDEF", "DISTINCT"),
    *("'\\u12'", "<\\u0000>", "''@en", "''^^xsd:date", "'1'^^xsd:integer", "date(0)", "'8t'"),
    *("'POINT(1 1)'^^geo:wktLiteral", "'x'^^fst:interval", "DEGREE()", "COUNT(*)", "IS", "AS OF"),
    *("SUBSTR", "REGEX", "TIME", "WITHIN", "DISTANCE", "BNODE", "CONCAT", "IF", "xsd:decimal"),
)


@pytest.fixture(scope="module")
def small(shared_db):
    shared_db.update("""INSERT DATA {
        :a :p :b ; :n 1 ; :m "ab", 2.5 ; 0.5/:knows :b "POINT(1 1)" "2001" ; :heat 6 .
        :b :p :a ; :q :a ; :n 2 . GRAPH :g1 { :a :p :c } GRAPH :g2 { :c :p :d }
    }""")
    return shared_db


def damaged(chance, text):
    pieces = re.findall(r"<[^ >]*>|'[^']*'|\"[^\"]*\"|[\w?:.]+|\S", text)
    for _ in range(chance.choice((1, 1, 2, 3))):
        start = chance.randrange(len(pieces))
        new = chance.choice(([], [chance.choice(pieces)], [chance.choice(SPLINTERS)]))
        pieces[start : start + chance.choice((0, 1, 1))] = new
    return " ".join(pieces)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_query_gives_a_plan_or_one_of_our_errors(small, seed):
    chance, catalog = random.Random(seed), small._dataset.catalog()
    texts = [query for query, _ in (*CONSTRUCTS.values(), *MISTAKES)]
    texts += [Query(f"{seed} {number}").text() for number in range(20)]
    texts += [
        "DELETE { ?s :p ?o } INSERT { ?s 0.5/:q ?o [] '2001' } WHERE { ?s :p ?o } ; CLEAR ALL"
    ]
    planned = 0
    for _ in range(300):
        text = damaged(chance, chance.choice(texts).replace("▶", ""))
        request = Request(text, strict=chance.random() < 0.1)
        with suppress(FstError), request.reporting():
            planned += bool(compile_query(request, catalog).fetch.chunked.text)
    assert planned


def repeated(template, count, between=" "):
    return between.join(
        template.replace("#", str(i)).replace("%", str(i + 1)) for i in range(count)
    )


@pytest.mark.parametrize(
    "pattern",
    [
        repeated("{ ?s :n # }", 1000, " UNION "),
        repeated("?s# :p ?s% .", 5000),
        repeated("OPTIONAL { ?s# :p ?s% }", 2000),
        "?s :n ?n0 " + repeated("BIND (?n# + 1 AS ?n%)", 2000),
        "?s :n ?n FILTER (" + repeated("?n", 5000, " + ") + ")",
        "?s :m ?m FILTER (" + repeated("?m > #", 1500, " || ") + ")",
        "?s :m ?m FILTER (" + repeated("MD5(CONCAT(?m, '#'))", 200, " || ") + ")",
        "{" * 100_000 + "}" * 100_000,
        "FILTER (" + "!" * 100_000 + "?x)",
        "?s " + repeated(":p", 5000, "/") + " ?o",
        "FILTER REGEX('a', '((a{999}){999}){999}')",
        " " * 10_000_001,
    ],
    ids=lambda pattern: pattern[:30],
)
def test_an_oversized_query_is_refused(small, pattern):
    with pytest.raises(LimitError):
        small.query(f"SELECT * {{ {pattern} }}")


@pytest.mark.parametrize(
    ("pattern", "count"),
    [
        ("VALUES (?s ?n) { " + repeated("(:a #)", 10_000) + " } ?s :n ?n", 1),
        ("?s :n ?n FILTER (?n IN (" + repeated("#", 10_000, ", ") + "))", 2),
        ("?s :m ?m FILTER (" + repeated("?m = 'b#'", 1500, " || ") + " || ?m = 'ab')", 1),
        (repeated("{ ?s :n # }", 30, " UNION "), 2),
        (repeated("?s# :p ?s% .", 20), 2),
        ("?s0 :n 1 " + repeated("OPTIONAL { ?s# :p ?s% }", 12), 1),
    ],
    ids=lambda it: str(it)[:30],
)
def test_a_long_query_is_answered(small, pattern, count):
    assert table(small.query(f"SELECT (COUNT(*) AS ?rows) {{ {pattern} }}")) == [(count,)]


@pytest.mark.parametrize(
    "pattern",
    [
        lambda n: repeated("OPTIONAL { ?s# :p ?s% }", n),
        lambda n: repeated("OPTIONAL { ?s :m ?m FILTER (?m != #) }", n),
        lambda n: repeated("OPTIONAL { ?s# :p ?s% ", n) + "}" * n,
        lambda n: repeated("FILTER NOT EXISTS { ?s# :p ?s% ", n) + "}" * n,
        lambda n: repeated("{ ?s# :p ?s% } UNION { ?s# :m ?s% }", n),
        lambda n: "?s :n ?n0 " + repeated("BIND (?n# / ?n# + 0.5 AS ?n%)", n),
        lambda n: "?s :m ?m0 " + repeated("BIND (IF(?m# > 1, ?m#, STR(?m#)) AS ?m%)", n),
        lambda n: "?s :m ?m FILTER (" + "STRAFTER(UCASE(" * n + "?m" + "), ?m)" * n + ")",
        lambda n: "?s :m ?m FILTER (" + "COALESCE(ROUND(" * n + "?m" + "), ?m)" * n + ")",
    ],
)
def test_cypher_does_not_grow_exponentially(small, pattern):
    short, long = (len(small.explain(f"SELECT * {{ {pattern(n)} }}").cypher[-1]) for n in (10, 20))
    assert long < 4 * short


HOSTILE = (
    "' OR true //",
    '" }) DETACH DELETE n //',
    "\\",
    "\\u0027 + 1 + \\u0027",
    "`, 1 AS `",
    "\\u0060",
    "$graph */ \n;\r\t\0",
    "x" * 100_000,
)


def test_hostile_text_stays_text(db, cypher):
    literals = " ".join(str(Literal(text)) for text in HOSTILE)
    iri = "urn:x:'),(n)--$a;//"
    db.update(f"INSERT DATA {{ {' '.join(f'<{iri}> <{iri}> {Literal(it)} .' for it in HOSTILE)} }}")
    names = ("match", "RETURN", "null", "1", "é", "_", "\\u0061", "v" * 100_000)
    copies = " ".join(f"(?text AS ?{name})" for name in names)
    query = f"""SELECT ?p {copies} {{ <{iri}> ?p ?text VALUES ?text {{ {literals} }}
        FILTER (?text IN ({", ".join(str(Literal(text)) for text in HOSTILE)})) }}"""
    assert sorted(table(db.query(query))) == sorted((iri, *[it] * len(names)) for it in HOSTILE)

    [statement] = (explanation := db.explain(query)).cypher
    assert not any(text in statement for text in (*HOSTILE, iri))
    setting = str(explanation).partition("Cypher\n  :param ")[2].partition(";\n")[0]
    assert cypher(f"RETURN {setting} AS parameters") == [{"parameters": statement.parameters}]


def test_other_peoples_relationships_are_not_read(db, cypher):
    db.update("INSERT DATA { :a :p :b . :c :p :d . GRAPH :g { :e :p :f } GRAPH :h { :i :p :j } }")
    queries = [
        "SELECT ?s ?o { ?s :p ?o }",
        "SELECT ?s ?o { ?s ?p ?o } WITH 0",
        "SELECT ?o { :a :p ?o }",
        "SELECT ?s { ?s :p :b }",
        "SELECT ?o { :a :p/:p ?o }",
        "SELECT ?s { ?s :p [] FILTER NOT EXISTS { [] :p ?s } }",
        "SELECT ?s ?o { GRAPH ?g { ?s :p ?o } }",
        "SELECT ?s ?o FROM :g FROM :h { ?s :p ?o }",
        "SELECT ?o { :a :p+ ?o }",
    ]
    before = [sorted(table(db.query(it))) for it in queries]
    ours = {"ids": [entry.id for entry in db._dataset.catalog().graphs.values()]}
    found = " ".join(
        f"MATCH ({it}:FstVertex {{key: 'http://example.org/{it}'}}) WHERE {it}.graph IN $ids"
        for it in "abcei"
    )
    cypher(
        f"""{found} CREATE (b)-[:ex__p]->(c), (a)-[:THEIRS]->(c), (a)-[:ex__p {{rho: 1.0}}]->(e),
        (e)-[:ex__p {{rho: 1.0}}]->(b), (e)-[:ex__p {{rho: 1.0}}]->(i),
        (a)-[:ex__p {{rho: 1.0}}]->(:Stranger {{of: a.graph}})-[:ex__p {{rho: 1.0}}]->(c)""",
        ours,
    )
    try:
        assert [sorted(table(db.query(it)), key=str) for it in queries] == before
    finally:
        cypher("MATCH (it:Stranger) WHERE it.of IN $ids DETACH DELETE it", ours)
