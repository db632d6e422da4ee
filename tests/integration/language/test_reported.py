"""Inputs of the kinds that users of other RDF stores have reported as failing."""

import base64
import hashlib
import json
from pathlib import Path

import pytest

from fst_neo4j import DataError
from fst_neo4j.model.terms import ntriples
from tests.support.sparql import load, table


def _cases(name):
    return json.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))


CASES = [
    *(it for it in _cases("reported.json") if it["kind"] != "geo"),
    *(it for it in _cases("reported-2.json") if it["kind"] != "files"),
]


@pytest.mark.parametrize("case", [pytest.param(it, id=it["id"]) for it in CASES])
def test_reported(db, case):
    for text in [case["data"]] if isinstance(case["data"], str) else case["data"]:
        load(db, text, case["format"])
    _check_answer(db, case)


@pytest.mark.parametrize(
    "case",
    [pytest.param(it, id=it["id"]) for it in _cases("reported-2.json") if it["kind"] == "files"],
)
def test_reported_files(db, case, tmp_path):
    path = tmp_path / case["filename"]
    path.write_bytes(
        case["data"].encode() if "data" in case else base64.b64decode(case["data_base64"])
    )
    try:
        db.load(path, **case.get("options", {}))
    except DataError as error:
        assert any(word in str(error) for word in case.get("error", ())), error
    else:
        _check_answer(db, case)


def _check_answer(db, case):
    if isinstance(case["expected"], bool):
        assert bool(db.query(case["query"])) is case["expected"]
        return
    rows = [
        sorted((name, ntriples(term)) for name, term in row.terms.items() if term is not None)
        for row in db.query(case["query"])
    ]
    arranged = list if "ORDER BY" in case["query"] else sorted
    assert arranged(rows) == arranged(sorted(row.items()) for row in case["expected"])


@pytest.fixture(scope="module")
def farm(shared_db):
    shared_db.update("""INSERT DATA {
        :a :price 0.1 ; :count 9223372036854775807 ; :born "-0044-03-15T00:00:00Z"^^xsd:dateTime .
        :b :price 0.2 ; :count 1 ; :born "0001-01-01T00:00:00+14:00"^^xsd:dateTime .
        :c :price 0.30 ; :count "01"^^xsd:integer, 1.0, 1e0, "one"^^xsd:integer .
        :a :weight 1 kg . :b :weight 250 g . :c :weight 0.1 kg .
        :a :name "Teich"@de-AT, "Teich"@de, "Teich" ; :tag :x . :b :tag :x, :y .
        GRAPH :g1 { :a :tag :x . :x :in :y } GRAPH :g2 { :a :tag :x . :y :in :z }
    }""")
    return shared_db


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (
            "SELECT ?s { :a :price ?x . :b :price ?y . ?s :price ?z FILTER (?x + ?y = ?z) }",
            [("c",)],
        ),
        ("SELECT (STR(SUM(?x)) AS ?t) { ?s :price ?x }", [("0.6",)]),
        ("SELECT (STR(?x) AS ?t) { :c :price ?x }", [("0.30",)]),
        ("SELECT (?x + 1 AS ?y) { :a :count ?x }", [(2**63,)]),
        ("SELECT (?x * ?x AS ?y) { :a :count ?x }", [((2**63 - 1) ** 2,)]),
        ("SELECT (SUM(?x) AS ?y) { ?s :count ?x FILTER (?s != :c) }", [(2**63,)]),
        ("SELECT (COUNT(DISTINCT ?x) AS ?n) { ?s :count ?x FILTER (?x = 1) }", [(4,)]),
        ("SELECT ?s { ?s :count 1 }", [("b",)]),
        ("SELECT (SUM(?x) AS ?y) (COUNT(?x + 1) AS ?n) { :c :count ?x }", [(None, 3)]),
        ("SELECT (7 / ?x AS ?y) (?x / 0 AS ?z) { :b :count ?x }", [(7.0, None)]),
        ("SELECT (YEAR(?t) AS ?y) { ?s :born ?t } ORDER BY ?t", [(-44,), (1,)]),
        ("SELECT ?s { ?s :born ?t FILTER (?t = '0000-12-31T10:00:00Z'^^xsd:dateTime) }", [("b",)]),
        ("SELECT (SUM(?w) = 1350 g AS ?right) { ?s :weight ?w }", [(True,)]),
        ("SELECT ?s { ?s :weight ?w } ORDER BY ?w", [("c",), ("b",), ("a",)]),
        ("SELECT (LANG(?n) AS ?l) { :a :name ?n } ORDER BY ?l", [("",), ("de",), ("de-at",)]),
        ("SELECT ?s { ?s :name 'Teich'@DE-at }", [("a",)]),
        ("SELECT (COUNT(*) AS ?n) { ?s :tag ?t . ?r :tag ?t }", [(5,)]),
        ("SELECT (COUNT(*) AS ?n) { ?s :tag ?t MINUS { ?a :price ?b } }", [(3,)]),
        ("SELECT (COUNT(*) AS ?n) (SUM(?x) AS ?t) (MAX(?x) AS ?m) { ?s :no ?x }", [(0, 0, None)]),
        ("SELECT ?s (COUNT(*) AS ?n) { ?s :no ?x } GROUP BY ?s", []),
        ("SELECT (COUNT(*) AS ?n) FROM :g1 FROM :g2 { ?s :tag ?t }", [(1,)]),
        ("SELECT ?z FROM :g1 FROM :g2 { :x :in/:in ?z }", [("z",)]),
        ("SELECT ?g { GRAPH ?g { :x :in/:in ?z } }", []),
        (
            "SELECT ?s (MAX(?t) AS ?m) (COUNT(?t) AS ?n) { ?s :price [] OPTIONAL { ?s :tag ?t } } "
            "GROUP BY ?s ORDER BY ?m",
            [("c", None, 0), ("a", "x", 1), ("b", "y", 2)],
        ),
    ],
)
def test_others_of_their_kinds(farm, query, expected):
    rows = table(farm.query(query))
    assert [
        tuple(it.lower() if isinstance(it, str) else it for it in row) for row in rows
    ] == expected


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("SELECT ?s { ?s :price [] } ORDER BY MD5(STR(RAND()))", 3),
        ("SELECT (MAX(SHA1(STRUUID())) AS ?h) { ?s :price [] }", 1),
        ("SELECT * { ?s :price [] OPTIONAL { ?s :tag ?t FILTER (MD5(STRUUID())) } }", 4),
        (
            "SELECT * { ?s :price ?p FILTER (?p < 0.2) MINUS { ?s :tag ?t FILTER MD5(STR(?t)) } }",
            0,
        ),
    ],
)
def test_a_client_step_meets_only_rows_that_it_has_seen(farm, query, count):
    assert len(list(farm.query(query))) == count


def test_chance_is_drawn_once_although_a_client_step_follows(farm):
    query = """SELECT ?u (MD5(?u) AS ?digest) {
        { SELECT ?s { ?s :price [] } ORDER BY RAND() LIMIT 2 } BIND (STRUUID() AS ?u) }"""
    rows = table(farm.query(query))
    assert len({text for text, _ in rows}) == 2
    assert all(hashlib.md5(text.encode()).hexdigest() == digest for text, digest in rows)
