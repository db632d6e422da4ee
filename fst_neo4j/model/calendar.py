"""Instants as microseconds since 1970 in UTC, for any year of the proleptic Gregorian calendar."""

from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
MAX_YEAR = 99_999_999
"""In the time of a statement."""

# Python's dates stop at the years 1 and 9999, but the calendar repeats every 400 years.
_CYCLE_YEARS = 400
_CYCLE_DAYS = 146_097
_EPOCH = date(1970, 1, 1).toordinal()


class Civil(NamedTuple):
    year: int
    month: int
    day: int
    hour: int
    minute: int
    second: int
    microsecond: int


def midnight(year: int, month: int = 1, day: int = 1) -> int:
    """The first instant of a day. Raises ValueError if there is no such day."""
    if abs(year) > MAX_YEAR + 1:
        raise ValueError(f"years reach to ±{MAX_YEAR:,}")
    return any_midnight(year, month, day)


def any_midnight(year: int, month: int = 1, day: int = 1) -> int:
    """As `midnight`, but also for the years that only a literal may have."""
    cycles, year_in_cycle = divmod(year - 1, _CYCLE_YEARS)
    return (date(year_in_cycle + 1, month, day).toordinal() - _EPOCH + cycles * _CYCLE_DAYS) * DAY


def next_month(year: int, month: int) -> int:
    return midnight(year + month // 12, month % 12 + 1)


def months_later(instant: int, months: int) -> int:
    """The same day and time of another month, or that time on its last day if it is shorter."""
    year, month, day, *_ = civil(instant)
    first, following = (
        any_midnight(count // 12, count % 12 + 1)
        for count in (year * 12 + month - 1 + months, year * 12 + month + months)
    )
    return min(first + (day - 1) * DAY, following - DAY) + instant % DAY


def civil(instant: int) -> Civil:
    days, rest = divmod(instant, DAY)
    cycles, day_in_cycle = divmod(days + _EPOCH - 1, _CYCLE_DAYS)
    day = date.fromordinal(day_in_cycle + 1)
    seconds, microsecond = divmod(rest, SECOND)
    year = day.year + cycles * _CYCLE_YEARS
    return Civil(
        year, day.month, day.day, seconds // 3600, seconds // 60 % 60, seconds % 60, microsecond
    )


def year_text(year: int) -> str:
    return f"{year:04}" if year >= 0 else f"-{-year:04}"


def date_time_text(instant: int) -> str:
    """The canonical `xsd:dateTime` form, in UTC."""
    days, rest = divmod(instant, DAY)
    seconds, microsecond = divmod(rest, SECOND)
    fraction = f".{microsecond:06}".rstrip("0") if microsecond else ""
    return f"{_day_text(days)}T{_minute_text(seconds // 60)}:{seconds % 60:02}{fraction}Z"


# A load writes several instants for each statement, and most share their day.
@lru_cache(maxsize=1 << 16)
def _day_text(days: int) -> str:
    year, month, day, *_ = civil(days * DAY)
    return f"{year_text(year)}-{month:02}-{day:02}"


@cache
def _minute_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
