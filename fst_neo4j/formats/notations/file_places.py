"""Reads the places that only files hold: hexadecimal WKB, and longitudes that run up to 360.

A literal in these forms has no value, so what is stored about a literal does not depend on them.
"""

import re
import struct
from decimal import Decimal
from io import BytesIO
from math import isnan
from typing import Any

from fst_neo4j.errors import DataError
from fst_neo4j.literals.blur_text import as_place_blur, with_blur
from fst_neo4j.literals.geojson_text import read_geojson
from fst_neo4j.literals.geometry_text import check_nesting
from fst_neo4j.literals.place_text import (
    as_place,
    as_written,
    blurred_parts,
    is_wkt,
    parse_place,
    reading,
)
from fst_neo4j.model.places import (
    PLANAR,
    WGS84,
    PastAntimeridian,
    Place,
    Warn,
    check_size,
    number_text,
    wkt_list,
)

_HEX = re.compile(r"(?:\\{1,2}x|0x)?(0[01][0-9a-f]{16,})", re.ASCII | re.IGNORECASE)
_SIMPLE = ("POINT", "LINESTRING", "POLYGON")
_KINDS = dict(enumerate((*_SIMPLE, *(f"MULTI{it}" for it in _SIMPLE), "GEOMETRYCOLLECTION"), 1))
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29
_TURNED = "Longitudes above 180 were read as running from 0 to 360, so that 200 is 160°W."


def place_in_file(value: object, crs: str, warn: Warn) -> Place | None:
    """As `as_place`, with the forms above."""
    if isinstance(value, str) and (parts := blurred_parts(value)):
        return with_blur(place_in_file(parts[0], crs, warn), as_place_blur(parts[1]))
    if isinstance(value, str) and (found := _HEX.fullmatch(value)):
        with reading(value):
            value = _ewkt(found[1])
    try:
        return as_place(value, crs, warn)
    except PastAntimeridian:
        from fst_neo4j.model.shapes import shape

        return shape(_folded(_unchecked(value), warn), WGS84, warn)


def usual_longitude(longitude: float, warn: Warn) -> float:
    """One from 180 to 360 becomes negative. Any other is left for the check of its range."""
    if not 180 < longitude <= 360:
        return longitude
    if warn:
        warn(_TURNED)
    return _turned(longitude)


def _turned(longitude: float) -> float:
    # In binary, 204.1 - 360 is not the number that is written -155.9.
    return float(Decimal(number_text(longitude)) - 360)


def _unchecked(value: Any) -> Any:
    from fst_neo4j.literals.wkt_text import read_wkt

    if not isinstance(value, str):
        return read_wkt(read_geojson(getattr(value, "__geo_interface__", value)))
    written = as_written(value)
    return read_wkt(written) if is_wkt(written) else parse_place(written.wkt, PLANAR).geometry


def _folded(geometry: Any, warn: Warn) -> Any:
    """With what lies east of 180 cut off, and moved to the west."""
    import numpy
    import shapely

    from fst_neo4j.model.shapes import moved, repaired, simple_parts

    near, far = shapely.box(-180, -91, 180, 91), shapely.box(180, -91, 360, 91)
    parts = []
    for part in simple_parts(geometry):
        steps = numpy.abs(numpy.diff(shapely.get_coordinates(_outline(part))[:, 0]))
        if ((steps > 180) & (steps < 360)).any():
            raise DataError(
                "a shape with longitudes above 180 has an edge that may go either way round",
                hint="Write longitudes from -180 to 180, or split the shape at the meridian 0.",
            )
        pieces = [part]
        if part.bounds[0] < 180 < part.bounds[2]:
            whole, kind = repaired(part, warn), part.geom_type
            halves = (whole.intersection(side) for side in (near, far))
            pieces = [it for half in halves for it in simple_parts(half) if it.geom_type == kind]
        parts += [
            moved(it, lambda x, y: (numpy.array([*map(_turned, x)]), y))
            if it.bounds[2] > 180
            else it
            for it in pieces
        ]
    if warn:
        warn(_TURNED)
    if geometry.geom_type == "GeometryCollection":
        return shapely.GeometryCollection(parts)
    is_single = len(parts) == 1 and not geometry.geom_type.startswith("Multi")
    return parts[0] if is_single else getattr(shapely, f"Multi{parts[0].geom_type}")(parts)


def _outline(part: Any) -> Any:
    return part.exterior if part.geom_type == "Polygon" else part


def _ewkt(digits: str) -> str:
    """Not by GEOS, which passes over bytes that are left, and follows any depth of nesting."""
    check_size(positions=len(digits) // 64, characters=len(digits))
    try:
        if len(digits) % 2:
            raise struct.error
        data = BytesIO(bytes.fromhex(digits))
        srid, kind, body = _geometry(data, 1)
    except struct.error:
        raise ValueError("its WKB is cut short") from None
    if data.read(1):
        raise ValueError("its WKB goes on after the geometry")
    return f"SRID={max(srid, 0)};{kind} {body}"


def _geometry(data: BytesIO, depth: int) -> tuple[int, str, str]:
    """The SRID, and the two parts of the WKT."""
    check_nesting(depth)
    order = ">" if data.read(1) == b"\0" else "<"

    def take(layout: str) -> Any:
        return struct.unpack(order + layout, data.read(struct.calcsize(order + layout)))

    [code] = take("I")
    # ISO adds thousands to the type for Z and M, where PostGIS sets its highest bits.
    thousands, number = divmod(code & (_HAS_SRID - 1), 1000)
    if number not in _KINDS or thousands > 3:
        raise ValueError("its WKB is not of points, straight lines or polygons")
    axes = "Z" * bool(code & _HAS_Z or thousands & 1) + "M" * bool(code & _HAS_M or thousands & 2)
    [srid] = take("i") if code & _HAS_SRID else [0]

    def position() -> str:
        numbers = take("d" * (2 + len(axes)))
        return "" if all(map(isnan, numbers)) else " ".join(map(number_text, numbers))

    def several(part: Any) -> str:
        return wkt_list([part() for _ in range(*take("I"))])

    def member() -> str:
        _, its_kind, its_body = _geometry(data, depth + 1)
        return f"{its_kind} {its_body}" if kind == "GEOMETRYCOLLECTION" else its_body

    match kind := _KINDS[number]:
        case "POINT":
            body = wkt_list([*filter(None, [position()])])
        case "LINESTRING":
            body = several(position)
        case "POLYGON":
            body = several(lambda: several(position))
        case _:
            body = several(member)
    return srid, f"{kind} {axes}".strip(), body
