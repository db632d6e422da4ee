"""Arithmetic on dates, times of day, intervals and durations, as in XPath."""

import math
from fractions import Fraction

from fst_neo4j.functions.amounts import amount, amount_or_duration, combined
from fst_neo4j.functions.library import Environment, Undefined
from fst_neo4j.functions.numbers import number_literal
from fst_neo4j.literals.meanings import (
    DATED,
    DURATION_TYPES,
    DURATIONS,
    Kind,
    Meaning,
    from_python,
    meaning,
    period,
)
from fst_neo4j.literals.xsd_times import Moment, moment_text
from fst_neo4j.model import calendar
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.durations import NANOS_PER_SECOND, Duration
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.times import Interval, is_writable
from fst_neo4j.model.units import known_unit

POINTS = DATED | {Kind.TIME_OF_DAY}
"""What a duration can be added to."""
MOMENT_TYPES = {
    Kind.DATE_TIME: voc.DATE_TIME,
    Kind.DATE: voc.DATE,
    Kind.TIME_OF_DAY: voc.TIME_OF_DAY,
}


def with_times(sign: str, environment: Environment, left: Term, right: Term) -> Term:
    """For operands that are not both numbers or quantities."""
    a, b = environment.meaning(left), environment.meaning(right)
    if sign == "+" and b.kind in POINTS:
        a, b, right = b, a, left
    if a.kind not in POINTS:
        return _with_durations(sign, environment, left, right)
    if sign not in "+-":
        raise Undefined
    if sign == "-" and b.kind in POINTS:
        return _between(b, a)
    if a.kind is Kind.TIME and a.value.ticks:
        if b.kind is not Kind.INTEGER:
            raise Undefined
        return _moved(a.value, b.value if sign == "+" else -b.value)
    length = duration(right, environment)
    if a.kind is Kind.TIME_OF_DAY and length.kind is Kind.YEAR_MONTH:
        raise Undefined
    return _shifted(a, length.value if sign == "+" else -length.value)


def duration(argument: Term, environment: Environment) -> Meaning:
    """A duration, or an amount of time as one."""
    meant = environment.meaning(argument)
    if meant.kind in DURATIONS:
        return meant
    seconds = amount(argument, environment).converted("s").exact()
    return Meaning(Kind.DAY_TIME, Duration(0, round(seconds * NANOS_PER_SECOND)))


def duration_literal(length: Meaning) -> Literal:
    if not length.value.is_valid:
        raise Undefined
    return Literal(length.value.text(DURATION_TYPES[length.kind]), DURATION_TYPES[length.kind])


def elapsed(nanoseconds: int) -> Literal:
    return duration_literal(Meaning(Kind.DAY_TIME, Duration(0, nanoseconds)))


def moment_literal(moment: Moment, datatype: str) -> Literal:
    written = Literal(moment_text(moment, datatype), datatype)
    if meaning(written).kind is Kind.OTHER:
        raise Undefined
    return written


def interval_literal(start: int | None, end: int | None, *, ticks: bool) -> Literal:
    is_reversed = start is not None and end is not None and end < start
    if is_reversed or start is end is None or not is_writable(time := Interval(start, end, ticks)):
        raise Undefined
    return time.literal()


def _between(earlier: Meaning, later: Meaning) -> Term:
    if Kind.TIME not in (earlier.kind, later.kind):
        if earlier.kind is not later.kind:
            raise Undefined
        return elapsed(later.value.nanoseconds - earlier.value.nanoseconds)
    a, b = period(earlier), period(later)
    if not (a and b) or a.start is None or b.start is None or a.ticks != b.ticks:
        raise Undefined
    return from_python(b.start - a.start) if a.ticks else elapsed((b.start - a.start) * 1000)


def _shifted(point: Meaning, by: Duration) -> Term:
    kind, value = point
    if kind is Kind.TIME:
        return _moved(_months_later(value, by.months), by.nanoseconds // 1000)
    months = 0 if kind is Kind.TIME_OF_DAY else by.months
    step = calendar.months_later(value.local, months) - value.local
    moved = Moment.at(value.nanoseconds + step * 1000 + by.nanoseconds, value.offset)
    return moment_literal(moved, MOMENT_TYPES[kind])


def _moved(time: Interval, by: int) -> Term:
    start, end = (None if it is None else it + by for it in (time.start, time.end))
    return interval_literal(start, end, ticks=time.ticks)


def _months_later(time: Interval, months: int) -> Interval:
    """Whole months stay whole, so a month after February is all of March."""
    ends = time.start, None if time.end is None else time.end + 1
    is_whole = all(it is None or calendar.civil(it)[2:] == (1, 0, 0, 0, 0) for it in ends)
    start = None if time.start is None else calendar.months_later(time.start, months)
    end = (
        None if time.end is None else calendar.months_later(time.end + is_whole, months) - is_whole
    )
    if start is not None and end is not None and end < start:
        raise Undefined
    return Interval(start, end)


def _with_durations(sign: str, environment: Environment, left: Term, right: Term) -> Term:
    a, b = environment.meaning(left), environment.meaning(right)
    if a.kind in DURATIONS and sign in "+-":
        return _sum(a, duration(right, environment), negated=sign == "-")
    if sign == "/" and a.kind in DURATIONS and b.kind in DURATIONS:
        return _ratio(a.value, b.value)
    is_first = a.kind in DURATIONS
    length, other = (a, right) if is_first else (b, left)
    if length.kind not in DURATIONS:
        raise Undefined
    partner = amount(other, environment)
    if not partner.unit:
        if not (sign == "*" or (sign == "/" and is_first and partner.number.value)):
            raise Undefined
        return _scaled(length, partner.exact() if sign == "*" else 1 / partner.exact())
    seconds = amount_or_duration(left if is_first else right, environment)
    # People expect km/h beside kilometres, and m/s beside metres.
    timed = seconds if known_unit(partner.unit).factor == 1 else seconds.converted("h")
    return combined(sign, *((timed, partner) if is_first else (partner, timed))).literal()


def _sum(a: Meaning, b: Meaning, *, negated: bool) -> Term:
    other = -b.value if negated else b.value
    total = Duration(a.value.months + other.months, a.value.nanoseconds + other.nanoseconds)
    return duration_literal(Meaning(a.kind if a.kind is b.kind else Kind.DURATION, total))


def _ratio(a: Duration, b: Duration) -> Term:
    if b.nanoseconds and not (a.months or b.months):
        return number_literal(Kind.DECIMAL, Fraction(a.nanoseconds, b.nanoseconds))
    if b.months and not (a.nanoseconds or b.nanoseconds):
        return number_literal(Kind.DECIMAL, Fraction(a.months, b.months))
    raise Undefined


def _scaled(length: Meaning, factor: Fraction) -> Term:
    months, nanoseconds = (math.floor(it * factor + Fraction(1, 2)) for it in length.value)
    return duration_literal(Meaning(length.kind, Duration(months, nanoseconds)))
