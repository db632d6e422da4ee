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
_KEPT = 48
_HALVINGS = 32
_FIRST_CELLS = 12


def separation(a: Figure, b: Figure, reach: float, with_depth: bool) -> float:
    """Their distance, or if they meet, minus how deep either reaches into the other.

    Without `with_depth`, places that meet give 0.
    """
    if not topology.GEOSPARQL["sfIntersects"].holds(matrix(a, b)):
        return max(_apart(a, b), _LEAST) if _may_reach(a, b, reach) else FAR
    if not with_depth:
        return 0.0
    return min(0.0, _extreme(a, b, -1), _extreme(b, a, -1))


def overhang(a: Figure, b: Figure, reach: float, with_depth: bool) -> float:
    """How far `a` reaches out of `b`, or minus how near it comes to the edge from inside."""
    if not topology.WITHIN.holds(matrix(a, b)):
        return max(_extreme(a, b, 1), _LEAST) if _may_reach(a, b, reach) else FAR
    return -_apart(a, _edge(b)) if with_depth and _areas(b) else 0.0


def _may_reach(a: Figure, b: Figure, km: float) -> bool:
    """A quick test, since most of the places in another's box are far from that itself."""
    small, large = (b, a) if b.position else (a, b)
    if a.shares_grid(b) or not (small.position and large.world):
        return True
    x, y = small.position
    west, south, east, north = box_around((x, y, x, y), km, a.crs)
    is_clipped = a.crs != PLANAR and not (-180 < west < east < 180)
    return is_clipped or large.is_near(small.world, math.hypot(east - x, max(north - y, y - south)))


@lru_cache(maxsize=256)
def _areas(figure: Figure) -> Any:
    polygons = [it for it in simple_parts(figure.traced) if it.geom_type == "Polygon"]
    return shapely.MultiPolygon(polygons) if polygons else None


@lru_cache(maxsize=256)
def _edge(figure: Figure) -> Figure:
    """Of its areas. The seam along which one was split at the antimeridian is no edge."""
    edge = _areas(figure).boundary
    if figure.crs != PLANAR and (edge.bounds[0], edge.bounds[2]) == (-180, 180):
        ends = segments(edge)
        is_seam = (abs(ends[:, :, 0]) == 180).all(1) & (ends[:, 0, 0] == ends[:, 1, 0])
        is_pole = (abs(ends[:, :, 1]) == 90).all(1) & (ends[:, 0, 1] == ends[:, 1, 1])
        if len(real := ends[~(is_seam | is_pole)]):
            edge = shapely.multilinestrings(real)
    return Figure(edge, DEFAULT_SYSTEMS[figure.crs])


def _extreme(a: Figure, b: Figure, sign: int) -> float:
    """The greatest (1) or least (-1) signed distance from `b`, among the points of `a`."""
    if not (a.world and b.world):
        raise ValueError("an empty geometry has no distance")
    if sign < 0 and not _areas(b):
        return 0.0
    x, y = a.position or _best_point(a, lambda points: sign * _estimated(points, b))
    is_inside = _areas(b) and shapely.intersects_xy(_areas(b), x, y)
    return -_outline(_edge(b)).distance(x, y) if is_inside else _outline(b).distance(x, y)


def _apart(a: Figure, b: Figure) -> float:
    """As `distance`, for two that do not overlap. Many points meet the same shape."""
    point, other = (b, a) if b.position else (a, b)
    if point.position and not other.position and other.world:
        return _outline(other).distance(*point.position)
    return distance(a, b)


@lru_cache(maxsize=256)
def _outline(figure: Figure) -> Outline:
    return Outline(figure.traced, figure.crs)


def _best_point(figure: Figure, score: Callable[[Array], Array]) -> tuple[float, float]:
    """The score changes no faster than the distance, which bounds what a piece can hold."""
    scale = 1.0 if figure.crs == PLANAR else _KM_PER_DEGREE
    areas, ends = _areas(figure), segments(figure.traced)
    corners = ends.reshape(-1, 2)
    scores = score(corners)
    best, position = scores.max(), corners[scores.argmax()]
    searches = [
        (ends.mean(1), (ends[:, 1] - ends[:, 0]) / 2, numpy.array([[-1, -1], [1, 1]]), None)
    ]
    if areas:
        west, south, east, north = areas.bounds
        half = numpy.array([east - west, north - south]) / (2 * _FIRST_CELLS)
        steps = numpy.indices((_FIRST_CELLS, _FIRST_CELLS)).reshape(2, -1).T
        centres = (west, south) + half * (2 * steps + 1)
        quarters = numpy.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
        searches.append((centres, numpy.tile(half, (len(centres), 1)), quarters, areas))
    for centres, halves, directions, inside in searches:
        for _ in range(_HALVINGS):
            counted = scores = score(centres)
            sizes = numpy.hypot(*halves.T)
            if inside:
                off = shapely.distance(inside, shapely.points(centres))
                counted = numpy.where(off == 0, scores, -numpy.inf)
                scores = numpy.where(off <= sizes, scores - off * scale, -numpy.inf)
                sizes = sizes + off
            if counted.max() > best:
                best, position = counted.max(), centres[counted.argmax()]
            hopes = scores + sizes * scale
            kept = numpy.argsort(-(counted if inside is None else scores) - sizes * scale)[:_KEPT]
            if not len(kept := kept[hopes[kept] > best + _LEAST]):
                break
            halves = halves[kept] / 2
            centres = (centres[kept, None] + halves[:, None] * directions).reshape(-1, 2)
            halves = halves.repeat(len(directions), 0)
    return float(position[0]), float(position[1])


def _estimated(points: Array, figure: Figure) -> Array:
    """Signed distances, good enough to choose among the points."""
    areas = _areas(figure)
    is_inside = shapely.contains_xy(areas, *points.T) if areas else numpy.zeros(len(points), bool)
    found = numpy.empty(len(points))
    found[~is_inside] = _outline(figure).estimates(points[~is_inside])
    if is_inside.any():
        found[is_inside] = -_outline(_edge(figure)).estimates(points[is_inside])
    return found
