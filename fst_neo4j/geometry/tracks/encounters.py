"""How near two tracks are at one and the same moment.

Between any two of their fixes, both move evenly. On the plane their distance then has one least
value. On the sphere it has no formula, so such a time is cut into stretches that are short enough
to hold one turn of the distance, and that turn is found as a root of its slope.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

from fst_neo4j.geometry.sphere import point_distance
from fst_neo4j.geometry.tracks.motion import Passage, Shares, passing
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR
from fst_neo4j.model.tracks.moving_points import Fix, Track, between, eastwards, legs

_Curve = Callable[[float], float]

_DEGREES_PER_STRETCH = 2
_TOUCHING_KM = 1e-9
_MOST_STEPS, _PRECISION = 100, 1e-15


def approach(a: Track, b: Track) -> float | None:
    """The least distance in km. None if they share no moment."""
    least = math.inf
    for bound, ends in sorted((_at_least(a, *it), it) for it in _together(a, b)):
        if bound >= least:
            break
        least = min(least, *(km for _, km in _turns(*_curves(a, *ends))))
    return None if least == math.inf else 0.0 if least < _TOUCHING_KM else least


def near(a: Track, b: Track, km: float) -> Track | None:
    """The part of the first that is at most that far from the second."""

    def passages() -> Iterator[Passage]:
        for ends in _together(a, b, (km + _TOUCHING_KM) / _km_per_unit(a)):
            if _at_least(a, *ends) > km + _TOUCHING_KM:
                continue
            distance, slope, stretches = _curves(a, *ends)
            turns = _turns(distance, slope, stretches)
            kept = [_within(distance, km, *it) for it in pairwise(turns)]
            yield ends[0], ends[1], [it for it in kept if it]

    return passing(a, passages())


def _km_per_unit(track: Track) -> float:
    """Northwards. No other direction has more."""
    return 1.0 if track.crs == PLANAR else math.radians(EARTH_RADIUS_KM)


def _together(a: Track, b: Track, reach: float = math.inf) -> Iterator[tuple[Fix, Fix, Fix, Fix]]:
    """Where each is at the start and end of every time in which neither has a fix.

    Legs whose latitudes differ by more than `reach` throughout are left out.
    """
    mine, its = legs(a), legs(b)
    one, other = next(mine, None), next(its, None)
    while one and other:
        start, end = max(one[0].time, other[0].time), min(one[1].time, other[1].time)
        spread = abs(one[1].y - one[0].y) + abs(other[1].y - other[0].y)
        if start <= end and abs(one[0].y - other[0].y) - spread <= reach:
            yield (
                between(a, *one, start),
                between(a, *one, end),
                between(b, *other, start),
                between(b, *other, end),
            )
        if one[1].time <= other[1].time:
            one = next(mine, None)
        else:
            other = next(its, None)


def _at_least(track: Track, a: Fix, a_end: Fix, b: Fix, b_end: Fix) -> float:
    """They come no nearer than if they made straight for each other, which is quick to tell."""
    moved = math.hypot(eastwards(track, a, a_end), a_end.y - a.y)
    moved += math.hypot(eastwards(track, b, b_end), b_end.y - b.y)
    return point_distance(a.x, a.y, b.x, b.y, track.crs) - moved * _km_per_unit(track)


def _curves(track: Track, a: Fix, a_end: Fix, b: Fix, b_end: Fix) -> tuple[_Curve, _Curve, int]:
    """By the share of the time: the distance, and what has the sign of its slope."""
    a_east, b_east = eastwards(track, a, a_end), eastwards(track, b, b_end)
    a_north, b_north = a_end.y - a.y, b_end.y - b.y
    x, y, dx, dy = eastwards(track, a, b), b.y - a.y, b_east - a_east, b_north - a_north
    if track.crs == PLANAR:
        return (
            lambda s: math.hypot(x + s * dx, y + s * dy),
            lambda s: (x + s * dx) * dx + (y + s * dy) * dy,
            1,
        )
    farthest = max(abs(a_east), abs(b_east), abs(a_north), abs(b_north))
    x, y, dx, dy = map(math.radians, (x, y, dx, dy))
    a_y, b_y, a_north, b_north = map(math.radians, (a.y, b.y, a_north, b_north))
    sin, cos = math.sin, math.cos

    def distance(s: float) -> float:
        widths = cos(a_y + s * a_north) * cos(b_y + s * b_north)
        haversine = sin((y + s * dy) / 2) ** 2 + widths * sin((x + s * dx) / 2) ** 2
        return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(max(haversine, 0), 1)))

    def slope(s: float) -> float:
        p, q, apart = a_y + s * a_north, b_y + s * b_north, x + s * dx
        narrowing = a_north * sin(p) * cos(q) + b_north * cos(p) * sin(q)
        sideways = dx * cos(p) * cos(q) * sin(apart)
        return dy * sin(y + s * dy) + sideways - 2 * narrowing * sin(apart / 2) ** 2

    return distance, slope, int(farthest / _DEGREES_PER_STRETCH) + 1


def _turns(distance: _Curve, slope: _Curve, stretches: int) -> Iterator[tuple[float, float]]:
    """Shares with their distances. From one to the next, the distance only grows or shrinks."""
    start, before = 0.0, slope(0.0)
    yield start, distance(start)
    for step in range(1, stretches + 1):
        end = step / stretches
        if before * (after := slope(end)) < 0:
            turn = _root(slope, start, end, before, after)
            yield turn, distance(turn)
        yield end, distance(end)
        start, before = end, after


def _within(
    distance: _Curve, km: float, first: tuple[float, float], last: tuple[float, float]
) -> Shares | None:
    (start, at_start), (end, at_end) = first, last
    limit = km + _TOUCHING_KM
    if (at_start <= limit) == (at_end <= limit):
        return (start, end) if at_start <= limit else None
    border = start if at_start <= limit else end
    if min(at_start, at_end) < km:
        border = _root(lambda s: distance(s) - km, start, end, at_start - km, at_end - km)
    return (start, border) if at_start <= limit else (border, end)


def _root(curve: _Curve, a: float, b: float, at_a: float, at_b: float) -> float:
    """By the Illinois method. The curve has opposite signs at the two ends."""
    for _ in range(_MOST_STEPS):
        guess = b - at_b * (b - a) / (at_b - at_a)
        if abs(guess - b) < _PRECISION or not (there := curve(guess)):
            break
        a, at_a = (b, at_b) if (there < 0) != (at_b < 0) else (a, at_a / 2)
        b, at_b = guess, there
    return min(max(guess, 0.0), 1.0)
