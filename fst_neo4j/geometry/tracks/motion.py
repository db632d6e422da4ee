"""How far and how fast a track moves, and the parts of it that lie in a time or along its legs."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fst_neo4j.geometry.allen import ends
from fst_neo4j.geometry.sphere import point_distance
from fst_neo4j.model.places import PLANAR
from fst_neo4j.model.times import Interval
from fst_neo4j.model.tracks.moving_points import (
    Fix,
    Piece,
    Track,
    along,
    between,
    eastwards,
    leg_at,
    legs,
    pieces_during,
    stretch,
)

Shares = tuple[float, float]
"""A part of a leg, by the shares of the way at which it begins and ends."""
Passage = tuple[Fix, Fix, Sequence[Shares]]
"""A leg, or the ends of a part of one, and what is kept of that."""

_ROUNDING = 1e-9


def length(track: Track) -> float:
    """In km."""
    return math.fsum(point_distance(a.x, a.y, b.x, b.y, track.crs) for a, b in legs(track))


def speed(track: Track, time: int) -> float | None:
    """That of the leg, in km for each microsecond or tick."""
    if not (leg := leg_at(track, time)) or leg[0] is leg[1]:
        return None
    a, b = leg
    return point_distance(a.x, a.y, b.x, b.y, track.crs) / (b.time - a.time)


def heading(track: Track, time: int) -> float | None:
    """In degrees, clockwise from north. What stands still has none."""
    if not (leg := leg_at(track, time)):
        return None
    east, north = eastwards(track, *leg), leg[1].y - leg[0].y
    if not (east or north):
        return None
    if track.crs != PLANAR:
        east *= math.cos(math.radians(between(track, *leg, time).y))
    return (math.degrees(math.atan2(east, north)) + 360) % 360


def during(track: Track, times: Iterable[Interval]) -> Track | None:
    """The times are in order, and share no moment."""
    return _of(track, (piece for it in times for piece in pieces_during(track, *ends(it))))


def passing(track: Track, passages: Iterable[Passage]) -> Track | None:
    """The part that they keep. They come in the order of their times."""
    stays: list[list[Fix]] = []
    for a, b, shares in passages:
        for first, last in _united(shares):
            if not (found := _whole_moments(track, a, b, first, last)):
                continue
            if stays and found[0].time <= stays[-1][1].time:
                stays[-1][1] = found[1]
            else:
                stays.append(list(found))
    return _of(track, (stretch(track, *it) for it in stays))


def _of(track: Track, pieces: Iterable[Piece]) -> Track | None:
    return replace(track, pieces=kept) if (kept := tuple(pieces)) else None


def _united(shares: Sequence[Shares]) -> Iterator[Shares]:
    if not shares:
        return
    (first, last), *others = sorted(shares)
    for start, end in others:
        if start > last + _ROUNDING:
            yield first, last
            first = start
        last = max(last, end)
    yield first, last


def _whole_moments(
    track: Track, a: Fix, b: Fix, first: float, last: float
) -> tuple[Fix, Fix] | None:
    """Rounding to a microsecond does no harm. Of ticks, only those that lie inside are kept."""
    if not track.ticks:
        return along(track, a, b, first), along(track, a, b, last)
    ticks = b.time - a.time
    start = a.time + min(math.ceil(first * ticks - _ROUNDING), ticks)
    end = b.time if last == 1 else a.time + min(math.floor(last * ticks + _ROUNDING), ticks)
    return (between(track, a, b, start), between(track, a, b, end)) if start <= end else None
