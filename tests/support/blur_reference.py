"""The degrees of blurred comparisons, straight from their definition in docs/blurs.md.

Places are points and boxes, as (west, south, east, north). Times are pairs of whole numbers.
"""

import math
from typing import NamedTuple

import numpy as np

RADIUS = 6371.0088


class Vague(NamedTuple):
    extent: tuple
    inner: float = 0
    outer: float = 0

    @property
    def band(self):
        return self.outer - self.inner


def degree(margin, bands, certainly, strict=False):
    """`margin` is by how much the comparison fails."""
    holds = margin < 0 if strict else margin <= 0
    if not bands:
        return float(holds)
    if certainly:
        return min(1, -margin / bands) if holds else 0
    return 1 if holds else max(0, 1 - margin / bands)


def haversine(x, y, other_x, other_y):
    a, b, across = np.radians(y), np.radians(other_y), np.radians(other_x - x)
    half = np.sin((b - a) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(across / 2) ** 2
    return 2 * RADIUS * np.arcsin(np.sqrt(half))


def signed(x, y, box, planar):
    """From a point to a box's edge, and negative inside. On the globe, the edge is sampled."""
    west, south, east, north = box
    if planar:
        dx, dy = max(west - x, x - east), max(south - y, y - north)
        return max(dx, dy) if max(dx, dy) <= 0 else math.hypot(max(dx, 0), max(dy, 0))
    if (west, south) == (east, north):
        return float(haversine(x, y, west, south))
    lats = np.linspace(south, north, 20_001)
    along = min(max(x, west), east)
    gaps = [haversine(x, y, side, lats).min() for side in (west, east)]
    gaps += [haversine(x, y, along, side) for side in (south, north)]
    return float(min(gaps)) * (-1 if west <= x <= east and south <= y <= north else 1)


def of_places(relation, a, b, certainly, planar, limit=None):
    """`a` is a point, and so is `b` or a box. Only WITHIN cares which stands first."""
    gap = signed(*a.extent[:2], b.extent, planar)
    bands = a.band + b.band
    if relation == "WITHIN":
        return degree(gap + a.inner - b.inner, a.band if certainly else bands, certainly)
    gap -= a.inner + b.inner
    if relation == "geof:sfIntersects":
        return degree(gap, bands, certainly)
    if relation == "geof:sfDisjoint":
        return degree(-gap, bands, certainly, strict=True)
    over = max(gap, 0) - limit
    margin = abs(over) if relation == "=" else over if "<" in relation else -over
    return degree(margin, bands, certainly, strict=relation in ("<", ">"))


def of_times(sign, a, b, certainly):
    (a0, a1), (b0, b1) = ((it.extent[0] - it.inner, it.extent[1] + it.inner) for it in (a, b))

    def over(x, y):
        return -math.inf if x == y and math.isinf(x) else x - y

    margin = {
        "<": a1 - b0,
        ">": b1 - a0,
        "<=": over(a1, b1),
        ">=": over(b0, a0),
        "=": max(over(a0, b0), over(b0, a0), over(a1, b1), over(b1, a1)),
        "DURING": max(over(b0, a0), over(a1, b1)),
        "AT": max(a0 - b1, b0 - a1),
    }[sign]
    bands = a.band + b.band * (not (certainly and sign == "DURING"))
    return degree(margin, bands, certainly, strict=sign in ("<", ">"))
