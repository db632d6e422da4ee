"""The optimizer's passes, in their order. Every answer is the same with all of them left out."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.cypher.tree import Clause
from fst_neo4j.compiler.fetches import Fetch
from fst_neo4j.compiler.optimizer.allow_repeats import allow_repeats
from fst_neo4j.compiler.optimizer.avoid_vertex_scans import avoid_vertex_scans
from fst_neo4j.compiler.optimizer.drop_distinct import drop_distinct
from fst_neo4j.compiler.optimizer.expand_relations import expand_relations
from fst_neo4j.compiler.optimizer.gather_equalities import gather_equalities
from fst_neo4j.compiler.optimizer.group_early import group_early
from fst_neo4j.compiler.optimizer.merge_repeats import merge_repeats
from fst_neo4j.compiler.optimizer.plan_rankings import plan_rankings
from fst_neo4j.compiler.optimizer.planner.plan_joins import plan_joins
from fst_neo4j.compiler.optimizer.planner.plan_nearest import plan_nearest
from fst_neo4j.compiler.optimizer.push_filters import push_filters
from fst_neo4j.compiler.optimizer.share_scans import share_scans
from fst_neo4j.compiler.optimizer.sort_last import sort_last
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.schema.catalog import Catalog

Pass: TypeAlias = Callable[[Operator, QueryInfo], Operator]
CypherPass: TypeAlias = Callable[[tuple[Clause, ...], Catalog], tuple[Clause, ...]]

LOGICAL_PASSES: tuple[Pass, ...] = (
    gather_equalities,
    push_filters,
    sort_last,
    drop_distinct,
    allow_repeats,
    merge_repeats,
)
PHYSICAL_PASSES: tuple[Pass, ...] = (plan_nearest, plan_joins, plan_rankings)
CYPHER_PASSES: tuple[CypherPass, ...] = (share_scans, group_early, avoid_vertex_scans)


def optimize(pattern: Operator, info: QueryInfo) -> Operator:
    """An equal pattern that is cheaper to evaluate, in the operators that a query can spell."""
    return _applied(LOGICAL_PASSES, pattern, info)


def choose_operators(pattern: Operator, info: QueryInfo) -> Operator:
    """The pattern as lowering takes it, with physical operators where those do better."""
    return _applied(PHYSICAL_PASSES, expand_relations(pattern, info), info)


def tune(plan: Plan) -> Plan:
    """Fits each of the plan's statements to Neo4j's planner."""
    steps = tuple(replace(step, fetch=tuned(step.fetch, plan.catalog)) for step in plan.steps)
    return replace(plan, steps=steps, fetch=tuned(plan.fetch, plan.catalog))


def _applied(passes: tuple[Pass, ...], pattern: Operator, info: QueryInfo) -> Operator:
    for rewrite in passes:
        pattern = rewrite(pattern, info)
    return pattern


def tuned(fetch: Fetch, catalog: Catalog) -> Fetch:
    clauses = fetch.clauses
    for rewrite in CYPHER_PASSES:
        clauses = rewrite(clauses, catalog)
    return replace(fetch, tuned=clauses)
