"""The part of a track that lies in a geometry. It loads Shapely."""

from collections.abc import Iterator
from typing import Any

import shapely

from fst_neo4j.geometry.figures import Figure
from fst_neo4j.geometry.tracks.motion import Passage, Shares, passing
from fst_neo4j.model.tracks.moving_points import Fix, Track, along, crossing, legs

_Segment = tuple[tuple[float, float], tuple[float, float]]


def inside(track: Track, figure: Figure) -> Track | None:
    """The boundary counts as inside."""
    west, south, east, north = figure.bounds
    passages: list[Passage] = []
    segments: list[_Segment] = []
    spans: list[tuple[list[Shares], Shares]] = []
    crosses = track.lines is not track.pieces
    for a, b in legs(track):
        if (a.y < south and b.y < south) or (a.y > north and b.y > north):
            continue
        if not crosses and ((a.x < west and b.x < west) or (a.x > east and b.x > east)):
            continue
        kept: list[Shares] = []
        passages.append((a, b, kept))
        for segment, span in _segments(track, a, b):
            segments.append(segment)
            spans.append((kept, span))
    if not segments:
        return None
    lines: Any = shapely.linestrings(segments)
    for index, (start, end) in enumerate(segments):
        if start == end:
            lines[index] = shapely.Point(start)
    for index, is_covered in figure.meeting(lines):
        kept, (first, last) = spans[index]
        found = [(0.0, 1.0)] if is_covered else _shares(segments[index], lines[index], figure)
        kept += [(first + s * (last - first), last - (1 - t) * (last - first)) for s, t in found]
    return passing(track, passages)


def _segments(track: Track, a: Fix, b: Fix) -> Iterator[tuple[_Segment, Shares]]:
    if (share := crossing(track, a, b)) is None:
        yield ((a.x, a.y), (b.x, b.y)), (0.0, 1.0)
        return
    side, y = 180.0 if a.x > 0 else -180.0, along(track, a, b, share).y
    yield ((a.x, a.y), (side, y)), (0.0, share)
    yield ((-side, y), (b.x, b.y)), (share, 1.0)


def _shares(segment: _Segment, line: Any, figure: Figure) -> Iterator[Shares]:
    start, end = segment
    axis = int(abs(end[1] - start[1]) > abs(end[0] - start[0]))
    common = shapely.intersection(line, figure.world)
    for part in getattr(common, "geoms", [common]):
        if not part.is_empty:
            ends = part.bounds[axis::2]
            low, high = sorted((it - start[axis]) / (end[axis] - start[axis]) for it in ends)
            yield max(low, 0.0), min(high, 1.0)
