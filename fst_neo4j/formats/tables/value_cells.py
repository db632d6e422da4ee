"""Reads the text of a degree, place or time."""

import math
import re
from contextlib import suppress
from datetime import datetime
from decimal import Decimal

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.notations.file_times import (
    BARE_CLOCK,
    SERIAL_DAY,
    Reader,
    at_full_width,
    serial_day,
    with_colons,
    with_ranges,
)
from fst_neo4j.formats.tables.conventions import (
    DAY_AND_MONTH,
    Ambiguous,
    DateOrder,
    Numbers,
)
from fst_neo4j.literals.altitude_text import parse_altitude
from fst_neo4j.literals.angles import latitude, longitude
from fst_neo4j.literals.time_text import AmbiguousDate, as_time, parse_time
from fst_neo4j.model import calendar
from fst_neo4j.model.degrees import PLACES, as_degree
from fst_neo4j.model.terms import unescape
from fst_neo4j.model.times import Interval

_PLAIN_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_FRACTION = re.compile(rf"0\.[0-9]{{1,{PLACES}}}")
_AS_LITERAL = re.compile(r'"(.*)"\^\^\S+')
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:T.*)?|\.\.")
_SERIAL_DAY = re.compile(r"[2-5]\d{4}")
_RUN_TOGETHER = re.compile(r"\d{6,7}|[03-9]\d{7}")
_SHORT_YEAR = re.compile(r"\d\d?(?:/\d\d?|-\d\d?(?P<third>-\d\d?(?:[T ]\d\d?:.*)?)?)?")
_SINCE_1970 = {"unix": ("seconds", 1), "unix-ms": ("milliseconds", 1000)}
_NO_CENTURY = (
    "A year of two digits leaves the century open. Set time_format (--time-format) to a pattern "
    "such as %d/%m/%y."
)


def unwrapped(text: str) -> str:
    """A place or time may be written as a typed literal."""
    if text[0] == '"' and (found := _AS_LITERAL.fullmatch(text)):
        with suppress(ValueError):
            return unescape(found[1])
    return text


def read_degree(
    text: str, numbers: Numbers, degree_range: tuple[float, float] | None, in_percent: bool
) -> float | None:
    """None for a value at or below the low end of the range."""
    if not degree_range and not in_percent and _FRACTION.fullmatch(text):
        return float(text)
    numeral = text.removesuffix("%").strip().replace("−", "-")
    scale = 100 if text.endswith("%") or (in_percent and not degree_range) else 1
    # No degree or percentage reaches a thousand, so there a comma can only be a decimal mark.
    wide = degree_range and max(map(abs, degree_range)) >= 1000
    numeral = numbers.plain(numeral) if wide else numeral.replace(",", ".")
    if not _PLAIN_NUMBER.fullmatch(numeral):
        raise DataError(
            f"{quoted(text)} is not a degree",
            hint="A degree is a number from 0 to 1, or a percentage such as 80%.",
        )
    value = float(numeral)
    if degree_range:
        low, high = degree_range
        value /= scale if high <= 1 else 1
        return as_degree(min((value - low) / (high - low), 1.0)) if value > low else None
    if not 0 <= round(value / scale, PLACES) <= 1:
        raise DataError(
            f"{quoted(text)} is not a degree from 0 to 1",
            hint="degree_range (--degree-range LOW HIGH) scales other numbers to degrees.",
        )
    return as_degree(value / scale)


def read_coordinate(text: str, axis: str, numbers: Numbers | None) -> float:
    """`numbers` is for flat coordinates, which may reach into the thousands."""
    text = numbers.plain(text) if numbers else text
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    return latitude(text) if axis == "lat" else longitude(text)


def read_altitude(text: str, numbers: Numbers, usual_unit: str) -> tuple[float, float]:
    """The lowest and the highest, in metres."""
    return parse_altitude(amounts(text, numbers, usual_unit))


def amounts(text: str, numbers: Numbers, usual_unit: str) -> str:
    """With plain numbers, and with the unit of its column if it has none of its own."""
    plain = re.sub(r"\d+(?:[.,'’\s]\d+)*", lambda it: numbers.plain(it[0]), text)
    is_bare = plain[-1].isdigit() and set(plain).isdisjoint(":/")
    return f"{plain} {usual_unit}".strip() if is_bare else plain


def time_reader(time_format: str | None, dates: DateOrder) -> Reader:
    return with_ranges(_plain_time_reader(time_format, dates))


