"""The durations of XML Schema, to the nanosecond."""

from typing import NamedTuple

from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.times import Interval

NANOS_PER_SECOND = 10**9
MONTHS = "months"
"""Stands for the dimension of a duration that counts months, and so has no fixed length."""

_SECONDS_PER_MEAN_MONTH = 2_629_746


def stop_of(time: Interval) -> int:
    """Its end, where the last microsecond of a day or a year counts as the whole of it."""
    assert time.end is not None
    runs_on = not time.ticks and time.start != time.end and (time.end + 1) % SECOND == 0
    return time.end + runs_on


class Duration(NamedTuple):
    """Its two parts never differ in sign."""

    months: int = 0
    nanoseconds: int = 0

    def __neg__(self) -> "Duration":
        return Duration(-self.months, -self.nanoseconds)

    @property
    def mean_nanoseconds(self) -> int:
        """Its length with months of mean length. Durations sort by this."""
        return self.months * _SECONDS_PER_MEAN_MONTH * NANOS_PER_SECOND + self.nanoseconds

    @property
    def is_valid(self) -> bool:
        """Neo4j holds the seconds in 64 bits."""
        fits = abs(self.mean_nanoseconds) < (2**63 - 1) * NANOS_PER_SECOND
        return fits and self.months * self.nanoseconds >= 0

    def text(self, datatype: str) -> str:
        """The canonical form."""
        if not any(self):
            return "P0M" if datatype == voc.YEAR_MONTH_DURATION else "PT0S"
        years, months = divmod(abs(self.months), 12)
        seconds, fraction = divmod(abs(self.nanoseconds), NANOS_PER_SECOND)
        days, seconds = divmod(seconds, 86_400)
        date = _parts(Y=years, M=months, D=days)
        clock = _parts(H=seconds // 3600, M=seconds // 60 % 60)
        if seconds % 60 or fraction:
            clock += f"{seconds % 60}.{fraction:09}".rstrip("0").removesuffix(".") + "S"
        return f"{'-' * (min(self) < 0)}P{date}{'T' * bool(clock)}{clock}"


def _parts(**counts: int) -> str:
    return "".join(f"{count}{letter}" for letter, count in counts.items() if count)
