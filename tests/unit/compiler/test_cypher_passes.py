"""The passes that fit finished clauses to Neo4j: what they should change, and what not."""

from dataclasses import replace

import pytest

from fst_neo4j.compiler.pipeline import compile_query
from fst_neo4j.compiler.request import Request
from fst_neo4j.schema.statistics import EndStatistics, PredicateStatistics
from tests.golden.snapshots import frozen_catalog


def cypher(text, objects=10):
    """With 100 statements of each predicate, on as many subjects."""
    catalog = frozen_catalog()
    counts = PredicateStatistics(100, EndStatistics(100), EndStatistics(objects))
    graphs = {
        name: replace(it, statistics=dict.fromkeys(it.predicates, counts) if objects else {})
        for name, it in catalog.graphs.items()
    }
    return compile_query(Request(text), replace(catalog, graphs=graphs)).fetch.chunked.text


SUM = "SELECT (SUM(?a) AS ?n) { ?x ex:age ?a }"


def test_shared_objects_are_counted_first():
    assert "WITH a, count(*) AS times" in cypher(SUM)


@pytest.mark.parametrize("objects", [90, None])
def test_nothing_is_counted_first_unless_statistics_show_a_gain(objects):
    assert "times" not in cypher(SUM, objects)


@pytest.mark.parametrize(
    "text",
    [
        "SELECT (GROUP_CONCAT(?a) AS ?n) { ?x ex:age ?a }",
        "SELECT (SUM(?a * RAND()) AS ?n) { ?x ex:age ?a }",
        "SELECT ?x (SUM(?a) AS ?n) { ?x ex:age ?a } GROUP BY ?x",
        "SELECT (SUM(?a) AS ?n) { ?x ex:age ?a . ex:ann ex:age ?a }",
        "SELECT (SUM(?a) AS ?n) { SELECT ?a { ?x ex:age ?a } LIMIT 5 }",
    ],
)
def test_nothing_is_counted_first_where_rows_differ_or_a_start_is_better(text):
    assert "times" not in cypher(text)


def test_a_distinct_object_needs_only_one_statement():
    text = cypher("SELECT (MIN(?a) AS ?n) { ?x ex:age ?a }")
    assert text.index("WITH DISTINCT a") < text.index("EXISTS") < text.index("r.graph")


def test_each_side_of_a_union_scans_its_predicate():
    text = cypher("SELECT ?x { { ?x ex:age ?a } UNION { ?x ex:name ?a } }")
    assert text.count("USING SCAN") == 2


def test_only_a_condition_that_could_fail_in_another_graph_waits_for_its_pattern():
    text = cypher("SELECT ?x { ?x ex:age ?a FILTER (?a * 2 > 1 && ?a < 9) }")
    assert text.index("a.value <") < text.index("SKIP 0") < text.index("a.value *")


@pytest.mark.parametrize(
    ("ending", "is_cut"),
    [("LIMIT 10", False), ("LIMIT 5001", True), ("OFFSET 10", True), ("", True)],
)
def test_only_an_answer_that_may_be_long_is_cut_into_chunks(ending, is_cut):
    assert ("UNWIND" in cypher(f"SELECT ?x {{ ?x ex:age ?a }} {ending}")) == is_cut
