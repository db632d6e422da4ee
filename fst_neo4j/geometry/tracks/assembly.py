"""Makes a track of reports that come in any order, and that may contradict each other."""

import heapq
from collections.abc import Sequence
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from fst_neo4j.model.tracks.moving_points import Fix, Track, check_fixes

Position = tuple[float, float, float | None]


class Report(NamedTuple):
    """Something was at one position from `start` to `end`."""

    start: int
    end: int
    position: Position
    strength: Any = 0


class Assembled(NamedTuple):
    track: Track
    disputed: list[int]
    """The first moment of each time for which the reports gave several positions."""


def assemble(reports: Sequence[Report], gap: int | None, crs: str, *, ticks: bool) -> Assembled:
    """It breaks where more than `gap` passes from one report to the next."""
    if len({it.position[2] is None for it in reports}) > 1:
        reports = [it._replace(position=(*it.position[:2], None)) for it in reports]
    reports = sorted(reports, key=itemgetter(0))
    disputed: list[int] = []
    if any(b.start <= a.end for a, b in pairwise(reports)):
        reports, disputed = _settled(reports)
    pieces: list[list[Fix]] = []
    last, lasted = None, False
    for start, end, (x, y, z), _ in reports:
        # No time passes between a day and the next.
        if last is None or (gap is not None and start - last - (lasted and not ticks) > gap):
            pieces.append([])
        pieces[-1].append(Fix(start, x, y, z))
        if lasted := end > start:
            pieces[-1].append(Fix(end, x, y, z))
        last = end
    check_fixes(sum(map(len, pieces)))
    return Assembled(Track(tuple(map(tuple, pieces)), crs, ticks), disputed)


def _settled(reports: Sequence[Report]) -> tuple[list[Report], list[int]]:
    """Gives each moment to the best of its reports. The others keep the rest of their times."""
    ranked = sorted(reports, key=lambda it: (it.end - it.start, -it.start, it.position))
    ranked.sort(key=lambda it: it.strength, reverse=True)
    waiting = sorted(range(len(ranked)), key=lambda it: ranked[it].start, reverse=True)
    ending = sorted(range(len(ranked)), key=lambda it: ranked[it].end, reverse=True)
    begun: list[int] = []
    claimed: dict[Position, int] = {}
    settled: list[Report] = []
    disputed: list[int] = []
    was_disputed = False
    for start, following in pairwise(sorted({t for it in ranked for t in (it.start, it.end + 1)})):
        while ranked[ending[-1]].end < start:
            position = ranked[ending.pop()].position
            claimed[position] -= 1
            if not claimed[position]:
                del claimed[position]
        while waiting and ranked[waiting[-1]].start == start:
            position = ranked[waiting[-1]].position
            claimed[position] = claimed.get(position, 0) + 1
            heapq.heappush(begun, waiting.pop())
        while begun and ranked[begun[0]].end < start:
            heapq.heappop(begun)
        if len(claimed) > 1 and not was_disputed:
            disputed.append(start)
        was_disputed = len(claimed) > 1
        if not begun:
            continue
        best = ranked[begun[0]]
        if settled and best.start < start and settled[-1][1:3] == (start - 1, best.position):
            settled[-1] = settled[-1]._replace(end=following - 1)
        else:
            settled.append(Report(start, following - 1, best.position))
    return settled, disputed
