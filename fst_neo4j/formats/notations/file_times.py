"""Reads the times that other programs write: ranges, serial days, and digits run together."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate, pairwise, product

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.time_text import as_time, between
from fst_neo4j.model.times import Interval

Reader = Callable[[str], Interval | None]

SERIAL_DAY = re.compile(r"[1-7]\d{4}(?:[.,]\d+)?", re.ASCII)
BARE_CLOCK = re.compile(
    r"(?P<day>(?:\d{4}[-./]\d\d?[-./]\d\d?|\d\d?[-./]\d\d?[-./]\d{4}|\d{8})(?:T| +))"
    r"(?P<clock>\d{1,6})(?P<fraction>[.,]\d+)?(?P<zone> ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?",
    re.ASCII | re.IGNORECASE,
)
_STAMP = re.compile(
    r"((?:1[5-9]|2[01])\d\d(?:0[1-9]|1[0-2])[0-3]\d)([0-2]\d)([0-5]\d)"
    r"(?:([0-5]\d(?:\.\d+)?))?(Z|[+-]\d\d(?::?\d\d)?)?",
    re.ASCII,
)
# With a space after the comma, two round brackets are the papers' time and reference time.
_RANGE = re.compile(r'(?!\(.*, .*\))([\[(]) ?"?([^][(),"]*)"? ?, ?"?([^][(),"]*)"? ?([\])])')
_INFINITE = ("infinity", "+infinity", "-infinity")
_WIDTHS = {"Y": 4, "G": 4, "j": 3, "u": 1, "w": 1, **dict.fromkeys("ymdHIMSUWV", 2)}
_NUMERIC = f"%[{''.join(_WIDTHS)}]"
_PATTERN_PART = re.compile(rf"((?:{_NUMERIC}){{2,}}(?:%f)?)|(%.)|(\s+)|.", re.DOTALL)


def with_ranges(read: Reader) -> Reader:
    """Adds PostgreSQL's ranges and infinities to the times that `read` takes."""

    def end(text: str) -> Interval | None:
        return read(text) if text and text.lower() not in _INFINITE else None

    def read_range(text: str) -> Interval | None:
        try:
            return end(text)
        except DataError:
            if text.lower() == "empty":
                raise DataError(
                    "the range is empty, so the statement holds at no time",
                    hint="Delete the row, or pass skip_bad (--skip-bad) to leave it out.",
                ) from None
            if not (found := _RANGE.fullmatch(text)):
                raise
        first, last = end(found[2].strip()), end(found[3].strip())
        if first and first.end is not None and found[1] == "(":
            first = Interval(first.end + 1, None, first.ticks).blurred(first.blur)
        if last and last.start is not None and found[4] == ")":
            last = Interval(None, last.start - 1, last.ticks).blurred(last.blur)
        return between(first, last)

    return read_range


def serial_day(text: str) -> Interval | None:
    """Counted as spreadsheets do. A fraction is the time of day, to the nearest second."""
    days = Decimal(text.replace(",", "."))
    if days == int(days):
        return as_time(date(1899, 12, 30) + timedelta(int(days)))
    return as_time(datetime(1899, 12, 30) + timedelta(seconds=round(days * 86400)))


def with_colons(text: str, clock_digits: Callable[[], int]) -> str:
    """Sets off the hours, minutes and seconds of `20240131154500` and `2028-08-14T42`."""
    if found := _STAMP.fullmatch(text):
        return f"{found[1]}T{found[2]}:{found[3]}:{found[4] or '00'}{found[5] or ''}"
    if not (found := BARE_CLOCK.fullmatch(text)) or (width := clock_digits()) == 2:
        return text
    clock, fraction = found["clock"], found["fraction"] or ""
    if (clock[0] == "0" and 1 < len(clock) < width) or (width < 6 and fraction.strip(".,0")):
        raise DataError(
            f"{quoted(text)} does not fit the other times of day in its column, of {width} digits",
            hint="Write them all in one way.",
        )
    parts = re.findall("..", clock.zfill(width))
    return found["day"] + ":".join(parts) + fraction * (width == 6) + (found["zone"] or "")


def at_full_width(text: str, pattern: str) -> str:
    """Restores the zeros in directives that run together, where `strptime` would split anywhere.

    Raises ValueError if the text does not fit the pattern.
    """
    runs, shape = _runs(pattern)
    if not runs:
        return text
    if len(text) > 200 or not (found := shape.fullmatch(text)):
        raise ValueError(text)
    for number, run in reversed(list(enumerate(runs, 1))):
        text = text[: found.start(number)] + _padded(found[number], run) + text[found.end(number) :]
    return text


@lru_cache(maxsize=64)
def _runs(pattern: str) -> tuple[list[str], re.Pattern[str]]:
    """The letters of each run of directives, and an expression with a group for its digits."""
    parts = list(_PATTERN_PART.finditer(pattern))
    shape = (
        r"(\d++)" if it[1] else ".+?" if it[2] else r"\s+" if it[3] else re.escape(it[0])
        for it in parts
    )
    return [it[1][1::2] for it in parts if it[1]], re.compile("".join(shape), re.IGNORECASE)


def _padded(digits: str, run: str) -> str:
    widths = [_WIDTHS.get(it, 1) for it in run]
    if len(digits) >= sum(widths):
        return digits
    day = run.rstrip("HIMS")
    day_width = sum(widths[: len(day)])
    if "f" in run or (day != run and len(digits) <= day_width):
        raise ValueError(digits)
    # A time of day is a number of its own, which loses all its leading zeros.
    if day != run:
        return digits[:day_width] + digits[day_width:].zfill(sum(widths) - day_width)
    splits = set()
    choices = (
        [width] if it in "YGy" else range(1, width + 1)
        for it, width in zip(run, widths, strict=True)
    )
    for lengths in product(*choices):
        cuts = pairwise([0, *accumulate(lengths)])
        split = "".join(
            digits[a:b].zfill(width) for (a, b), width in zip(cuts, widths, strict=True)
        )
        if sum(lengths) == len(digits) and _is_date(split, run):
            splits.add(split)
    # So is a date, which loses only the first.
    if run[0] not in "YG" and len(digits) == day_width - 1 and _is_date("0" + digits, run):
        return "0" + digits
    if len(splits) > 1:
        raise DataError(
            f"{quoted(digits)} may be {' or '.join(sorted(splits))}",
            hint="Write its leading zeros, or put a mark between its parts.",
        )
    if not splits:
        raise ValueError(digits)
    return splits.pop()


def _is_date(digits: str, run: str) -> bool:
    # Without a year, strptime takes one that has no 29 February.
    year = "" if set(run) & set("YGy") else "2000"
    try:
        datetime.strptime(year + digits, "%Y" * bool(year) + "".join(f"%{it}" for it in run))
    except (ValueError, re.error):
        return False
    return True
