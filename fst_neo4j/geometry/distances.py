"""The shortest distance between any two geometries.

Edges are straight in longitude and latitude, as they are for topology, so on the sphere they are
curves with no formula for the nearest point. A branch-and-bound search finds it: an edge stays
within a known bulge of its chord, so pairs of pieces whose chords are too far apart are dropped,
and the others are cut smaller.
"""

import math
from typing import Any

import numpy
import shapely

from fst_neo4j.geometry.figures import Figure
from fst_neo4j.geometry.sphere import check_same_crs, point_distance
from fst_neo4j.model.places import PLANAR
from fst_neo4j.model.shapes import simple_parts

Array = Any

# On the unit sphere: 6 µm, and 60 cm.
_EXACT = 1e-12
_NEARLY = 1e-7
_TIES_KEPT = 256
_PAIRS_AT_ONCE = 256


def distance(a: Figure, b: Figure) -> float:
    """In km. Raises ValueError if either is empty."""
    check_same_crs(a.crs, b.crs)
    if a.position and b.position:
        return point_distance(*a.position, *b.position, a.crs)
    one, other = a.world, b.world
    if one.is_empty or other.is_empty:
        raise ValueError("an empty geometry has no distance")
    if a.crs == PLANAR:
        return float(shapely.distance(one, other))
    if a.shares_grid(b):
        # As for topology, so that exactly those are at no distance that meet.
        if shapely.intersects(a.flat, b.flat):
            return 0.0
        one, other = a.traced, b.traced
    elif shapely.intersects(one, other):
        return 0.0
    (x1, y1), (x2, y2) = numpy.degrees(_nearest(*_candidates(edges(one), edges(other)))).tolist()
    return point_distance(x1, y1, x2, y2, a.crs)


def edges(geometry: Any) -> Array:
    """Its segments, in radians."""
    return numpy.radians(segments(geometry))


def segments(geometry: Any) -> Array:
    """[segment, start or end, x or y]. A point is a segment of no length."""
    found = [numpy.empty((0, 2, 2))]
    for part in simple_parts(geometry):
        for line in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
            rows = shapely.get_coordinates(line)
            found.append(numpy.stack([rows[:-1], rows[1:]] if len(rows) > 1 else [rows, rows], 1))
    return numpy.concatenate(found)


def on_unit_sphere(positions: Array) -> Array:
    longitude, latitude = positions[..., 0], positions[..., 1]
    radius = numpy.cos(latitude)
    return numpy.stack(
        [radius * numpy.cos(longitude), radius * numpy.sin(longitude), numpy.sin(latitude)], -1
    )


def bulge(pieces: Array) -> Array:
    """How far a piece can stray from its chord: an eighth of its greatest second derivative."""
    across, up = numpy.abs(pieces[:, 1] - pieces[:, 0]).T
    nearest_equator = numpy.maximum(numpy.abs(pieces[:, :, 1]).max(1) - up, 0)
    return (up * up + 2 * up * across + across * across * numpy.cos(nearest_equator)) / 8


def _dot(a: Array, b: Array) -> Array:
    return numpy.einsum("ij,ij->i", a, b)


def _length(vectors: Array) -> Array:
    return numpy.sqrt(_dot(vectors, vectors))


