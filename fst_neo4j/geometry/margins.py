"""By how much two places meet or miss, and by how much one lies in the other or sticks out.

Each is a signed distance in km, which is positive exactly if the relation fails. From a point it is
the distance to the other's edge. For a line or an area, a search finds the point that decides:
it halves pieces, and keeps those that may hold a better one.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy
import shapely

from fst_neo4j.geometry import topology
from fst_neo4j.geometry.distances import distance, segments
from fst_neo4j.geometry.figures import Figure, matrix
from fst_neo4j.geometry.outlines import Outline
from fst_neo4j.geometry.sphere import box_around
from fst_neo4j.literals.reference_systems import DEFAULT_SYSTEMS
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR
from fst_neo4j.model.shapes import simple_parts

Array = Any

FAR = 1e300
"""Stands for a distance beyond the reach that was asked for."""

_LEAST = 1e-11
_KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
_KEPT = 32
_FIRST_CELLS = 8
# A search ends when no piece can hold a point that is better by this share of the reach.
_PRECISION = 1e-7
# In km, more than an estimate is ever off.
_DOUBT = 2
_HALVES = numpy.array([[-1, -1], [1, 1]])
_QUARTERS = numpy.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])


def separation(a: Figure, b: Figure, reach: float, with_depth: bool) -> float:
    """Their distance, or if they meet, minus how deep either reaches into the other.

    Without `with_depth`, places that meet give 0. Beyond `reach`, a result need not be exact.
    """
    found = matrix(a, b)
    if not topology.GEOSPARQL["sfIntersects"].holds(found):
        return max(_apart(a, b), _LEAST) if _may_reach(a, b, reach) else FAR
    depth = 0.0
    # The first row and column of the matrix tell whether one meets the other's interior.
    for one, other, cells in ((a, b, found[0] + found[3]), (b, a, found[:2])):
        if with_depth and depth < reach and cells != "FF" and _areas(other):
            depth = max(depth, -_extreme(one, other, -1, reach))
    return -depth


def overhang(a: Figure, b: Figure, reach: float, with_depth: bool) -> float:
    """How far `a` reaches out of `b`, or minus how near it comes to the edge from inside."""
    if not topology.WITHIN.holds(matrix(a, b)):
        is_near = _may_reach(a, b, reach) and (a.position or _may_hold(b, a, reach))
        return max(_extreme(a, b, 1, reach), _LEAST) if is_near else FAR
    if not (with_depth and _areas(b)):
        return 0.0
    return -_apart(a, edge) if (edge := _edge(b)) else -FAR


def _may_reach(a: Figure, b: Figure, km: float) -> bool:
    """A quick test, since most of the places in another's box are far from that itself."""
    if not (km and all(it.position or it.is_area or it.world for it in (a, b))):
        return False
    small, large = (b, a) if b.position else (a, b)
    if a.shares_grid(b) or not small.position:
        return True
    x, y = small.position
    west, south, east, north = box_around((x, y, x, y), km, a.crs)
    is_clipped = a.crs != PLANAR and not (-180 < west < east < 180)
    return is_clipped or large.is_near(small.world, math.hypot(east - x, max(north - y, y - south)))


def _may_hold(outer: Figure, inner: Figure, km: float) -> bool:
    west, south, east, north = box_around(outer.traced.bounds, km, outer.crs)
    left, bottom, right, top = inner.traced.bounds
    return bool(south <= bottom and top <= north and (west > east or west <= left <= right <= east))


@lru_cache(maxsize=256)
def _areas(figure: Figure) -> Any:
    polygons = [it for it in simple_parts(figure.traced) if it.geom_type == "Polygon"]
    return shapely.MultiPolygon(polygons) if polygons else None


