"""A table from any kind of file: numbered rows of text."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from typing import Any

from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI, Literal, ntriples
from fst_neo4j.model.times import Interval
from fst_neo4j.model.vocabulary import DOUBLE, GEOJSON, RDF, WKT

Row = tuple[int, Sequence[str]]
"""The row's number in its file, and its cells."""

JSON = RDF + "JSON"
CRS84 = "<http://www.opengis.net/def/crs/OGC/1.3/CRS84> "
NEVER_COMPUTED = "=\0"
"""Stands for a formula that was saved without its value. No workbook can hold this text."""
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
    geometry: int | None = None
    """The column that a GIS table itself marks as its geometry."""
    as_shown: set[int] = field(default_factory=set)
    """The columns in which a workbook gives a percent cell as `80%`, and not as 0.8."""

    def at(self, number: int) -> str:
        return f"{self.name}, {self.unit} {number}"

    def rejoined(self, cells: Sequence[str]) -> Sequence[str]:
        """Mends a cell like `coordinate(22, 83)` that was typed without quotation marks."""
        mended: list[str] = []
        depth = 0
        for cell in cells:
            mended.append(f"{mended.pop()}{self.delimiter} {cell}" if depth > 0 else cell)
            depth += cell.count("(") - cell.count(")")
        return mended if self.unit == "line" and depth == 0 else cells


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
        case float() if math.isinf(value):
            return str(Literal("INF" if value > 0 else "-INF", DOUBLE))
        case float():
            return "" if math.isnan(value) else repr(float(value))
        case Decimal():
            return f"{value:f}"
        case date() | time():
            return value.isoformat().replace("+00:00", "Z")
        case Place() | Interval():
            return str(value.literal())
        case dict() | list():
            text = json.dumps(value, ensure_ascii=False, default=str)
            return str(Literal(text, GEOJSON if "coordinates" in value else JSON))
    return geometry_text(value) if hasattr(value, "geom_type") else str(value)


def geometry_text(geometry: Any, crs: str = "") -> str:
    """`crs` is what WKT writes before the geometry."""
    import shapely

    if geometry is None or geometry.is_empty:
        return ""
    # Shapely's default precision rounds the last digits away.
    return f'"{crs}{shapely.to_wkt(geometry, rounding_precision=40)}"^^<{WKT}>'
