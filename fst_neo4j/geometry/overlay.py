"""Set operations on places. Altitude counts only where both places have one."""

from typing import Any

from fst_neo4j.geometry.sphere import check_same_crs
from fst_neo4j.model.altitudes import with_altitude
from fst_neo4j.model.places import Place, point

Altitude = tuple[float, float] | None


def covers(a: Place, b: Place) -> bool:
    """Whether b lies in a, boundary included."""
    check_same_crs(a.crs, b.crs)
    return _spans(a.altitude, b.altitude) and _covers_flat(a, b)


def intersects(a: Place, b: Place) -> bool:
    check_same_crs(a.crs, b.crs)
    if a.altitude and b.altitude and not _shared(a.altitude, b.altitude):
        return False
    (west, south, east, north), other = a.bounds, b.bounds
    if west > other[2] or south > other[3] or east < other[0] or north < other[1]:
        return False
    return not (a.box or b.box) or bool(_flat(a).intersects(_flat(b)))


def intersection(a: Place, b: Place) -> Place | None:
    if not intersects(a, b):
        return None
    altitude = _shared(a.altitude, b.altitude)
    if inner := [one for one, other in ((a, b), (b, a)) if _covers_flat(other, one)]:
        return _at(min(inner, key=str), altitude)
    return _place(_flat(a).intersection(_flat(b)), a.crs, altitude)


def union(a: Place, b: Place) -> Place:
    """A place has one altitude range, so the result's reaches over both."""
    check_same_crs(a.crs, b.crs)
    heights = (*a.altitude, *b.altitude) if a.altitude and b.altitude else None
    altitude = heights and (min(heights), max(heights))
    if outer := [one for one, other in ((a, b), (b, a)) if _covers_flat(one, other)]:
        return _at(min(outer, key=str), altitude)
    return _place(_flat(a).union(_flat(b)), a.crs, altitude) or a


def difference(a: Place, b: Place) -> Place | None:
    """What is left of a, closed. Where b takes only part of its altitude range, a stays."""
    if not intersects(a, b) or not _spans(b.altitude, a.altitude):
        return a
    if _covers_flat(b, a):
        return None
    left = _flat(a).difference(_flat(b))
    return a if left.equals(_flat(a)) else _place(left, a.crs, a.altitude)


def _spans(outer: Altitude, inner: Altitude) -> bool:
    return not (outer and inner) or _shared(outer, inner) == inner


def _shared(a: Altitude, b: Altitude) -> Altitude:
    if not (a and b):
        return a or b
    low, high = max(a[0], b[0]), min(a[1], b[1])
    return (low, high) if low <= high else None


def _covers_flat(a: Place, b: Place) -> bool:
    (west, south, east, north), inner = a.bounds, b.bounds
    if west > inner[0] or south > inner[1] or east < inner[2] or north < inner[3]:
        return False
    return not a.box or a == b or bool(_flat(a).covers(_flat(b)))


def _flat(place: Place) -> Any:
    from fst_neo4j.model.shapes import footprint, merged

    return merged(footprint(place.geometry))


def _at(place: Place, altitude: Altitude) -> Place:
    if place.altitude == altitude:
        return place
    if altitude:
        return with_altitude(place, *altitude)
    if not place.box:
        return point(place.x, place.y, place.crs)
    return _place(_flat(place), place.crs, None) or place


def _place(geometry: Any, crs: str, altitude: Altitude) -> Place | None:
    from fst_neo4j.model.shapes import shape

    if geometry.is_empty:
        return None
    # Cutting leaves corners in the middle of straight edges, which would tell equal places apart.
    return _at(shape(geometry.simplify(0), crs), altitude)
