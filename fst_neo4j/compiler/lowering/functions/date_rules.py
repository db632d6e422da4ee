"""The parts of a date, in its own time zone, and those of an interval's start, in UTC."""

from functools import partial

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    all_of,
    call,
    case,
    force_retry,
    infix,
    is_not_null,
    item,
    list_of,
    map_of,
    negation,
    plus,
    prop,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.time_arguments import is_in_reach, is_tick
from fst_neo4j.compiler.lowering.values.extent_values import TimeOf
from fst_neo4j.compiler.lowering.values.facets import Native, Record, Value, native, string
from fst_neo4j.compiler.lowering.values.number_values import exact
from fst_neo4j.compiler.lowering.values.time_values import (
    Zoned,
    in_zone,
    is_closed,
    midnight,
    zoned,
)
from fst_neo4j.functions.time.dates import FIELDS, has_field
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.durations import NANOS_PER_SECOND
from fst_neo4j.model.times import DATES
from fst_neo4j.schema import storage

_MOMENTS = (Kind.DATE, Kind.DATE_TIME)


def zone_of(value: Value) -> Expression:
    """That of a date or date-time, as it is written. Empty if it has none."""
    if isinstance(value, Native):
        return tree.Constant("Z")
    if isinstance(value, Zoned):
        return item(value.carrier, 1)
    return _written_zone(value)


def _written_zone(value: Value) -> Expression:
    written = case((infix(value.text, "ENDS WITH", "Z"), "Z"), default=call("right", value.text, 6))
    return when(
        value.is_kind(*_MOMENTS), case((value.facet(storage.ZONED), written), (value.bound, ""))
    )


def _local(site: Site, value: Value) -> Expression:
    if not value.kinds.intersection(_MOMENTS):
        return NULL
    instant = value.facet(storage.VALUE)
    if isinstance(value, Native):
        return instant
    zone = site.block.column(when(value.bound, zone_of(value)), "zone")
    local = call("datetime", map_of(datetime=instant, timezone=zone))
    return case((infix(zone, "IN", list_of("", "Z")), instant), (infix(zone, "<>", ""), local))


def _start(name: str, time: Value) -> Expression:
    """An instant that has the field of the interval's start, if the interval has that field."""
    start, datatype = time.facet(storage.START), time.facet(storage.DATATYPE)
    on_calendar = negation(is_tick(start, time.profile.axes))
    first = when(all_of(on_calendar, is_closed(time, storage.START, DATES)), start)
    if datatype == tree.Constant(voc.INTERVAL):
        return first
    # In UTC, a year or a month with a zone may start on the day before.
    inside = plus(start, call("duration", map_of(days=1)))
    periods = [it for it in (voc.YEAR, voc.YEAR_MONTH) if has_field(it, name)]
    return case(
        (infix(datatype, "=", tree.Constant(voc.INTERVAL)), first),
        *((infix(datatype, "=", tree.Constant(it)), inside) for it in periods),
    )


def _field(name: str, site: Site, value: Value) -> Value | None:
    in_python = Kind.TIME_OF_DAY if name in ("hour", "minute") else Kind.RECURRING
    if (in_python in value.kinds and name != "year") or not is_in_reach(site, value):
        return None
    local = _local(site, value)
    if Kind.TIME in value.kinds:
        local = case((value.is_kind(Kind.TIME), _start(name, value)), default=local)
    return native(Kind.INTEGER, prop(local, name))


def seconds(site: Site, value: Value) -> Value | None:
    is_plain = value.kinds == {Kind.DATE_TIME} or isinstance(value, TimeOf)
    if site.context.compilation.safe_mode or not (is_plain and is_in_reach(site, value)):
        return None
    instant = _start("second", value) if isinstance(value, TimeOf) else value.facet(storage.VALUE)
    instant = site.block.column(instant, "instant")
    count = plus(times(prop(instant, "second"), NANOS_PER_SECOND), prop(instant, "nanosecond"))
    if isinstance(value, Record):
        is_finer = infix(value.text, "=~", tree.Constant(r".*\.\d{10}.*"))
        count = case((is_finer, force_retry(instant)), default=count)
    return exact((count, NANOS_PER_SECOND), FALSE)


def to_date(site: Site, value: Value) -> Value | None:
    if isinstance(value, TimeOf):
        start = site.block.column(_start("day", value), "start")
        return zoned(Kind.DATE, when(is_not_null(start), midnight(start)), tree.Constant("Z"))
    if value.kinds != {Kind.DATE_TIME} or not is_in_reach(site, value):
        return None
    instant, zone = value.facet(storage.VALUE), site.block.column(zone_of(value), "zone")
    return zoned(Kind.DATE, when(value.bound, midnight(in_zone(instant, zone))), zone)


def zone_text(_: Site, value: Value) -> Value | None:
    if value.kinds & {Kind.TIME, Kind.TIME_OF_DAY, Kind.RECURRING}:
        return None
    return string(_written_zone(value))


RULES = Rules(
    native={
        "TZ": zone_text,
        "SECONDS": seconds,
        voc.DATE: to_date,
        **{function: partial(_field, name) for function, name in FIELDS.items()},
    }
)
