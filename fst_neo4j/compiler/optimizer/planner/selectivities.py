"""Guesses the share of solutions that some conditions keep."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from fst_neo4j.compiler.algebra.analysis import contains, mentioned, rewrite, substituted
from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Exists,
    Expression,
    LateBound,
    Membership,
    Variable,
    conjuncts,
)
from fst_neo4j.compiler.algebra.physical import Nearness, Radius, Summand, Window
from fst_neo4j.compiler.implications import folded, implied_ranges, nearness
from fst_neo4j.compiler.inequalities import inequalities, whole_time
from fst_neo4j.compiler.optimizer.planner.estimates import FEWEST, Column
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.errors import FstError
from fst_neo4j.functions import Undefined
from fst_neo4j.functions.amounts import as_quantity
from fst_neo4j.functions.time.time_functions import times_in
from fst_neo4j.geometry.allen import ends
from fst_neo4j.geometry.sphere import Box, box_around
from fst_neo4j.literals.meanings import DURATIONS, NUMBERS, Kind
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.schema.keys import encode, key_of
from fst_neo4j.schema.statistics import Spread

Columns = Mapping[Variable, Column]

_SOME, _NEARLY_ALL = 1 / 3, 0.9
_NEAR = 0.01
"""The share of pairs that are near each other, where nothing is known of their places."""
_VALUES_OF_A_TAIL = 1000
_UNKNOWN = Column(100)


class _Difference(NamedTuple):
    """The start or value of `later`, less that of `earlier` if there is one."""

    later: Variable
    earlier: Variable | None = None


def selectivity(conditions: Iterable[Expression], columns: Columns, info: QueryInfo) -> float:
    """Bounds on one value, or on one difference, make one range. The rest are independent."""
    ranges: dict[_Difference, tuple[float, float]] = {}
    share = 1.0
    for condition in conditions:
        for part in _readable(condition, columns, info):
            if (equal := _of_equality(part, columns)) is not None:
                share *= equal
            elif near := nearness(info.environment, part):
                share *= share_near(near, columns, info)
            elif bounds := _bounds(part, columns, info):
                for difference, low, high in bounds:
                    least, most = ranges.get(difference, (low, high))
                    ranges[difference] = max(least, low), min(most, high)
            else:
                share *= _guess(part, columns, info)
    for difference, (low, high) in ranges.items():
        share *= _share_between(difference, low, high, columns)
    return max(share, FEWEST**2)


def share_within(
    window: Window, conditions: list[Expression], columns: Columns, info: QueryInfo
) -> float:
    """For the conditions that make the window. One that has two sides is seldom wide."""
    share = selectivity(conditions, columns, info)
    is_vague = any(not columns.get(it, _UNKNOWN).values for it in mentioned((window, *conditions)))
    is_vague |= any(len(mentioned(it)) > 1 for it in (*window.earliest, *window.latest))
    return min(share, _NEAR) if is_vague and window.earliest and window.latest else share


def _readable(condition: Expression, columns: Columns, info: QueryInfo) -> list[Expression]:
    """With the values of parameters, and the definitions of variables, in their places."""
    if isinstance(condition, LateBound):
        if condition.is_prefilter:
            return []
        condition = condition.condition.expression

    def defined(node: Any) -> Any:
        return columns.get(node, _UNKNOWN).definition or node if type(node) is Variable else node

    if not contains(condition, Exists):
        condition = rewrite(condition, defined)
        condition = substituted(condition, info.arguments) if info.arguments else condition
    if isinstance(condition, Membership):
        return implied_ranges(condition, info.threshold) or [condition]
    return conjuncts(condition)


def _of_equality(condition: Expression, columns: Columns) -> float | None:
    match condition:
        case Call("=" | "SAMETERM", (Variable() as a, Variable() as b)):
            return 1 / max(1, *(columns.get(it, _UNKNOWN).distinct for it in (a, b)))
        case Call(
            "=" | "SAMETERM",
            (Variable() as variable, constant) | (constant, Variable() as variable),
        ) if isinstance(constant, Term):
            return columns.get(variable, _UNKNOWN).share_of(key_of(encode(constant)))
        case Call("IN", (tested, *listed)):
            shares = (_of_equality(Call("=", (tested, it)), columns) for it in listed)
            return min(1.0, sum(1 / _UNKNOWN.distinct if it is None else it for it in shares))
    return None


def _guess(condition: Expression, columns: Columns, info: QueryInfo) -> float:
    match condition:
        case Call("!", (negated,)):
            return max(1 - selectivity([negated], columns, info), 1 - _NEARLY_ALL)
        case Call("||", options):
            return 1 - math.prod(1 - selectivity([it], columns, info) for it in options)
        case Call("="):
            known = (columns.get(it, _UNKNOWN).distinct for it in mentioned(condition))
            return 1 / math.sqrt(max((1, *known)))
        case Call("!=" | "BOUND"):
            return _NEARLY_ALL
    return _SOME


def _bounds(
    condition: Expression, columns: Columns, info: QueryInfo
) -> list[tuple[_Difference, float, float]]:
    """The lowest and highest value that the condition allows to a difference."""
    bounds = []
    for it in inequalities(condition):
        with suppress(FstError, Undefined, OverflowError, ValueError):
            bounds.append(_solved(it.summands, columns, info))
    return bounds


def _solved(
    summands: tuple[Summand, ...], columns: Columns, info: QueryInfo
) -> tuple[_Difference, float, float]:
    """Raises Undefined for anything but one variable, or the difference of two."""
    stated = [(it.sign, whole_time(it.expression)) for it in summands if mentioned(it)]
    found = [(sign, it, columns.get(it, _UNKNOWN)) for sign, it in stated if type(it) is Variable]
    if len(found) < len(stated) or not all(column.values for _, _, column in found):
        raise Undefined
    is_time = any(column.length is not None for _, _, column in found)
    spare = sum(column.length or 0 for sign, _, column in found if sign < 0)
    for it in summands:
        if not mentioned(it):
            least, most = _extent(folded(info.environment, it.expression), info, is_time=is_time)
            spare -= least if it.sign > 0 else -most
    match sorted(found, key=lambda it: it[1].name):
        case [(sign, variable, _)]:
            difference = _Difference(variable)
        case [(sign, variable, _), (opposite, other, _)] if sign != opposite:
            difference = _Difference(variable, other)
        case _:
            raise Undefined
    return (difference, -math.inf, spare) if sign > 0 else (difference, -spare, math.inf)


def _extent(constant: Term, info: QueryInfo, *, is_time: bool) -> tuple[float, float]:
    """On the scale of the histograms."""
    environment = info.environment
    kind, value = environment.meaning(as_quantity(environment, constant) if is_time else constant)
    if kind is Kind.QUANTITY:
        number = float(value.amount)
    elif kind in DURATIONS:
        number = value.mean_nanoseconds / 1e9
    elif kind in NUMBERS and (environment.ticks or not is_time):
        number = float(value)
    else:
        [time] = times_in(constant, environment.crs, ticks=environment.ticks).times
        start, end = (it / (1 if time.ticks else SECOND) for it in ends(time))
        return start, end
    return number, number


def _share_between(difference: _Difference, low: float, high: float, columns: Columns) -> float:
    later = columns[difference.later]
    earlier = columns[difference.earlier] if difference.earlier else None
    assert later.values
    if earlier and earlier.values:
        share = earlier.values.share_of_pairs(later.values, low, high)
    else:
        share = later.values.share_between(low, high)
    # A narrow range holds at least one value, but the values of a tail are rarer than most.
    least = 1 / max(later.distinct, 1 if math.isfinite(high - low) else _VALUES_OF_A_TAIL)
    return max(share, least) if share <= 1 else 1.0


def share_near(near: Nearness, columns: Columns, info: QueryInfo) -> float:
    """The share of pairs in which the box around one place holds the other."""
    crs, km = info.environment.crs, near.km or 0.0
    if isinstance(km, Radius):
        lengths = columns.get(km.length, _UNKNOWN).values if type(km.length) is Variable else None
        if not lengths:
            return _NEAR
        km = lengths.quantile(0.65) * km.km
    first, second = (_whereabouts(it, columns, crs) for it in (near.first, near.second))
    if isinstance(second, Spread):
        first, second = second, first
    if not isinstance(first, Spread) or second is None:
        return _NEAR if first or second or near.km else _NEAR / 10
    if isinstance(second, Spread):
        if near.km is None:
            return _NEAR
        y = first.ys.quantile(0.5)
        _, _, across, north = box_around((0, y, 0, y), km, crs)
        sideways = first.xs.share_of_pairs(second.xs, -across, across)
        return max(sideways * first.ys.share_of_pairs(second.ys, y - north, north - y), FEWEST)
    west, south, east, north = box_around(second, km, crs)
    sideways = first.xs.share_between(min(west, east), max(west, east))
    return max(
        (sideways if west <= east else 1 - sideways) * first.ys.share_between(south, north), FEWEST
    )


def _whereabouts(place: Expression, columns: Columns, crs: str) -> Spread | Box | None:
    if isinstance(place, Literal):
        with suppress(FstError):
            if found := as_place(place, crs):
                return found.box or (found.x, found.y, found.x, found.y)
    match mentioned(place):
        case [variable]:
            return columns.get(variable, _UNKNOWN).places
    return None
