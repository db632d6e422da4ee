"""Reads and writes GeoJSON geometries. Reading raises ValueError for what holds none."""

import json
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from fst_neo4j.literals.geometry_text import EMPTY, MAX_NESTING, Written, check_nesting
from fst_neo4j.literals.reference_systems import System, find_system
from fst_neo4j.model.places import Place, wkt_list

_DEPTHS = {
    "POINT": 0,
    "MULTIPOINT": 1,
    "LINESTRING": 1,
    "MULTILINESTRING": 2,
    "POLYGON": 2,
    "MULTIPOLYGON": 3,
}


def geojson_geometry(place: Place) -> dict[str, Any]:
    """By RFC 7946's right-hand rule, an outer ring runs anticlockwise and a hole clockwise."""
    if "POLYGON" not in place.wkt:
        return place.__geo_interface__
    from shapely import orient_polygons
    from shapely.geometry import mapping

    return mapping(orient_polygons(place.geometry))  # type: ignore[arg-type]


def parse_geojson(text: str) -> Written:
    try:
        return read_geojson(json.loads(text))
    except RecursionError:
        check_nesting(MAX_NESTING + 1)
        raise


def read_geojson(mapping: Mapping[str, Any]) -> Written:
    """GeoJSON is east first, even where the `crs` member of its 2008 edition names a system."""
    system = _system(mapping.get("crs"))
    if mapping.get("type") == "Feature":
        if "geometry" not in mapping:
            raise ValueError("the feature has no geometry member")
        mapping = mapping["geometry"] or {}
        if isinstance(mapping, Mapping):
            system = _system(mapping.get("crs")) or system
    return Written(EMPTY if mapping == {} else _wkt(mapping, 1), system)


def _system(member: Any) -> System | None:
    match member:
        case None:
            return None
        case {"properties": {"name": str(name)}} | str(name):
            return find_system(name)
        case {"type": "EPSG", "properties": {"code": int(code)}}:
            return find_system(f"EPSG:{code}")
    raise ValueError("its crs member names no CRS")


def _wkt(geometry: Any, depth: int) -> str:
    check_nesting(depth)
    match geometry:
        case {"type": "GeometryCollection", "geometries": [*members]}:
            return "GEOMETRYCOLLECTION " + wkt_list([_wkt(member, depth + 1) for member in members])
        case {"type": str(kind), "coordinates": coordinates} if kind.upper() in _DEPTHS:
            if levels := _DEPTHS[kind.upper()]:
                return f"{kind.upper()} {_nested(coordinates, levels)}"
            return "POINT " + wkt_list([_position(coordinates)] if _items(coordinates) else [])
    raise ValueError("it needs the type of a geometry, and coordinates")


def _nested(coordinates: Any, levels: int) -> str:
    if levels == 0:
        return _position(coordinates)
    return wkt_list([_nested(item, levels - 1) for item in _items(coordinates)])


def _position(position: Any) -> str:
    numbers = _items(position)
    if not 2 <= len(numbers) <= 4 or not all(map(_is_number, numbers)):
        raise ValueError("a position is not two or three numbers")
    return " ".join(map(str, numbers))


def _is_number(value: object) -> bool:
    return type(value) in (float, int) or (
        isinstance(value, Real | Decimal) and not isinstance(value, bool)
    )


def _items(value: Any) -> list[Any] | tuple[Any, ...]:
    if not isinstance(value, list | tuple):
        raise ValueError("its coordinates are not nested as its type requires")
    return value
