"""Rows as GeoJSON."""

import json
import math
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from fst_neo4j.literals.geojson_text import geojson_geometry
from fst_neo4j.literals.track_text import DATETIMES
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.tracks.moving_points import Track
from fst_neo4j.results.blur_columns import set_blurs_apart
from fst_neo4j.results.flat_columns import free_name
from fst_neo4j.results.rows import Row


def feature_collection(rows: Iterable[Row]) -> Iterator[str]:
    """A feature for each row. Its first place or track is the geometry, the rest properties."""
    yield '{"type": "FeatureCollection", "features": ['
    for number, row in enumerate(rows):
        located = next((name for name in row if isinstance(row[name], Place | Track)), None)
        properties = {
            name: _plain(term, row[name]) for name, term in row.terms.items() if name != located
        }
        set_blurs_apart(row, properties)
        geometry = None
        if located and isinstance(track := row[located], Track):
            geometry = track.__geo_interface__
            properties[free_name(DATETIMES, row)] = track.times
        elif located:
            geometry = geojson_geometry(row[located])
        feature = {"type": "Feature", "geometry": geometry, "properties": properties}
        yield (",\n" if number else "\n") + json.dumps(feature, ensure_ascii=False)
    yield "\n]}\n"


def _plain(term: Term | None, value: Any) -> Any:
    """A JSON number or boolean where that loses nothing, and else text."""
    if value is None or (isinstance(value, int) and abs(value) < 2**63):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, Decimal) and Decimal(repr(float(value))) == value:
        return float(value)
    return term.lexical if isinstance(term, Literal) else str(term)
