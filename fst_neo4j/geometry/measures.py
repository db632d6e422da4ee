"""Lengths and areas, in km and km², on the sphere or the plane, and what else a figure tells."""

from typing import Any

import numpy
import shapely

from fst_neo4j.geometry.distances import edges
from fst_neo4j.geometry.figures import Figure
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR
from fst_neo4j.model.shapes import altitude_of, simple_parts

SIMPLE_FEATURES = "http://www.opengis.net/ont/sf#"


def length(figure: Figure) -> float:
    """Of its lines, and of its polygons' rings."""
    return _length(figure.world, figure.crs)


def perimeter(figure: Figure) -> float:
    """Of its polygons; for a figure without any, its length."""
    polygons = _polygons(figure)
    return _length(shapely.MultiPolygon(polygons), figure.crs) if polygons else length(figure)


def area(figure: Figure) -> float:
    if figure.crs == PLANAR:
        return float(sum(polygon.area for polygon in _polygons(figure)))
    total = 0.0
    for polygon in _polygons(figure):
        shell, *holes = map(_ring_area, shapely.get_rings(polygon))
        total += shell - sum(holes)
    return total * EARTH_RADIUS_KM**2


def dimension(figure: Figure) -> int:
    return int(shapely.get_dimensions(figure.shape))


def spatial_dimension(figure: Figure) -> int:
    return 2 + bool(figure.shape.has_z)


def coordinate_dimension(figure: Figure) -> int:
    return spatial_dimension(figure) + is_measured(figure)


def is_measured(figure: Figure) -> bool:
    return bool(shapely.has_m(figure.shape))


def is_simple(figure: Figure) -> bool:
    return all(part.is_simple for part in _members(figure.shape))


def geometry_type(figure: Figure) -> str:
    return SIMPLE_FEATURES + str(figure.shape.geom_type)


def extreme(figure: Figure, axis: int, highest: bool) -> float:
    """The least or greatest coordinate on the CRS's first, second or third axis."""
    if axis == 2:
        if not (altitude := altitude_of(figure.shape)):
            raise ValueError("the geometry has no altitude")
        return altitude[highest]
    if figure.shape.is_empty:
        raise ValueError("the geometry is empty")
    return float(figure.shape.bounds[2 * highest + (axis ^ figure.system.north_first)])


def _members(shape: Any) -> list[Any]:
    if shape.geom_type != "GeometryCollection":
        return [shape]
    return [member for part in shape.geoms for member in _members(part)]


def _polygons(figure: Figure) -> list[Any]:
    return [part for part in simple_parts(figure.world) if part.geom_type == "Polygon"]


def _length(geometry: Any, crs: str) -> float:
    if crs == PLANAR:
        return float(geometry.length)
    start, end = edges(geometry).transpose(1, 2, 0)
    across, up = end - start
    nodes, weights = numpy.polynomial.legendre.leggauss(24)
    total = 0.0
    for node, weight in zip((nodes + 1) / 2, weights / 2, strict=True):
        total += weight * numpy.hypot(up, across * numpy.cos(start[1] + node * up)).sum()
    return float(total * EARTH_RADIUS_KM)


def _ring_area(ring: Any) -> float:
    """On the unit sphere: the integral of sin(latitude) over longitude, exact for each edge."""
    start, end = edges(ring).transpose(1, 2, 0)
    across, up = end - start
    mean_sine = numpy.sin(start[1] + up / 2) * numpy.sinc(up / 2 / numpy.pi)
    return abs(float((across * (mean_sine - mean_sine[0])).sum()))
