"""Finds the first few of a sort by distance, or by time from some time on, in ever wider circles.

A solution without a distance sorts first, and no index holds it. So the circles serve only where
there is sure to be none: by the profiles, by a filter, or for a LATERAL by one look beforehand.
"""

from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, is_repeatable, mentioned, walk
from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Exists,
    Expression,
    Variable,
    conjunction,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import Materialize, Widening
from fst_neo4j.compiler.optimizer.planner.cardinalities import estimate
from fst_neo4j.compiler.optimizer.planner.circles import circles_for
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.model.terms import IRI, TRUE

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
    injected = set(in_scope(join.left)).intersection(selected)
    while injected.intersection(mentioned(candidates)):
        if not isinstance(candidates, ops.Filter):
            return None
        candidates = candidates.operand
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
) -> tuple[Operator, tuple[Expression, ...]] | None:
    """The slice with its circles, and the arguments of the distance that may have no place."""
    ranking = _Ranking.of(limits)
    if not (ranking and isinstance(limits, ops.Slice) and limits.limit is not None):
        return None
    operand, key, wanted = ranking.operand, ranking.key, limits.offset + limits.limit
    scope = set(in_scope(operand))
    # Equal rows take the highest of their degrees, so none of them may lie outside the circle.
    hidden = scope.intersection(mentioned(key)).difference(ranking.selected)
    if inflow.info.graded and ranking.is_distinct and hidden:
        return None
    if isinstance(operand, Widening) or not is_repeatable(operand):
        return None
    worth_it = _WORTH_IT_IN_A_MERGE if inflow.graph.is_merge else _WORTH_IT_FROM
    if estimate(operand, inflow).rows < worth_it * max(wanted, 2):
        return None
    radius = Variable(f".radius{number}")
    found = circles_for(key, operand, radius, wanted, inflow)
    if not (found and found.radii):
        return None
    if not set(in_scope(_below_extensions(operand))).issuperset(found.doubtful):
        return None
    guard = all_placed if found.doubtful and all_placed else TRUE
    near = ops.Filter(operand, found.within)
    distinct = ranking.selected if ranking.is_distinct else None
    circles = Widening(
        operand, near, radius, tuple(found.radii), wanted, guard, distinct, found.unit
    )
    return ranking.over(circles, mentioned(guard)), found.doubtful
