"""Finds the seeks, by place or by time, through which a part can be joined to the rows so far.

The point index holds one point of each shape. That is enough to find points, and shapes that lie
inside a box. Two shapes that only meet are found from the larger: the smaller's point lies in the
larger's box, widened by its own size. The conditions stay, and have the last word.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import contains, mentioned, rewrite
from fst_neo4j.compiler.algebra.expressions import Call, Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import (
    IndexJoin,
    Radius,
    Sought,
    Source,
    SpatialJoin,
    TemporalJoin,
    TimeSource,
)
from fst_neo4j.compiler.inequalities import window
from fst_neo4j.compiler.optimizer.planner import costs
from fst_neo4j.compiler.optimizer.planner.cardinalities import estimate
from fst_neo4j.compiler.optimizer.planner.costs import Planned, Planner
from fst_neo4j.compiler.optimizer.planner.index_sources import ANY_TIME, Tracer
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.join_parts import (
    Condition,
    Part,
    Variables,
    components,
    together,
)
from fst_neo4j.compiler.optimizer.planner.selectivities import share_near, share_within
from fst_neo4j.compiler.optimizer.planner.triple_estimates import statements_of
from fst_neo4j.model.terms import Literal

_OF_ONE_SHAPE = 0.01
_FEW_PAIRS = 1_000_000


@dataclass(frozen=True)
class Seeker:
    """Seeks one part. Its joins have no left side yet."""

    part: Part
    inflow: Inflow
    """With the variables and columns of the rows so far."""
    shared: Variables
    """What anything but the part may bind."""
    outer: tuple[Variable, ...]

    def seeks(
        self, conditions: Sequence[Condition], is_known: Callable[[list[Variable]], bool]
    ) -> Iterator[tuple[IndexJoin, Condition | None]]:
        """`is_known` says whether variables have their final values. A seek may come with a
        condition whose boxes it has compared."""
        if contains(self.part.operator, Sought):
            return
        # A FILTER inside the pattern does not see the outer variables.
        usable = [it for it in conditions if it.outer or it.variables.isdisjoint(self.outer)]
        usable = [it for it in usable if not it.variables.isdisjoint(self.part.scope)]
        for condition in usable:
            for join, finds_all in self.by_place(condition):
                if finds_all and is_known(mentioned((join.place, join.km))):
                    yield join, condition
        if self.inflow.info.query.as_of or any(it.inequalities for it in usable):
            for source in self._tracer.time_sources():
                if self._is_free(source) and (found := self._by_time(source, usable, is_known)):
                    yield found, None

    @property
    def _tracer(self) -> Tracer:
        inflow = self.inflow
        return Tracer(inflow.info.dataset, inflow.graph, self.part.operator, self.shared)

    def _is_free(self, source: Source) -> bool:
        """What has a vertex to start from needs no index."""
        inflow = self.inflow
        if not source.triple:
            return source.variable not in inflow.known
        return inflow.offered.isdisjoint(mentioned((source.triple.subject, source.triple.object)))

    def by_place(self, condition: Condition) -> Iterator[tuple[SpatialJoin, bool]]:
        """Each join, and whether it finds all. Else it is sure to find only smaller places."""
        if condition.is_late or not (near := condition.near):
            return
        ways = (near.second, near.first, near.inside), (near.first, near.second, False)
        for place, sought, is_inside in ways:
            # Neo4j seeks a constant box by itself.
            is_fixed = isinstance(place, Literal) and not isinstance(near.km, Radius)
            source = None if is_fixed else self._tracer.place_source(sought)
            if source and self._is_free(source):
                columns = {
                    **self.inflow.columns,
                    **estimate(self.part.operator, self.inflow).columns,
                }
                share = share_near(near, columns, self.inflow.info)
                right = _with_sought(self.part.operator, source)
                join = SpatialJoin(ops.UNIT, right, self.outer, share, place, source, near.km)
                yield join, is_inside or not source.shapes

    def _by_time(
        self,
        source: TimeSource,
        conditions: Sequence[Condition],
        is_known: Callable[[list[Variable]], bool],
    ) -> TemporalJoin | None:
        inflow, time = self.inflow, source.variable
        bounding = [
            it
            for it in conditions
            if time in it.variables and it.inequalities and is_known(list(it.variables - {time}))
        ]
        columns = {**inflow.columns, **estimate(self.part.operator, inflow).columns}
        if source.triple:
            held = statements_of(source.triple.predicate, _where(source, inflow))
            columns[time] = held.times
            moment = inflow.info.sought_as_of
            if moment and time in (ANY_TIME, *self.part.sure) and self._is_all_timed(source):
                bounding.append(Condition(Call("TIME AT", (time, moment.literal())), inflow))
        found = window([each for it in bounding for each in it.inequalities], time)
        if not (found.earliest or found.latest) or inflow.info.axes - {source.axis}:
            return None
        share = share_within(found, [it.expression for it in bounding], columns, inflow.info)
        right = _with_sought(self.part.operator, source)
        return TemporalJoin(ops.UNIT, right, self.outer, share, found, source)

    def _is_all_timed(self, source: TimeSource) -> bool:
        """A statement with no time holds as of any time, and no index has it."""
        assert source.triple
        profile = _where(source, self.inflow).graph.profile([str(source.triple.predicate)])
        return bool(profile and not profile.untimed)


def is_for_neo4j(join: IndexJoin) -> bool:
    """Whether Neo4j makes the same seek of the conditions themselves."""
    if not isinstance(join, TemporalJoin) or not join.source.triple or mentioned(join.window):
        return False
    return any(it.on_start for it in join.window.earliest)


def planned_right(join: IndexJoin, inflow: Inflow, plan: Planner) -> Planned:
    """The right side, and what one seek costs."""
    assert isinstance(join, SpatialJoin | TemporalJoin)
    source, rows = join.source, estimate(join.right, inflow)
    if source.triple:
        indexed = statements_of(source.triple.predicate, _where(source, inflow)).total
        started = inflow.surely_bound(ops.Basic((source.triple,)))
    else:
        column = rows.columns.get(source.variable)
        indexed, started = column.distinct if column else rows.rows, frozenset({source.variable})
    right = plan(join.right, inflow.also_binding(started, rows))
    if isinstance(join, SpatialJoin):
        seek = costs.POINT_SEEK
    else:
        seek = costs.RANGE_SEEK * (1 + len(join.source.outliers))
        seek += 0 if mentioned(join.window) else costs.SETUP
    return Planned(right.operator, seek + indexed * join.share * (1 + right.cost))


def met_both_ways(parts: list[Part], conditions: Sequence[Condition], inflow: Inflow) -> list[Part]:
    """Makes one part of two groups whose shapes must meet. Each seeks the other's smaller ones."""
    for condition in conditions:
        if not condition.near or mentioned(condition.near.km) or inflow.known & condition.variables:
            continue
        if condition.encounters:
            continue
        groups = [it for it in components(parts) if condition.variables & together(it).scope]
        if len(groups) != 2 or not condition.variables.isdisjoint(condition.outer):
            continue
        first, second = map(together, groups)
        if not inflow.known.isdisjoint(first.scope | second.scope):
            continue
        joins = [
            (left, join, finds_all)
            for left, right in ((first, second), (second, first))
            for join, finds_all in Seeker(right, inflow, inflow.offered, ()).by_place(condition)
            if left.scope.issuperset(mentioned(join.place))
        ]
        if _are_few_tracks([it.source for _, it, _ in joins], first, second, inflow):
            continue
        if len(joins) == 2 and not any(finds_all for _, _, finds_all in joins):
            ways = tuple(
                SpatialJoin(
                    left.operator, it.right, (), _OF_ONE_SHAPE, it.place, it.source, it.km, sign
                )
                for (left, it, _), sign in zip(joins, ("<=", "<"), strict=True)
            )
            both = Part(ops.Union(ways), first.scope | second.scope, first.sure | second.sure)
            parts = [both, *(it for it in parts if it not in groups[0] + groups[1])]
    return parts


def _are_few_tracks(sources: Sequence[Source], first: Part, second: Part, inflow: Inflow) -> bool:
    """Tracks have large boxes that overlap, so a seek from each would mostly find the others."""
    if not any(it.profile and it.profile.track_axes for it in sources):
        return False
    mine, its = (estimate(it.operator, inflow).rows for it in (first, second))
    return mine * its < _FEW_PAIRS


def _where(source: Source, inflow: Inflow) -> Inflow:
    return inflow.inside(ops.InGraph(ops.UNIT, source.graph)) if source.graph else inflow


def _with_sought(pattern: Operator, source: Source) -> Operator:
    def marked(node: Any) -> Any:
        if not (isinstance(node, ops.Basic) and any(it is source.triple for it in node.triples)):
            return node
        assert source.triple
        others = ops.Basic(tuple(it for it in node.triples if it is not source.triple))
        return ops.join(Sought(ops.Basic((source.triple,))), others)

    return rewrite(pattern, marked) if source.triple else pattern
