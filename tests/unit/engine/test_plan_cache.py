"""A cached plan is the one that its request would get on its own, and costs no parse."""

from dataclasses import replace

import pytest

from fst_neo4j import IRI, FstError, Literal
from fst_neo4j.compiler import request as request_module
from fst_neo4j.compiler.pipeline import compile_query
from fst_neo4j.compiler.request import Request
from fst_neo4j.engine.plan_cache import PlanCache
from fst_neo4j.model.vocabulary import FUZZY, INTEGER
from tests.golden.snapshots import frozen_catalog

CATALOG = frozen_catalog()
EX = "http://example.org/"
HOMES = "SELECT ?c { ?x ex:livesIn ?c ?l ?t %s }"
GENERIC = [
    "SELECT ?x { ex:v# ex:parent ?x }",
    "SELECT ?x { ?x ex:parent <http://example.org/v#> . ex:w# ex:parent/ex:age ?a } LIMIT 3",
    "BASE <urn:a/> PREFIX p: <urn:b/> ASK { <v#> ex:parent p:w\\-# }",
    "CONSTRUCT { ex:kept ex:child ?x } WHERE { ?x ex:parent ex:v# }",
    "SELECT ?x { ?x ex:age ?a FILTER (?a > # && ?a != -#) }",
    "SELECT ?x { ?x ex:weight ?w FILTER (?w > #0.5 kg) }",
    'SELECT ?x { ?x ex:name ?n FILTER (?n = \'it\\\'s #\'@en || STR(?n) > """#""") }',
    "SELECT ?x { ?x ex:born ?d FILTER (?d > '199#-01-01'^^xsd:date) }",
    "SELECT ?x { ?x a ex:Person FILTER NOT EXISTS { ?x ex:age ?a FILTER (?a > #) } }",
    HOMES % 'FILTER WITHIN(?l, "MBR((-1, 1)(0, #))") FILTER TIME(?t AT "200#")',
    HOMES % 'FILTER (?t < date(200#.01.01)) FILTER (DISTANCE(?l, "coordinate(0, #)") < #00 km)',
    HOMES % "OPTIONAL { ex:s# ex:age ?w FILTER (?w > #.5) }",
    HOMES % 'FILTER WITHIN(?l, BLUR("0, #", 10 km, #00 km))',
    HOMES % 'FILTER CERTAINLY(DISTANCE(BLUR(?l, 5 km), "0, #") < #00 km)',
    HOMES % 'FILTER (?t AT BLUR("200#", #0 d) || !(?t DURING BLUR("199#", 1 d)))',
]
CUSTOM = [
    "SELECT ?x { ?x ex:p# ?y }",
    "SELECT ?x { ?x ex:age # }",
    "SELECT ?x { ?x ex:knows ?y } LIMIT # WITH <0.#>",
    "SELECT ?x { ex:v# ex:parent+ ?x }",
    "SELECT (ex:v# AS ?x) { ?y ex:parent ?z }",
    "CONSTRUCT WHERE { ex:v# ex:parent ?x }",
    "SELECT ?x { ?x ex:parent ?y FILTER (?y = ex:v#) }",
    "SELECT ?x { ?x ex:name ?n FILTER (MD5(?n) = '#') }",
    "SELECT ?x { ?x ex:age ?a FILTER EXISTS { { SELECT ?x { ?x ex:age ?b } LIMIT # } } }",
    "SELECT ?x { ?x ex:age ?a FILTER EXISTS { ?x ex:livesIn ?c [] '200#' VALUES ?a { # } } }",
    "SELECT ?x { ?x ex:age ?a FILTER (?a = # || ?a = 1#) }",
    HOMES % ". ?y ex:livesIn ?d ?m FILTER (DISTANCE(?l, ?m) < # km)",
    HOMES % 'FILTER COALESCE(?t AT BLUR("200#", 10 d), false)',
]


def sent(plan):
    return [(it.chunked.text, dict(plan.values(it.chunked))) for it in plan.fetches]


def assert_own_plans(requests, cache=None):
    """Gives whether the last plan was a generic one."""
    cache = cache or PlanCache()
    for request in requests:
        plan = cache.plan(request, CATALOG)
        assert sent(plan) == sent(compile_query(replace(request), CATALOG)), request.text
    return bool(plan.arguments)


