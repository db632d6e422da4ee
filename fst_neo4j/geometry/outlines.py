"""Distances from many points to one geometry, which is cut into short pieces once for all."""

import math
from typing import Any

import numpy
import shapely

from fst_neo4j.geometry.distances import bulge, on_unit_sphere, segments
from fst_neo4j.geometry.sphere import point_distance
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR, WGS84

Array = Any

# In radians. A piece is so short that it has one nearest point, which Newton's method finds.
_PIECE, _LONGEST_PIECE = math.radians(0.1), math.radians(2)
_USUAL_PIECES = 1000
_RUN = 16
_MOST_REFINED = 16
_NUMBERS_AT_ONCE = 1 << 20


class Outline:
    """The points and edges of a geometry, without the insides of its areas."""

    def __init__(self, geometry: Any, crs: str) -> None:
        self._lines = None
        ends = segments(geometry)
        if crs == PLANAR:
            is_point = (ends[:, 0] == ends[:, 1]).all(1)
            parts = *shapely.points(ends[is_point, 0]), *shapely.linestrings(ends[~is_point])
            self._lines = shapely.GeometryCollection(parts)
            return
        self._pieces = _cut(numpy.radians(ends))
        self._bulges = bulge(self._pieces)
        in_space = on_unit_sphere(self._pieces)
        self._starts, self._steps = in_space[:, 0], in_space[:, 1] - in_space[:, 0]
        self._lengths = numpy.maximum((self._steps**2).sum(1), 1e-300)
        # No point of a run of pieces is farther than its spread from the run's start.
        firsts = numpy.arange(0, len(in_space), _RUN)
        offsets = _norms(in_space - self._starts[firsts].repeat(_RUN, 0)[: len(in_space), None])
        self._spreads = numpy.maximum.reduceat(offsets.max(1) + self._bulges, firsts)

    def estimates(self, points: Array) -> Array:
        """In km, and good enough to choose among the points."""
        if self._lines is not None:
            return shapely.distance(self._lines, shapely.points(points))
        count = max(1, _NUMBERS_AT_ONCE // len(self._starts))
        chunks = (points[first : first + count] for first in range(0, len(points), count))
        chords = numpy.concatenate([[], *(self._to_chords(it)[1].min(1) for it in chunks)])
        return 2 * EARTH_RADIUS_KM * numpy.arcsin((chords / 2).clip(0, 1))

    def distance(self, x: float, y: float) -> float:
        if self._lines is not None:
            return float(shapely.distance(self._lines, shapely.Point(x, y)))
        numbers, [chords], [shares] = self._to_chords(numpy.array([[x, y]]))
        bulges = self._bulges[numbers]
        [near] = (chords - bulges <= (chords + bulges).min()).nonzero()
        if len(near) > _MOST_REFINED:
            near = near[chords[near].argsort()[:_MOST_REFINED]]
        pieces = zip(self._pieces[numbers[near]].tolist(), shares[near].tolist(), strict=True)
        return min(_to_piece(x, y, start, end, share) for (start, end), share in pieces)

    def _to_chords(self, points: Array) -> tuple[Array, Array, Array]:
        """The pieces that may be nearest, and by point: how near each chord comes, and where."""
        in_space = on_unit_sphere(numpy.radians(points))[:, None]
        to_runs = _norms(in_space - self._starts[::_RUN])
        [runs] = (to_runs - self._spreads <= to_runs.min(1)[:, None]).any(0).nonzero()
        numbers = (runs[:, None] * _RUN + numpy.arange(_RUN)).ravel()
        numbers = numbers[numbers < len(self._starts)]
        apart, steps = in_space - self._starts[numbers], self._steps[numbers]
        shares = (numpy.einsum("ijk,jk->ij", apart, steps) / self._lengths[numbers]).clip(0, 1)
        return numbers, _norms(apart - shares[:, :, None] * steps), shares


def _norms(vectors: Array) -> Array:
    return numpy.sqrt(numpy.einsum("...k,...k->...", vectors, vectors))


def _cut(ends: Array) -> Array:
    """Shapely's `segmentize` would crash on a geometry with an empty part."""
    steps = ends[:, 1] - ends[:, 0]
    lengths = numpy.hypot(*steps.T)
    longest = min(max(_PIECE, lengths.sum() / _USUAL_PIECES), _LONGEST_PIECE)
    counts = (lengths // longest).astype(int) + 1
    numbers = numpy.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
    steps = (steps / counts[:, None]).repeat(counts, 0)
    starts = ends[:, 0].repeat(counts, 0) + numbers[:, None] * steps
    return numpy.stack([starts, starts + steps], 1)


def _to_piece(x: float, y: float, start: list[float], end: list[float], share: float) -> float:
    """Moves the share to where the cosine of the distance is greatest."""
    across, up = end[0] - start[0], end[1] - start[1]
    sine, cosine = math.sin(math.radians(y)), math.cos(math.radians(y))
    for _ in range(4):
        north, aside = start[1] + share * up, start[0] + share * across - math.radians(x)
        sin_n, cos_n, sin_a, cos_a = (f(it) for it in (north, aside) for f in (math.sin, math.cos))
        slope = up * (sine * cos_n - cosine * sin_n * cos_a) - across * cosine * cos_n * sin_a
        bend = up * up * sine * sin_n + cosine * (
            (up * up + across * across) * cos_n * cos_a - 2 * up * across * sin_n * sin_a
        )
        if bend <= 0:
            break
        share = min(max(share + slope / bend, 0), 1)
    nearest = map(math.degrees, (start[0] + share * across, start[1] + share * up))
    return point_distance(x, y, next(nearest), next(nearest), WGS84)
