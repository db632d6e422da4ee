"""Reads places as people write them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from fst_neo4j.errors import DataError, FstError, quoted
from fst_neo4j.literals.altitude_text import parse_altitude
from fst_neo4j.literals.angles import angle_pair, latitude, longitude
from fst_neo4j.literals.blur_text import as_place_blur
from fst_neo4j.literals.geojson_text import parse_geojson, read_geojson
from fst_neo4j.literals.geometry_text import EMPTY, NUMBER, Written, split_crs
from fst_neo4j.literals.point_sets import parse_point_set
from fst_neo4j.literals.reference_systems import DEFAULT_SYSTEMS, UnusableSystem
from fst_neo4j.literals.track_text import is_track, parse_track
from fst_neo4j.model.altitudes import with_altitude
from fst_neo4j.model.blurs import MARK
from fst_neo4j.model.places import WGS84, EmptyGeometry, Place, Warn, check_size, point
from fst_neo4j.model.rectangles import box
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.tracks.moving_points import Track
from fst_neo4j.model.vocabulary import TRACK

_FORMS = (
    "Write a place as coordinate(lat, lon), 22°30'N 83°24'E, MBR((south, north)(west, east)), "
    "WKT such as POINT(lon lat), GeoJSON, GML, or 30°N < L < 40°N and D = 116°E."
)
_FLAGS = re.ASCII | re.IGNORECASE
_POSITION = rf"\(\s*({NUMBER})\s+({NUMBER})(?:\s+({NUMBER}))?\s*\)"
POINT = re.compile(rf"POINT\s*(Z\s*)?{_POSITION}", _FLAGS)
_COLUMN = re.compile(rf"GEOMETRYCOLLECTION Z\(POINT Z{_POSITION}, POINT Z{_POSITION}\)", _FLAGS)
# A box in its canonical text. With this, asking for points in a box needs no Shapely.
_RECTANGLE = re.compile(
    rf"POLYGON\(\(({NUMBER}) ({NUMBER}), \1 ({NUMBER}), ({NUMBER}) \3, \4 \2, \1 \2\)\)", re.ASCII
)
_PAIR = re.compile(rf"(?:coordinate\s*)?\(\s*({NUMBER})\s*,\s*({NUMBER})\s*\)", _FLAGS)
_BARE_PAIR = re.compile(rf"({NUMBER})\s*,\s*({NUMBER})", _FLAGS)
_WKT = re.compile(r"(?:MULTI|POINT|LINE|POLYGON|GEOMETRY)", _FLAGS)
_XML = re.compile(r"<(?:[?!]|(?:[\w.-]+:)?[A-Za-z]+(?:\s|/>|>\s*<))", re.ASCII)
_RANGE = r"[(\[]([^,()\[\]]+),([^,()\[\]]+)[)\]]"
_BOX = re.compile(rf"(?:MBR ?)?\( ?{_RANGE} ?,? ?{_RANGE} ?(?:,([^()]+))?\)", _FLAGS)
_TUPLE = re.compile(r"(?:coordinate ?)?\(([^()]+)\)", _FLAGS)
_DECIMAL_COMMA = re.compile(r"\(-?\d+,\d+, ?-?\d+,\d+\)|\(-?\d+,\d+, |, -?\d+,\d+\)")
_PLACE_NAME = re.compile(
    rf"(?:(?P<papers>coordinate|MBR)|{_WKT.pattern}[A-Z ]*) ?\([ (]*[-+.\d]", _FLAGS
)
_BLURRED = re.compile(rf"([^~]+){MARK}([^~<>{{}}()]+)")
_LONGEST_SHORTHAND = 400


def as_place(value: object, crs: str = WGS84, warn: Warn = None) -> Place | None:
    """A place from a text, a geometry literal, a GeoJSON mapping or a Shapely geometry.

    An empty one is no place.
    """
    try:
        match value:
            case None | Place():
                return value
            case Track():
                return value.place
            case Literal(text, datatype) if datatype == TRACK:
                return parse_track(text, crs).place
            case Literal():
                return parse_place(value.lexical, crs, warn)
            case str():
                return parse_place(value, crs, warn)
            case Mapping():
                with reading(value):
                    return _place(read_geojson(value), crs, warn)
        if type(value).__module__.startswith("shapely.") and hasattr(value, "geom_type"):
            from fst_neo4j.model.shapes import shape

            return shape(value, crs, warn)
    except EmptyGeometry:
        return None
    if isinstance(mapping := getattr(value, "__geo_interface__", None), Mapping):
        return as_place(mapping, crs, warn)
    raise DataError(f"{quoted(value)} is not a place", hint=_FORMS)


def named_place(name: object, crs: str) -> Place | None:
    """The place that a vertex's name spells, as in paper 1's Definitions 14 and 16."""
    if type(name) is not str or not (found := _PLACE_NAME.match(name)):
        return None
    try:
        return None if MARK in name or is_track(name) else as_place(name, crs)
    except DataError:
        if found["papers"]:
            raise
        return None  # Such as `Point (1999 film)`.


def parse_place(text: str, crs: str = WGS84, warn: Warn = None) -> Place:
    """`crs` holds where the text names none."""
    if parts := blurred_parts(text):
        return parse_place(parts[0], crs, warn).blurred(as_place_blur(parts[1]))
    if is_track(text):
        return parse_track(text, crs).place
    with reading(text):
        written = as_written(text)
        if is_wkt(written):
            return _place(written, crs, warn)
        if written.system and written.system.code:
            raise ValueError("in this CRS it must be WKT")
        return _shorthand(written.wkt, written.system.crs if written.system else crs, warn)


def blurred_parts(text: str) -> tuple[str, str] | None:
    """The texts of the shape and of its blur, if there is one."""
    found = _BLURRED.fullmatch(text) if MARK in text else None
    return (found[1], found[2]) if found else None


def as_written(text: str) -> Written:
    """Any standard notation as WKT, and any other text as it is. Call it inside `reading`."""
    check_size(characters=len(text))
    body = text.strip()
    if body.startswith("{"):
        return parse_geojson(body)
    if _XML.match(body):
        from fst_neo4j.literals.gml_text import parse_gml

        return parse_gml(body)
    written = split_crs(body)
    return written if written.wkt else written._replace(wkt=EMPTY)


def check_system(text: str) -> None:
    """Raises UnusableSystem if the text names such a CRS. Any other fault passes."""
    try:
        as_written(text)
    except UnusableSystem:
        raise
    except (ValueError, FstError):
        return


def is_wkt(written: Written) -> bool:
    return bool(_WKT.match(written.wkt))


@contextmanager
def reading(source: object) -> Iterator[None]:
    """Turns a reader's ValueError into an error that shows the text and the accepted forms."""
    try:
        yield
    except ValueError as error:
        reason = f": {error}" if str(error) else ""
        shown = "a GeoJSON value" if isinstance(source, Mapping) else quoted(source)
        raise DataError(f"{shown} is not a place{reason}", hint=_FORMS) from None


