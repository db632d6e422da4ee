"""Reads places as people write them."""

import json
import re
from collections.abc import Callable

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.places import PLANAR, PLANAR_IRI, WGS84, Place, point
from fst_neo4j.model.terms import Literal

Warn = Callable[[str], None] | None

_FORMS = (
    "Write a place as coordinate(lat, lon), MBR((south, north)(west, east)), "
    "WKT such as POINT(lon lat), or GeoJSON."
)
_NUMBER = r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*"
_FLAGS = re.ASCII | re.IGNORECASE
_PAIR = re.compile(rf"(?:coordinate\s*)?\({_NUMBER},{_NUMBER}\)|{_NUMBER},{_NUMBER}", _FLAGS)
_BOX = re.compile(
    rf"MBR\s*\(\s*\({_NUMBER},{_NUMBER}\)\s*,?\s*\({_NUMBER},{_NUMBER}\)\s*\)", _FLAGS
)
_POINT = re.compile(rf"POINT\s*\({_NUMBER}\s{_NUMBER}\)", _FLAGS)
_CRS = re.compile(r"<([^>]*)>\s*")
_CRS_NAMES = {PLANAR_IRI: PLANAR, "http://www.opengis.net/def/crs/OGC/1.3/CRS84": WGS84}


def as_place(value: object, crs: str = WGS84, warn: Warn = None) -> Place | None:
    """A place from a text, a geometry literal or a Shapely geometry."""
    match value:
        case None | Place():
            return value
        case Literal():
            return parse_place(value.lexical, crs, warn)
        case str():
            return parse_place(value, crs, warn) if value.strip() else None
    if hasattr(value, "geom_type"):
        from fst_neo4j.model.shapes import shape

        return shape(value, crs, warn)
    raise DataError(f"{quoted(value)} is not a place", hint=_FORMS)


def parse_place(text: str, crs: str = WGS84, warn: Warn = None) -> Place:
    """`crs` holds where the text names none."""
    body = text.strip()
    if named := _CRS.match(body):
        if named[1] not in _CRS_NAMES:
            raise DataError(f"the CRS {quoted(named[1])} is not known", hint=_FORMS)
        crs, body = _CRS_NAMES[named[1]], body[named.end() :]
    if found := _POINT.fullmatch(body):
        return point(float(found[1]), float(found[2]), crs)
    if found := _PAIR.fullmatch(body):
        return point(float(found[2] or found[4]), float(found[1] or found[3]), crs)

    import shapely

    from fst_neo4j.model.shapes import shape

    if found := _BOX.fullmatch(body):
        south, north, west, east = map(float, found.groups())
        if south > north or (west > east and crs == PLANAR):
            raise DataError(f"a range of {quoted(text)} runs backwards", hint=_FORMS)
        if west <= east:
            return shape(shapely.box(west, south, east, north), crs)
        halves = [shapely.box(west, south, 180, north), shapely.box(-180, south, east, north)]
        return shape(shapely.MultiPolygon(halves), crs)
    try:
        is_json = body.startswith("{") and json.loads(body)
        geometry = shapely.from_geojson(body) if is_json else shapely.from_wkt(body)
    except (shapely.errors.ShapelyError, ValueError):
        raise DataError(f"{quoted(text)} is not a place", hint=_FORMS) from None
    return shape(geometry, crs, warn)
