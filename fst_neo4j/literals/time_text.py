"""Reads times as people write them. The precision of a text decides the period that it means."""

import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.blur_text import as_time_blur, with_blur
from fst_neo4j.model import calendar
from fst_neo4j.model.blurs import MARK, SECONDS, blur_of
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.times import MAX_TICK, Interval

_FORMS = (
    "Write a time as 2019, 2019-04, 2019-04-25, 2019-04-25T06:00, 25 April 2019, 25.04.2019, "
    "1950-##-## or 8t, or as start/end or [start, end], with .. for an open end."
)
_LONGEST = 200
_CLOCK = (
    r"(?:(?:T|,? +)(?P<hour>\d{1,2})"
    r"(?::(?P<minute>\d{1,2})(?::(?P<second>\d{1,2})(?:[.,](?P<fraction>\d+))?)?)?"
    r" ?(?P<half>[AP]M)?)?"
    r" ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?"
)
_FLAGS = re.ASCII | re.IGNORECASE
# Most of what files hold, and Python's own parser reads it several times faster.
_EVERYDAY = re.compile(
    r"\d{4}-\d\d-\d\d"
    r"(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)?)?",
    re.ASCII,
)
_ISO = re.compile(
    rf"(?P<year>[+-]?\d{{1,9}})-(?P<month>\d{{1,2}})-(?P<day>\d{{1,2}}){_CLOCK}", _FLAGS
)
_YEAR_FIRST = re.compile(
    rf"(?P<year>\d{{4}})(?P<by>[./]) ?(?P<month>\d{{1,2}})(?P=by) ?(?P<day>\d{{1,2}}){_CLOCK}",
    _FLAGS,
)
_COMPACT = re.compile(rf"(?P<year>[12]\d{{3}})(?P<month>\d\d)(?P<day>\d\d){_CLOCK}", _FLAGS)
_YEAR_LAST = re.compile(
    rf"(?P<first>\d{{1,2}})(?P<by>[-./]) ?(?P<next>\d{{1,2}})(?P=by) ?(?P<year>\d{{4}}){_CLOCK}",
    _FLAGS,
)
_PARTIAL = re.compile(
    r"([+-]?(?=[\d#])\d{0,9})(#{0,9})(?:-([\d#]{1,2}))?(?:-([\d#]{1,2}))?", _FLAGS
)
_MONTH = re.compile(
    r"(?P<year>\d{4})[./](?P<month>\d\d?)|(?P<month2>0?[1-9]|1[0-2])[./](?P<year2>\d{4})", _FLAGS
)
_TICK = re.compile(r"([+-]?\d{1,19}) ?t", _FLAGS)
_BETWEEN = re.compile(r" ?/ ?| to | - | ?[–—] ?|, |(?<=^\d{4})-(?=\d{4}$)")
# Paper 2 writes a period as [8t, 13t], and a time with its reference time as (1t, 0t). Two dates
# in round brackets would be taken for a period, so there the first needs square ones.
_BRACKETED = re.compile(r"\[ ?([^][,]+(?:, ?\d{4}(?= ?,))?) ?, ?([^][]+?) ?\]")
_REFERENCED = re.compile(r"\s*\(\s*(\[[^][]*\]|[+-]?\d+ ?t)\s*,\s*([^][()\s][^][()]*)\)\s*", _FLAGS)
_BLURRED = re.compile(rf"(.+){MARK}((?:P|[-+.\d]+ ?[a-z.])[^~]*)", _FLAGS)
_QUALIFIED = re.compile(r"(-?\d{4}(?:-\d\d){0,2})[~?%]", _FLAGS)
_OPEN = Interval(None, None)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NAIVE_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)


class AmbiguousDate(DataError):
    """A date that reads differently with the day first and with the month first."""


def as_time(value: object, order: str | None = None) -> Interval | None:
    """A time from a text, a Python date or datetime, a year, or a (start, end) pair of those."""
    match value:
        case None | Interval():
            return None if value == _OPEN else value
        case datetime():
            aware = value if value.tzinfo else value.replace(tzinfo=UTC)
            instant = (aware - _EPOCH) // _MICROSECOND
            return Interval(instant, instant)
        case date():
            return _day(value.year, value.month, value.day)
        case (start, end):
            return between(as_time(start, order), as_time(end, order))
        case Literal():
            return parse_time(value.lexical, order)
        case str() | int():
            return parse_time(str(value), order)
    raise DataError(f"{quoted(value)} is not a time", hint=_FORMS)


