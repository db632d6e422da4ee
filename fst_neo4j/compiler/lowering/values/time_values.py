"""Values for the durations, dates and intervals that Cypher computes."""

from dataclasses import dataclass
from typing import Any

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    TRUE,
    all_of,
    call,
    case,
    infix,
    is_not_null,
    item,
    let,
    list_of,
    map_of,
    plus,
    prop,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.values.extent_values import TimeOf
from fst_neo4j.compiler.lowering.values.facets import Value, native
from fst_neo4j.compiler.plan import Decoder
from fst_neo4j.functions.time.time_arithmetic import MOMENT_TYPES, elapsed
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.durations import NANOS_PER_SECOND
from fst_neo4j.model.terms import Term
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.instants import interval
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.reaches import OPEN_REACH
from fst_neo4j.schema.storage import OPEN_END, OPEN_START, OPEN_TICK

NO_TIME = call("duration", map_of(seconds=0))
MICROSECOND = call("duration", map_of(microseconds=1))

# From the end of a day's text.
_CHARACTERS_CUT = {"year": 6, "month": 3, "day": 0}


@dataclass(frozen=True, eq=False)
class Elapsed(Value):
    """An `xsd:dayTimeDuration`, as a Cypher duration that has only seconds and nanoseconds."""

    @property
    def distinct_key(self) -> Expression:
        return self.carrier

    @property
    def text(self) -> Expression:
        def signed(length: Expression) -> Expression:
            is_negative = infix(prop(length, "seconds"), "<", 0)
            size = case((is_negative, infix(NO_TIME, "-", length)), default=length)
            return plus(case((is_negative, "-"), default=""), let(size, _duration_text, "size"))

        return when(self.bound, let(self.carrier, signed, "length"))

    def facet(self, name: str) -> Expression:
        seconds, rest = prop(self.carrier, "seconds"), prop(self.carrier, "nanosecondsOfSecond")
        return {
            storage.SECONDS: seconds,
            storage.NANOSECONDS: rest,
            storage.VALUE: infix(plus(infix(seconds, "*", 1e9), rest), "/", 1e9),
            storage.DIMENSION: tree.Constant("s"),
            storage.DATATYPE: tree.Constant(voc.DAY_TIME_DURATION),
        }.get(name, NULL)

    def exported(self) -> tuple[Expression, Decoder]:
        return when(self.bound, exact_length(self)), _elapsed_term


def elapsed_value(length: Expression) -> Value:
    return Elapsed(
        length, TermProfile(frozenset({Kind.DAY_TIME}), dimensions=frozenset({"s"})), True
    )


def apart(axis: str, first: Expression, second: Expression) -> Expression:
    """The time from one instant to another, for `length_on`."""
    return infix(second, "-", first) if axis == TICKS else call("duration.inSeconds", first, second)


def epoch_seconds(instant: Expression) -> Expression:
    """Rounded down. Neo4j's own `epochSeconds` rounds towards 1970. Both overflow at open ends."""
    return infix(infix(prop(instant, "epochMillis"), "-", prop(instant, "millisecond")), "/", 1000)


def length_on(axis: str, length: Expression) -> Value:
    return native(Kind.INTEGER, length) if axis == TICKS else elapsed_value(length)


def exact_length(duration: Value) -> Expression:
    """A list that compares as the duration does. Cypher's own durations have no order."""

    def parts(of: Value) -> Expression:
        return list_of(of.facet(storage.SECONDS), of.facet(storage.NANOSECONDS))

    if isinstance(duration, Elapsed):
        return let(duration.carrier, lambda it: parts(duration.over(it)), "length")
    return parts(duration)


def _elapsed_term(parts: list[int]) -> Term:
    return elapsed(parts[0] * NANOS_PER_SECOND + parts[1])


def _duration_text(size: Expression) -> Expression:
    """Cypher writes 36 hours as PT36H, and XML Schema as P1DT12H."""
    days = infix(prop(size, "seconds"), "/", 86_400)
    whole_days = call("duration", map_of(hours=infix(days, "*", 24)))

    def with_days(clock: Expression) -> Expression:
        rest = case((infix(clock, "=", "PT0S"), ""), default=call("substring", clock, 1))
        return case(
            (infix(days, "=", 0), clock), default=plus("P", call("toString", days), "D", rest)
        )

    return let(call("toString", infix(size, "-", whole_days)), with_days, "clock")


@dataclass(frozen=True, eq=False)
class Zoned(Value):
    """An `xsd:dateTime` or `xsd:date`, as [its first instant in UTC, its zone as written or '']."""

    @property
    def form(self) -> object:
        return Zoned, self.kinds

    @property
    def witness(self) -> Expression:
        return item(self.carrier, 0)

    @property
    def text(self) -> Expression:
        zone = item(self.carrier, 1)
        local = call(
            "date" if Kind.DATE in self.kinds else "localdatetime", in_zone(self.witness, zone)
        )
        canonical = case((infix(zone, "ENDS WITH", "00:00"), "Z"), default=zone)
        return when(self.bound, plus(_written(local), canonical))

    def facet(self, name: str) -> Expression:
        [kind] = self.kinds
        start = truncated("microsecond", self.witness)
        day = call("duration", map_of(days=1, microseconds=-1))
        return {
            storage.VALUE: self.witness,
            storage.ZONED: when(self.bound, infix(item(self.carrier, 1), "<>", "")),
            storage.START: start,
            storage.END: plus(start, day) if kind is Kind.DATE else start,
            storage.DATATYPE: tree.Constant(MOMENT_TYPES[kind]),
        }.get(name, NULL)


