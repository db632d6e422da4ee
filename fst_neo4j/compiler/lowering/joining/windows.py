"""The range in which a time must start, or a number lie, to fit a window."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from fst_neo4j.compiler.algebra import expressions as algebra
from fst_neo4j.compiler.algebra.physical import Bound, Window
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    TRUE,
    all_of,
    call,
    case,
    extreme,
    infix,
    item,
    let,
    map_of,
    negation,
    plus,
    times,
)
from fst_neo4j.compiler.cypher.tree import Expression, Parameter
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import shared
from fst_neo4j.compiler.lowering.late_binding import bound_late
from fst_neo4j.compiler.lowering.space.computed_lengths import in_floats
from fst_neo4j.compiler.lowering.time_arguments import is_tick, time_argument
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.number_values import measure
from fst_neo4j.compiler.lowering.values.time_values import is_closed, open_end, span
from fst_neo4j.errors import FstError
from fst_neo4j.literals.meanings import DATED, DURATIONS, NUMBERS, Kind
from fst_neo4j.model.durations import MONTHS
from fst_neo4j.model.times import TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.storage import END, START

# A bound is moved outwards by this share of each summand, and these seconds, for all rounding.
_SHARE, _SECONDS = 1e-12, 2e-6
# A date that is shifted stays a whole day, and a month's length is only its mean.
_DAY, _MONTHS_OFF = 86_400, 7 * 86_400
_FARTHEST = 1e16
"""Seconds by which any stored time can be moved, and still be one of Neo4j's."""
ENDLESS = 1e30
BANDED_NUMBERS = NUMBERS - {Kind.FLOAT}
"""Sums of single floats are rounded by more than a bound is moved."""
_LENGTHS = DURATIONS | {Kind.QUANTITY}


class Scale(NamedTuple):
    """What is sought."""

    axis: str
    """Numbers count as ticks."""
    kinds: frozenset[Kind]


def limit_of(
    site: Site, window: Window, scale: Scale, facet: str, reach: Expression | float = 0
) -> Expression:
    """The earliest (`START`) or latest (`END`) start of a time that is no longer than `reach`."""
    found = []
    for bound in window.earliest if facet == START else window.latest:
        lower = partial(_instant, scale, facet, 0 if bound.on_start else reach)
        found.append(site.block.column(bound_late(site, bound, lower), facet))
    tightest = extreme(">" if facet == START else "<", found or [_widest(facet, scale)])
    if NULL not in found:
        return site.block.column(tightest, facet)
    # A comparison with a plain null would be folded away, and leave the index nothing to seek.
    site.block.add(tree.With(((NULL, nothing := tree.Name(facet)),)))
    return nothing


def _widest(facet: str, scale: Scale) -> Expression:
    if scale.axis == TICKS:
        return tree.Constant(math.inf if facet == END else -math.inf)
    return open_end(facet, scale.axis)


def _instant(
    scale: Scale, facet: str, reach: Expression | float, site: Site, bound: Bound
) -> Expression:
    """The lowest (`START`) or highest (`END`) that the bound's sum may be, less the reach.

    It is null where a summand has no value, and an open end where Cypher cannot tell.
    """
    # The notes on an answer are about the query's own expressions.
    known = len(site.context.builder.evaluated)
    summands = [(it.sign, _value(site, it.expression, scale)) for it in bound.summands]
    del site.context.builder.evaluated[known:]
    if not all(value.kinds for _, value in summands):
        return NULL
    if len(summands) == 1 and reach == 0 and not bound.is_loose:
        [(sign, time)] = summands
        if sign == 1 and time.kinds <= DATED and time.profile.axes == {scale.axis}:
            return time.facet(facet)
    add = _on_ticks if scale.axis == TICKS else _on_dates
    return add(summands, facet, reach, scale) or _widest(facet, scale)


