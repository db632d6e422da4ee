"""Differences and shifts of times, in Cypher's own temporal types."""

from collections.abc import Collection
from fractions import Fraction

from fst_neo4j.compiler.cypher.build import (
    FALSE,
    TRUE,
    all_of,
    call,
    case,
    force_retry,
    infix,
    is_not_null,
    let,
    map_of,
    plus,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression, Parameter
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.functions.date_rules import zone_of
from fst_neo4j.compiler.lowering.time_arguments import is_in_reach, is_remote
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Native, Value, native
from fst_neo4j.compiler.lowering.values.number_values import Measure, exact, measure
from fst_neo4j.compiler.lowering.values.time_values import (
    NO_TIME,
    Elapsed,
    apart,
    elapsed_value,
    in_utc,
    in_zone,
    is_closed,
    length_on,
    midnight,
    span,
    truncated,
    zoned,
)
from fst_neo4j.functions import Undefined
from fst_neo4j.functions.amounts import amount_or_duration
from fst_neo4j.functions.time.time_arithmetic import duration
from fst_neo4j.functions.varieties import Variety
from fst_neo4j.literals.meanings import DATED, DURATIONS, Kind
from fst_neo4j.model.durations import MONTHS, NANOS_PER_SECOND, Duration
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.storage import END, START

# As many shifts by this as a query can hold stay short of the years that are stored folded.
_SHORT = Duration(months=12 * 10_000).mean_nanoseconds


def with_times(
    sign: str, site: Site, left: Value, right: Value, pairs: Collection[tuple[Variety, Variety]]
) -> Value | None:
    """`pairs` are the varieties of the operands for which the operator has a value."""
    mine, its = (frozenset(it.kind for it in side) for side in zip(*pairs, strict=True))
    if sign == "+" and its <= DATED:
        left, right, mine, its = right, left, its, mine
    if (
        sign == "/"
        and isinstance(left, Measure)
        and left.unit in ("m", "km")
        and isinstance(right, Elapsed)
    ):
        return _speed(left, right)
    if not mine <= DATED:
        return _of_lengths(sign, site, left, right, mine, its)
    if not (is_in_reach(site, left) and is_in_reach(site, right)):
        return None
    if its <= DATED:
        return _between(right, left, its, mine)
    if len(mine) > 1 or its & DATED:
        return None
    if Kind.TIME not in mine:
        return _shifted_moment(sign, site, left, right, min(mine), its)
    if len(left.profile.axes) > 1:
        return None
    return _shifted_interval(sign, site, left, right, its)


def _speed(distance: Measure, time: Elapsed) -> Value:
    """What Neo4j measured is a float to begin with."""
    unit, size = ("s", 1) if distance.unit == "m" else ("h", 3600)
    count = time.facet(storage.VALUE)
    count = infix(count, "/", size) if size > 1 else count
    speed = when(
        infix(time.carrier, "<>", NO_TIME), infix(distance.facet(storage.MAGNITUDE), "/", count)
    )
    return measure(speed, f"{distance.unit}/{unit}")


def _between(
    earlier: Value, later: Value, first: frozenset[Kind], second: frozenset[Kind]
) -> Value | None:
    if Kind.TIME not in first | second:
        is_alike = [all_of(earlier.is_kind(it), later.is_kind(it)) for it in sorted(first)]
        length = apart(DATES, earlier.facet(storage.VALUE), later.facet(storage.VALUE))
        return elapsed_value(case(*((it, length) for it in is_alike)))
    axes = earlier.profile.axes | later.profile.axes
    if len(axes) > 1 or {Kind.TIME} not in (earlier.kinds & DATED, later.kinds & DATED):
        return None
    [axis] = axes
    closed = all_of(is_closed(earlier, START, axis), is_closed(later, START, axis))
    return length_on(axis, when(closed, apart(axis, earlier.facet(START), later.facet(START))))


def _constant_length(site: Site, value: Value) -> Duration | None:
    if not isinstance(value, Constant):
        return None
    try:
        length: Duration = duration(value.term, site.context.environment).value
    except Undefined:
        return None
    return length if abs(length.mean_nanoseconds) <= _SHORT else None


def _length(site: Site, value: Value, kinds: frozenset[Kind]) -> Expression | None:
    """A Cypher duration, null where the value is none. Only a constant's may have months."""
    if (length := _constant_length(site, value)) is not None:
        seconds, rest = divmod(length.nanoseconds, NANOS_PER_SECOND)
        parts = {"months": length.months, "seconds": seconds, "nanoseconds": rest}
        given = {name: Parameter(name, it) for name, it in parts.items() if it or name != "months"}
        return call("duration", map_of(**given))
    if (
        isinstance(value, Constant)
        or site.context.compilation.safe_mode
        or not _has_fixed_length(value, kinds)
    ):
        return None
    if isinstance(value, Elapsed):
        return value.carrier
    whole, more = value.facet(storage.SECONDS), value.facet(storage.NANOSECONDS)
    return when(is_not_null(whole), call("duration", map_of(seconds=whole, nanoseconds=more)))


def _has_fixed_length(value: Value, kinds: frozenset[Kind]) -> bool:
    return kinds <= DURATIONS and not value.profile.may_measure(MONTHS)


def _moved(instant: Expression, sign: str, by: Expression, length: Value) -> Expression:
    moved = infix(instant, sign, by)
    if isinstance(length, Constant):
        return moved
    return let(moved, lambda it: case((is_remote(it), force_retry(it)), default=it), "moved")


def _shifted_moment(
    sign: str, site: Site, moment: Value, length: Value, kind: Kind, kinds: frozenset[Kind]
) -> Value | None:
    constant = _constant_length(site, length)
    by = _length(site, length, kinds)
    if by is None:
        return None
    instant = when(moment.is_kind(kind), moment.facet(storage.VALUE))
    if isinstance(moment, Native) and constant is not None and not constant.nanoseconds % 1000:
        return native(kind, infix(instant, sign, by))
    zone = site.block.column(zone_of(moment), "zone")
    if kind is Kind.DATE_TIME and not (constant and constant.months):
        return zoned(kind, _moved(instant, sign, by, length), zone)
    local = _moved(in_zone(instant, zone), sign, by, length)
    moved = midnight(local) if kind is Kind.DATE else in_utc(local)
    is_known = all_of(is_not_null(instant), is_not_null(by) if constant is None else TRUE)
    return zoned(kind, when(is_known, moved), zone)


def _shifted_interval(
    sign: str, site: Site, time: Value, length: Value, kinds: frozenset[Kind]
) -> Value | None:
    [axis] = time.profile.axes
    constant = _constant_length(site, length)
    if axis == TICKS:
        if not (isinstance(length, Constant) and length.profile.digits < 10):
            return None
        by: Expression | None = length.facet(storage.VALUE)
    elif constant and constant.months:
        return None
    else:
        by = _length(site, length, kinds)
    if by is None:
        return None

    def moved(facet: str) -> Expression:
        end = _moved(time.facet(facet), sign, by, length)
        if axis == DATES and (constant is None or constant.nanoseconds % 1000):
            end = truncated("microsecond", end)
        return case((is_closed(time, facet, axis), end), default=time.facet(facet))

    is_known = TRUE if isinstance(length, Constant) else is_not_null(by)
    is_interval = all_of(time.bound, time.is_kind(Kind.TIME), is_known)
    return span(axis, moved(START), moved(END), only_if=is_interval)


def _of_lengths(
    sign: str, site: Site, left: Value, right: Value, mine: frozenset[Kind], its: frozenset[Kind]
) -> Value | None:
    if sign == "/" and not site.context.compilation.safe_mode:
        a, b = _nanoseconds(site, left, mine), _nanoseconds(site, right, its)
        if a is None or b is None:
            return None
        return exact((when(infix(b, "<>", 0), times(a, call("sign", b))), call("abs", b)), FALSE)
    is_day_time = its == {Kind.DAY_TIME} or (isinstance(right, Constant) and not its & DURATIONS)
    if sign not in "+-" or mine != {Kind.DAY_TIME} or not is_day_time:
        return None
    a, b = _length(site, left, mine), _length(site, right, its)
    return None if a is None or b is None else elapsed_value(infix(a, sign, b))


def nanoseconds_in(site: Site, value: Constant) -> int | None:
    """None unless it is an amount of time that is a whole number of them."""
    try:
        amount = amount_or_duration(value.term, site.context.environment).converted("ns")
        count = Fraction(amount.number.value)
    except (Undefined, ValueError, OverflowError):
        return None
    is_exact = amount.number.kind is Kind.DECIMAL and count.denominator == 1
    return int(count) if is_exact and abs(count) < 2**62 * NANOS_PER_SECOND else None


def _nanoseconds(site: Site, value: Value, kinds: frozenset[Kind]) -> Expression | None:
    if isinstance(value, Constant):
        count = nanoseconds_in(site, value)
        return None if count is None or abs(count) >= 2**62 else Parameter("nanoseconds", count)
    if not _has_fixed_length(value, kinds):
        return None
    seconds, rest = value.facet(storage.SECONDS), value.facet(storage.NANOSECONDS)
    return site.block.column(plus(times(seconds, NANOS_PER_SECOND), rest), "nanoseconds")
