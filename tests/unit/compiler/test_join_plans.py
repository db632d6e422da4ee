"""The order and the methods that the planner chooses for the hand-written statistics."""

import pytest

from fst_neo4j.compiler.algebra import physical
from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.operators import Triple
from fst_neo4j.compiler.all_pairs import all_pairs
from fst_neo4j.compiler.request import Request
from fst_neo4j.engine.plan_cache import PlanCache
from tests.support.planned import CATALOG, EX, plan_of, shown

LEFT, RIGHT = "?a ex:size ?m ?l ?t .", "?b ex:size ?n ?k ?u ."
PAIRS = f"{LEFT} {RIGHT}"
COUNTS = "{ SELECT ?w (COUNT(*) AS ?%s) { ?e ex:seenBy ?w } GROUP BY ?w }"
METHODS = {
    physical.SpatialJoin: "place",
    physical.TemporalJoin: "time",
    physical.HashJoin: "hash",
    physical.Widening: "circles",
}


def order(plan):
    triples = dict.fromkeys(it for it in walk(plan.pattern) if isinstance(it, Triple))
    return " ".join(it.predicate.removeprefix(EX) for it in triples)


def methods(plan):
    return " ".join(METHODS[type(it)] for it in walk(plan.pattern) if type(it) in METHODS)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?e ex:size ?m ; ex:seenBy ?w ; ex:kind ex:rare", "kind size seenBy"),
        ("?e ex:kind ex:common ; ex:size ?m FILTER (?m > 999)", "size kind"),
        ('?e ex:kind ex:common ; ex:seenBy ?w . ?w ex:name "Ann"', "name seenBy kind"),
        ("?w ex:name ?n . ?e ex:seenBy ?w FILTER (?e IN (ex:a, ex:b))", "seenBy name"),
        ("?w ex:name ?n . ?e ex:kind ex:rare { ?e ex:seenBy ?w }", "kind seenBy name"),
        ("{ ?e ex:size ?m } UNION { ?e ex:on ?m } ?e ex:kind ex:rare", "kind size on"),
    ],
)
def test_a_join_starts_from_its_narrowest_part_and_follows_its_variables(pattern, expected):
    assert order(plan_of(f"SELECT * {{ {pattern} }}")) == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (f"{PAIRS} FILTER (DISTANCE(?l, ?k) < 1 km)", "place"),
        (f"{PAIRS} FILTER (DISTANCE(?l, ?k) < ?m * 1 m)", "place"),
        (f"{PAIRS} FILTER (?t AT ?u)", "hash"),
        (f"{LEFT} ?b ex:leases ?n [] ?u FILTER (?t AT ?u)", "time"),
        (f"{PAIRS} FILTER (ABS((?u - ?t) / 1 s) < 20)", "time"),
        (f"{PAIRS} FILTER (DISTANCE(?l, ?k) / 2 < 500 m)", "place"),
        (f"{PAIRS} FILTER (0.5 > DISTANCE(?l, ?k) / 1 km)", "place"),
        (f'{PAIRS} FILTER (CONVERT(DISTANCE(?l, ?k), "m") < 500)', "place"),
        (f"{PAIRS} FILTER (xsd:date(START(?t)) = xsd:date(START(?u)))", "hash"),
        (f"{PAIRS} FILTER (?u > ?t && ?u - ?t < 20 s)", "time"),
        (f"{PAIRS} FILTER (GAP(?t, ?u) <= 1 min)", "time"),
        (f"{PAIRS} BIND (ABS(?u - ?t) AS ?apart) FILTER (?apart / 1 s < 9)", "time"),
        (f"{PAIRS} FILTER time:intervalMeets(?t, ?u)", "time"),
        (f"{PAIRS} FILTER (DISTANCE(?l, ?k) < 1 km && GAP(?t, ?u) < 90 d)", "place"),
        (f"{PAIRS} FILTER (DISTANCE(?l, ?k) < 300 km && GAP(?t, ?u) < 1 h)", "time"),
        ("?a ex:on ?t . ?b ex:on ?u FILTER (?u > ?t && ?u < ?t + 1 h)", "time"),
        (f"{LEFT} OPTIONAL {{ {RIGHT} FILTER (?t AT ?u) }}", "time"),
        (f"{LEFT} FILTER NOT EXISTS {{ {RIGHT} FILTER (?t AT ?u) }}", "time"),
        (f"{LEFT} LATERAL {{ SELECT ?t ?b {{ {RIGHT} FILTER (?t AT ?u) }} LIMIT 3 }}", "time"),
        (f"{LEFT} OPTIONAL {{ {RIGHT} FILTER (DISTANCE(?l, ?k) < 1 km) }}", "place"),
        (f"{LEFT} FILTER EXISTS {{ {RIGHT} FILTER (DISTANCE(?l, ?k) < 1 km) }}", "place"),
        (f"{LEFT} OPTIONAL {{ ?a ex:size ?n ?k FILTER (DISTANCE(?l, ?k) < 1 km) }}", ""),
        ('?a ex:leases ?o [] ?t FILTER (?t AT "1971-05-05")', "time"),
        ('?a ex:leases ?o [] ?t FILTER (?t DURING "1971-05-05")', ""),
        (f"{COUNTS % 'x'} {COUNTS % 'y'}", "hash"),
        (f"?e ex:seenBy ?w OPTIONAL {{ {COUNTS % 'x'} }}", "hash"),
        (f"?e ex:seenBy ?w MINUS {{ {COUNTS % 'x'} FILTER (?x > 9) }}", "hash"),
        (f'?w ex:name "Ann" {COUNTS % "x"}', ""),
        ("?a ex:name ?x . ?b ex:name ?y FILTER (?x = ?y)", "hash"),
        ("?a ex:name ?x FILTER NOT EXISTS { ?b ex:name ?y FILTER (?x = ?y && ?a != ?b) }", "hash"),
        (f"{PAIRS} FILTER (?l = ?k)", "hash"),
        (f"{PAIRS} FILTER (DISTANCE(?l, ?k) * 1000 < 500)", "place"),
        (f"{PAIRS} FILTER (GAP(?t, ?u) < ?m * 1 s)", "time"),
        ("?a ex:size ?m [] ?t . ?b ex:notes ?n [] ?t", "hash"),
        (f'SELECT ?a {{ {LEFT} }} ORDER BY DISTANCE(?l, "POINT(5 5)") LIMIT 3', "circles place"),
        (f'SELECT ?a {{ {LEFT} }} ORDER BY DESC(DISTANCE(?l, "POINT(5 5)")) LIMIT 3', ""),
        (
            f"{LEFT} LATERAL {{ SELECT ?t ?b {{ {RIGHT} FILTER (?u > ?t) }} ORDER BY ?u LIMIT 1 }}",
            "circles time time",
        ),
        # Statements without a place would come first.
        ('SELECT ?a { ?a ex:notes ?m ?l } ORDER BY DISTANCE(?l, "POINT(5 5)") LIMIT 3', ""),
    ],
)
def test_the_method_of_a_join(pattern, expected):
    plan = plan_of(f"SELECT * {{ {pattern} }}")
    assert methods(plan) == expected, shown(plan)
    assert not all_pairs(plan)


