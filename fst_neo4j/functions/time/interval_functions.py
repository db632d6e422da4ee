"""What is computed from times. An argument may be several times, as a point set is."""

from collections.abc import Iterator
from functools import partial
from itertools import product

from fst_neo4j.errors import DataError, QueryError, quoted
from fst_neo4j.functions.library import Environment, Undefined, function, of_kind
from fst_neo4j.functions.time.time_arithmetic import elapsed, interval_literal, moment_literal
from fst_neo4j.functions.time.time_functions import times_in
from fst_neo4j.geometry.allen import ends, mixed_axes
from fst_neo4j.literals.meanings import Kind, from_python
from fst_neo4j.literals.track_text import track_in
from fst_neo4j.literals.xsd_times import Moment
from fst_neo4j.model import calendar
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.durations import stop_of
from fst_neo4j.model.terms import Term
from fst_neo4j.model.times import Interval, common_time

Times = tuple[Interval, ...]
"""At least one."""

PERIOD_MONTHS = {"year": 12, "quarter": 3, "month": 1}
PERIOD_LENGTHS = {
    "week": 7 * calendar.DAY,
    "day": calendar.DAY,
    "hour": calendar.HOUR,
    "minute": calendar.MINUTE,
}
_A_MONDAY = calendar.midnight(2001)


def times(argument: Term, environment: Environment) -> Times:
    try:
        found = times_in(argument, environment.literal_crs, ticks=environment.ticks).times
    except DataError:
        raise Undefined from None
    if not found:
        raise Undefined
    return tuple(found)


def lasting(argument: Term, environment: Environment) -> Times:
    """As `times`, but a track is its pieces and not its span."""
    track = track_in(argument, environment.literal_crs)
    return track.periods if track else times(argument, environment)


def _counts_ticks(*arguments: Times) -> bool:
    first, *others = (time for each in arguments for time in each)
    for other in others:
        if other.ticks != first.ticks:
            raise mixed_axes(first, other)
    return first.ticks


def _first_start(of: Times) -> int | None:
    return min(of, key=lambda it: ends(it)[0]).start


def _last_end(of: Times) -> int | None:
    return max(of, key=lambda it: ends(it)[1]).end


def _length(count: int, *, ticks: bool) -> Term:
    return from_python(count) if ticks else elapsed(count * 1000)


def united(parts: Times) -> Iterator[Interval]:
    """In order, with those that share a moment made one."""
    current, *others = sorted(parts, key=ends)
    for part in others:
        if ends(part)[0] > ends(current)[1]:
            yield current
            current = part
        else:
            current = Interval(current.start, _last_end((current, part)), part.ticks)
    yield current


def instant(name: str, of: Times) -> Term | None:
    ticks, found = _counts_ticks(of), _first_start(of) if name == "START" else _last_end(of)
    if found is None:
        return None
    return from_python(found) if ticks else moment_literal(Moment(found, 0), voc.DATE_TIME)


def duration(of: Times) -> Term | None:
    ticks = _counts_ticks(of)
    if _first_start(of) is None or _last_end(of) is None:
        return None
    return _length(sum(stop_of(it) - (it.start or 0) for it in united(of)), ticks=ticks)


def gap(a: Times, b: Times) -> Term:
    ticks = _counts_ticks(a, b)
    return _length(min(_gap(*sorted(pair, key=ends)) for pair in product(a, b)), ticks=ticks)


def _gap(first: Interval, second: Interval) -> int:
    if first.end is None or second.start is None or second.start <= first.end + 1:
        return 0
    return second.start - stop_of(first)


def overlap(a: Times, b: Times) -> Term | None:
    """It has no value if they have several separate times in common."""
    ticks = _counts_ticks(a, b)
    common = [it for pair in product(united(a), united(b)) if (it := common_time(*pair))]
    if len(common) != 1:
        return None
    return interval_literal(common[0].start, common[0].end, ticks=ticks)


def interval(a: Times, b: Times) -> Term:
    return interval_literal(_first_start(a), _last_end(b), ticks=_counts_ticks(a, b))


def period_named(name: str) -> str:
    if name.lower() not in PERIOD_MONTHS | PERIOD_LENGTHS:
        raise QueryError(
            f"{quoted(name)} is not a period",
            hint=f"Use one of {', '.join(PERIOD_MONTHS | PERIOD_LENGTHS)}.",
        )
    return name.lower()


def period(of: Times, name: str) -> Term | None:
    name, start = period_named(name), _first_start(of)
    if _counts_ticks(of) or start is None:
        return None
    if months := PERIOD_MONTHS.get(name):
        year, month, *_ = calendar.civil(start)
        first = calendar.any_midnight(year, month - (month - 1) % months)
        following = calendar.months_later(first, months)
    else:
        first = start - (start - _A_MONDAY) % PERIOD_LENGTHS[name]
        following = first + PERIOD_LENGTHS[name]
    return interval_literal(first, following - 1, ticks=False)


_of_times = partial(
    function,
    reason="Cypher computes only with single times on one known axis",
    extension=True,
)
_LENGTHS = {Kind.DAY_TIME, Kind.INTEGER}
FUNCTIONS = (
    *(
        _of_times(it, partial(instant, it), times, returns={Kind.DATE_TIME, Kind.INTEGER})
        for it in ("START", "END")
    ),
    _of_times("DURATION", duration, lasting, returns=_LENGTHS),
    _of_times("GAP", gap, times, times, returns=_LENGTHS),
    _of_times("OVERLAP", overlap, times, times, returns=Kind.TIME),
    _of_times("INTERVAL", interval, times, times, returns=Kind.TIME),
    _of_times("PERIOD", period, times, of_kind(Kind.STRING), returns=Kind.TIME, settings=1),
)
