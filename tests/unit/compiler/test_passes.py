"""Each pass alone, on a query that it should change and on one that it must not."""

import textwrap

import pytest

from fst_neo4j.compiler.algebra.analysis import contains
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.physical import RankingJoin
from fst_neo4j.compiler.optimizer import passes
from fst_neo4j.compiler.optimizer.expand_relations import expand_relations
from fst_neo4j.compiler.optimizer.materialize_volatile import materialize_volatile
from fst_neo4j.compiler.pipeline import compile_query, to_algebra
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.compiler.request import Request
from tests.golden.snapshots import frozen_catalog

CATALOG = frozen_catalog()
BY_NAME = {
    it.__name__: it for it in (*passes.LOGICAL_PASSES, expand_relations, *passes.PHYSICAL_PASSES)
}
# The planner's passes need statistics, and have tests of their own.
del BY_NAME["plan_joins"], BY_NAME["plan_nearest"]
BY_NAME["materialize_volatile"] = lambda pattern, _: materialize_volatile(pattern)

CHANGED = {
    "gather_equalities": (
        "SELECT ?a { ?x ex:age ?a FILTER (?a = 1 || ?a > 9 || ?a = 2) }",
        """
        π ?a
        └─ σ IN(?a, 1, 2) ∨ (?a > 9)
           └─ (?x ex:age ?a)""",
    ),
    "push_filters": (
        "SELECT ?x { ?x ex:age ?a OPTIONAL { ?x ex:name ?n } FILTER (?a > 1 && BOUND(?n)) }",
        """
        π ?x
        └─ σ BOUND(?n)
           └─ ⟕
              ├─ σ ?a > 1
              │  └─ (?x ex:age ?a)
              └─ (?x ex:name ?n)""",
    ),
    "sort_last": (
        "SELECT DISTINCT ?a { ?x ex:age ?a } ORDER BY ?a",
        """
        order by ?a
        └─ distinct
           └─ π ?a
              └─ (?x ex:age ?a)""",
    ),
    "drop_distinct": (
        "SELECT DISTINCT ?x { ?x ex:age ?a } GROUP BY ?x",
        """
        π ?x
        └─ γ ?x
           └─ (?x ex:age ?a)""",
    ),
    "allow_repeats": (
        "SELECT DISTINCT ?c { ?x ex:livesIn ?c }",
        """
        distinct
        └─ π ?c
           └─ (?x ex:livesIn ?c) may repeat""",
    ),
    "merge_repeats": (
        "SELECT ?x { ?x ex:livesIn ?c ; ex:age ?a } GROUP BY ?x",
        """
        π ?x
        └─ γ ?x
           └─ distinct
              └─ ⋈
                 ├─ (?x ex:livesIn ?c) may repeat
                 └─ (?x ex:age ?a) may repeat""",
    ),
    "expand_relations": (
        "SELECT ?x { ?x geo:sfWithin ex:north }",
        """
        π ?x
        └─ distinct
           └─ π ?x
              └─ σ geof:sfWithin(GEOMETRY_OF(_:first), GEOMETRY_OF(_:second))
                 └─ ⋈
                    ├─ (?x has the place of _:first)
                    └─ (ex:north has the place of _:second)""",
    ),
    "plan_rankings": (
        "SELECT ?y { ?x ex:age ?a "
        "LATERAL { SELECT ?a ?y { ?y ex:score ?b } ORDER BY (?a - ?b) LIMIT 1 } }",
        """
        π ?y
        └─ ⋈ lateral, with the candidates matched once
           ├─ (?x ex:age ?a)
           └─ rows 1 to 1
              └─ π ?a, ?y
                 └─ order by ?a - ?b
                    └─ candidates
                       └─ (?y ex:score ?b)""",
    ),
    "materialize_volatile": (
        "SELECT ?x { ?x ex:age ?a FILTER (RAND() < 0.5) }",
        """
        π ?x
        └─ σ _:drawn1 < 0.5
           └─ materialize
              └─ extend _:drawn1 := RAND()
                 └─ (?x ex:age ?a)""",
    ),
}
UNCHANGED = {
    "gather_equalities": "ASK { ?x ex:age ?a FILTER (?a = ?x || ?a > 2) }",
    "push_filters": "ASK { ?x ex:age ?a OPTIONAL { ?x ex:name ?n } FILTER (?a > RAND()) }",
    "sort_last": "SELECT DISTINCT ?x { ?x ex:age ?a } ORDER BY ?a",
    "drop_distinct": "SELECT DISTINCT ?x { ?x ex:age ?a } GROUP BY ?x ?a",
    "allow_repeats": "SELECT (COUNT(?c) AS ?n) { ?x ex:livesIn ?c }",
    # No triple repeats in the graph that this one is matched in.
    "merge_repeats": "SELECT ?x { GRAPH lab { SELECT ?x { ?x ex:livesIn ?c } GROUP BY ?x } }",
    "expand_relations": "ASK { ?x ?r/geo:sfWithin ex:north }",
    "plan_rankings": "ASK { ?x ex:age ?a LATERAL { SELECT * { ?x ?p ?b } ORDER BY ?b LIMIT 1 } }",
    "materialize_volatile": "SELECT ?x { ?x ex:age ?a } LIMIT 1",
}


def before_and_after(name, text):
    request = Request(text)
    query = to_algebra(request, CATALOG)
    info = QueryInfo.of(query, CATALOG, None, strict=False, now=request.now)
    return query.pattern, BY_NAME[name](query.pattern, info)


@pytest.mark.parametrize("name", BY_NAME)
def test_a_pass_makes_its_rewrite(name):
    query, expected = CHANGED[name]
    _, rewritten = before_and_after(name, query)
    assert Notation(CATALOG.prefixes).pattern(rewritten) == textwrap.dedent(expected).strip()


@pytest.mark.parametrize("name", BY_NAME)
def test_a_pass_leaves_alone_what_it_could_spoil_or_not_improve(name):
    before, after = before_and_after(name, UNCHANGED[name])
    assert after == before


@pytest.mark.parametrize("after", ["FILTER (?y != ?x)", 'FILTER (MD5(STR(?y)) < "8")'])
def test_a_later_condition_does_not_stand_in_the_way_of_a_ranking_join(after):
    right = "SELECT ?a ?y { ?y ex:score ?b } ORDER BY (?a - ?b) LIMIT 1"
    plan = compile_query(Request(f"ASK {{ ?x ex:age ?a LATERAL {{ {right} }} {after} }}"), CATALOG)
    assert contains(plan.pattern, RankingJoin)


def test_a_scan_starts_from_the_predicate_unless_an_index_can_find_a_vertex(monkeypatch):
    def opening(text):
        return compile_query(Request(text), CATALOG).fetch.chunked.text.split("\n")[1]

    scan = "SELECT ?x { ?x ex:age ?a }"
    assert opening(scan) == "MATCH (x)-[r:ex__age]->(a) USING SCAN r:ex__age"
    assert "(x:FstVertex" in opening(f"{scan[:-1]} FILTER (?x = ex:ann) }}")
    monkeypatch.setattr(passes, "CYPHER_PASSES", ())
    assert opening(scan).count(":FstVertex") == 2