@pytest.mark.parametrize(("predicate", "expected"), [("leases", "time"), ("notes", "")])
def test_as_of_seeks_unless_a_statement_without_a_time_would_be_lost(predicate, expected):
    assert methods(plan_of(f'SELECT * {{ ?a ex:{predicate} ?o }} AS OF "1971-05-05"')) == expected


@pytest.mark.parametrize(("selected", "expected"), [("?a ?l", "circles place"), ("?a", "")])
def test_a_graded_query_seeks_the_nearest_if_equal_rows_are_equally_far(selected, expected):
    text = f'SELECT {selected} {{ {LEFT} }} ORDER BY DISTANCE(?l, "POINT(5 5)") LIMIT 3 WITH 0.5'
    assert methods(plan_of(text)) == expected


@pytest.mark.parametrize(("test", "expected"), [("BOUND(?o)", "time"), ("BOUND(?o) = false", "")])
def test_an_overlap_narrows_a_join_only_if_it_must_exist(test, expected):
    plan = plan_of(f"SELECT * {{ {PAIRS} BIND (OVERLAP(?t, ?u) AS ?o) FILTER ({test}) }}")
    assert methods(plan) == expected


def test_a_vague_condition_is_not_copied_below_what_reads_the_degree():
    text = f"""DEFINEASC big AS (900, 990)
        SELECT * {{ {PAIRS} BIND (DEGREE() AS ?before) FILTER (?m IS big) }}"""
    assert shown(plan_of(text)).count(" big") == 1


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (f"{PAIRS} FILTER (?t AT ?u)", True),
        (f"{LEFT} ?b ex:size ?n ?k ?t", True),
        (f"{PAIRS} FILTER (?t = ?u && ?m > 5 && ?n > 5)", True),
        (f"{PAIRS} FILTER (?t = ?u && ?m > 5 && ?n > 6)", False),
        (f"{PAIRS} FILTER (?t + 1 h = ?u)", False),
        ("?a ex:seenBy ?b . ?b ex:seenBy ?a", False),
        (f"{LEFT} OPTIONAL {{ {RIGHT} FILTER (?t = ?u) }}", False),
    ],
)
def test_one_evaluation_serves_two_sides_that_differ_only_in_their_variables(pattern, expected):
    assert ("hashed with itself" in shown(plan_of(f"SELECT * {{ {pattern} }}"))) == expected


