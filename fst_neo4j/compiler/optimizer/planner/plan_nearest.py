"""Finds the nearest few of `ORDER BY DISTANCE(…) LIMIT k` in ever wider circles.

A solution without a distance sorts first, and no index holds it. So the circles serve only where
there is sure to be none: by the profiles, by a filter, or for a LATERAL by one look beforehand.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, is_stable, mentioned, walk
from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Exists,
    Expression,
    Variable,
    conjunction,
    conjuncts,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import Materialize, Nearness, Radius, Widening
from fst_neo4j.compiler.implications import nearness
from fst_neo4j.compiler.optimizer.planner.cardinalities import estimate
from fst_neo4j.compiler.optimizer.planner.index_sources import Tracer
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.selectivities import share_near
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.functions.space.relations import DISTANCES
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.terms import IRI, TRUE

_GROWTH, _CIRCLES = 3.0, 14
_CLUSTERED = 9
"""Places gather in clusters, so the first circle is this much narrower than even ones need."""
_NARROWEST_KM = 0.001
_WORTH_IT_FROM, _WORTH_IT_IN_A_MERGE = 50, 400
"""How many times more solutions than it keeps the sort must have. A merge looks up each vertex."""


def plan_nearest(pattern: Operator, info: QueryInfo) -> Operator:
    if not any(isinstance(it, ops.OrderBy) for it in walk(pattern)):
        return pattern
    numbers = count(1)

    def planned(node: Any, graph: GraphSet) -> Any:
        if not isinstance(node, ops.Slice | ops.Lateral):
            return node
        inflow, number = Inflow(info, graph, info.threshold), next(numbers)
        if isinstance(node, ops.Lateral):
            return _after_a_look(node, inflow, number) or node
        found = _widened(node, inflow, number)
        return found[0] if found and not found[1] else node

    return info.dataset.rewrite(pattern, planned)


def _after_a_look(join: ops.Lateral, inflow: Inflow, number: int) -> Operator | None:
    """Looks once, for all the left rows, whether every candidate has a place."""
    right, around = join.right, []
    while isinstance(right, Materialize) or (
        isinstance(right, ops.InGraph) and isinstance(right.graph, IRI)
    ):
        around.append(right)
        inflow, right = inflow.inside(right), right.operand
    all_placed = Variable(f".placed{number}")
    ranking, found = _Ranking.of(right), _widened(right, inflow, number, all_placed)
    if not (ranking and found and found[1]):
        return None
    (widened, doubtful), selected = found, ranking.selected
    candidates = _below_extensions(ranking.operand)
    if set(in_scope(join.left)).intersection(selected, mentioned(candidates)):
        return None
    placed = conjunction([Call("BOUND", (Call("PLACE", (it,)),)) for it in doubtful])
    lacking: Operator = ops.Project(ops.Filter(candidates, Call("!", (placed,))), selected)
    for operator in reversed(around):
        widened = replace(operator, operand=widened)
        lacking = (
            replace(operator, operand=lacking) if isinstance(operator, ops.InGraph) else lacking
        )
    look = ops.Extend(ops.UNIT, all_placed, Call("!", (Exists(lacking),)))
    return ops.Lateral(look, ops.Lateral(join.left, widened))


def _below_extensions(pattern: Operator) -> Operator:
    """A pattern whose solutions include these, but for what BIND adds."""
    while isinstance(pattern, ops.Extend) or (
        isinstance(pattern, ops.Filter) and isinstance(pattern.operand, ops.Extend)
    ):
        pattern = pattern.operand
    return pattern


class _Ranking(NamedTuple):
    """What stands under a LIMIT: a sort and a projection, perhaps with DISTINCT."""

    above: list[ops.Unary]
    """From the slice downwards."""
    key: ops.SortKey
    selected: tuple[Variable, ...]
    is_distinct: bool

    @staticmethod
    def of(limits: Operator) -> "_Ranking | None":
        match limits:
            case ops.Slice(ops.Project(ops.OrderBy() as order) as project):
                between: list[ops.Unary] = [project, order]
            case ops.Slice(ops.Distinct(ops.Project(ops.OrderBy() as order) as project) as merge):
                between = [merge, project, order]
            case ops.Slice(ops.OrderBy(ops.Distinct(ops.Project() as project) as merge) as order):
                between = [order, merge, project]
            case _:
                return None
        return _Ranking([limits, *between], order.keys[0], project.variables, len(between) > 2)

    @property
    def operand(self) -> Operator:
        return self.above[-1].operand

    def over(self, operand: Operator, also_selected: list[Variable]) -> Operator:
        for it in reversed(self.above):
            if isinstance(it, ops.Project):
                it = replace(it, variables=(*it.variables, *also_selected))
            operand = replace(it, operand=operand)
        return operand


def _widened(
    limits: Operator, inflow: Inflow, number: int, all_placed: Variable | None = None
) -> tuple[Operator, list[Expression]] | None:
    """The slice with its circles, and the arguments of the distance that may have no place."""
    ranking = _Ranking.of(limits)
    if not (ranking and isinstance(limits, ops.Slice) and limits.limit is not None):
        return None
    operand, key, wanted = ranking.operand, ranking.key, limits.offset + limits.limit
    scope = set(in_scope(operand))
    # Equal rows take the highest of their degrees, so none of them may lie outside the circle.
    if (
        inflow.info.graded
        and ranking.is_distinct
        and (scope & {*mentioned(key)}) - {*ranking.selected}
    ):
        return None
    distance, radius = _defined(key.expression, operand), Variable(f".radius{number}")
    is_distance = isinstance(distance, Call) and distance.function in DISTANCES
    if key.descending or not is_distance or isinstance(operand, Widening):
        return None
    within = Call("<=", (distance, radius))
    near = nearness(inflow.info.environment, within)
    if not near or not isinstance(near.km, Radius) or not _is_repeatable(operand):
        return None
    worth_it = _WORTH_IT_IN_A_MERGE if inflow.graph.is_merge else _WORTH_IT_FROM
    if estimate(operand, inflow).rows < worth_it * max(wanted, 2):
        return None
    tests = list(_tests_of(distance, operand))
    varying = [] if tests else [it for it in (near.first, near.second) if scope & {*mentioned(it)}]
    doubtful = [it for it in varying if not _has_point(it, operand, inflow)]
    if not set(in_scope(_below_extensions(operand))).issuperset(doubtful):
        return None
    radii = _radii(near, operand, wanted, tests, inflow)
    if not radii:
        return None
    guard = all_placed if doubtful and all_placed else TRUE
    circles = Widening(
        operand,
        ops.Filter(operand, within),
        radius,
        tuple(it / near.km.km for it in radii),
        wanted,
        guard,
        ranking.selected if ranking.is_distinct else None,
    )
    return ranking.over(circles, mentioned(guard)), doubtful


def _is_repeatable(pattern: Operator) -> bool:
    unsteady = (it for it in walk(pattern) if isinstance(it, Call | ops.Slice | Materialize))
    return all(isinstance(it, Call) and is_stable(Call(it.function)) for it in unsteady)


def _defined(expression: Expression, pattern: Operator) -> Expression:
    """What a variable stands for, if a BIND at the end of the pattern gives it its value."""
    later: set[Variable] = set()
    while isinstance(pattern, ops.Extend | ops.Filter):
        if isinstance(pattern, ops.Extend):
            if pattern.variable == expression and later.isdisjoint(mentioned(pattern.expression)):
                expression = pattern.expression
            later.add(pattern.variable)
        pattern = pattern.operand
    return expression


def _tests_of(distance: Expression, pattern: Operator) -> Iterator[Call]:
    """The filters that fail without the distance, with the distance spelt out."""
    while isinstance(pattern, ops.Extend | ops.Filter):
        for it in conjuncts(pattern.condition) if isinstance(pattern, ops.Filter) else ():
            if isinstance(it, Call) and it.function in ("BOUND", "<", "<=", ">", ">="):
                arguments = tuple(_defined(each, pattern) for each in it.arguments)
                if distance in arguments:
                    yield replace(it, arguments=arguments)
        pattern = pattern.operand


def _has_point(place: Expression, pattern: Operator, inflow: Inflow) -> bool:
    source = Tracer(inflow.info.dataset, inflow.graph, pattern, frozenset()).place_source(place)
    if not source or source.variable != place or place not in inflow.surely_bound(pattern):
        return False
    return bool(source.triple or (source.profile and source.profile.kinds == {Kind.PLACE}))


def _radii(
    near: Nearness, pattern: Operator, wanted: int, tests: list[Call], inflow: Inflow
) -> list[float]:
    """In km, from one that is expected to hold too few. A filter's own radius ends them."""
    rows, info = estimate(pattern, inflow), inflow.info
    ends = [it for it in mentioned((near.first, near.second)) if it in rows.columns]
    spread = next((it for it in ends if rows.columns[it].places), None)
    km = 1.0
    if spread:
        km = _NARROWEST_KM
        while (
            km < 1e6
            and rows.rows
            * share_near(Nearness(spread, spread, km * _CLUSTERED), rows.columns, info)
            < wanted
        ):
            km *= _GROWTH
    limits = [it.km for test in tests if (it := nearness(info.environment, test))]
    widest = min((it for it in limits if isinstance(it, float)), default=float("inf"))
    return [each for step in range(_CIRCLES) if (each := km * _GROWTH**step) < widest]