def _candidates(a: Array, b: Array) -> tuple[Array, Array]:
    """Pairs of edges among which the nearest is, found by halving runs of edges in their boxes."""
    counts = len(a), len(b)
    runs = [1 << math.ceil(math.log2(count / 40)) if count > 40 else 1 for count in counts]
    starts = (numpy.arange(0, count, run) for count, run in zip(counts, runs, strict=True))
    i, j = (index.ravel() for index in numpy.meshgrid(*starts))
    ends = on_unit_sphere(a), on_unit_sphere(b)
    bulges = bulge(a)[:, None], bulge(b)[:, None]

    def box(side: int, start: Array) -> tuple[Array, Array]:
        cuts = numpy.arange(0, counts[side], runs[side])
        low = numpy.minimum.reduceat(ends[side].min(1) - bulges[side], cuts)
        high = numpy.maximum.reduceat(ends[side].max(1) + bulges[side], cuts)
        return low[start // runs[side]], high[start // runs[side]]

    while max(runs) > 1:
        (a_low, a_high), (b_low, b_high) = box(0, i), box(1, j)
        gap = _length(numpy.maximum(numpy.maximum(a_low - b_high, b_low - a_high), 0))
        near = gap <= _length(ends[0][i, 0] - ends[1][j, 0]).min() + _EXACT
        i, j = i[near], j[near]
        side = int(runs[1] > runs[0])
        runs[side] //= 2
        i, j = (
            numpy.concatenate([i, i + runs[0] * (side == 0)]),
            numpy.concatenate([j, j + runs[1] * (side == 1)]),
        )
        exists = (i < counts[0]) & (j < counts[1])
        i, j = i[exists], j[exists]
    return a[i], b[j]


def _nearest(a: Array, b: Array) -> tuple[Array, Array]:
    best, positions = math.inf, (a[0, 0], b[0, 0])
    while len(a):
        a_share, b_share, between_chords = _between_chords(on_unit_sphere(a), on_unit_sphere(b))
        on_a, on_b = _along(a, a_share), _along(b, b_share)
        reached = _length(on_unit_sphere(on_a) - on_unit_sphere(on_b))
        if reached[closest := reached.argmin()] < best:
            best, positions = reached[closest], (on_a[closest], on_b[closest])
        a_bulge, b_bulge = bulge(a), bulge(b)
        both = a_bulge + b_bulge
        kept = numpy.flatnonzero((between_chords - both < best - _EXACT) & (both > _EXACT))
        if not len(kept):
            break
        if len(kept) > _TIES_KEPT and both[kept].max() < _NEARLY:
            # Edges that run side by side, as two parallels do, are equally near all along.
            kept = kept[reached[kept].argsort()[:_TIES_KEPT]]
        a, b = _cut_smaller(a[kept], b[kept], a_bulge[kept] >= b_bulge[kept])
    return positions


def _cut_smaller(a: Array, b: Array, cut_a: Array) -> tuple[Array, Array]:
    count = max(2, min(64, _PAIRS_AT_ONCE // len(a)))
    shares = numpy.linspace(0, 1, count + 1)[None, :, None]
    which = numpy.asarray(cut_a)[:, None, None]
    cut: Array = numpy.where(which, a, b)
    whole = numpy.repeat(numpy.where(which, b, a), count, 0)
    marks = cut[:, :1] + shares * (cut[:, 1:] - cut[:, :1])
    pieces = numpy.stack([marks[:, :-1], marks[:, 1:]], 2).reshape(-1, 2, 2)
    which = which.repeat(count, 0)
    return numpy.where(which, pieces, whole), numpy.where(which, whole, pieces)


def _along(pieces: Array, share: Array) -> Array:
    return pieces[:, 0] + share[:, None] * (pieces[:, 1] - pieces[:, 0])


def _between_chords(a: Array, b: Array) -> tuple[Array, Array, Array]:
    """How far along each chord of a pair they come nearest, and how near."""
    u, v, apart = a[:, 1] - a[:, 0], b[:, 1] - b[:, 0], a[:, 0] - b[:, 0]
    uu, uv, vv, u_apart, v_apart = map(_dot, (u, u, v, u, v), (u, v, v, apart, apart))

    def share(part: Array, whole: Array) -> Array:
        return numpy.minimum(numpy.maximum(part, 0), whole) / numpy.maximum(whole, 1e-300)

    s = share(uv * v_apart - vv * u_apart, numpy.maximum(uu * vv - uv * uv, 0))
    t = share(uv * s + v_apart, vv)
    s = share(uv * t - u_apart, uu)
    return s, t, _length(_along(a, s) - _along(b, t))
