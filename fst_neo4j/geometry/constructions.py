"""Geometries made from geometries. Each is in the CRS and notation of the first argument."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import shapely

from fst_neo4j.geometry.figures import Figure
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.shapes import repaired, simple_parts

CONCAVITY = 0.3
"""GeoSPARQL leaves a concave hull's tightness to each system: 0 is tightest, 1 the convex hull."""


def _of_one(operation: Callable[[Any], Any]) -> Callable[[Figure], Figure]:
    return lambda figure: figure.with_shape(operation(figure.flat))


def _of_two(operation: Callable[[Any, Any], Any]) -> Callable[[Figure, Figure], Figure]:
    return lambda a, b: a.with_shape(operation(a.flat, b.in_system(a.system).flat))


def _boundary(shape: Any) -> Any:
    if shape.geom_type != "GeometryCollection":
        return shape.boundary
    parts = shapely.get_parts(shapely.union_all(shape))
    return shapely.union_all(shapely.boundary(parts[~shapely.is_empty(parts)]))


def parts_meeting(figure: Figure, other: Figure) -> Figure:
    members, region = figure.members, other.in_system(figure.system).flat
    parts = [part for part in simple_parts(members) if part.intersects(region)]
    if len(parts) == 1:
        return figure.with_shape(parts[0])
    return figure.with_shape(type(members)(parts) if parts else shapely.GeometryCollection())


def _concave_hull(shape: Any) -> Any:
    """GEOS looks at the corners only, and could cut into an edge or a polygon."""
    return shapely.union(shapely.concave_hull(shape, CONCAVITY), shape)


def bounding_circle(figure: Figure) -> Figure:
    """A polygon around the circle. GEOS gives one inside it, which misses the outermost points."""
    circle = shapely.minimum_bounding_circle(figure.flat)
    if not circle.is_empty and circle.geom_type != "Point":
        radius = shapely.minimum_bounding_radius(figure.flat)
        circle = circle.centroid.buffer(radius * 1.0004, quad_segs=32)
    if figure.crs == WGS84 and figure.system.code is None:
        circle = circle.intersection(shapely.box(-180, -90, 180, 90))
    return figure.with_shape(circle)


boundary = _of_one(_boundary)
dissolved = _of_one(shapely.union_all)
centroid = _of_one(shapely.centroid)
convex_hull = _of_one(shapely.convex_hull)
concave_hull = _of_one(_concave_hull)
envelope = _of_one(lambda shape: repaired(shapely.envelope(shape)))
intersection = _of_two(shapely.intersection)
union = _of_two(shapely.union)
difference = _of_two(shapely.difference)
symmetric_difference = _of_two(shapely.symmetric_difference)


def collection(figures: Sequence[Figure]) -> Figure:
    """Raises ValueError if there are none."""
    if not figures:
        raise ValueError("there are no geometries")
    first = figures[0]
    members = [figure.in_system(first.system).members for figure in figures]
    return first.with_shape(shapely.GeometryCollection(members))


def member_count(figure: Figure) -> int:
    return int(shapely.get_num_geometries(figure.shape))


def member(figure: Figure, number: int) -> Figure:
    """Counted from 1. Raises ValueError if there is no such member."""
    if not 1 <= number <= member_count(figure):
        raise ValueError(f"the geometry has no member {number}")
    return replace(figure, shape=shapely.get_geometry(figure.shape, number - 1))
