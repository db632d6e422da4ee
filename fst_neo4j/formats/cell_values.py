"""Typed values, from a workbook, a frame, JSON or an option, as the text of a cell."""

import json
import math
from datetime import date, time
from decimal import Decimal
from typing import Any

from fst_neo4j.literals.reference_systems import CRS84
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI, Literal, ntriples
from fst_neo4j.model.times import Interval
from fst_neo4j.model.tracks.moving_points import Track
from fst_neo4j.model.vocabulary import DOUBLE, GEOJSON, RDF, WKT

JSON = RDF + "JSON"
CRS84_PREFIX = f"<{CRS84.iri}> "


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
        case Place() | Interval() | Track():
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
