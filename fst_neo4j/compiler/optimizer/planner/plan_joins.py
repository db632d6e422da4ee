"""Turns a join under a condition on two places into a seek in the point index.

The index holds one point of each shape. That is enough to find points, and shapes that lie inside
a box. Two shapes that only meet are found from the larger: the smaller's point lies in the larger's
box, widened by its own size. The condition itself stays where it was, and has the last word.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import (
    calls,
    certain,
    contains,
    in_scope,
    is_stable,
    map_children,
    mentioned,
    rewrite,
)
from fst_neo4j.compiler.algebra.expressions import (
    Exists,
    Expression,
    Membership,
    Variable,
    conjunction,
    conjuncts,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import (
    Nearness,
    PlaceSource,
    Prefilter,
    Sought,
    SpatialJoin,
)
from fst_neo4j.compiler.implications import implied_ranges, nearness
from fst_neo4j.compiler.optimizer.boundness import Inflow, map_operands
from fst_neo4j.compiler.optimizer.join_parts import outwards, parts_of, selectivity, split
from fst_neo4j.compiler.optimizer.place_sources import Tracer
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.functions.space.relations import DISTANCES, RELATE, RELATIONS
from fst_neo4j.model.terms import Literal

_SPATIAL = frozenset({*RELATIONS, *DISTANCES, RELATE})


def plan_spatial_joins(pattern: Operator, info: QueryInfo) -> Operator:
    if not calls(pattern, _SPATIAL):
        return pattern
    return _planned(pattern, Inflow(info, info.dataset.default, info.threshold))


class _Seek(NamedTuple):
    """The `first` parts give `place`, around which the `then` parts are sought."""

    first: list[Operator]
    place: Expression
    then: list[Operator]
    source: PlaceSource
    km: float | None
    finds_all: bool
    """Otherwise it is sure to find only places that are no larger than `place`."""


def _planned(
    pattern: Operator,
    inflow: Inflow,
    conditions: Sequence[Expression] = (),
    outer: tuple[Variable, ...] = (),
) -> Operator:
    """`conditions` will be tested above, and are carried down to the join that they are about.

    Under OPTIONAL, they also see the variables `outer`.
    """
    match pattern:
        case ops.Filter(operand, condition):
            # A FILTER inside the pattern does not see the outer variables.
            own = [it for it in _implied(condition, inflow) if set(outer).isdisjoint(mentioned(it))]
            below = _planned(operand, inflow, [*conditions, *own], outer)
            return ops.Filter(below, _in_exists(condition, inflow.after(operand)))
        case ops.Extend(operand, variable, expression):
            inlined = (
                rewrite(it, lambda node: expression if node == variable else node)
                for it in conditions
                if variable not in inflow.offered
            )
            below = _planned(operand, inflow, list(filter(is_stable, inlined)), outer)
            return ops.Extend(below, variable, _in_exists(expression, inflow.after(operand)))
        case ops.LeftJoin(left, right, condition):
            later = set(in_scope(right)) - certain(left)
            early = [it for it in conditions if later.isdisjoint(mentioned(it))]
            return ops.LeftJoin(
                _planned(left, inflow, early, outer),
                _optional(pattern, inflow),
                _in_exists(condition, inflow.after(left, right)),
            )
    nears = [near for it in conditions if (near := nearness(inflow.info.environment, it))]
    for near in nears:
        if joined := _joined(parts_of(pattern), near, inflow, conditions, outer):
            nears.remove(near)
            break
    else:
        joined = map_operands(pattern, inflow, _planned, _in_exists)
    # A relation is prefiltered where it is lowered, but there a distance may hide in a variable.
    for near in nears:
        joined = joined if near.km is None else Prefilter(joined, near, outer)
    return joined


def _optional(join: ops.LeftJoin, inflow: Inflow) -> Operator:
    inflow = inflow.starting_from(join.left)
    if join.condition is None:
        return _planned(join.right, inflow)
    outer = tuple(in_scope(join.left))
    unsettled = set(outer).intersection(in_scope(join.right))
    implied = _implied(join.condition, inflow)
    return _planned(
        join.right, inflow, [it for it in implied if unsettled.isdisjoint(mentioned(it))], outer
    )


def _in_exists(node: Any, inflow: Inflow) -> Any:
    if isinstance(node, Exists):
        return Exists(_planned(node.pattern, inflow))
    return map_children(node, lambda part: _in_exists(part, inflow))


def _implied(condition: Expression, inflow: Inflow) -> list[Expression]:
    parts = conjuncts(condition)
    parts += [it for part in parts for it in implied_ranges(part, inflow.threshold)]
    return [it for it in parts if is_stable(it) and not contains(it, Membership)]


def _joined(
    parts: list[Operator],
    near: Nearness,
    inflow: Inflow,
    conditions: Sequence[Expression],
    outer: tuple[Variable, ...],
) -> Operator | None:
    def decided_first(seek: _Seek) -> list[Expression]:
        variables = set(in_scope(ops.join(*seek.first)))
        return [it for it in conditions if mentioned(it) and variables.issuperset(mentioned(it))]

    def join(seek: _Seek, smaller: str = "") -> Operator:
        first, source, early = ops.join(*seek.first), seek.source, decided_first(seek)
        left = _planned(ops.Filter(first, conjunction(early)) if early else first, inflow)
        found = set(mentioned(source.triple or source.variable))
        right = rewrite(outwards(seek.then, found), lambda it: _with_sought(it, source.triple))
        started = certain(ops.Basic((source.triple,))) if source.triple else found
        right = _planned(right, inflow.also_binding(started))
        return SpatialJoin(left, right, seek.place, source, seek.km, outer, smaller)

    both = (
        _seek(parts, near.second, near.first, near.km, inflow, inside=near.inside),
        _seek(parts, near.first, near.second, near.km, inflow, inside=False),
    )
    seeks = [it for it in both if it]
    if complete := [it for it in seeks if it.finds_all]:
        return join(max(complete, key=lambda it: (selectivity(it.first), bool(decided_first(it)))))
    return ops.Union(tuple(map(join, seeks, ("<=", "<")))) if len(seeks) == 2 else None


def _seek(
    parts: list[Operator],
    place: Expression,
    sought: Expression,
    km: float | None,
    inflow: Inflow,
    *,
    inside: bool,
) -> _Seek | None:
    then, first = split(parts, set(mentioned(sought)))
    variables = set(in_scope(ops.join(*then)))
    # A pattern that can start from a bound variable needs no index.
    if isinstance(place, Literal) or variables & {*inflow.known, *mentioned(place)}:
        return None
    # Where a statement has no place, the outer solution's would stand in, and no index holds that.
    if inflow.offered.intersection(mentioned(sought)):
        return None
    source = Tracer(inflow.info.dataset, inflow.graph).source(ops.join(*then), sought)
    return _Seek(first, place, then, source, km, inside or not source.shapes) if source else None


def _with_sought(node: Any, triple: ops.Triple | None) -> Any:
    if not (isinstance(node, ops.Basic) and triple and triple in node.triples):
        return node
    others = ops.Basic(tuple(it for it in node.triples if it != triple))
    return ops.join(Sought(ops.Basic((triple,))), others)
