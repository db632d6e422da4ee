"""Tracks: points that move evenly from fix to fix, along lines that are straight on the map."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, groupby, pairwise
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from fst_neo4j.errors import LimitError
from fst_neo4j.model import calendar
from fst_neo4j.model.places import MAX_POSITIONS, PLANAR, Place
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.model.vocabulary import TRACK

if TYPE_CHECKING:
    from shapely import Geometry

PLANAR_MARK = "SRID=0;"
"""MobilityDB reads this as a plane with no position on the Earth, and not our IRI for one."""
TRACK_AXES = {f"track in {axis}": axis for axis in (DATES, TICKS)}
"""A track is a place with a time axis. A profile lists these names among its dimensions."""


class Fix(NamedTuple):
    """Where a track is at one moment, which is counted as the ends of an `Interval` are."""

    time: int
    x: float
    y: float
    z: float | None = None


Piece = tuple[Fix, ...]

_TIME = itemgetter(0)


@dataclass(frozen=True, repr=False)
class Track:
    """A moving point. `str()` gives MobilityDB's text form.

    Each piece holds one or more fixes, in the order of their times. Between two pieces, the
    position is not known.
    """

    pieces: tuple[Piece, ...]
    crs: str
    ticks: bool = False

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        count = len(self.fixes)
        return f"<Track of {count:,} fix{'es' * (count != 1)}, {self.time}>"

    def literal(self) -> Literal:
        return Literal(self._text, TRACK)

    @cached_property
    def fixes(self) -> Piece:
        """Those of all its pieces."""
        return tuple(chain.from_iterable(self.pieces))

    @property
    def time(self) -> Interval:
        """From its first fix to its last."""
        return Interval(self.pieces[0][0].time, self.pieces[-1][-1].time, self.ticks)

    @property
    def periods(self) -> tuple[Interval, ...]:
        """The time of each piece."""
        return tuple(Interval(it[0].time, it[-1].time, self.ticks) for it in self.pieces)

    @cached_property
    def place(self) -> Place:
        """Its line. Where it never moves, that is a point."""
        import shapely

        from fst_neo4j.model.shapes import shape

        parts = []
        for line in self.lines:
            rows = [next(same) for _, same in groupby(map(_position, line), lambda it: it[:2])]
            parts.append(shapely.LineString(rows) if rows[1:] else shapely.Point(rows[0]))
        if not parts[1:]:
            return shape(parts[0], self.crs)
        kinds = {it.geom_type for it in parts}
        whole: Any = shapely.MultiLineString if "LineString" in kinds else shapely.MultiPoint
        return shape((shapely.GeometryCollection if len(kinds) > 1 else whole)(parts), self.crs)

    @cached_property
    def lines(self) -> tuple[Piece, ...]:
        """Its pieces, split at the antimeridian with a fix on either side."""
        if self.crs == PLANAR or max(xs := [it.x for it in self.fixes]) - min(xs) <= 180:
            return self.pieces
        lines: list[list[Fix]] = []
        for piece in self.pieces:
            lines.append([piece[0]])
            for a, b in pairwise(piece):
                if (share := crossing(self, a, b)) is not None:
                    side = 180.0 if a.x > 0 else -180.0
                    there = along(self, a, b, share)._replace(x=side)
                    lines[-1] += [there] * (share > 0)
                    lines.append([there._replace(x=-side)] * (share < 1))
                lines[-1].append(b)
        return tuple(map(tuple, lines))

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        _, xs, ys, _ = zip(*chain.from_iterable(self.lines), strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    @property
    def geometry(self) -> "Geometry":
        """As a Shapely geometry, with a position for each fix of `lines`."""
        from shapely.geometry import shape

        return shape(self.__geo_interface__)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        kind = "MultiLineString" if self.lines[1:] else "LineString" if self.fixes[1:] else "Point"
        return {"type": kind, "coordinates": self._drawn(_position)}

    @property
    def times(self) -> Any:
        """The time of each position of `geometry`, as ISO 8601 text or a tick, nested alike."""
        return self._drawn(lambda it: it.time if self.ticks else calendar.date_time_text(it.time))

    def _drawn(self, part: Callable[[Fix], object]) -> Any:
        """`part` of each fix, nested as GeoJSON's coordinates are."""
        if not self.fixes[1:]:
            return part(self.fixes[0])
        # A line needs two positions.
        lines = [list(map(part, it if it[1:] else it * 2)) for it in self.lines]
        return lines if lines[1:] else lines[0]

    @cached_property
    def _text(self) -> str:
        moment = "{}t".format if self.ticks else _moment_text
        if self.fixes[0].z is None:
            fixes = ([f"POINT({x} {y})@{moment(t)}" for t, x, y, _ in it] for it in self.pieces)
        else:
            fixes = (
                [f"POINT Z ({x} {y} {z})@{moment(t)}" for t, x, y, z in it] for it in self.pieces
            )
        text = ", ".join(f"[{', '.join(it)}]" for it in fixes)
        text = text.replace(".0 ", " ").replace(".0)", ")")
        return PLANAR_MARK * (self.crs == PLANAR) + (f"{{{text}}}" if self.pieces[1:] else text)


