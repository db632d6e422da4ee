"""Reads tracks in the text form of MobilityDB's temporal points."""

import re
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.geometry_text import NUMBER, split_crs
from fst_neo4j.literals.reference_systems import DEFAULT_SYSTEMS, System, UnusableSystem
from fst_neo4j.literals.time_text import everyday_time, parse_time
from fst_neo4j.model.places import (
    MAX_POSITIONS,
    PLANAR,
    WGS84,
    check_bounds,
    check_magnitude,
    check_size,
)
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.tracks.moving_points import (
    PLANAR_MARK,
    Fix,
    Piece,
    Track,
    check_fixes,
    pieces_during,
)
from fst_neo4j.model.vocabulary import TRACK

DATETIMES = "datetimes"
"""The property for the times of a line, as OGC Moving Features JSON names it."""

_FORM = (
    "Write a track as [POINT(lon lat)@2020-01-01 06:00:00+00, POINT(lon lat)@…], and one of "
    "several pieces as {[…], […]}."
)
_FLAGS = re.ASCII | re.IGNORECASE
_HEAD = re.compile(
    r"\s*+(?P<crs><[^<>\s]*>|SRID\s*=\s*(?P<srid>\d{1,9})\s*[;,])?"
    r"\s*+(?:Interp\s*=\s*(?P<interpolation>\w+)\s*;\s*)?",
    _FLAGS,
)
_BEGINNING = re.compile(
    rf"{_HEAD.pattern}[{{\[( ]{{0,9}}POINT[ Z]*\( *{NUMBER} [^@()]*\) *@", _FLAGS
)
_FIX = re.compile(
    rf"\s*(?:(?P<opening>[\[(])\s*)?POINT\s*(?P<has_z>Z\s*)?"
    rf"\(\s*(?P<x>{NUMBER})\s+(?P<y>{NUMBER})(?:\s+(?P<z>{NUMBER}))?\s*\)"
    r"\s*@(?P<time>[^][(){},@]*)(?:(?P<closing>[\])])\s*)?(?P<comma>,|\Z)",
    _FLAGS,
)
_MOMENT = re.compile(r"-?\d{4,9}-\d\d-\d\d(?:[T ]\d\d:[^/]*)?|[+-]?\d+ ?t", _FLAGS)


class _Memory:
    """The tracks that were last read or written. It counts fixes, since a track may be huge."""

    def __init__(self) -> None:
        self.tracks: dict[tuple[str, str], Track] = {}
        self._fixes = 0

    def keep(self, text: str, track: Track) -> Track:
        if self._fixes > MAX_POSITIONS:
            self.clear()
        self._fixes += len(track.fixes) * ((text, track.crs) not in self.tracks)
        self.tracks[text, track.crs] = track
        return track

    def clear(self) -> None:
        self.tracks, self._fixes = {}, 0


RECENT = _Memory()


class _Sequence(NamedTuple):
    fixes: list[Fix]
    brackets: str


def is_track(text: str) -> bool:
    """Whether it begins as a track does."""
    return "@" in text and bool(_BEGINNING.match(text))


def track_literal(track: Track) -> Literal:
    """Its literal, which the next step then need not parse."""
    return RECENT.keep(str(track), track).literal()


def track_in(term: Term | None, crs: str = WGS84) -> Track | None:
    """None unless it is a well-formed literal of `fst:track`."""
    if isinstance(term, Literal) and term.datatype == TRACK:
        with suppress(DataError):
            return parse_track(term.lexical, crs)
    return None


def parse_track(text: str, crs: str = WGS84) -> Track:
    """`crs` holds where the text names none."""
    if known := RECENT.tracks.get((text, PLANAR if text.startswith(PLANAR_MARK) else crs)):
        return known
    check_size(characters=len(text))
    check_fixes(text.count("@"))
    try:
        return RECENT.keep(text, _track(text, crs))
    except UnusableSystem:
        raise
    except (ValueError, DataError) as error:
        reason = error.message if isinstance(error, DataError) else str(error)
        raise DataError(f"{quoted(text)} is not a track: {reason}", hint=_FORM) from None