@lru_cache(maxsize=256)
def _edge(figure: Figure) -> Figure | None:
    """Of its areas. The seam at the antimeridian is no edge, so the whole globe has none."""
    edge = _areas(figure).boundary
    if figure.crs != PLANAR and (edge.bounds[0], edge.bounds[2]) == (-180, 180):
        ends = segments(edge)
        is_seam = (abs(ends[:, :, 0]) == 180).all(1) & (ends[:, 0, 0] == ends[:, 1, 0])
        is_pole = (abs(ends[:, :, 1]) == 90).all(1) & (ends[:, 0, 1] == ends[:, 1, 1])
        if (is_seam | is_pole).all():
            return None
        edge = shapely.multilinestrings(ends[~(is_seam | is_pole)])
    return Figure(edge, DEFAULT_SYSTEMS[figure.crs])


def _extreme(a: Figure, b: Figure, sign: int, reach: float) -> float:
    """The greatest (1) or least (-1) signed distance from `b`, among the points of `a`."""
    areas = _areas(b)
    edge = _edge(b) if areas else None
    if areas and not edge:
        return -FAR

    def score(points: Array) -> Array:
        is_inside = numpy.zeros(len(points), bool)
        found = numpy.empty(len(points))
        if edge:
            is_inside = shapely.contains_xy(areas, *points.T)
            found[is_inside] = -_outline(edge).estimates(points[is_inside])
        found[~is_inside] = _outline(b).estimates(points[~is_inside])
        return sign * found

    x, y = a.position or _best_point(a, score, reach)
    if edge and shapely.intersects_xy(areas, x, y):
        return -_outline(edge).distance(x, y)
    return _outline(b).distance(x, y)


def _apart(a: Figure, b: Figure) -> float:
    """As `distance`, for two that do not overlap. Many points meet the same shape."""
    point, other = (b, a) if b.position else (a, b)
    if point.position and not other.position:
        return _outline(other).distance(*point.position)
    return distance(a, b)


@lru_cache(maxsize=256)
def _outline(figure: Figure) -> Outline:
    return Outline(figure.traced, figure.crs)


def _best_point(
    figure: Figure, score: Callable[[Array], Array], reach: float
) -> tuple[float, float]:
    """The score changes no faster than the distance, which bounds what a piece can hold."""
    scale = 1.0 if figure.crs == PLANAR else _KM_PER_DEGREE
    areas, ends = _areas(figure), segments(figure.traced)
    corners = shapely.get_coordinates(figure.traced)
    scores = score(corners)
    best, position = scores.max(), corners[scores.argmax()]
    precision = _PRECISION * min(reach, scale * float(numpy.ptp(corners, axis=0).max()))
    searches = [(ends.mean(1), (ends[:, 1] - ends[:, 0]) / 2, _HALVES)]
    if areas:
        west, south, east, north = areas.bounds
        half = numpy.array([east - west, north - south]) / (2 * _FIRST_CELLS)
        steps = numpy.indices((_FIRST_CELLS, _FIRST_CELLS)).reshape(2, -1).T
        centres = (west, south) + half * (2 * steps + 1)
        searches.append((centres, numpy.tile(half, (len(centres), 1)), _QUARTERS))
    for centres, halves, directions in searches:
        while len(centres) and best < reach + _DOUBT:
            scores, sizes = score(centres), numpy.hypot(*halves.T) * scale
            counted = scores
            if directions is _QUARTERS:
                is_inside = shapely.intersects_xy(areas, *centres.T)
                counted = numpy.where(is_inside, scores, -numpy.inf)
                off = shapely.distance(areas, shapely.points(centres[~is_inside])) * scale
                scores[~is_inside] -= numpy.where(off <= sizes[~is_inside], 0, numpy.inf)
            if counted.max() > best:
                best, position = counted.max(), centres[counted.argmax()]
            hopes = scores + sizes
            kept = numpy.argsort(-hopes)[:_KEPT]
            kept = kept[(hopes[kept] > best + precision) & (sizes[kept] > precision)]
            halves = halves[kept] / 2
            centres = (centres[kept, None] + halves[:, None] * directions).reshape(-1, 2)
            halves = halves.repeat(len(directions), 0)
    return float(position[0]), float(position[1])