def _value(site: Site, summand: algebra.Expression, scale: Scale) -> Value:
    if scale.axis != TICKS and (seconds := in_floats(site, summand, "s")) is not None:
        return measure(seconds, "s")
    value = site.argument(summand)
    if not scale.kinds <= DATED or (scale.axis == TICKS and value.kinds <= NUMBERS):
        return value
    if value.profile.remembers:
        return site.with_unit(value)
    if value.kinds <= DATED or value.kinds & _LENGTHS:
        return value
    # A text, a year or a resource. Where the comparison does not read it as a time, it never holds.
    try:
        found = time_argument(site, summand)
    except FstError:
        return value
    if found.listed is None:
        return found.each
    if (scale.axis == TICKS and value.kinds & NUMBERS) or found.each.profile.remote:
        return value
    count, only = call("size", found.listed), found.each.over(item(found.listed, 0))
    is_on_axis = infix(
        is_tick(only.facet(START), found.axes), "=", TRUE if scale.axis == TICKS else FALSE
    )
    is_one = all_of(infix(count, "=", 1), is_on_axis)
    start, end = (
        case((is_one, only.facet(it)), default=open_end(it, scale.axis)) for it in (START, END)
    )
    return shared(site.block, span(scale.axis, start, end, only_if=infix(count, ">", 0)))


def _on_ticks(
    summands: Sequence[tuple[int, Value]], facet: str, reach: Expression | float, scale: Scale
) -> Expression | None:
    outwards, parts = 1 if facet == END else -1, []
    for sign, value in summands:
        if value.kinds <= DATED and value.profile.axes == {TICKS}:
            number = value.facet(END if sign == outwards else START)
        elif value.kinds <= BANDED_NUMBERS and not value.profile.remembers:
            number = value.facet(storage.VALUE)
        else:
            return None
        parts.append(_widened(number, sign, outwards))
    # A time meets one that starts a tick later, and an integer may be read as a time.
    step = outwards if scale.kinds & {Kind.TIME, Kind.INTEGER} else 0
    return infix(plus(*parts, step), "-", reach)


def _on_dates(
    summands: Sequence[tuple[int, Value]], facet: str, reach: Expression | float, scale: Scale
) -> Expression | None:
    # A plain number that is added to a date gives no value, so any bound will do for it.
    lengths = [(sign, it) for sign, it in summands if it.kinds <= _LENGTHS | NUMBERS]
    match [(sign, it) for sign, it in summands if not it.kinds <= _LENGTHS | NUMBERS]:
        case [(1, time)] if time.kinds <= DATED and time.profile.axes == {scale.axis}:
            if time.profile.remote:
                return None
        case _:
            return None
    outwards = 1 if facet == END else -1
    has_dates = Kind.DATE in time.kinds | scale.kinds
    slack = _SECONDS + sum(
        _DAY * has_dates + _MONTHS_OFF * it.profile.may_measure(MONTHS) for _, it in lengths
    )
    fixed = outwards * slack - (reach if isinstance(reach, int | float) else 0)
    varying = [] if isinstance(reach, int | float) else [infix(0, "-", reach)]
    for sign, length in lengths:
        if isinstance(length, Constant):
            seconds = length.record[storage.VALUE]
            fixed += sign * seconds + outwards * abs(seconds) * _SHARE
        else:
            varying.append(_widened(length.facet(storage.VALUE), sign, outwards))
    if not abs(fixed) < _FARTHEST:
        return None
    whole = math.ceil(fixed * 1e6) if facet == END else math.floor(fixed * 1e6)
    instant, widest = time.facet(facet), open_end(facet, scale.axis)

    def moved(by: Expression) -> Expression:
        is_open = negation(is_closed(time, facet, scale.axis))
        return case((is_open, widest), default=plus(instant, call("duration", by)))

    if not varying:
        return moved(
            Parameter(
                "shift", dict(zip(("seconds", "microseconds"), divmod(whole, 10**6), strict=True))
            )
        )

    def if_in_reach(seconds: Expression) -> Expression:
        size = call("abs", seconds)
        return case(
            (infix(size, "<", _FARTHEST), moved(map_of(seconds=seconds))),
            (infix(size, ">=", _FARTHEST), widest),
        )

    return let(plus(Parameter("shift", fixed), *varying), if_in_reach, "seconds")


def _widened(number: Expression, sign: int, outwards: int) -> Expression:
    def wider(it: Expression) -> Expression:
        return plus(times(it, float(sign)), times(call("abs", it), outwards * _SHARE))

    return let(call("toFloat", number), wider)