@pytest.mark.parametrize(
    "test",
    [
        "DISTANCE(?l, ?k) < ?r && ?u - ?t < ?w && ?u > ?t",
        "xsd:float(?m) / ?n > SECONDS(?t) && xsd:date(START(?t)) = xsd:date(START(?u))",
    ],
)
def test_computed_limits_and_casts_need_no_client_step(test):
    limits = "BIND (POW(10, ?m / 500) * 1 km AS ?r) BIND (SQRT(?m) * 1 d AS ?w)"
    assert not plan_of(f"SELECT ?a ?b {{ {LEFT} {limits} {RIGHT} FILTER ({test}) }}").steps


def test_a_call_that_comes_again_is_one_client_step():
    plan = plan_of("SELECT (MD5(?n) AS ?hash) { ?a ex:name ?n } ORDER BY MD5(?n)")
    assert len(plan.steps) == 1


def test_the_filtered_side_seeks_the_other():
    plan = plan_of(f"SELECT * {{ {PAIRS} FILTER (DISTANCE(?l, ?k) < 9 km && ?n > 990) }}")
    assert "seek ?l within 9 km of ?k" in shown(plan)


def test_a_limit_keeps_a_product_streaming():
    assert not methods(plan_of("SELECT * { ?a ex:name ?x . ?b ex:seenBy ?y } LIMIT 5"))


@pytest.mark.parametrize(
    "pattern",
    [
        PAIRS,
        f"{PAIRS} FILTER (?m / 3 = ?n / 7)",
        f"{PAIRS} FILTER (DISTANCE(?l, ?k) > 5 km)",
        f"{PAIRS} FILTER (?t AT ?u || ?m < ?n)",
        f"{LEFT} OPTIONAL {{ {RIGHT} FILTER (?m < ?n) }}",
        f"{LEFT} FILTER EXISTS {{ {RIGHT} FILTER (?m < ?n) }}",
        f"{LEFT} LATERAL {{ SELECT ?m ?b {{ {RIGHT} }} ORDER BY ABS(?m - ?n) LIMIT 1 }}",
    ],
)
def test_a_plan_that_looks_at_every_pair_says_so(pattern):
    assert "every pair of about 100,000 rows" in all_pairs(plan_of(f"SELECT * {{ {pattern} }}"))[0]


@pytest.mark.parametrize(
    "pattern",
    [f"{PAIRS} FILTER (?u > ?t)", "?a ex:leases ?x . ?b ex:leases ?x . ?b ex:seenBy ?w , ?v"],
)
def test_a_plan_that_hardly_narrows_the_pairs_says_so(pattern):
    assert "narrows a join so little" in all_pairs(plan_of(f"SELECT * {{ {pattern} }}"))[0]
    assert not all_pairs(plan_of(f"SELECT * {{ {pattern} }} LIMIT 5"))


@pytest.mark.parametrize(
    ("text", "narrow", "wide", "first_if_narrow", "first_if_wide"),
    [
        ("?e ex:kind ex:%s ; ex:size ?m FILTER (?m > 990)", "rare%d", "common", "kind", "size"),
        (
            '?e ex:seenBy ex:ann ; ex:size ?m ?l ?t FILTER (?t DURING "%s")',
            *("1971-01-01T0%d:00Z/1971-01-01T09:00Z", "1970/1972", "size", "seenBy"),
        ),
    ],
)
def test_a_cached_plan_serves_only_constants_that_select_about_as_much(
    text, narrow, wide, first_if_narrow, first_if_wide
):
    cache = PlanCache()

    def plan(constant):
        return cache.plan(Request(f"SELECT * {{ {text % constant} }}"), CATALOG)

    plans = [plan(it) for it in (narrow % 1, narrow % 2, wide, narrow % 3)]
    firsts = [order(it).split()[0] for it in plans]
    assert firsts == [first_if_narrow, first_if_narrow, first_if_wide, first_if_narrow]
    assert plans[3].fetch is plans[1].fetch


def test_new_times_share_the_plan_of_a_seek():
    cache, text = PlanCache(), 'SELECT * { ?a ex:leases ?o [] ?t FILTER (?t AT "1971-05-0%d") }'
    _, second, third = (cache.plan(Request(text % it), CATALOG) for it in (1, 2, 3))
    assert methods(third) == "time"
    assert third.fetch is second.fetch
