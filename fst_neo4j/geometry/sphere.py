"""Distances between points, and the box that holds everything within a distance. No Shapely."""

import math

from fst_neo4j.errors import QueryError
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR

Box = tuple[float, float, float, float]
"""West, south, east and north."""

SLACK = 1e-6
"""What a radius is widened by, in km and as a share, so that rounding loses no answer."""


def check_same_crs(a: str, b: str) -> None:
    if a != b:
        raise QueryError(
            f"a {a} place cannot be compared with a {b} one",
            hint="Planar coordinates have no position on the Earth. Use one CRS for both.",
        )


def point_distance(x1: float, y1: float, x2: float, y2: float, crs: str) -> float:
    """In km. This form of the great circle is accurate at every distance, antipodes included."""
    if crs == PLANAR:
        return math.hypot(x2 - x1, y2 - y1)
    north1, north2, apart = map(math.radians, (y1, y2, x2 - x1))
    sin1, cos1, sin2, cos2 = math.sin(north1), math.cos(north1), math.sin(north2), math.cos(north2)
    across = math.hypot(cos2 * math.sin(apart), cos1 * sin2 - sin1 * cos2 * math.cos(apart))
    return EARTH_RADIUS_KM * math.atan2(across, sin1 * sin2 + cos1 * cos2 * math.cos(apart))


def box_around(bounds: Box, km: float, crs: str) -> Box:
    """Holds every point within `km` of the bounds. West beyond east crosses the antimeridian."""
    west, south, east, north = bounds
    km = max(km, 0) * (1 + SLACK) + SLACK
    if crs == PLANAR:
        return west - km, south - km, east + km, north + km
    reach = km / EARTH_RADIUS_KM
    widest = math.radians(max(abs(south), abs(north)))
    south, north = max(south - math.degrees(reach), -90), min(north + math.degrees(reach), 90)
    if widest + reach >= math.pi / 2 - SLACK:
        return -180, south, 180, north
    sideways = math.degrees(math.asin(math.sin(reach) / math.cos(widest)))
    west, east = west - sideways, east + sideways
    if east - west >= 360:
        return -180, south, 180, north
    return west + 360 * (west < -180), south, east - 360 * (east > 180), north
