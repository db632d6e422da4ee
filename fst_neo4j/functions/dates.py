"""The parts of dates and date-times."""

import re
from datetime import datetime
from decimal import Decimal
from functools import partial

from fst_neo4j.functions.library import Environment, Undefined, function
from fst_neo4j.literals.meanings import Kind, Moment
from fst_neo4j.model import calendar
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.vocabulary import XSD

_ZONE = re.compile(r"(?:Z|[+-]\d\d:\d\d)?$")


def _dated(argument: Term, environment: Environment) -> tuple[Moment, str]:
    kind, moment = environment.meaning(argument)
    if kind not in (Kind.DATE_TIME, Kind.DATE) or not isinstance(argument, Literal):
        raise Undefined
    return moment, argument.lexical


def _part(name: str, dated: tuple[Moment, str]) -> int:
    moment, _ = dated
    local = calendar.civil(moment.instant + (moment.offset or 0) * calendar.MINUTE)
    return int(getattr(local, name))


def seconds(dated: tuple[Moment, str]) -> Decimal:
    found = re.search(r"T\d\d:\d\d:([\d.]+)", dated[1])
    return Decimal(found[1] if found else 0)


def zone_text(dated: tuple[Moment, str]) -> str:
    found = _ZONE.search(dated[1])
    return found[0] if found else ""


def zone_offset(dated: tuple[Moment, str]) -> Literal | None:
    offset = dated[0].offset
    if offset is None:
        return None
    hours, minutes = divmod(abs(offset), 60)
    length = (f"{hours}H" if hours else "") + (f"{minutes}M" if minutes else "")
    return Literal(f"{'-' if offset < 0 else ''}PT{length or '0S'}", XSD + "dayTimeDuration")


def now(environment: Environment) -> datetime:
    return environment.now


FUNCTIONS = (
    function("YEAR", partial(_part, "year"), _dated, returns=Kind.INTEGER),
    function("MONTH", partial(_part, "month"), _dated, returns=Kind.INTEGER),
    function("DAY", partial(_part, "day"), _dated, returns=Kind.INTEGER),
    function("HOURS", partial(_part, "hour"), _dated, returns=Kind.INTEGER),
    function("MINUTES", partial(_part, "minute"), _dated, returns=Kind.INTEGER),
    function("SECONDS", seconds, _dated, returns=Kind.DECIMAL),
    function("TZ", zone_text, _dated, returns=Kind.STRING),
    function("TIMEZONE", zone_offset, _dated, returns=Kind.OTHER),
    function("NOW", now, returns=Kind.DATE_TIME, with_environment=True),
)
