"""Times: closed intervals of microseconds, or of ticks, with one canonical text each."""

import math
from dataclasses import dataclass, field

from fst_neo4j.errors import DataError
from fst_neo4j.model import calendar
from fst_neo4j.model.blurs import MARK, TICK, Blur
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import INTERVAL

DATES, TICKS = "dates", "ticks"
"""The two time axes, by the names that the catalog stores."""
MAX_TICK = 10**18
_REACH = calendar.midnight(-calendar.MAX_YEAR - 1), calendar.any_midnight(calendar.MAX_YEAR + 2) - 1


@dataclass(frozen=True, slots=True)
class Interval:
    """From `start` to `end`, both included; None is an open end.

    The ends count microseconds since 1970 in UTC, or ticks. `str()` gives the ISO 8601 form.
    """

    start: int | None
    end: int | None
    ticks: bool = False

    def __post_init__(self) -> None:
        if self.start is not None and self.end is not None and self.end < self.start:
            raise DataError(
                f"the time {self} ends before it starts", hint="Swap or correct its two ends."
            )

    def __str__(self) -> str:
        if self.ticks:
            start, end = (".." if tick is None else f"{tick}t" for tick in (self.start, self.end))
            return start if start == end != ".." else f"{start}/{end}"
        if self.start is not None and self.start == self.end:
            return _instant_text(self.start)
        start = ".." if self.start is None else _start_text(self.start)
        if self.end is None:
            return f"{start}/.."
        endings = _periods_ending(self.end)
        if self.start in endings:
            return endings[self.start]
        return f"{start}/{endings[min(endings)]}"

    def __repr__(self) -> str:
        return f"<Interval {self.text}>"

    @property
    def blur(self) -> Blur | None:
        return None

    @property
    def text(self) -> str:
        """Its ISO form and any blur, which together tell it from other times."""
        return str(self)

    def blurred(self, blur: Blur | None) -> "Interval":
        """The same ends with this blur in the place of its own."""
        if not blur:
            return Interval(self.start, self.end, self.ticks) if self.blur else self
        if (blur.unit == TICK) != self.ticks:
            raise DataError(
                f"the time {self} cannot be blurred by {blur}",
                hint="Blur ticks by ticks, such as 5t, and dates by a length such as 10 d.",
            )
        return BlurredInterval(self.start, self.end, self.ticks, blur=blur)

    def literal(self) -> Literal:
        return Literal(self.text, INTERVAL)


@dataclass(frozen=True, slots=True, repr=False)
class BlurredInterval(Interval):
    blur: Blur = field(kw_only=True)

    @property
    def text(self) -> str:
        return f"{self}{MARK}{self.blur}"


def is_writable(time: Interval) -> bool:
    """Whether its text can be read again. An `xsd:gYear` may lie farther away."""
    least, most = (-MAX_TICK, MAX_TICK) if time.ticks else _REACH
    return all(it is None or least <= it <= most for it in (time.start, time.end))


def _instant_text(instant: int) -> str:
    text = calendar.date_time_text(instant)
    return text if instant % calendar.MINUTE else text[:-4] + "Z"


def _start_text(instant: int) -> str:
    if instant % calendar.DAY:
        return _instant_text(instant)
    year, month, day, *_ = calendar.civil(instant)
    if day > 1:
        return f"{calendar.year_text(year)}-{month:02}-{day:02}"
    return calendar.year_text(year) + (f"-{month:02}" if month > 1 else "")


def _periods_ending(instant: int) -> dict[int, str]:
    """The day, month and year that end at the instant, or else itself, by their first instants."""
    if (instant + 1) % calendar.DAY:
        return {instant: _instant_text(instant)}
    year, month, day, *_ = calendar.civil(instant)
    text = calendar.year_text(year)
    periods = {instant + 1 - calendar.DAY: f"{text}-{month:02}-{day:02}"}
    if calendar.civil(instant + 1).day == 1:
        periods[calendar.any_midnight(year, month)] = f"{text}-{month:02}"
        if month == 12:
            periods[calendar.any_midnight(year)] = text
    return periods


def common_time(a: Interval, b: Interval) -> Interval | None:
    start = max((it.start for it in (a, b) if it.start is not None), default=None)
    end = min((it.end for it in (a, b) if it.end is not None), default=None)
    is_apart = a.ticks != b.ticks or (start is not None and end is not None and end < start)
    return None if is_apart else Interval(start, end, a.ticks)


def widened(time: Interval, length: float) -> Interval:
    """Sharp, and longer at each end by more than this many seconds or ticks."""
    steps = math.floor(length * (1 if time.ticks else calendar.SECOND)) + 1
    start = None if time.start is None else time.start - steps
    return Interval(start, None if time.end is None else time.end + steps, time.ticks)