def _track(text: str, crs: str) -> Track:
    head = _HEAD.match(text)
    assert head
    if head["srid"] and not int(head["srid"]):
        system = DEFAULT_SYSTEMS[PLANAR]
    else:
        written = split_crs((head["crs"] or "").replace(",", ";"))
        system = written.system or DEFAULT_SYSTEMS[crs]
        if written.north_first:
            raise ValueError("its CRS has the latitude first; name it as in SRID=4326;")
    interpolation = (head["interpolation"] or "linear").lower()
    if interpolation not in ("linear", "step", "stepwise"):
        raise ValueError(f"there is no interpolation {quoted(head['interpolation'])}")
    body = text[head.end() :].rstrip()
    is_set = body.startswith("{") and body.endswith("}")
    sequences, ticks = _sequences(body[1:-1] if is_set else body, system)
    if sequences[1:] and not is_set:
        raise ValueError("several fixes need square brackets, and several pieces need braces")
    steps = interpolation != "linear"
    pieces = [piece for it in sequences for piece in _closed(it, system.crs, steps=steps)]
    for before, after in pairwise(pieces):
        if after[0].time <= before[-1].time:
            raise ValueError("each piece must begin after the one before it has ended")
    if not pieces:
        raise ValueError("it holds no moment")
    return Track(tuple(pieces), system.crs, ticks)


def _sequences(body: str, system: System) -> tuple[list[_Sequence], bool]:
    """A fix outside brackets is a sequence of its own. Also says whether they count ticks."""
    sequences: list[_Sequence] = []
    fixes: list[Fix] = []
    axes, heights = set(), set()
    position, number, bracket, comma = 0, 0, "", ","
    while comma:
        number += 1
        if not (found := _FIX.match(body, position)):
            rest = quoted(body[position : position + 60].strip())
            raise ValueError(f"fix {number} is not a point and a time, at {rest}")
        opening, has_z, x, y, z, moment, closing, comma = found.groups()
        if (opening and bracket) or (closing and not (opening or bracket)):
            raise ValueError(f"the brackets around fix {number} do not match")
        if has_z and not z:
            raise ValueError(f"fix {number} has no altitude")
        time, ticks = _moment(moment.strip(), number)
        axes.add(ticks)
        heights.add(z is None)
        if len(axes) > 1:
            raise ValueError("it mixes ticks with dates")
        if fixes and time <= fixes[-1].time:
            raise ValueError(f"fix {number} is not later than the one before it")
        east, north = system.to_wgs84(float(x), float(y))
        if not (-180 <= east <= 180 and -90 <= north <= 90):
            check_bounds((east, north, east, north), system.crs)
        if z:
            check_magnitude(float(z))
        fixes.append(Fix(time, east + 0.0, north + 0.0, float(z) if z else None))
        position, bracket = found.end(), opening or bracket
        if closing or not bracket:
            sequences.append(_Sequence(fixes, bracket + closing if closing else "[]"))
            fixes, bracket = [], ""
    if bracket:
        raise ValueError("its last bracket is not closed")
    if len(heights) > 1:
        raise ValueError("only some of its fixes have an altitude")
    return sequences, True in axes


def _moment(text: str, number: int) -> tuple[int, bool]:
    time = everyday_time(text.removesuffix("+00"))
    time = time or (parse_time(text) if _MOMENT.fullmatch(text) else None)
    if time is None or time.start is None:
        raise ValueError(f"the time of fix {number}, {quoted(text)}, is not a moment")
    return time.start, time.ticks


def _closed(sequence: _Sequence, crs: str, *, steps: bool) -> list[Piece]:
    """Our times include their ends, so an end that is left out becomes the moment beside it."""
    fixes, brackets = sequence
    if not steps and brackets == "[]":
        return [tuple(fixes)]
    first, last = fixes[0].time + (brackets[0] == "("), fixes[-1].time - (brackets[1] == ")")
    pieces = [tuple(fixes)]
    if steps:
        stays = ((a, a._replace(time=b.time - 1)) for a, b in pairwise(fixes))
        pieces = [*(tuple(dict.fromkeys(it)) for it in stays), (fixes[-1],)]
    return list(pieces_during(Track(tuple(pieces), crs), first, last))