def _plain_time_reader(time_format: str | None, dates: DateOrder) -> Reader:
    if time_format in _SINCE_1970:
        return lambda text: _unix_time(text, *_SINCE_1970[time_format])
    if time_format and "%" in time_format:
        return lambda text: _by_pattern(text, time_format)

    def read(text: str) -> Interval | None:
        # pandas saves a column of years with gaps as 2019.0.
        if text.endswith(".0") and text[:-2].isdecimal():
            text = text[:-2]
        if SERIAL_DAY.fullmatch(text) and dates.counts_days:
            return serial_day(text)
        # The ISO reading of 25-04-19 would put the year first, against the order that was given.
        if time_format and (found := _SHORT_YEAR.fullmatch(text)) and found["third"]:
            raise DataError(f"{quoted(text)} is not a time", hint=_NO_CENTURY)
        order = time_format or (dates.order if DAY_AND_MONTH.search(text) else None)
        try:
            return parse_time(with_colons(text, lambda: dates.clock_digits), order)
        except AmbiguousDate as error:
            raise Ambiguous(
                f"{error.message}, and every date in its column fits both", hint=error.hint
            ) from None
        except DataError as error:
            if re.fullmatch(r"\d{9,}(?:[.,]\d+)?", text):
                error.hint = (
                    "For seconds since 1970, set time_format (--time-format) to unix, and for "
                    "milliseconds to unix-ms."
                )
            elif re.match(r"\d\d?[-./ ]\w+[-./ ]\d\d\b", text):
                error.hint = _NO_CENTURY
            elif BARE_CLOCK.fullmatch(text) and not isinstance(error, Ambiguous):
                error.hint = (
                    "Correct it. If the number after the date is hours and minutes, set "
                    "time_format (--time-format) to a pattern such as %Y-%m-%dT%H%M."
                )
            raise

    return read


def doubt_about_year(text: str, field: str, dates: DateOrder) -> str | None:
    """A warning for a time that is valid, but whose year was hardly meant."""
    if _SERIAL_DAY.fullmatch(text) and not dates.counts_days:
        return (
            f"Five digits in the {field} were read as a year. If they are a spreadsheet's serial "
            "days, format those cells as dates and save it again."
        )
    if _RUN_TOGETHER.fullmatch(text):
        return (
            f"Six or more digits in the {field} were read as a year. If they are a date, set "
            "time_format (--time-format) to a pattern such as %Y%m or %d%m%Y."
        )
    if _SHORT_YEAR.fullmatch(text):
        return (
            f"One or two digits at the start of the {field} were read as a year before 100. If "
            "they are not, set time_format (--time-format) to a pattern such as %d-%m-%y."
        )
    return None


def _unix_time(text: str, unit: str, per_second: int) -> Interval | None:
    if _ISO_DATE.fullmatch(text):
        return parse_time(text)
    numeral = text.replace(",", ".")
    if not _PLAIN_NUMBER.fullmatch(numeral):
        raise DataError(f"{quoted(text)} is not a number of {unit}", hint="Check time_format.")
    # The year 5138: a larger number is far more likely to count a smaller unit.
    if math.fabs(float(numeral)) >= 1e11 * per_second:
        raise DataError(
            f"{quoted(text)} is too large for {unit} since 1970",
            hint="For milliseconds, set time_format (--time-format) to unix-ms. For a smaller "
            "unit, use unix and a template that scales it to seconds: '{time}e-6'.",
        )
    instant = round(Decimal(numeral) * calendar.SECOND / per_second)
    return Interval(instant, instant)


def _by_pattern(text: str, pattern: str) -> Interval | None:
    """The finest directive in the pattern decides the period that the text means."""
    try:
        moment = datetime.strptime(at_full_width(text, pattern), pattern)
    except (ValueError, re.error):
        # A spreadsheet's real dates arrive in ISO form, among those that were typed as text.
        if _ISO_DATE.fullmatch(text) and not BARE_CLOCK.fullmatch(text):
            return parse_time(text)
        raise DataError(
            f"{quoted(text)} does not fit the time_format {pattern}",
            hint="Correct the time or the pattern.",
        ) from None
    directives = set(re.findall("%(.)", pattern))
    if directives.isdisjoint("YyGcx"):
        raise Ambiguous(f"the time_format {pattern} has no year", hint="Add one by a template.")
    if not directives.isdisjoint("HIMScX"):
        return as_time(moment)
    if not directives.isdisjoint("djxuwaA"):
        return as_time(moment.date())
    month = "" if directives.isdisjoint("mbB") else f"-{moment.month:02}"
    return parse_time(f"{moment.year:04}{month}")