def zoned(kind: Kind, instant: Expression, zone: Expression) -> Value:
    return Zoned(list_of(instant, zone), TermProfile(frozenset({kind})), True)


def in_zone(instant: Expression, zone: Expression) -> Expression:
    """As the clocks of the zone show it. No zone is UTC. The instant must not be null."""
    name = case((infix(zone, "=", ""), "Z"), default=zone)
    return call("datetime", map_of(datetime=instant, timezone=name))


def in_utc(local: Expression) -> Expression:
    return call("datetime", map_of(datetime=local, timezone="Z"))


def midnight(local: Expression) -> Expression:
    """The first instant of its day, in UTC."""
    return in_utc(call("datetime.truncate", "day", local))


def truncated(unit: str, instant: Expression) -> Expression:
    def cut(it: Expression) -> Expression:
        return when(is_not_null(it), call("datetime.truncate", tree.Constant(unit), it))

    return let(instant, cut, "instant")


@dataclass(frozen=True, eq=False)
class Span(Value):
    """An interval on one axis, as [start, end] in the stored form. It is null if unbound."""

    @property
    def form(self) -> object:
        return Span, self.profile.axes

    @property
    def distinct_key(self) -> Expression:
        return self.carrier

    @property
    def text(self) -> Expression:
        written = _ticks_text if TICKS in self.profile.axes else _dates_text
        return let(
            self.carrier,
            lambda it: when(is_not_null(it), written(item(it, 0), item(it, 1))),
            "span",
        )

    def facet(self, name: str) -> Expression:
        return {
            storage.START: item(self.carrier, 0),
            storage.END: item(self.carrier, 1),
            storage.DATATYPE: tree.Constant(voc.INTERVAL),
        }.get(name, NULL)

    def exported(self) -> tuple[Expression, Decoder]:
        ends = (call("toString", self.facet(it)) for it in (storage.START, storage.END))
        return when(self.bound, list_of(*ends)), _interval_term


def span(axis: str, start: Expression, end: Expression, *, only_if: Expression) -> Value:
    profile = TermProfile(frozenset({Kind.TIME}), dimensions=frozenset({axis}))
    return Span(when(only_if, list_of(start, end)), profile, True)


def _interval_term(ends: list[Any]) -> Term:
    return interval(*ends).literal()


def is_closed(time: Value, facet: str, axis: str) -> Expression:
    """Whether the time has that end. Null or true where it is unbound."""
    if Kind.TIME not in time.kinds or (isinstance(time, TimeOf) and time.reach < OPEN_REACH):
        return TRUE
    return infix(time.facet(facet), "<>", open_end(facet, axis))


def kept_from_the_index(test: Expression) -> Expression:
    """For a test that bounds a stored start from above alone.

    Sought with no lower bound, Neo4j's index skips the earliest date-time, which is the open start.
    """
    return test if isinstance(test, tree.Constant) else call("coalesce", test, NULL)


def open_end(facet: str, axis: str) -> Expression:
    if axis == TICKS:
        return tree.Constant(OPEN_TICK if facet == storage.END else -OPEN_TICK)
    return call("datetime", tree.Constant(OPEN_END if facet == storage.END else OPEN_START))


def _ticks_text(start: Expression, end: Expression) -> Expression:
    first, last = (
        case(
            (infix(it, "=", open_end(facet, TICKS)), ".."), default=plus(call("toString", it), "t")
        )
        for it, facet in ((start, storage.START), (end, storage.END))
    )
    return case((infix(start, "=", end), first), default=plus(first, "/", last))


def _dates_text(start: Expression, end: Expression) -> Expression:
    """What `str` gives for an Interval: each end as the coarsest period that it bounds."""
    following = plus(end, MICROSECOND)

    def named(instant: Expression, bound: Expression) -> Expression:
        periods = ((_begins(it, bound), _period_text(it, instant)) for it in _CHARACTERS_CUT)
        return case(*periods, default=_instant_text(instant))

    def is_one(unit: str) -> Expression:
        one = call("duration", map_of(**{unit + "s": 1}))
        return all_of(_begins(unit, start), infix(plus(start, one), "=", following))

    is_open = infix(start, "=", open_end(storage.START, DATES))
    first = case((is_open, ".."), default=named(start, start))
    last = case(
        (infix(end, "=", open_end(storage.END, DATES)), ".."), default=named(end, following)
    )
    return case(
        (infix(start, "=", end), _instant_text(start)),
        *((is_one(it), _period_text(it, start)) for it in _CHARACTERS_CUT),
        default=plus(first, "/", last),
    )


def _begins(unit: str, instant: Expression) -> Expression:
    return infix(call("datetime.truncate", tree.Constant(unit), instant), "=", instant)


def _period_text(unit: str, instant: Expression) -> Expression:
    return let(
        _written(call("date", instant)),
        lambda day: call("left", day, infix(call("size", day), "-", _CHARACTERS_CUT[unit])),
        "day",
    )


def _instant_text(instant: Expression) -> Expression:
    return call("replace", _written(instant), ":00Z", "Z")


def _written(temporal: Expression) -> Expression:
    """For one in UTC or without a zone. Cypher puts a plus before a year of five digits."""
    return call("replace", call("toString", temporal), "+", "")