def eastwards(track: Track, a: Fix, b: Fix) -> float:
    """How far east the second lies, the short way round."""
    across = b.x - a.x
    if track.crs == PLANAR or -180 <= across <= 180:
        return across
    return across - 360 if across > 0 else across + 360


def crossing(track: Track, a: Fix, b: Fix) -> float | None:
    """The share of the way at which it crosses the antimeridian, if it does."""
    if (across := eastwards(track, a, b)) == b.x - a.x:
        return None
    return min((180 - abs(a.x)) / abs(across), 1.0) if across else 0.0


def along(track: Track, a: Fix, b: Fix, share: float) -> Fix:
    """At that share of the way, with the nearest whole moment."""
    if share in (0, 1):
        return b if share else a
    x = a.x + share * eastwards(track, a, b)
    if track.crs != PLANAR and abs(x) > 180:
        x -= 360 if x > 0 else -360
    z = None if a.z is None or b.z is None else a.z + share * (b.z - a.z)
    return Fix(a.time + round(share * (b.time - a.time)), x, a.y + share * (b.y - a.y), z)


def between(track: Track, a: Fix, b: Fix, time: int) -> Fix:
    if time in (a.time, b.time):
        return a if time == a.time else b
    return Fix(time, *along(track, a, b, (time - a.time) / (b.time - a.time))[1:])


def leg_at(track: Track, time: int) -> tuple[Fix, Fix] | None:
    """The fixes on either side. At a fix that is the leg which begins, if one does."""
    index = bisect_left(track.pieces, time, key=_end)
    if index == len(track.pieces) or time < (piece := track.pieces[index])[0].time:
        return None
    after = min(bisect_right(piece, time, key=_TIME), len(piece) - 1)
    return piece[max(after - 1, 0)], piece[after]


def fix_at(track: Track, time: int) -> Fix | None:
    leg = leg_at(track, time)
    return leg and between(track, *leg, time)


def stretch(track: Track, entry: Fix, exit_: Fix) -> Piece:
    """From one moment to another of the same piece."""
    if entry.time == exit_.time:
        return (entry,)
    first = bisect_right(track.fixes, entry.time, key=_TIME)
    return entry, *track.fixes[first : bisect_left(track.fixes, exit_.time, key=_TIME)], exit_


def pieces_during(track: Track, first: float, last: float) -> Iterator[Piece]:
    """The parts of its pieces between two moments, which may be infinite."""
    for index in range(bisect_left(track.pieces, first, key=_end), len(track.pieces)):
        piece = track.pieces[index]
        start, end = max(first, piece[0].time), min(last, piece[-1].time)
        if start > end:
            return
        entry, exit_ = fix_at(track, int(start)), fix_at(track, int(end))
        assert entry and exit_
        yield stretch(track, entry, exit_)


def legs(track: Track) -> Iterator[tuple[Fix, Fix]]:
    """Each fix with the next of its piece. A piece of one fix is a leg of no length."""
    for piece in track.pieces:
        yield from pairwise(piece if piece[1:] else piece * 2)


def dimensions_on(axes: Collection[str]) -> frozenset[str]:
    """Those of a profile's tracks on these axes."""
    return frozenset(name for name, axis in TRACK_AXES.items() if axis in axes)


def check_fixes(count: int) -> None:
    if count > MAX_POSITIONS:
        raise LimitError(
            f"a track has more than {MAX_POSITIONS:,} fixes",
            hint='Make several, as with GROUP BY ?vehicle (PERIOD(?t, "day") AS ?day).',
        )


def _end(piece: Piece) -> int:
    return piece[-1].time


def _position(fix: Fix) -> tuple[Any, ...]:
    return fix[1:3] if fix.z is None else fix[1:]


def _moment_text(instant: int) -> str:
    """As PostgreSQL writes it."""
    return calendar.date_time_text(instant).replace("T", " ").replace("Z", "+00")
