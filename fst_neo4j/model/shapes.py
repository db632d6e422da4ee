"""Turns Shapely geometries into places."""

from collections.abc import Callable
from typing import Any

import shapely
from shapely.geometry import mapping

from fst_neo4j.errors import DataError
from fst_neo4j.model.places import Place, check_bounds, number_text, point


def shape(geometry: Any, crs: str, warn: Callable[[str], None] | None = None) -> Place:
    """The place of a geometry. An invalid polygon is repaired, and `warn` is told."""
    if geometry.is_empty:
        raise DataError("the geometry is empty", hint="Leave the place out instead.")
    check_bounds(geometry.bounds, crs)
    if not geometry.is_valid:
        if warn:
            warn(f"An invalid geometry was repaired ({shapely.is_valid_reason(geometry)}).")
        geometry = shapely.make_valid(geometry)
    if geometry.geom_type == "Point":
        return point(geometry.x, geometry.y, crs, geometry.z if geometry.has_z else None)
    geometry = _normalised(geometry)
    altitude = None
    if geometry.has_z:
        heights = shapely.get_coordinates(geometry, include_z=True)[:, 2]
        altitude = (float(heights.min()), float(heights.max()))
    inside = geometry.representative_point()
    return Place(_wkt(geometry), crs, inside.x, inside.y, geometry.bounds, altitude)


def _normalised(geometry: Any) -> Any:
    """Shapely's normal form, except that a line keeps its direction."""
    if geometry.geom_type in ("LineString", "LinearRing"):
        return shapely.LineString(geometry.coords)
    if geometry.geom_type in ("MultiLineString", "GeometryCollection"):
        parts = (_normalised(part) for part in geometry.geoms if not part.is_empty)
        return type(geometry)(sorted(parts, key=_wkt))
    return geometry.normalize()


def _wkt(geometry: Any) -> str:
    name = geometry.geom_type.upper() + (" Z" if geometry.has_z else "")
    if geometry.geom_type == "GeometryCollection":
        return f"{name}({', '.join(map(_wkt, geometry.geoms))})"
    coordinates = mapping(geometry)["coordinates"]
    if geometry.geom_type == "Point":
        coordinates = [coordinates]
    elif geometry.geom_type == "MultiPoint":
        coordinates = [[position] for position in coordinates]
    return name + _nested(coordinates)


def _nested(coordinates: Any) -> str:
    if isinstance(coordinates[0], float):
        return " ".join(map(number_text, coordinates))
    return f"({', '.join(map(_nested, coordinates))})"
