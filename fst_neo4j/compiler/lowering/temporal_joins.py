"""Temporal joins: each row seeks the times whose starts lie in a range.

Neo4j uses a range index for each row only if the bounds are variables that a subquery imports.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from fst_neo4j.compiler.algebra import expressions as algebra
from fst_neo4j.compiler.algebra.physical import Bound, TemporalJoin, TimeSource
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    TRUE,
    all_of,
    call,
    case,
    coalesce,
    extreme,
    infix,
    let,
    map_of,
    plus,
    prop,
    times,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, merged
from fst_neo4j.compiler.lowering.late_binding import bound_late
from fst_neo4j.compiler.lowering.space.seeks import Search, seek
from fst_neo4j.compiler.lowering.time_arguments import time_argument
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.time_values import open_end
from fst_neo4j.errors import FstError
from fst_neo4j.literals.meanings import DATED, DURATIONS, NUMBERS, RESOURCES, Kind
from fst_neo4j.model.durations import MONTHS
from fst_neo4j.model.times import TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.reaches import OPEN_REACH
from fst_neo4j.schema.storage import END, REACH, START

# A bound is moved outwards by this share of each summand, and these seconds, for all rounding.
_SHARE, _SECONDS = 1e-12, 2e-6
# A date that is shifted stays a whole day, and a month's length is only its mean.
_DAY, _MONTHS_OFF = 86_400, 7 * 86_400
_FARTHEST = 1e16
"""Seconds by which any stored time can be moved, and still be one of Neo4j's."""
_ENDLESS = 1e30
_LENGTHS = DURATIONS | {Kind.QUANTITY}


def lower_temporal_join(
    context: Context, join: TemporalJoin, block: Block, bindings: Scope
) -> Solutions:
    solutions, source = context.lower(join.left, block, bindings), join.source
    seen = Solutions({**only(bindings, join.correlated), **solutions.scope})

    def limit(block: Block, facet: str, reach: Expression | float = 0) -> Expression:
        found = []
        for bound in join.window.earliest if facet == START else join.window.latest:
            lower = partial(_instant, source, facet, 0 if bound.on_start else reach)
            found.append(block.column(bound_late(Site(context, block, seen), bound, lower), facet))
        widest = open_end(facet, source.axis)
        return block.column(extreme(">" if facet == START else "<", found or [widest]), facet)

    latest = limit(block, END)
    has_outliers = source.outliers and not all(it.on_start for it in join.window.earliest)

    def usual(block: Block) -> Search:
        earliest = limit(block, START, _ENDLESS if source.reach == OPEN_REACH else source.reach)

        def test(held: Expression) -> Expression:
            is_usual = infix(coalesce(prop(held, REACH), 0), "<=", Parameter("reach", source.reach))
            return all_of(_starts_in(held, earliest, latest), is_usual if has_outliers else TRUE)

        return Search(test, (START,))

    def long(block: Block) -> Search:
        reach = Name("reach")
        block.add(tree.Unwind(Parameter("reaches", list(source.outliers)), reach))
        earliest = limit(
            block, START, case((infix(reach, "=", OPEN_REACH), _ENDLESS), default=reach)
        )

        def test(held: Expression) -> Expression:
            return all_of(infix(prop(held, REACH), "=", reach), _starts_in(held, earliest, latest))

        return Search(test, (REACH, START))

    searches = (usual, long) if has_outliers else (usual,)
    return merged(block, solutions, seek(context, join.right, source, searches, block, bindings))


def _starts_in(held: Expression, earliest: Expression, latest: Expression) -> Expression:
    start = prop(held, START)
    return all_of(infix(start, ">=", earliest), infix(start, "<=", latest))


def _instant(
    source: TimeSource, facet: str, reach: Expression | float, site: Site, bound: Bound
) -> Expression:
    """The lowest (`START`) or highest (`END`) that the bound's sum may be, less the reach.

    It is null where a summand has no value, and an open end where Cypher cannot tell.
    """
    # The notes on an answer are about the query's own expressions.
    known = len(site.context.builder.evaluated)
    summands = [(it.sign, _value(site, it.expression, source.axis)) for it in bound.summands]
    del site.context.builder.evaluated[known:]
    if not all(value.kinds for _, value in summands):
        return NULL
    add = _on_ticks if source.axis == TICKS else _on_dates
    return add(summands, facet, reach, source) or open_end(facet, source.axis)


def _value(site: Site, summand: algebra.Expression, axis: str) -> Value:
    value = site.argument(summand)
    if isinstance(value, Constant) and not value.kinds & {*DATED, *_LENGTHS, *RESOURCES}:
        if value.profile.remembers:
            return site.with_unit(value)
        # A text or a year. Where the comparison does not read it as a time, it never holds.
        if axis != TICKS or not value.kinds & NUMBERS:
            with suppress(FstError):
                found = time_argument(site, value.term)
                return found.each if found.listed is None else value
    return value


def _on_ticks(
    summands: Sequence[tuple[int, Value]], facet: str, reach: Expression | float, _: TimeSource
) -> Expression | None:
    outwards, parts = 1 if facet == END else -1, []
    for sign, value in summands:
        if value.kinds <= DATED and value.profile.axes == {TICKS}:
            number = value.facet(END if sign == outwards else START)
        elif value.kinds <= NUMBERS and not value.profile.remembers:
            number = value.facet(storage.VALUE)
        else:
            return None
        parts.append(_widened(number, sign, outwards))
    return infix(plus(*parts, outwards), "-", reach)


def _on_dates(
    summands: Sequence[tuple[int, Value]], facet: str, reach: Expression | float, source: TimeSource
) -> Expression | None:
    lengths = [(sign, it) for sign, it in summands if it.kinds <= _LENGTHS]
    match [(sign, it) for sign, it in summands if not it.kinds <= _LENGTHS]:
        case [(1, time)] if time.kinds <= DATED and time.profile.axes == {source.axis}:
            if time.profile.remote:
                return None
        case _:
            return None
    outwards = 1 if facet == END else -1
    has_dates = Kind.DATE in time.kinds or (source.profile and Kind.DATE in source.profile.kinds)
    slack = _SECONDS + sum(
        _DAY * bool(has_dates) + _MONTHS_OFF * it.profile.may_measure(MONTHS) for _, it in lengths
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
    instant, widest = time.facet(facet), open_end(facet, source.axis)

    def moved(by: Expression) -> Expression:
        return case(
            (infix(instant, "=", widest), widest), default=plus(instant, call("duration", by))
        )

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
