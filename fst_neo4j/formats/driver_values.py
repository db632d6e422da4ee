"""The values of Neo4j's driver as literals. They are known by their class's name and module, so
that reading a file never imports the driver.
"""

import re
from datetime import UTC
from typing import Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.cell_values import CRS84_PREFIX
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.durations import NANOS_PER_SECOND, Duration
from fst_neo4j.model.places import PLANAR_IRI
from fst_neo4j.model.terms import Literal

_MOMENTS = {"Date": voc.DATE, "DateTime": voc.DATE_TIME, "Time": voc.TIME_OF_DAY}
_TRAILING_ZEROS = re.compile(r"(\.\d*[1-9])0*|\.0+")
_GEOGRAPHIC = (4326, 4979)
_SECONDS_IN_DAY = 86_400


def from_driver(value: Any) -> Any:
    """A point or a temporal value as a literal. Anything else stays as it is."""
    kind = type(value)
    if not kind.__module__.startswith("neo4j."):
        return value
    if datatype := _MOMENTS.get(kind.__name__):
        text = _TRAILING_ZEROS.sub(r"\1", value.iso_format()).replace("+00:00", "Z")
        return Literal(_with_whole_minutes(value, text), datatype)
    if kind.__name__ == "Duration":
        seconds = value.days * _SECONDS_IN_DAY + value.seconds
        nanoseconds = seconds * NANOS_PER_SECOND + value.nanoseconds
        if value.months * nanoseconds < 0:
            return Literal(value.iso_format())  # XML Schema has one sign for a whole duration.
        datatype = voc.DURATION if value.months else voc.DAY_TIME_DURATION
        return Literal(Duration(value.months, nanoseconds).text(datatype), datatype)
    if hasattr(value, "srid"):
        crs = CRS84_PREFIX if value.srid in _GEOGRAPHIC else f"<{PLANAR_IRI}> "
        numbers = " ".join(map(repr, value))
        return Literal(f"{crs}POINT{' Z ' if len(value) == 3 else ''}({numbers})", voc.WKT)
    if kind.__name__ == "Vector":
        return value.to_native()
    return value


def is_broken(value: Any) -> bool:
    """The driver gives a placeholder for what it cannot hold, such as a date after 9999."""
    items = value if isinstance(value, list) else [value]
    return any(type(it).__name__ in ("BrokenHydrationObject", "UnsupportedType") for it in items)


def refuse_entity(value: Any) -> None:
    """Nothing says which of its properties names a node."""
    if type(value).__module__.startswith("neo4j.graph"):
        raise DataError(
            "a cell holds a whole node, relationship or path",
            hint="Return what you need of it, such as n.name or type(r), or use import_neo4j.",
        )


def _with_whole_minutes(value: Any, text: str) -> str:
    """A zone's offset may have seconds before 1900, which XML Schema cannot write."""
    if "T" in text and re.search(r"[+-]\d\d:\d\d:\d\d$", text):
        return str(from_driver(value.astimezone(UTC)).lexical)
    return text
