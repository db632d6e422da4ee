"""Says what a hash join would cost, which evaluates its right side once for all left rows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from fst_neo4j.compiler.algebra.analysis import contains, is_repeatable, mentioned, rewrite, walk
from fst_neo4j.compiler.algebra.expressions import Call, Variable
from fst_neo4j.compiler.algebra.operators import Distinct, Group, Operator, Slice
from fst_neo4j.compiler.algebra.paths import Repeat
from fst_neo4j.compiler.algebra.physical import Band, HashJoin, Nearness, Sought
from fst_neo4j.compiler.inequalities import window
from fst_neo4j.compiler.optimizer.planner import costs
from fst_neo4j.compiler.optimizer.planner.cardinalities import filtered, for_each_row
from fst_neo4j.compiler.optimizer.planner.costs import Planner
from fst_neo4j.compiler.optimizer.planner.estimates import Estimate
from fst_neo4j.compiler.optimizer.planner.index_sources import Tracer
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.join_parts import Condition, Part, is_settled
from fst_neo4j.compiler.optimizer.planner.selectivities import Columns, share_near, share_within

_SUB_SELECTS = (Group, Distinct, Slice)
_ENCOUNTERED = 0.01
"""The statistics do not say how many pairs of tracks share a moment."""
_Twins = tuple[tuple[Variable, Variable], ...]


class Hashed(NamedTuple):
    right: Operator
    equal: tuple[Call, ...]
    band: Band | None
    share: float
    twins: _Twins
    cost: float

    def join(self, operator: Operator) -> HashJoin:
        return HashJoin(operator, self.equal, self.band, self.share, self.twins)


@dataclass(frozen=True)
class Sides:
    left: Part
    left_rows: Estimate
    right: Part
    conditions: Sequence[Condition]
    """They will be tested on the pairs."""
    is_inner: bool = False

    def hashed(
        self, inflow: Inflow, plan: Planner, *, to_beat: float, share_read: float
    ) -> Hashed | None:
        """`share_read` is how much of the join a LIMIT leaves to do. Only other methods profit."""
        right = self.right.operator
        if any(isinstance(it, _SUB_SELECTS) for it in walk(right)):
            to_beat *= costs.DOUBT
        rows = for_each_row(right, inflow)
        size = self.left_rows.rows + rows.rows
        least = costs.SETUP + costs.HASHED_ROW * size / 2
        if least / share_read >= to_beat or size > costs.MOST_HASHED or contains(right, Sought):
            return None
        # The number of routes is too uncertain to give up the ends that they could start from.
        if self.left.scope & self.right.scope and contains(right, Repeat):
            return None
        alone, equal = plan(right, replace(inflow, wanted=math.inf)), self._equalities(inflow)
        twins = self._twins(alone.operator, equal, inflow)
        size /= 2 if twins else 1
        grouping = costs.SETUP + costs.HASHED_ROW * size + (0 if twins else alone.cost)
        agreeing = self.left_rows.joined(rows)
        pairs = filtered(agreeing, [replace(it, function="=") for it in equal], inflow)
        pairing, band, kept = costs.LISTED_PAIR * pairs.rows, None, 1.0
        for found, share in self._bands({**inflow.columns, **pairs.columns}, inflow):
            cost = costs.SETUP + costs.SORTED_ROW * size + costs.LISTED_PAIR * pairs.rows * share
            if cost < pairing:
                pairing, band, kept = cost, found, share
        cost = grouping / share_read + pairing
        kept *= pairs.rows / agreeing.rows
        return Hashed(alone.operator, equal, band, kept, twins, cost) if cost < to_beat else None

    def _twins(self, right: Operator, equal: tuple[Call, ...], inflow: Inflow) -> _Twins:
        left = self.left.operator
        mine, its = mentioned(left), mentioned(right)
        if not self.is_inner or len(mine) != len(its) or not is_repeatable(left):
            return ()
        twin = dict(zip(mine, its, strict=True))

        def renamed(node: object) -> object:
            return rewrite(node, lambda it: twin.get(it, it) if type(it) is Variable else it)

        is_same = (
            (inflow.known | inflow.offered).isdisjoint((*mine, *its))
            and renamed(left) == right
            and all(twin[it] == it for it in self.left.scope & self.right.scope)
            and all(renamed(it.arguments[0]) == it.arguments[1] for it in equal)
        )
        return tuple(twin.items()) if is_same else ()

    def _are_of_each(self, left: object, right: object) -> bool:
        """Whether each side alone gives one of these its value."""

        def is_of(side: Part, other: Part, variables: list[Variable]) -> bool:
            is_own = bool(variables) and side.scope.issuperset(variables)
            return is_own and is_settled(variables, side.sure, [other])

        return is_of(self.left, self.right, mentioned(left)) and is_of(
            self.right, self.left, mentioned(right)
        )

    def _equalities(self, inflow: Inflow) -> tuple[Call, ...]:
        found = []
        for condition in self.conditions:
            match condition.expression:
                case Call(function, (a, b)) if function in ("=", "TIME =", "SAMETERM"):
                    pass
                case Call("TIME AT" | "TIME DURING", (a, b)) if {a, b} <= self._instants(inflow):
                    function = "TIME AT"
                case _:
                    continue
            ways = [it for it in ((a, b), (b, a)) if self._are_of_each(*it)]
            found += [Call(function, it) for it in ways[:1]]
        return tuple(found)

    def _instants(self, inflow: Inflow) -> set[Variable]:
        """Two of these share a moment only if they are equal."""
        tracers = (
            Tracer(inflow.info.dataset, inflow.graph, it.operator, inflow.offered)
            for it in (self.left, self.right)
        )
        sources = (it for tracer in tracers for it in tracer.time_sources())
        return {it.variable for it in sources if not (it.reach or it.outliers)}

    def _bands(self, columns: Columns, inflow: Inflow) -> Iterator[tuple[Band, float]]:
        """Each with the share of the pairs that it leaves."""
        for met in (each for it in self.conditions for each in it.encounters):
            for turned in (met, replace(met, first=met.second, second=met.first)):
                if self._are_of_each((turned.first, turned.km), turned.second):
                    yield Band(turned.second, turned), _ENCOUNTERED
        others = [it for it in self.conditions if not (it.is_late or it.encounters)]
        for near in (it.near for it in others if it.near):
            for way in (near, Nearness(near.second, near.first, near.km)):
                if self._are_of_each((way.first, way.km), way.second):
                    yield Band(way.second, way), math.sqrt(share_near(way, columns, inflow.info))
        compared = mentioned(tuple(it.expression for it in self.conditions if it.inequalities))
        for sought in compared:
            bounding = [
                it
                for it in self.conditions
                if sought in it.variables
                and self._are_of_each(tuple(it.variables - {sought}), sought)
            ]
            found = window([each for it in bounding for each in it.inequalities], sought)
            if found.earliest and found.latest:
                share = share_within(
                    found, [it.expression for it in bounding], columns, inflow.info
                )
                yield Band(sought, found), share
