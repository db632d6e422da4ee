"""Orders the parts of a join: from each of the best starts, it goes on by the cheapest step."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import contains
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import OrderedJoin, Prefilter, Sought
from fst_neo4j.compiler.optimizer.planner import costs
from fst_neo4j.compiler.optimizer.planner.cardinalities import estimate, filtered, for_each_row
from fst_neo4j.compiler.optimizer.planner.costs import Planned, Planner
from fst_neo4j.compiler.optimizer.planner.estimates import Estimate
from fst_neo4j.compiler.optimizer.planner.hash_joins import Sides
from fst_neo4j.compiler.optimizer.planner.index_joins import (
    Seeker,
    is_for_neo4j,
    met_both_ways,
    planned_right,
)
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.join_parts import (
    Condition,
    Part,
    components,
    is_settled,
    tested,
    together,
)
from fst_neo4j.compiler.optimizer.planner.selectivities import selectivity, share_near
from fst_neo4j.model.terms import Literal

_STEPS_TRIED = 200
"""It bounds the search: the more parts, the fewer starts, and the fewer choices at each step."""
_NOTHING = Part(ops.UNIT, frozenset(), frozenset())


@dataclass(frozen=True)
class _Partial:
    """A plan for some of the parts. Its rows and cost are those for one incoming row."""

    done: Part
    rows: Estimate
    cost: float
    waiting: tuple[Part, ...]
    pending: tuple[Condition, ...]

    @property
    def outlook(self) -> float:
        """Each row will cost at least an expansion more."""
        return self.cost + costs.EXPANSION * self.rows.rows


def ordered(
    parts: list[Part],
    conditions: list[Condition],
    inflow: Inflow,
    outer: tuple[Variable, ...],
    plan: Planner,
) -> Planned:
    """The cheapest join that it finds, with each condition tested as early as it can be."""
    if len(parts) > 1:
        parts, conditions = _with_own_conditions(parts, conditions)
        parts = met_both_ways(parts, conditions, inflow)
    search = _Search(tuple(parts), tuple(conditions), inflow, outer, plan)
    best = search.best()
    return Planned(best.done.operator, best.cost)


def _with_own_conditions(
    parts: list[Part], conditions: list[Condition]
) -> tuple[list[Part], list[Condition]]:
    """Gives each part the conditions that it alone decides."""
    # Testing a condition twice pays only before rows are paired, or for a seek.
    makes_pairs = len(components(parts)) > 1
    own: dict[Part, list[Condition]] = {it: [] for it in parts}
    rest: list[Condition] = []
    for condition in conditions:
        deciding = (
            part
            for part in parts
            if condition.variables & part.scope
            and condition.is_decided(part.sure, (it for it in parts if it is not part))
        )
        # The part may hold the other side of a window.
        is_bound = not condition.near and condition.variables & condition.inflow.substituted
        may_move = condition.is_own or ((makes_pairs or is_bound) and condition.may_be_copied)
        part = next(deciding, None) if may_move else None
        (own[part] if part else rest).append(condition)
    return [part.under(its) for part, its in own.items()], rest


@dataclass(frozen=True)
class _Search:
    parts: tuple[Part, ...]
    conditions: tuple[Condition, ...]
    inflow: Inflow
    outer: tuple[Variable, ...]
    plan: Planner

    def best(self) -> _Partial:
        empty = _Partial(_NOTHING, self.inflow.row(), 0, self.parts, self.conditions)
        sought = [it for it in self.parts if contains(it.operator, Sought)]
        starts = sorted(
            (self._step(empty, it) for it in sought or self.parts), key=lambda it: it.outlook
        )
        best = None
        for partial in starts[: max(1, _STEPS_TRIED // len(self.parts) ** 2)]:
            while partial.waiting and not (best and partial.cost >= best.cost):
                partial = min(self._steps(partial), key=lambda it: it.outlook)
            best = partial if not best or partial.cost < best.cost else best
        assert best
        return best

    @cached_property
    def _groups(self) -> list[list[Part]]:
        return [it for it in components(self.parts) if it[1:]]

    @cached_property
    def _share_read(self) -> float:
        if self.inflow.wanted == math.inf:
            return 1.0
        rows = self.inflow.row()
        for part in self.parts:
            rows = rows.joined(self._rows_of(part))
        rows = filtered(rows, [it.expression for it in self.conditions], self.inflow)
        return self.inflow.share_read(rows)

    def _rows_of(self, part: Part) -> Estimate:
        return estimate(part.operator, self.inflow)

    def _steps(self, partial: _Partial) -> Iterator[_Partial]:
        """Stale statistics can make any product look cheap, so what is linked comes first."""
        known = partial.done.scope | self.inflow.known
        linked = [it for it in partial.waiting if it.scope & known or _is_one_row(it.operator)]
        if partial.rows.rows > 1 or not linked:
            compared = frozenset().union(
                *(it.variables for it in partial.pending if it.variables & known)
            )
            linked += [it for it in partial.waiting if it not in linked and it.scope & compared]
        choices = sorted(linked or partial.waiting, key=lambda it: self._rows_of(it).rows)
        steps = [
            self._step(partial, it) for it in choices[: max(3, _STEPS_TRIED // len(self.parts))]
        ]
        yield from steps
        for group in self._groups:
            if all(it in partial.waiting for it in group) and any(it in choices for it in group):
                yield from self._group_step(partial, group)

    def _step(self, partial: _Partial, part: Part) -> _Partial:
        """By the cheapest method."""
        before, rows = partial.done, partial.rows.rows
        inflow = self.inflow.also_binding(before.sure, partial.rows)
        if len(self.parts) > 1:
            inflow = replace(inflow, wanted=math.inf)
        right = self.plan(part.operator, inflow)
        each, joined, compared = right.cost, _after(before.operator, right.operator), None
        if len(self.parts) == 1 and isinstance(part.operator, ops.Basic):
            each *= self._share_sought(part, inflow)

        if inflow.graph.is_merge and any(it.near for it in self._decided(partial, part)):
            each += costs.MERGED_PLACE * for_each_row(part.operator, inflow).rows

        def is_known(variables: list[Variable]) -> bool:
            return is_settled(variables, before.sure | inflow.substituted, partial.waiting)

        others = (it.scope for it in self.parts if it is not part)
        shared = inflow.offered.union(self.outer, *others)
        for join, condition in Seeker(part, inflow, shared, self.outer).seeks(
            partial.pending, is_known
        ):
            seek = planned_right(join, inflow, self.plan)
            if is_for_neo4j(join) and not inflow.info.query.as_of:
                each = min(each, seek.cost - costs.SETUP)
            elif seek.cost < each:
                each, compared = seek.cost, condition
                joined = replace(join, left=before.operator, right=seek.operator)
        cost = rows * each
        if before is not _NOTHING and (found := self._hashed(partial, part, cost)):
            (joined, cost), compared = found, None
        return self._advanced(partial, part, Planned(joined, cost), compared)

    def _share_sought(self, part: Part, inflow: Inflow) -> float:
        """Neo4j seeks by itself a box around a constant, and a vertex that a filter names."""
        if inflow.known & part.scope:
            return 1.0
        columns, shares = self._rows_of(part).columns, [1.0]
        for it in self.conditions:
            if it.near and Literal in (type(it.near.first), type(it.near.second)):
                shares.append(share_near(it.near, columns, inflow.info))
            elif it.names_vertices:
                shares.append(selectivity([it.expression], columns, inflow.info))
        return min(shares)

    def _hashed(self, partial: _Partial, part: Part, to_beat: float) -> Planned | None:
        decided = [it for it in self._decided(partial, part) if it.variables.isdisjoint(it.outer)]
        sides = Sides(partial.done, partial.rows, part, decided, is_inner=True)
        found = sides.hashed(self.inflow, self.plan, to_beat=to_beat, share_read=self._share_read)
        if not found:
            return None
        return Planned(found.join(ops.Join((partial.done.operator, found.right))), found.cost)

    def _group_step(self, partial: _Partial, group: list[Part]) -> Iterator[_Partial]:
        """A group that shares no variable with the rest can be joined in itself first."""
        whole = together(group)
        others = [it for it in self.parts if it not in group]
        inner = [it for it in partial.pending if it.is_own and it.is_decided(whole.sure, others)]
        partial = replace(partial, pending=tuple(it for it in partial.pending if it not in inner))
        whole = whole.under(inner)
        waiting = (*(it for it in partial.waiting if it not in group), whole)
        partial = replace(partial, waiting=waiting)
        if found := self._hashed(partial, whole, math.inf):
            yield self._advanced(partial, whole, found, None)

    def _decided(self, partial: _Partial, part: Part) -> list[Condition]:
        sure = partial.done.sure | part.sure
        waiting = [it for it in partial.waiting if it is not part]
        return [it for it in partial.pending if it.is_decided(sure, waiting)]

    def _advanced(
        self, partial: _Partial, part: Part, step: Planned, compared: Condition | None
    ) -> _Partial:
        decided, operator = self._decided(partial, part), step.operator
        for it in decided:
            # A relation is prefiltered where it is lowered, but there a BIND may hide a distance.
            if it.near and it.near.km is not None and it is not compared and not it.is_late:
                operator = Prefilter(operator, it.near, it.outer)
        rows = partial.rows
        if not contains(part.operator, Sought):
            rows = rows.joined(self._rows_of(part))
        rows = filtered(rows, [it.expression for it in decided], self.inflow)
        return _Partial(
            Part(
                tested(operator, [it for it in decided if it.is_own]),
                partial.done.scope | part.scope,
                partial.done.sure | part.sure,
            ),
            rows,
            partial.cost + step.cost + costs.ROW * rows.rows,
            tuple(it for it in partial.waiting if it is not part),
            tuple(it for it in partial.pending if it not in decided),
        )


def _after(left: Operator, right: Operator) -> Operator:
    if left is ops.UNIT:
        return right
    return OrderedJoin((*(left.operands if isinstance(left, OrderedJoin) else (left,)), right))


def _is_one_row(operator: Operator) -> bool:
    return isinstance(operator, ops.Values) and len(operator.rows) <= 1
