"""The lexical forms of XML Schema's dates, times and durations."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from fst_neo4j.model import calendar
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.durations import NANOS_PER_SECOND, Duration

_PARTS = {
    "year": r"(?P<year>-?(?:[1-9]\d{4,10}|\d{4}))",
    "month": r"(?P<month>\d\d)",
    "day": r"(?P<day>\d\d)",
    "clock": r"(?P<hour>\d\d):(?P<minute>[0-5]\d):(?P<second>[0-5]\d)(?:\.(?P<fraction>\d+))?",
}
_ZONE = r"(?P<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?"
LAYOUTS: Mapping[str, str] = {
    voc.DATE_TIME: "{year}-{month}-{day}T{clock}",
    voc.DATE_TIME_STAMP: "{year}-{month}-{day}T{clock}",
    voc.DATE: "{year}-{month}-{day}",
    voc.TIME_OF_DAY: "{clock}",
    voc.YEAR: "{year}",
    voc.YEAR_MONTH: "{year}-{month}",
    voc.XSD + "gMonthDay": "--{month}-{day}",
    voc.XSD + "gMonth": "--{month}",
    voc.XSD + "gDay": "---{day}",
}
_MOMENTS = {
    datatype: re.compile(layout.format(**_PARTS) + _ZONE, re.ASCII)
    for datatype, layout in LAYOUTS.items()
}
# A form without a year lies in this one, which has a 29 February.
_LEAP_YEAR = 1972

_YEARS = r"(?:(?P<Y>\d{1,40})Y)?(?:(?P<M>\d{1,40})M)?"
_DAYS = (
    r"(?:(?P<D>\d{1,40})D)?(?:T(?=.)(?:(?P<h>\d{1,40})H)?(?:(?P<m>\d{1,40})M)?"
    r"(?:(?=\.?\d)(?P<s>\d{0,40})(?:\.(?P<fraction>\d*))?S)?)?"
)
_DURATIONS = {
    datatype: re.compile(rf"-?P(?=.){parts}", re.ASCII)
    for datatype, parts in {
        voc.DURATION: _YEARS + _DAYS,
        voc.DAY_TIME_DURATION: _DAYS,
        voc.YEAR_MONTH_DURATION: _YEARS,
    }.items()
}


class Moment(NamedTuple):
    """The first instant of a date, a time of day or the like. With no zone it is taken as UTC."""

    instant: int
    offset: int | None
    """Minutes east of UTC."""
    nanosecond: int = 0
    """What the text gives beyond microseconds."""

    @staticmethod
    def at(nanoseconds: int, offset: int | None) -> "Moment":
        return Moment(nanoseconds // 1000, offset, nanoseconds % 1000)

    @property
    def nanoseconds(self) -> int:
        """Since 1970."""
        return self.instant * 1000 + self.nanosecond

    @property
    def local(self) -> int:
        """The instant at which clocks in UTC show what those in its zone do."""
        return self.instant + (self.offset or 0) * calendar.MINUTE


def has_part(datatype: str, part: str) -> bool:
    """`part` is year, month, day or clock."""
    return f"{{{part}}}" in LAYOUTS[datatype]


def read_moment(text: str, datatype: str) -> Moment | None:
    """None if the datatype, which is one of LAYOUTS, does not allow the text."""
    if not (found := _MOMENTS[datatype].fullmatch(text)):
        return None
    part = found.groupdict().get
    offset = _offset(found["zone"])
    if offset is None and datatype == voc.DATE_TIME_STAMP:
        return None
    seconds = int(part("hour") or 0) * 3600 + int(part("minute") or 0) * 60
    microsecond, nanosecond = divmod(_nanoseconds(part("fraction")), 1000)
    clock = (seconds + int(part("second") or 0)) * calendar.SECOND + microsecond
    try:
        day = calendar.any_midnight(
            int(part("year") or _LEAP_YEAR), int(part("month") or 1), int(part("day") or 1)
        )
    except ValueError:
        return None
    if clock > calendar.DAY:
        return None
    if datatype == voc.TIME_OF_DAY:
        day, clock = 0, clock % calendar.DAY
    return Moment(day + clock - (offset or 0) * calendar.MINUTE, offset, nanosecond)


def moment_text(moment: Moment, datatype: str) -> str:
    """The canonical form, with the parts that the datatype has."""
    year, month, day, hour, minute, second, microsecond = calendar.civil(moment.local)
    fraction = f".{microsecond:06}{moment.nanosecond:03}".rstrip("0").removesuffix(".")
    return LAYOUTS[datatype].format(
        year=calendar.year_text(year),
        month=f"{month:02}",
        day=f"{day:02}",
        clock=f"{hour:02}:{minute:02}:{second:02}{fraction}",
    ) + _zone_text(moment.offset)


def read_duration(text: str, datatype: str) -> Duration | None:
    if not (found := _DURATIONS[datatype].fullmatch(text)):
        return None
    parts = found.groupdict()
    years, months, days, hours, minutes, seconds = (int(parts.get(it) or 0) for it in "YMDhms")
    seconds += ((days * 24 + hours) * 60 + minutes) * 60
    duration = Duration(
        years * 12 + months, seconds * NANOS_PER_SECOND + _nanoseconds(parts.get("fraction"))
    )
    return (-duration if text[0] == "-" else duration) if duration.is_valid else None


def _nanoseconds(fraction: str | None) -> int:
    return int(fraction[:9].ljust(9, "0")) if fraction else 0


def _offset(zone: str | None) -> int | None:
    if zone is None or zone == "Z":
        return 0 if zone else None
    return (int(zone[1:3]) * 60 + int(zone[4:])) * (-1 if zone[0] == "-" else 1)


def _zone_text(offset: int | None) -> str:
    if not offset:
        return "" if offset is None else "Z"
    return f"{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"
