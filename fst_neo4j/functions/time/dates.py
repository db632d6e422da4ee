"""The parts and the time zone of a date, a time of day or an interval's start."""

import re
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from fst_neo4j.functions.library import Environment, Undefined, function, term
from fst_neo4j.functions.time.time_arithmetic import POINTS, duration, elapsed, moment_literal
from fst_neo4j.literals.meanings import Kind, counts_months
from fst_neo4j.literals.xsd_times import LAYOUTS, Moment, has_part, moment_text, read_moment
from fst_neo4j.model import calendar
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import Literal, Term

FIELDS = {"YEAR": "year", "MONTH": "month", "DAY": "day", "HOURS": "hour", "MINUTES": "minute"}

_ZONE = re.compile(r"(?:Z|[+-]\d\d:\d\d)?$")
_NANOS_PER_MINUTE = calendar.MINUTE * 1000
_FARTHEST_ZONE = 14 * 60
_REASON = "Cypher cannot read dates of these types exactly"


class Dated(NamedTuple):
    moment: Moment
    text: str
    datatype: str


def dated(argument: Term, environment: Environment) -> Dated:
    """A literal of one of XML Schema's types. An interval counts as its start, in UTC."""
    if isinstance(argument, Literal) and argument.datatype in LAYOUTS:
        if (written := read_moment(argument.lexical, argument.datatype)) is None:
            raise Undefined
        return Dated(written, argument.lexical, argument.datatype)
    kind, time = environment.meaning(argument)
    if kind is not Kind.TIME or time.ticks or time.start is None:
        raise Undefined
    moment = Moment(time.start, 0)
    return Dated(moment, moment_text(moment, voc.DATE_TIME), voc.DATE_TIME)


def has_field(datatype: str, field: str) -> bool:
    """A date has a time of day too, which is midnight."""
    if field in ("year", "month", "day"):
        return has_part(datatype, field)
    return datatype == voc.DATE or has_part(datatype, "clock")


def _field(name: str, of: Dated) -> int | None:
    local = calendar.civil(of.moment.local)
    return int(getattr(local, name)) if has_field(of.datatype, name) else None


def seconds(of: Dated) -> Decimal | None:
    found = re.search(r"(?:^|T)\d\d:\d\d:([\d.]+)", of.text)
    return Decimal(found[1] if found else 0) if has_field(of.datatype, "second") else None


def zone_text(of: Dated) -> str:
    found = _ZONE.search(of.text)
    return found[0] if found else ""


def zone_offset(of: Dated) -> Literal | None:
    return None if of.moment.offset is None else elapsed(of.moment.offset * _NANOS_PER_MINUTE)


def adjust(environment: Environment, argument: Term, zone: Term) -> Literal:
    """The same instant in another zone. A time without a zone gains it, and "" takes it away."""
    moment, _, datatype = dated(argument, environment)
    offset = None if zone == Literal("") else _offset(zone, environment)
    # A year or a month stays the one that it is.
    if offset is None or moment.offset is None or not has_field(datatype, "hour"):
        moment = moment._replace(instant=moment.local - (offset or 0) * calendar.MINUTE)
    stamped = voc.DATE_TIME if datatype == voc.DATE_TIME_STAMP else datatype
    return moment_literal(moment._replace(offset=offset), stamped)


def _offset(zone: Term, environment: Environment) -> int:
    length = duration(zone, environment)
    minutes, rest = divmod(length.value.nanoseconds, _NANOS_PER_MINUTE)
    if counts_months(length) or rest or abs(minutes) > _FARTHEST_ZONE:
        raise Undefined
    return int(minutes)


def now(environment: Environment) -> datetime:
    return environment.now


_part = partial(function, reason=_REASON, by_kind=True)
FUNCTIONS = (
    *(_part(it, partial(_field, name), dated, returns=Kind.INTEGER) for it, name in FIELDS.items()),
    _part("SECONDS", seconds, dated, returns=Kind.DECIMAL),
    _part("TZ", zone_text, dated, returns=Kind.STRING),
    _part("TIMEZONE", zone_offset, dated, returns=Kind.DAY_TIME),
    _part(
        "ADJUST",
        adjust,
        term,
        term,
        returns=POINTS | {Kind.RECURRING},
        with_environment=True,
        extension=True,
    ),
    function("NOW", now, returns=Kind.DATE_TIME, with_environment=True),
)
