"""A table from any kind of file: numbered rows of text."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal

from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI, ntriples

Row = tuple[int, Sequence[str]]
"""The row's number in its file, and its cells."""

MISSING = frozenset(("", "NA", "NaN", "null", "NULL", "nan", "N/A", "n/a", "#N/A"))


class Unreadable(list[str]):
    """The cells of a row that is bad whatever they are mapped to."""

    def __init__(self, cells: Sequence[str], reason: str, hint: str) -> None:
        super().__init__(cells)
        self.reason, self.hint = reason, hint


@dataclass(frozen=True)
class Table:
    name: str
    rows: Callable[[], Iterator[Row]]
    """Starts again at the top each time. Cells are trimmed, and empty rows left out."""
    columns: Sequence[str] | None = None
    """None where the header, if there is one, is among the rows."""
    unit: str = "row"
    delimiter: str = ","

    def at(self, number: int) -> str:
        return f"{self.name}, {self.unit} {number}"


def cell_text(value: object) -> str:
    """A typed value as a CSV file would hold it, so that every kind of table is read alike."""
    match value:
        case IRI():
            return ntriples(value)
        case str():
            return value.strip()
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            return "" if math.isnan(value) else repr(float(value))
        case Decimal():
            return f"{value:f}"
        case date() | time():
            return value.isoformat().replace("+00:00", "Z")
        case Place():
            return value.literal().lexical
    if hasattr(value, "geom_type"):
        return geometry_text(value)
    return str(value)


def geometry_text(geometry: object) -> str:
    """As GeoJSON, whose numbers keep every digit. Shapely's WKT rounds the last."""
    import shapely

    assert isinstance(geometry, shapely.Geometry)
    return "" if shapely.is_empty(geometry) else str(shapely.to_geojson(geometry))