def _place(written: Written, crs: str, warn: Warn) -> Place:
    system = written.system or DEFAULT_SYSTEMS[crs]

    def at(first: str, second: str, height: str | None) -> Place:
        east, north = (second, first) if written.north_first else (first, second)
        x, y = system.to_wgs84(float(east), float(north))
        return point(x, y, system.crs, float(height) if height else None)

    if (found := POINT.fullmatch(written.wkt)) and (found[4] or not found[1]):
        return at(found[2], found[3], found[4])
    found = _COLUMN.fullmatch(written.wkt)
    if found and found.group(1, 2) == found.group(4, 5) and found[3] and found[6]:
        heights = sorted(map(float, found.group(3, 6)))
        return with_altitude(at(found[1], found[2], None), *heights)
    if system in DEFAULT_SYSTEMS.values() and (found := _RECTANGLE.fullmatch(written.wkt)):
        west, south, north, east = map(float, found.groups())
        if west < east and south < north and max(-west, east) <= 180 and max(-south, north) <= 90:
            return box(west, south, east, north, system.crs)

    from fst_neo4j.literals.wkt_text import read_wkt
    from fst_neo4j.model.shapes import moved, repaired, shape

    geometry = read_wkt(written, warn)
    if system.code:
        # Parts that share an edge may drift apart when they are converted, so they unite first.
        is_flat_multiple = geometry.geom_type == "MultiPolygon" and not geometry.has_z
        geometry = moved(
            repaired(geometry, warn) if is_flat_multiple else geometry, system.to_wgs84
        )
    return shape(geometry, system.crs, warn)


def _shorthand(text: str, crs: str, warn: Warn) -> Place:
    """The papers' forms, which put the latitude first."""
    if found := _PAIR.fullmatch(text) or _BARE_PAIR.fullmatch(text):
        return point(float(found[2]), float(found[1]), crs)
    if any(operator in text for operator in "<>=≤≥"):
        if place := parse_point_set(text, crs, warn).place:
            return place
        raise ValueError("it names neither L nor D")
    text = " ".join(text.split())
    if len(text) > _LONGEST_SHORTHAND:
        raise ValueError
    if found := _BOX.fullmatch(text):
        south, north = _ends(found[1], found[2], latitude(found[1]), latitude(found[2]))
        west, east = _ends(found[3], found[4], longitude(found[3]), longitude(found[4]))
        place, altitude = box(west, south, east, north, crs), found[5]
    else:
        between = ";" if ";" in text else ","
        parts = found[1].split(between, 2) if (found := _TUPLE.fullmatch(text)) else [text]
        if not (pair := angle_pair(between.join(parts[:2]))):
            raise ValueError
        place, altitude = point(pair[1], pair[0], crs), parts[2] if len(parts) == 3 else None
        if altitude and _DECIMAL_COMMA.search(text):
            raise ValueError("write decimals with a point")
    return with_altitude(place, *parse_altitude(altitude)) if altitude else place


def _ends(first: str, last: str, low: float, high: float) -> tuple[float, float]:
    """South and west are counted upwards too: paper 2 writes [74°W, 74.4°W]."""
    counted_upwards = all(text.strip()[-1] in "SWsw" for text in (first, last))
    return (min(low, high), max(low, high)) if counted_upwards else (low, high)