def as_instant(value: object, order: str | None = None) -> Interval | None:
    """A reference time: the first instant of the time given."""
    time = as_time(value, order)
    if time and time.start is None:
        raise DataError(f"the reference time {time} has no start", hint="Give one date or tick.")
    if time and time.blur:
        raise DataError(f"the reference time {time} is blurred", hint="Give one date or tick.")
    return time and Interval(time.start, time.start, time.ticks)


def reference_in(value: object, order: str | None = None) -> Interval | None:
    """The reference time of a text such as `(1t, 0t)`, which `as_time` passes over."""
    text = value.lexical if isinstance(value, Literal) else value
    found = _REFERENCED.fullmatch(text) if isinstance(text, str) else None
    return as_instant(found[2], order) if found else None


def between(first: Interval | None, last: Interval | None) -> Interval | None:
    """From the start of one period to the end of another. Two open ends are no time.

    A time has one blur, so it takes the wider of theirs.
    """
    if first and last and first.ticks != last.ticks:
        raise DataError(
            f"a time cannot run from {first} to {last}", hint="Use ticks or dates, not both."
        )
    start, end = first.start if first else None, last.end if last else None
    if start is None and end is None:
        return None
    known = first or last
    blurs = [it.blur for it in (first, last) if it and it.blur]
    widest = max(blurs, key=lambda it: it.outer, default=None)
    return Interval(start, end, known is not None and known.ticks).blurred(widest)


@lru_cache(maxsize=1 << 14)
def parse_time(text: str, order: str | None = None) -> Interval | None:
    """`order` is `dmy` or `mdy`, for dates such as 03/04/2019."""
    if time := everyday_time(text):
        return time
    tidy = " ".join(text.split())
    try:
        if len(tidy) <= _LONGEST:
            if found := _BLURRED.fullmatch(tidy):
                return with_blur(parse_time(found[1], order), as_time_blur(found[2]))
            if found := _REFERENCED.fullmatch(tidy):
                time, reference = parse_time(found[1], order), as_instant(found[2], order)
                if time and reference and time.ticks != reference.ticks:
                    raise ValueError("it mixes ticks with dates")
                return time
            if found := _BRACKETED.fullmatch(tidy):
                tidy = f"{found[1].strip()} to {found[2]}"
            if period := _period(tidy, order):
                return None if period == _OPEN else period
            for cut in _BETWEEN.finditer(tidy):
                first = _period(tidy[: cut.start()], order)
                if first and (last := _period(tidy[cut.end() :], order)):
                    return between(as_time(first), as_time(last))
    except (ValueError, OverflowError) as error:
        raise DataError(f"{quoted(text)} is not a time: {error}", hint=_FORMS) from None
    raise DataError(f"{quoted(text)} is not a time", hint=_FORMS)


def everyday_time(text: str) -> Interval | None:
    """An ISO date, or date and time, that leaves no doubt. None for any other text."""
    if not _EVERYDAY.fullmatch(text):
        return None
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    start = (moment - (_EPOCH if moment.tzinfo else _NAIVE_EPOCH)) // _MICROSECOND
    return Interval(start, start + calendar.DAY - 1 if len(text) == 10 else start)


def _period(text: str, order: str | None) -> Interval | None:
    """One date, month, year, instant or tick; None if the text has another form."""
    if text in ("", ".."):
        return _OPEN
    if found := _QUALIFIED.fullmatch(text):
        return _approximate(found[1])
    if found := _ISO.fullmatch(text) or _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return _on_day(int(found["year"]), int(found["month"]), int(found["day"]), found)
    if found := _YEAR_LAST.fullmatch(text):
        month, day = _month_and_day(found, order)
        return _on_day(int(found["year"]), month, day, found)
    if found := _PARTIAL.fullmatch(text):
        return _widened(*found.groups())
    if found := _MONTH.fullmatch(text):
        return _month(int(found["year"] or found["year2"]), int(found["month"] or found["month2"]))
    if found := _TICK.fullmatch(text):
        if abs(tick := int(found[1])) > MAX_TICK:
            raise ValueError(f"ticks reach to ±{MAX_TICK:,}")
        return Interval(tick, tick, ticks=True)
    return _spelled_out(text)


