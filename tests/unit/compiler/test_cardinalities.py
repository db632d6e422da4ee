"""Estimates, against the counts that data like that of the hand-written statistics would give."""

import pytest

from fst_neo4j.compiler.optimizer.planner.cardinalities import estimate
from fst_neo4j.compiler.optimizer.planner.expectations import expectations
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from tests.support.planned import plan_of

PAIRS = "?a ex:size ?m ?l ?t . ?b ex:size ?n ?k ?u"


@pytest.mark.parametrize(
    ("pattern", "rows"),
    [
        ("?e ex:size ?m", 100_000),
        ("?e ex:kind ex:common", 90_000),
        ("?e ex:kind ex:rare", 10),
        ("ex:e ex:seenBy ?w", 2),
        ("?e ex:seenBy ?w . ?w ex:name ?n", 200_000),
        ("?e ex:seenBy ?w, ?v", 400_000),
        ("?e ex:kind ex:rare ; ex:seenBy ?w", 20),
        ("?e ex:size ?m FILTER (?m > 990)", 1000),
        ("?e ex:size ?m FILTER (?m >= 500 && ?m < 510)", 1000),
        ("?e ex:size ?m FILTER (?m < 100 || ?m > 990)", 11_000),
        ("?e ex:size ?m FILTER (?m IN (1, 2, 3))", 300),
        ("?e ex:size ?m BIND (?m + 10 AS ?more) FILTER (?more < 20)", 1000),
        ('?e ex:size ?m ?l FILTER WITHIN(?l, "POLYGON((0 0, 99 0, 99 99, 0 99, 0 0))")', 1000),
        ('?e ex:size ?m ?l ?t FILTER (?t DURING "1970-02-01/1970-02-10")', 1000),
        ('?e ex:leases ?o [] ?t FILTER (?t AT "1970-06-01T00:00Z")', 50 / 24),
        ('?e ex:on ?d FILTER (?d < "1970-04-11T00:00:00Z"^^xsd:dateTime)', 1000),
        (f"{PAIRS} FILTER (?u > ?t && ?u - ?t < 1 d)", 1e7),
        (f"{PAIRS} FILTER (GAP(?t, ?u) < 1 d)", 2e7),
        (f"{PAIRS} FILTER (DISTANCE(?l, ?k) < 5 km)", 1e6),
        ("{ ?e ex:name ?n } UNION { ?e ex:on ?n }", 12_000),
        ("?e ex:size ?m OPTIONAL { ?e ex:kind ex:rare }", 100_000),
        ("SELECT ?w { ?e ex:seenBy ?w } GROUP BY ?w", 2000),
        ("SELECT DISTINCT ?k { ?e ex:kind ?k }", 1001),
        ("?w ex:name ?n LATERAL { SELECT * { ?e ex:seenBy ?w } LIMIT 3 }", 6000),
        ("VALUES ?w { ex:a ex:b } ?e ex:seenBy ?w", 200),
    ],
)
def test_the_estimate_is_near_the_count(pattern, rows):
    plan = plan_of(f"SELECT * {{ {pattern} }}")
    as_written = estimate(plan.query.pattern, Inflow.of(plan.info)).rows
    assert as_written == pytest.approx(rows, rel=0.1)
    assert expectations(plan.pattern, plan.info)[-1].rows == pytest.approx(rows, rel=0.1)


def test_a_hash_join_is_expected_to_give_only_the_pairs_with_equal_keys():
    plan = plan_of(f"SELECT * {{ {PAIRS} FILTER (?t AT ?u) }}")
    assert max(it.rows for it in expectations(plan.pattern, plan.info)) == pytest.approx(100_000)


def test_a_seek_counts_as_of_once():
    plan = plan_of('SELECT * { ?e ex:size ?m ?l ?t } AS OF "1970-02-01/1970-02-10"')
    assert expectations(plan.pattern, plan.info)[-1].rows == pytest.approx(1000, rel=0.1)


def test_a_predicate_that_no_graph_has_is_expected_to_match_nothing():
    plan = plan_of("SELECT * { ?e ex:missing ?o }")
    assert estimate(plan.pattern, Inflow.of(plan.info)).rows < 0.5
