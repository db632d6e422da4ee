"""Reads stRDFS's `SemiLinearPointSet` literals (paper 2, Definitions 6 and 7).

A literal constrains the latitude L, the longitude D, the height H, the time t and the reference
time k. Strict bounds are kept as closed.
"""

import re
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.literals.altitude_text import parse_altitude
from fst_neo4j.literals.angles import latitude, longitude
from fst_neo4j.literals.geometry_text import check_nesting
from fst_neo4j.literals.time_text import as_instant, between, parse_time, reference_in
from fst_neo4j.model.altitudes import with_altitude
from fst_neo4j.model.places import PLANAR, WGS84, Place, Warn
from fst_neo4j.model.rectangles import box
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.times import Interval

MAX_COMPARISONS = 10_000

_FORMS = (
    "Write comparisons of L, D, H, t and k, joined by and or or, as in "
    "30°N < L < 40°N and D = 116°E and H = 50m and 9t ≤ t ≤ 14t and k = 0t."
)
# A comma joins comparisons too, unless it is part of a value: 1,075m or March 17, 2018.
_JOINTS = re.compile(
    r"(?i)([()∧∨]|\band\b|\bor\b|&&|\|\||,(?=(?:(?!\band\b|\bor\b)[^,()&|]){0,80}[<>=]))"
)
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3}(?:\.\d+)? ?(?:m|ft)\b)")
_OPERATOR = re.compile(r"(<=?|>=?|==?)")
_SPELLINGS = str.maketrans({"≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">="})
_WORDS = {",": "and", "&&": "and", "∧": "and", "||": "or", "∨": "or"}
# 8t, [8t, 13t], (1t, 0t) and ([8t, 13t], 0t), alone or listed in braces.
_LISTED_TIME = r"\((?:\[[^][]*\]|[^][(),]*),[^][()]*\)|\[[^][]*\]|[+-]?\d+ ?t"
_TIME_LIST = re.compile(
    rf"(?:{_LISTED_TIME})|\{{ ?(?:{_LISTED_TIME})(?: ?, ?(?:{_LISTED_TIME}))* ?\}}"
)
_MIRRORED = {"<": ">", ">": "<", "=": "="}
_VARIABLES = ("l", "d", "h", "t", "k")


@dataclass(frozen=True, slots=True)
class PointSet:
    """Holds at its place at each of its times."""

    place: Place | None = None
    times: tuple[Interval, ...] = ()
    reference: Interval | None = None


class _Comparison(NamedTuple):
    variable: str
    operator: str
    value: str


_Alternatives = list[list[_Comparison]]


def is_point_set(term: object) -> bool:
    """The papers give the datatype no IRI, so any namespace will do."""
    return isinstance(term, Literal) and term.datatype.endswith(
        ("#SemiLinearPointSet", "/SemiLinearPointSet", ":SemiLinearPointSet")
    )


def parse_point_set(text: str, crs: str = WGS84, warn: Warn = None) -> PointSet:
    with _reading(text):
        return _merged(_parts(text, crs), warn)


def parse_trajectory(text: str, crs: str = WGS84, warn: Warn = None) -> list[PointSet]:
    """A point set whose places may hold at different times."""
    with _reading(text):
        parts = _parts(text, crs)
        return parts if _moves(parts) else [_merged(parts, warn)]


@contextmanager
def _reading(text: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise DataError(f"{quoted(text)} is not a point set: {error}", hint=_FORMS) from None


def _parts(text: str, crs: str) -> list[PointSet]:
    """One for each of its alternatives."""
    tidy = " ".join(text.translate(_SPELLINGS).split()).removesuffix(".")
    if not _OPERATOR.search(tidy) and _TIME_LIST.fullmatch(tidy):
        return [
            PointSet(None, tuple(filter(None, [parse_time(it)])), reference_in(it))
            for it in re.findall(_LISTED_TIME, tidy)
        ]
    pieces = (piece.strip() for piece in _JOINTS.split(_THOUSANDS.sub("", tidy)))
    tokens = deque(_WORDS.get(piece, piece) for piece in pieces if piece)
    alternatives = _alternatives(tokens, 0)
    if tokens:
        raise ValueError(f"{quoted(tokens[0])} is out of place")
    return [_point_set(comparisons, crs) for comparisons in alternatives]


def _alternatives(tokens: deque[str], depth: int) -> _Alternatives:
    """The disjunctive normal form of what comes before the next closing bracket."""
    check_nesting(depth)
    finished: _Alternatives = []
    current: _Alternatives = [[]]
    finished_size = 0
    while True:
        operand = _operand(tokens, depth)
        size = len(operand) * sum(map(len, current)) + len(current) * sum(map(len, operand))
        if finished_size + size > MAX_COMPARISONS:
            raise LimitError(
                f"a point set has more than {MAX_COMPARISONS:,} comparisons when multiplied out",
                hint="Write the place as WKT, or split the literal.",
            )
        current = [left + right for left in current for right in operand]
        if not tokens or tokens[0].lower() not in ("and", "or"):
            return finished + current
        if tokens.popleft().lower() == "or":
            finished, current, finished_size = finished + current, [[]], finished_size + size


def _operand(tokens: deque[str], depth: int) -> _Alternatives:
    if not tokens:
        raise ValueError("it ends too early")
    if (token := tokens.popleft()) == "(":
        inner = _alternatives(tokens, depth + 1)
        if not tokens or tokens.popleft() != ")":
            raise ValueError("a bracket is not closed")
        return inner
    if "≠" in token or "!=" in token or "<>" in token:
        raise ValueError("places and times are closed, so ≠ cannot be kept")
    parts = [part.strip() for part in _OPERATOR.split(token)]
    comparisons = []
    for left, operator, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
        if (left.lower() in _VARIABLES) == (right.lower() in _VARIABLES):
            break
        if left.lower() in _VARIABLES:
            comparisons.append(_Comparison(left.lower(), operator[0], right))
        else:
            comparisons.append(_Comparison(right.lower(), _MIRRORED[operator[0]], left))
    if not comparisons or len(comparisons) < len(parts) // 2:
        raise ValueError(f"{quoted(token)} does not compare L, D, H, t or k with a value")
    return [comparisons]


def _point_set(comparisons: list[_Comparison], crs: str) -> PointSet:
    on = {name: [each for each in comparisons if each.variable == name] for name in _VARIABLES}
    references = {as_instant(each.value) for each in on["k"]}
    if len(references) > 1 or any(each.operator != "=" for each in on["k"]):
        raise ValueError("k must equal one time")
    place = None
    if on["l"] or on["d"] or on["h"]:
        south, north = _extent(on["l"], "L", latitude, None if crs == PLANAR else 90)
        west, east = _extent(on["d"], "D", longitude, None if crs == PLANAR else 180)
        place = box(west, south, east, north, crs)
        if on["h"]:
            place = with_altitude(place, *_extent(on["h"], "H", _height, None))
    return PointSet(place, _times(on["t"]), references.pop() if references else None)


def _height(text: str) -> float:
    low, high = parse_altitude(text)
    if low != high:
        raise ValueError("H is compared with a range")
    return low


def _extent(
    comparisons: list[_Comparison], name: str, read: Callable[[str], float], limit: float | None
) -> tuple[float, float]:
    bounds = [(each.operator, read(each.value)) for each in comparisons]
    lows, highs = ([it for operator, it in bounds if operator != other] for other in "<>")
    if limit is None and not (lows and highs):
        raise ValueError(f"{name} needs a lower and an upper bound")
    low, high = max(lows, default=-(limit or 0)), min(highs, default=limit or 0)
    if low <= high:
        return low, high
    if sorted(each.operator for each in comparisons) == ["<", ">"]:
        # South and west are counted upwards too: 74°W < D < 74.4°W.
        if all(each.value[-1] in "SWsw" for each in comparisons):
            return high, low
        if name == "D" and limit and low > 0 > high:
            return low, high
    raise ValueError(f"no {name} fits all its bounds")


def _times(comparisons: list[_Comparison]) -> tuple[Interval, ...]:
    """`t = 8t and t = 18t` lists two times, as the papers use it."""
    periods: dict[str, list[Interval]] = {"=": [], "<": [], ">": []}
    for _, operator, value in comparisons:
        period = parse_time(value)
        if period is None or (operator != "=" and None in (period.start, period.end)):
            raise ValueError("t is compared with an open end")
        periods[operator].append(period)
    _check_axis([period for group in periods.values() for period in group])
    span = between(
        max(periods[">"], key=lambda period: period.start or 0, default=None),
        min(periods["<"], key=lambda period: period.end or 0, default=None),
    )
    if span and periods["="]:
        raise ValueError("t has both a value and bounds; join them with or")
    return (span,) if span else tuple(dict.fromkeys(periods["="]))


def _check_axis(times: list[Interval]) -> None:
    if len({time.ticks for time in times}) > 1:
        raise ValueError("it mixes ticks with dates; with dates, leave out k = 0t")


def _moves(parts: list[PointSet]) -> bool:
    times_at: dict[Place, set[Interval]] = {}
    for part in parts:
        if part.place and part.times:
            times_at.setdefault(part.place, set()).update(part.times)
    return len(set(map(frozenset, times_at.values()))) > 1


def _merged(parts: list[PointSet], warn: Warn) -> PointSet:
    """An alternative that names no time, or no place, shares those of the others."""
    if _moves(parts):
        raise ValueError("its places hold at different times; write one literal for each")
    references = {part.reference for part in parts if part.reference}
    if len(references) > 1:
        raise ValueError("k must equal one time")
    times = {time for part in parts for time in part.times}
    _check_axis([*times, *references])
    places = list(dict.fromkeys(part.place for part in parts if part.place))
    if len(places) > 1:
        from fst_neo4j.model.shapes import united

        places = [united(places, warn)]
    return PointSet(
        places[0] if places else None,
        tuple(sorted(times, key=lambda time: (time.start is not None, time.start, str(time)))),
        references.pop() if references else None,
    )