def _approximate(text: str) -> Interval:
    """A year, month or day that EDTF calls approximate or uncertain is blurred by its length."""
    period = _period(text, None)
    assert period and period.start is not None and period.end is not None
    return period.blurred(blur_of(0, (period.end + 1 - period.start) / calendar.SECOND, SECONDS))


def _month_and_day(found: re.Match[str], order: str | None) -> tuple[int, int]:
    first, second = int(found["first"]), int(found["next"])
    if order is None:
        # Nobody writes the month first with dots.
        if found["by"] != "." and first != second and max(first, second) <= 12:
            raise AmbiguousDate(
                f"{quoted(found[0])} may have the day or the month first",
                hint="Set time_format to dmy or mdy (--time-format), or write it as YYYY-MM-DD.",
            )
        order = "mdy" if second > 12 else "dmy"
    return (first, second) if order == "mdy" else (second, first)


def _day(year: int, month: int, day: int) -> Interval:
    start = calendar.midnight(year, month, day)
    return Interval(start, start + calendar.DAY - 1)


def _month(year: int, month: int) -> Interval:
    return Interval(calendar.midnight(year, month), calendar.next_month(year, month) - 1)


def _on_day(year: int, month: int, day: int, clock: re.Match[str]) -> Interval:
    start = calendar.midnight(year, month, day) - _offset(clock["zone"])
    if clock["hour"] is None:
        return Interval(start, start + calendar.DAY - 1)
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    microsecond = int((clock["fraction"] or "")[:6].ljust(6, "0"))
    if half := clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(f"there is no hour {hour} {half}")
        hour = hour % 12 + (12 if half.upper() == "PM" else 0)
    elapsed = hour * calendar.HOUR + minute * calendar.MINUTE + second * calendar.SECOND
    if minute > 59 or second > 59 or elapsed + microsecond > calendar.DAY:
        raise ValueError("there is no such time of day")
    return Interval(start + elapsed + microsecond, start + elapsed + microsecond)


def _offset(zone: str | None) -> int:
    if not zone or not (digits := re.sub(r"\D", "", zone)):
        return 0
    hours, minutes = int(digits[:2]), int(digits[2:] or 0)
    if hours > 18 or minutes > 59:
        raise ValueError(f"there is no time zone {zone}")
    return (hours * calendar.HOUR + minutes * calendar.MINUTE) * (-1 if "-" in zone else 1)


def _widened(digits: str, unknown: str, month: str | None, day: str | None) -> Interval:
    """From the first to the last day that the known digits allow."""
    if not digits.lstrip("+-"):
        return _OPEN
    first_year, last_year = sorted(int(digits + fill * len(unknown)) for fill in "09")
    first_month, last_month = _candidates(month, 12, "month")
    month_end = calendar.next_month(last_year, last_month) - 1
    first_day, last_day = _candidates(day, calendar.civil(month_end).day, "day")
    return Interval(
        calendar.midnight(first_year, first_month, first_day),
        _day(last_year, last_month, last_day).end,
    )


def _candidates(digits: str | None, highest: int, what: str) -> tuple[int, int]:
    pattern = re.compile((digits or "##").rjust(2, "#" if digits == "#" else "0").replace("#", "."))
    fitting = [number for number in range(1, highest + 1) if pattern.fullmatch(f"{number:02}")]
    if not fitting:
        raise ValueError(f"there is no {what} {digits}")
    return fitting[0], fitting[-1]


def _spelled_out(text: str) -> Interval | None:
    """A date with its month in English words."""
    years = re.findall(r"(?<![\d:.+])\d{4}(?![\d:])", text)
    if (
        not years
        or len(re.findall(r"(?i)jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", text)) != 1
    ):
        return None
    from dateutil import parser

    def zone(name: str | None, offset: int | None) -> int | None:
        if name and (offset is None or offset != 0):
            raise ValueError("zone names are ambiguous")
        return offset

    # What the text leaves out shows as a difference between readings with different defaults.
    try:
        one, other = (
            parser.parse(text, default=default, tzinfos=zone)
            for default in (datetime(2000, 1, 1, 0), datetime(2004, 3, 2, 1))
        )
    except (ValueError, OverflowError):
        return None
    if (one.year, one.month) != (other.year, other.month) or f"{one.year:04}" not in years:
        return None
    if one.day != other.day:
        return _month(one.year, one.month) if one.hour != other.hour else None
    return as_time(one if one.hour == other.hour else one.date())
