"""Buffers by true distance on the sphere, across the antimeridian and over the poles."""

import math
from itertools import pairwise
from typing import Any

import numpy
import shapely
from shapely.affinity import translate

from fst_neo4j.errors import LimitError
from fst_neo4j.geometry.figures import Figure
from fst_neo4j.model.places import EARTH_RADIUS_KM, MAX_COORDINATE, PLANAR
from fst_neo4j.model.shapes import simple_parts

MAX_DISCS = 200_000

_WORLD = (-180, -90, 180, 90)
_ROWS = numpy.sin(numpy.linspace(-math.pi / 2, math.pi / 2, 33))
_POLAR_ROWS = numpy.sin(numpy.linspace(-math.pi / 2, math.pi / 2, 129))


def buffer(figure: Figure, km: float) -> Figure:
    """Everything within the distance. A negative one shrinks polygons."""
    if not abs(km) <= MAX_COORDINATE:
        raise ValueError("the radius is out of range")
    if figure.crs == PLANAR or km == 0 or figure.flat.is_empty:
        return figure.with_shape(figure.flat.buffer(km))
    reach = abs(km) / EARTH_RADIUS_KM
    parts = list(simple_parts(figure.traced))
    polygons = shapely.union_all([part for part in parts if part.geom_type == "Polygon"])
    outlines = [part for part in parts if part.geom_type != "Polygon" and km > 0]
    outlines += list(shapely.get_rings(shapely.get_parts(polygons)))
    if reach >= math.pi:
        rim = shapely.box(*_WORLD)
    else:
        rim = _wrapped(shapely.union_all([_swept(outline, reach) for outline in outlines]))
    return figure.with_world(polygons.union(rim) if km > 0 else polygons.difference(rim))


def buffer_by_degrees(figure: Figure, degrees: float) -> Figure:
    """Flat, in longitude and latitude, as a GIS does it."""
    if not abs(degrees) <= MAX_COORDINATE:
        raise ValueError("the radius is out of range")
    if degrees == 0:
        return buffer(figure, 0)
    return figure.with_world(_wrapped(figure.traced.buffer(degrees)))


def _swept(outline: Any, reach: float) -> Any:
    _, south, _, north = outline.bounds
    # Near a pole a disc is not convex on the map, so hulls cannot bridge the gaps between discs.
    polar = max(-south, north) + math.degrees(reach) >= 89
    step = min(1, math.degrees(reach) / 8) if polar else 1
    if outline.length / step + shapely.get_num_coordinates(outline) > MAX_DISCS:
        raise LimitError(
            "the geometry is too long for a buffer of this radius",
            hint="Simplify it, or give the radius in uom:degree.",
        )
    centres = shapely.get_coordinates(shapely.segmentize(outline, step))
    discs = [_disc(x, y, reach, _POLAR_ROWS if polar else _ROWS) for x, y in centres.tolist()]
    if polar or len(discs) == 1:
        return shapely.union_all([shapely.Polygon(disc).buffer(0) for disc in discs])
    strokes = shapely.linestrings([numpy.concatenate(pair) for pair in pairwise(discs)])
    return shapely.union_all(shapely.convex_hull(strokes))


def _disc(x: float, y: float, reach: float, rows: Any) -> Any:
    """Its outline, from its half width at each latitude. Round a pole that is the whole map."""
    centre = math.radians(y)
    south, north = max(centre - reach, -math.pi / 2), min(centre + reach, math.pi / 2)
    # Where the circle passes behind a pole, its outline ends and the full width begins.
    lowest, highest = max(south, reach - centre - math.pi), min(north, math.pi - reach - centre)
    lowest, highest = sorted((lowest, highest))
    latitudes = numpy.r_[south, (lowest + highest + rows * (highest - lowest)) / 2, north]
    rise = math.sin(reach / 2) ** 2 - numpy.sin((latitudes - centre) / 2) ** 2
    spread = numpy.maximum(math.cos(centre) * numpy.cos(latitudes), 1e-300)
    half = numpy.degrees(2 * numpy.arcsin(numpy.sqrt(numpy.clip(rise / spread, 0, 1))))
    # Wider than the map, so that rounding leaves no gap where the two sides meet.
    half[:2] = 181 if centre - reach < -math.pi / 2 else 0
    half[-2:] = 181 if centre + reach > math.pi / 2 else 0
    latitudes = numpy.degrees(latitudes)
    return numpy.c_[numpy.r_[x + half, x - half[::-1]], numpy.r_[latitudes, latitudes[::-1]]]


def _wrapped(geometry: Any) -> Any:
    world = shapely.box(*_WORLD)
    if geometry.is_empty or world.covers(geometry):
        return geometry
    turns = (translate(geometry, turn).buffer(0).intersection(world) for turn in (-360, 0, 360))
    return shapely.union_all([part for turn in turns for part in simple_parts(turn) if part.area])
