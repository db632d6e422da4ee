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


for _name, _field in {
    "YEAR": "year",
    "MONTH": "month",
    "DAY": "day",
    "HOURS": "hour",
    "MINUTES": "minute",
}.items():
    function(_name, _dated, returns=Kind.INTEGER)(partial(_part, _field))


@function("SECONDS", _dated, returns=Kind.DECIMAL)
def seconds(dated: tuple[Moment, str]) -> Decimal:
    found = re.search(r"T\d\d:\d\d:([\d.]+)", dated[1])
    return Decimal(found[1] if found else 0)


@function("TZ", _dated, returns=Kind.STRING)
def zone_text(dated: tuple[Moment, str]) -> str:
    found = _ZONE.search(dated[1])
    return found[0] if found else ""


@function("TIMEZONE", _dated, returns=Kind.OTHER)
def zone_offset(dated: tuple[Moment, str]) -> Literal | None:
    offset = dated[0].offset
    if offset is None:
        return None
    hours, minutes = divmod(abs(offset), 60)
    length = (f"{hours}H" if hours else "") + (f"{minutes}M" if minutes else "")
    return Literal(f"{'-' if offset < 0 else ''}PT{length or '0S'}", XSD + "dayTimeDuration")


@function("NOW", returns=Kind.DATE_TIME, with_environment=True)
def now(environment: Environment) -> datetime:
    return environment.now
