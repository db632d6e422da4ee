"""Times on their way between Cypher's native values and ours.

They travel as Cypher's `toString` writes them: the driver cannot carry every year, and
`epochSeconds` overflows at the open ends.
"""

import re
from typing import Any

from fst_neo4j.model import calendar
from fst_neo4j.model.times import TICKS, Interval
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.storage import (
    FOLD,
    OPEN_END,
    OPEN_START,
    OPEN_TICK,
    instant_text,
    time_columns,
)

_UTC = re.compile(r"([+-]?\d+)-(\d\d)-(\d\d)T(\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?Z")
_OPEN = {OPEN_START, OPEN_END, str(-OPEN_TICK), str(OPEN_TICK)}


def interval(start: str, end: str) -> Interval:
    """The time between two stored ends. Both may be open."""
    ticks = "T" not in start
    first, last = (
        None if it in _OPEN else int(it) if ticks else _unfolded(*_instant(it))[0]
        for it in (start, end)
    )
    return Interval(first, last, ticks)


def instant_column(text: str) -> str:
    """A date-time as the records spell it. Raises ValueError unless it is in UTC."""
    return text if text in _OPEN else instant_text(*_unfolded(*_instant(text)))


def axis_parameters(entry: GraphEntry) -> dict[str, Any]:
    """What a statement needs to compute with the graph's times."""
    ticks = entry.axis == TICKS
    return {"ticks": ticks, "always": time_columns(Interval(None, None, ticks))[1:]}


def _unfolded(instant: int, nanosecond: int) -> tuple[int, int]:
    if -FOLD <= instant < FOLD:
        return instant, nanosecond
    fold = FOLD if instant > 0 else -FOLD
    return fold + (instant - fold) * 1000 + nanosecond, 0


def _instant(text: str) -> tuple[int, int]:
    """Microseconds since 1970, and the nanoseconds beyond them."""
    if not (found := _UTC.fullmatch(text)):
        raise ValueError(text)
    year, month, day, hour, minute, second = map(int, found.groups("0")[:6])
    microsecond, nanosecond = divmod(int((found[7] or "").ljust(9, "0")), 1000)
    seconds = (hour * 60 + minute) * 60 + second
    return calendar.any_midnight(
        year, month, day
    ) + seconds * calendar.SECOND + microsecond, nanosecond