def variants(text, numbers=range(1, 6)):
    return [Request(text.replace("#", str(it))) for it in numbers]


@pytest.mark.parametrize("text", GENERIC)
def test_from_the_third_request_on_only_the_constants_are_read(text, monkeypatch):
    cache, [last] = PlanCache(), variants(text, [7])
    assert assert_own_plans(variants(text, [1, 2]), cache)
    expected = sent(compile_query(replace(last), CATALOG))
    monkeypatch.delattr(request_module, "parse")
    assert sent(cache.plan(last, CATALOG)) == expected


@pytest.mark.parametrize("text", CUSTOM)
def test_a_constant_that_shapes_the_plan_is_no_parameter(text):
    assert not assert_own_plans(variants(text))


@pytest.mark.parametrize(
    ("text", "constants"),
    [
        ("ASK { ex:%s ex:parent ?x }", ["a", "b", "n" * 1200, "c"]),
        ("ASK { <%s> ex:parent (?x ?d) }", [EX + "a", EX + "b", FUZZY + "a", EX + "c"]),
        ("ASK { ?x ex:age ?a FILTER (?a > %s) }", [1, 2, "9" * 30, 2.5, "1e3", "3 kg", 4]),
        (HOMES % 'FILTER WITHIN(?l, "%s")', ["MBR((0, 1)(0, 1))", "MBR((0, 2)(0, 2))", "1, 2"]),
        (HOMES % 'FILTER (?t AT BLUR("%s", 9 d))', ["2001", "2002", "2003/..", "2004~", "2005"]),
        (HOMES % 'FILTER WITHIN(?l, BLUR("0, 1", %s km, 9 km))', [1, 2, 0, 9, 3]),
    ],
    ids=["long name", "namespace", "kind of number", "kind of place", "kind of time", "radius"],
)
def test_an_argument_that_needs_other_cypher_gets_it(text, constants):
    assert_own_plans(Request(text % it) for it in constants)


def test_only_constants_that_have_varied_are_parameters():
    cache, text = PlanCache(), "ASK { ex:%s a ex:%s }"
    plans = [cache.plan(Request(text % tuple(it)), CATALOG) for it in ("aP", "bP", "cP", "cQ")]
    assert [it.arguments for it in plans] == [(), (EX + "b",), (EX + "c",), (EX + "c", EX + "Q")]


def test_spacing_and_comments_are_not_structure():
    texts = ["ASK{ex:a ex:age ?x}", "ASK { ex:b ex:age ?x }", "ASK {\n ex:c ex:age ?x } # ex:d"]
    assert assert_own_plans(map(Request, texts))


def test_values_in_params_are_parameters_unless_they_are_selected():
    def plans(selected):
        cache, text = PlanCache(), f"SELECT {selected} {{ ?who ex:age ?a FILTER (?a > ?least) }}"
        values = [{"who": IRI(f"{EX}v{n}"), "least": Literal(str(n), INTEGER)} for n in range(1, 4)]
        requests = [Request(text, it) for it in values]
        return assert_own_plans(requests, cache)

    assert plans("?a")
    assert not plans("?who ?a")


def test_a_plan_is_kept_for_one_catalog_one_graph_and_one_mode():
    cache, request = PlanCache(), Request("ASK { ?x ex:age ?a }")
    plan = cache.plan(request, CATALOG)
    assert cache.plan(replace(request), CATALOG) is plan
    assert cache.plan(request, replace(CATALOG, version="next")) is not plan
    assert cache.plan(replace(request, graph=IRI("urn:other")), CATALOG) is not plan
    assert cache.plan(request, CATALOG, safe_mode=True) is not plan


@pytest.mark.parametrize("bad", ["nope:c", "ex:c ~", "<c d>"])
def test_an_error_points_into_the_requests_own_text(bad):
    cache, request = PlanCache(), Request(f"ASK {{   {bad} ex:age ?x }}")
    assert_own_plans(variants("ASK { ex:v# ex:age ?x }"), cache)
    with pytest.raises(FstError) as alone:
        compile_query(replace(request), CATALOG)
    with pytest.raises(FstError) as cached:
        cache.plan(request, CATALOG)
    assert str(cached.value) == str(alone.value)
