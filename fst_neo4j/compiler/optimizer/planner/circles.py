"""The circles in which the first rows of a sort by distance, or by time, can be sought."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, mentioned
from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Expression,
    Variable,
    conjuncts,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import Nearness, Radius
from fst_neo4j.compiler.implications import nearness
from fst_neo4j.compiler.inequalities import inequalities, whole_time, window
from fst_neo4j.compiler.optimizer.planner.cardinalities import estimate
from fst_neo4j.compiler.optimizer.planner.index_sources import Tracer
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.selectivities import share_near
from fst_neo4j.functions.space.relations import DISTANCES
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.times import TICKS

_GROWTH, _CIRCLES = 3.0, 14
_CLUSTERED = 9
"""Places gather in clusters, so the first circle is this much narrower than even ones need."""
_NARROWEST_KM = 0.001


class Circles(NamedTuple):
    within: Call
    """The solutions that pass it sort before all others."""
    radii: list[float]
    unit: str | None = None
    doubtful: tuple[Expression, ...] = ()
    """The arguments of the distance that may have no place."""


def circles_for(
    key: ops.SortKey, pattern: Operator, radius: Variable, wanted: int, inflow: Inflow
) -> Circles | None:
    measured = _defined(key.expression, pattern)
    if isinstance(measured, Call) and measured.function in DISTANCES:
        return None if key.descending else _in_space(measured, pattern, radius, wanted, inflow)
    match measured:
        case (Variable() as time) | Call("START", (Variable() as time,)) if (
            not inflow.info.environment.strict
        ):
            return _in_time(time, pattern, radius, wanted, inflow, is_backwards=key.descending)
    return None


def _in_space(
    distance: Call, pattern: Operator, radius: Variable, wanted: int, inflow: Inflow
) -> Circles | None:
    within = Call("<=", (distance, radius))
    near = nearness(inflow.info.environment, within)
    if not near or not isinstance(near.km, Radius):
        return None
    tests, scope = list(_tests_of(distance, pattern)), set(in_scope(pattern))
    varying = [] if tests else [it for it in (near.first, near.second) if scope & {*mentioned(it)}]
    doubtful = tuple(it for it in varying if not _has_point(it, pattern, inflow))
    radii = [it / near.km.km for it in _radii(near, pattern, wanted, tests, inflow)]
    return Circles(within, radii, doubtful=doubtful)


def _in_time(
    time: Variable,
    pattern: Operator,
    radius: Variable,
    wanted: int,
    inflow: Inflow,
    *,
    is_backwards: bool,
) -> Circles | None:
    """The next few after a time, or the last few before it."""
    sources = Tracer(inflow.info.dataset, inflow.graph, pattern, frozenset()).time_sources()
    source = next((it for it in sources if it.variable == time), None)
    rows, scope = estimate(pattern, inflow), set(in_scope(pattern))
    starts = rows.columns[time].values if time in rows.columns else None
    # Dates, date-times and intervals sort apart.
    if not (source and starts) or (source.profile and len(source.profile.kinds) > 1):
        return None
    found = window(
        [it for test in _filters(pattern, time, inflow) for it in inequalities(test)], time
    )
    # An open start sorts first, and only a bound on the start rules that out.
    bounds = found.latest if is_backwards else [it for it in found.earliest if it.on_start]
    origins = (whole_time(it.summands[0].expression) for it in bounds if len(it.summands) == 1)
    if not (origin := next((it for it in origins if scope.isdisjoint(mentioned(it))), None)):
        return None
    ends = tuple(
        Call("START", (it,)) for it in ((origin, time) if is_backwards else (time, origin))
    )
    usual = (starts.quantile(0.9) - starts.quantile(0.1)) * wanted / max(rows.rows, 1)
    radii = [usual / _GROWTH * _GROWTH**step for step in range(_CIRCLES)] if usual > 0 else []
    return Circles(
        Call("<=", (Call("-", ends), radius)), radii, None if source.axis == TICKS else "s"
    )


def _filters(pattern: Operator, variable: Variable, inflow: Inflow) -> Iterator[Expression]:
    """Conditions that all its solutions pass, and that have seen the variable's final value."""
    match pattern:
        case ops.Filter(operand, condition):
            if variable in inflow.surely_bound(operand):
                yield from conjuncts(condition)
            yield from _filters(operand, variable, inflow)
        case ops.Extend(first) | ops.LeftJoin(first) | ops.Minus(first):
            yield from _filters(first, variable, inflow)
        case ops.Join(operands):
            yield from (it for operand in operands for it in _filters(operand, variable, inflow))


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
