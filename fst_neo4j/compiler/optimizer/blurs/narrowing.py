"""The sharp conditions that a blurred comparison implies, by which an index finds its rows."""

import math
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.blurred import DISJOINT, Comparison, split_blur
from fst_neo4j.compiler.algebra.expressions import Call, Expression
from fst_neo4j.compiler.implications import nearness
from fst_neo4j.compiler.optimizer.blurs.blur_sources import Sources, is_known
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.errors import DataError
from fst_neo4j.functions.blur_functions import BLUR, BOXES, RADIUS, REACH
from fst_neo4j.functions.time.time_arithmetic import elapsed
from fst_neo4j.functions.time.time_functions import times_in
from fst_neo4j.literals.meanings import from_python
from fst_neo4j.model.durations import NANOS_PER_SECOND
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.times import DATES, TICKS, is_writable, widened

# How a time lies to a widened constant, if that stands on the right of the sign, or on its left.
_WIDENED = {"<": "<=", "<=": "<=", ">": ">=", ">=": ">=", "AT": "AT"}
_WIDENED |= {"=": "DURING", "DURING": "DURING"}
_CONVERSES = {"<": ">=", "<=": "from", ">": "<=", ">=": "until", "AT": "AT"}
_CONVERSES |= {"=": "DURING", "DURING": "AT"}


def narrowing(
    compared: Comparison, share: float, sources: Sources, info: QueryInfo
) -> list[Expression]:
    """They hold wherever the comparison fails by no more than this share of the bands."""
    if compared.is_spatial:
        return _of_places(compared, share, sources, info)
    return list(filter(None, [_of_times(compared, share, sources, info)]))


def _of_places(
    compared: Comparison, share: float, sources: Sources, info: QueryInfo
) -> list[Expression]:
    """By the largest blur, either side can be sought. By each row's own, the other side can."""
    if compared.relation in (DISJOINT, ">", ">="):
        return []
    bounds = [(it, sources.of_place(it)) for it in (compared.first, compared.second)]
    distance = Call("DISTANCE", tuple(split_blur(it)[0] for it, _ in bounds))
    limit: float | Expression = 0.0
    if compared.limit is not None:
        if not (near := nearness(info.environment, Call("<=", (distance, compared.limit)))):
            return []
        limit = near.km if isinstance(near.km, float) else compared.limit

    def within(by_row: bool) -> Expression:
        lengths = [limit]
        for it, bound in bounds:
            is_stored = bool(bound) and split_blur(it)[0] is it
            is_read = not is_known(bound) or (by_row and is_stored)
            lengths.append(
                Call(RADIUS, (it, from_python(share))) if is_read else bound.of_place(share)
            )
        fixed = Quantity(
            Decimal(repr(sum(it for it in lengths if isinstance(it, float)) + 0.0)), "km"
        )
        computed = [it for it in lengths if not isinstance(it, float)]
        reach = Call(REACH, (fixed.literal(), *computed)) if computed else fixed.literal()
        return Call(BOXES, (Call("<=", (distance, reach)),))

    is_join = all(map(mentioned, distance.arguments))
    return list(dict.fromkeys([within(False), within(is_join)]))


def _of_times(
    compared: Comparison, share: float, sources: Sources, info: QueryInfo
) -> Expression | None:
    sign, first, second, _ = compared
    bounds = [sources.of(it).blurs.of_times for it in (first, second)]
    a, b = split_blur(first)[0], split_blur(second)[0]
    if not all(map(is_known, bounds)):
        return _by_computed_radius(compared, sources)
    amount = sum(it.of_time(share) for it in bounds)
    if isinstance(a, Literal):
        return None if isinstance(b, Literal) else _beside(b, _CONVERSES[sign], a, amount, info)
    if isinstance(b, Literal):
        return _beside(a, _WIDENED[sign], b, amount, info)
    if len(info.axes) != 1 or not any(sources.of(it).is_statement_time for it in (a, b)):
        return None
    whole = math.ceil(amount) + 1
    length = from_python(whole) if TICKS in info.axes else elapsed(whole * NANOS_PER_SECOND)
    if sign in ("AT", "DURING", "="):
        return Call("<=", (Call("GAP", (a, b)), length))
    bound, earlier, later = ("TIME <=", "-", "+") if sign[0] == "<" else ("TIME >=", "+", "-")
    if sources.of(a).is_statement_time:
        return Call(bound, (Call(earlier, (a, length)), b))
    return Call(bound, (a, Call(later, (b, length))))


def _by_computed_radius(compared: Comparison, sources: Sources) -> Expression | None:
    sign, first, second, _ = compared
    for one, other in ((first, second), (second, first)):
        is_computed = isinstance(one, Call) and one.function == BLUR
        if is_computed and sign in ("AT", "DURING", "=") and not sources.of(other).blurs:
            assert isinstance(one, Call)
            # GAP counts an end as the next second, and so is never the longer.
            return Call("<=", (Call("GAP", (split_blur(one)[0], other)), one.arguments[-1]))
    return None


def _beside(
    time: Expression, sign: str, constant: Literal, amount: float, info: QueryInfo
) -> Expression | None:
    crs = info.environment.literal_crs
    with suppress(DataError):
        match times_in(constant, crs, ticks=info.environment.ticks).times:
            case [period] if info.axes <= {TICKS if period.ticks else DATES}:
                wide = widened(period, amount)
                if sign in ("from", "until"):
                    sign, wide = (
                        "AT",
                        replace(wide, end=None) if sign == "from" else replace(wide, start=None),
                    )
                if is_writable(wide) and (wide.start, wide.end) != (None, None):
                    return Call(f"TIME {sign}", (time, wide.literal()))
    return None
