"""Answers as columns of the types that pandas, Arrow and Parquet have in common."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from fst_neo4j.errors import warn_caller
from fst_neo4j.literals.meanings import (
    DATED,
    DURATIONS,
    NUMBERS,
    RESOURCES,
    STRINGS,
    Kind,
    Meaning,
    counts_months,
    meaning,
    period,
    to_python,
)
from fst_neo4j.literals.track_text import track_in
from fst_neo4j.model.durations import NANOS_PER_SECOND
from fst_neo4j.model.places import PLANAR, BlurredPlace, Place
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.times import BlurredInterval
from fst_neo4j.model.tracks.moving_points import Track

TEXT, BOOLEAN, INTEGER, FLOAT = "str", "bool", "int64", "float64"
INSTANT, DURATION, GEOMETRY = "datetime64", "timedelta64", "geometry"
BLURRED = (BlurredPlace, BlurredInterval)

_QUALIFIERS = {"datatype": "datatype", "lang": "language", "dir": "direction"}
_WITH_GAPS = {BOOLEAN: "boolean", INTEGER: "Int64"}
_NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6}


class FlatColumn(NamedTuple):
    name: str
    type: str
    values: Sequence[Any]
    """None where there is none. Instants and durations are counts, and geometries are places."""
    unit: str | None = None
    resolution: str | None = None
    """What instants and durations count: `ns`, `us` or `ms`."""

    @property
    def dtype(self) -> str:
        """Its type in pandas, but for the zone of instants."""
        if self.resolution:
            return f"{self.type}[{self.resolution}]"
        return _WITH_GAPS.get(self.type, self.type) if None in self.values else self.type


class FlatTable(NamedTuple):
    columns: list[FlatColumn]
    length: int

    @property
    def attrs(self) -> dict[str, Any]:
        return {"units": {it.name: it.unit for it in self.columns if it.unit}}


class _Cells:
    """The distinct terms of one variable that are of one sort, and so can share columns."""

    def __init__(self) -> None:
        self.meanings: dict[Term, Meaning] = {}
        self.counts: Counter[Term] = Counter()
        self.is_exact = True
        """Whether its columns hold every value in full."""

    def each(self, value_of: Callable[[Any], Any]) -> dict[Term, Any]:
        return {term: value_of(it.value) for term, it in self.meanings.items()}


class _Part(NamedTuple):
    """A column, before it has its name and its rows."""

    suffix: str
    type: str
    values: Mapping[Term, Any]
    unit: str | None = None
    resolution: str | None = None
    among_others: str | None = None
    """Its suffix where the variable has values of other sorts too."""


_Sort = tuple[Callable[[_Cells], Iterator[_Part]], object]


def flat_table(
    terms: Mapping[str, Sequence[Term | None]], length: int, samples: Mapping[str, Term], crs: str
) -> FlatTable:
    """A variable that is never bound gets the columns that its sample would."""
    columns, taken = [], set(terms)
    for variable, cells in terms.items():
        for part in _parts(variable, cells, samples.get(variable), crs):
            name = free_name(f"{variable}_{part.suffix}", taken) if part.suffix else variable
            taken.add(name)
            values = [None if it is None else part.values.get(it) for it in cells]
            columns.append(FlatColumn(name, part.type, values, part.unit, part.resolution))
    return FlatTable(columns, length)


def free_name(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _parts(
    variable: str, terms: Sequence[Term | None], sample: Term | None, crs: str
) -> list[_Part]:
    counts = Counter(it for it in terms if it is not None) or Counter([sample] if sample else [])
    if not counts:
        return [_Part("", FLOAT, {})]
    sorts: dict[_Sort, _Cells] = defaultdict(_Cells)
    for term, count in counts.items():
        track = track_in(term, crs)
        meant = Meaning(Kind.PLACE, track) if track else meaning(term, crs)
        cells = sorts[_sort(meant)]
        cells.meanings[term], cells.counts[term] = meant, count
    # The order of the columns must not depend on that of the rows.
    order = sorted(sorts, key=lambda it: (it[0].__name__, str(it[1])))
    parts = [part for sort in order for part in sort[0](sorts[sort])]
    is_exact = all(it.is_exact for it in sorts.values())

    def texts(suffix: str) -> _Part:
        values = {it: it.lexical if isinstance(it, Literal) else str(it) for it in counts}
        return _Part(suffix, TEXT, values)

    def qualifiers(*suffixes: str) -> Iterator[_Part]:
        literals = [it for it in counts if isinstance(it, Literal)]
        for suffix in suffixes:
            values = {it: getattr(it, _QUALIFIERS[suffix]) for it in literals}
            if any(values.values()):
                yield _Part(suffix, TEXT, {it: text and str(text) for it, text in values.items()})

    if len(sorts) > 1 or order[0] == (_no_parts, Kind.OTHER):
        typed = (it._replace(suffix=it.among_others or it.suffix) for it in parts)
        parts, whole = [texts(""), *qualifiers(*_QUALIFIERS), *typed], ""
    elif not parts:
        return [texts(""), *qualifiers("lang", "dir")]
    elif not is_exact:
        parts.append(texts(whole := "text"))
    if not is_exact:
        warn_caller(
            f"Some values of ?{variable} are too large or too precise for a flat column, and are "
            f"rounded or missing there. The column {variable}{whole and '_text'} has them in full."
        )
    return parts


def _sort(of: Meaning) -> _Sort:
    kind, value = of
    if kind in RESOURCES:
        return _no_parts, Kind.IRI
    if kind in STRINGS:
        return _no_parts, Kind.STRING
    if kind is Kind.BOOLEAN:
        return _booleans, None
    if kind in NUMBERS:
        return _numbers, None
    if kind is Kind.QUANTITY:
        return _quantities, value.dimension
    if kind in DATED:
        return _ticks if kind is Kind.TIME and value.ticks else _times, None
    if kind in DURATIONS:
        return _months if counts_months(of) else _durations, None
    if isinstance(value, Track):
        return _tracks, (value.crs, value.ticks)
    if kind is Kind.PLACE:
        return _places, value.crs
    return _no_parts, Kind.OTHER


def _no_parts(cells: _Cells) -> Iterator[_Part]:
    """For what only text can hold."""
    yield from ()


def _booleans(cells: _Cells) -> Iterator[_Part]:
    yield _Part("", BOOLEAN, cells.each(bool), among_others="boolean")


def _numbers(cells: _Cells) -> Iterator[_Part]:
    # An xsd:float counts as it was written, as it does in a row.
    numbers = {
        term: to_python(term) if it.kind is Kind.FLOAT else it.value
        for term, it in cells.meanings.items()
    }
    if all(isinstance(it, int) and _fits(it) for it in numbers.values()):
        yield _Part("", INTEGER, numbers, among_others="number")
    else:
        floats = {term: _float(it, cells) for term, it in numbers.items()}
        yield _Part("", FLOAT, floats, among_others="number")


def _quantities(cells: _Cells) -> Iterator[_Part]:
    units: Counter[str] = Counter()
    for term, it in cells.meanings.items():
        units[it.value.unit] += cells.counts[term]
    unit = max(sorted(units), key=units.__getitem__)
    values = cells.each(
        lambda it: _float(it.magnitude if it.unit == unit else it.magnitude_in(unit), cells)
    )
    yield _Part("", FLOAT, values, unit, among_others=unit)


def _times(cells: _Cells) -> Iterator[_Part]:
    """A date alone is its first instant. Beside intervals, it is the whole day."""
    starts: dict[Term, int] = {}
    ends: dict[Term, int] = {}
    for term, it in cells.meanings.items():
        if it.kind is Kind.DATE_TIME:
            starts[term] = ends[term] = it.value.nanoseconds
        elif time := period(it):
            for side, end in ((starts, time.start), (ends, time.end)):
                if end is not None:
                    side[term] = end * 1000
    if any(it.kind is Kind.TIME for it in cells.meanings.values()):
        yield from _counted(INSTANT, {"start": starts, "end": ends}, cells)
        if radii := _radii(cells, NANOS_PER_SECOND):
            # Finer than that, a float of seconds is noise.
            counts = {
                suffix: {term: int(round(it, -3)) for term, it in column.items()}
                for suffix, column in radii.items()
            }
            yield from _counted(DURATION, counts, cells)
    else:
        for part in _counted(INSTANT, {"": starts}, cells):
            yield part._replace(among_others="time")


def _ticks(cells: _Cells) -> Iterator[_Part]:
    starts, ends = cells.each(lambda it: it.start), cells.each(lambda it: it.end)
    yield _Part("start", INTEGER, starts, "tick", among_others="start_tick")
    yield _Part("end", INTEGER, ends, "tick", among_others="end_tick")
    for suffix, radii in _radii(cells).items():
        yield _Part(suffix, FLOAT, radii, "tick", among_others=f"{suffix}_tick")


def _radii(cells: _Cells, scale: int = 1) -> dict[str, dict[Term, float]]:
    """The outer radii of the blurs, and the inner ones, by their suffixes. Each only if any."""
    blurs = {
        term: it.value.blur for term, it in cells.meanings.items() if type(it.value) in BLURRED
    }
    columns = {
        "blur": {term: it.outer * scale for term, it in blurs.items()},
        "blur_inner": {term: it.inner * scale for term, it in blurs.items()},
    }
    return {suffix: column for suffix, column in columns.items() if any(column.values())}


def _durations(cells: _Cells) -> Iterator[_Part]:
    for part in _counted(DURATION, {"": cells.each(lambda it: it.nanoseconds)}, cells):
        yield part._replace(among_others="duration")


def _months(cells: _Cells) -> Iterator[_Part]:
    """A month has no length, so no timedelta can stand for it."""
    yield _Part("months", INTEGER, cells.each(lambda it: it.months))
    if any((rest := cells.each(lambda it: it.nanoseconds)).values()):
        yield from _counted(DURATION, {"rest": rest}, cells)


def _places(cells: _Cells) -> Iterator[_Part]:
    places: dict[Term, Place] = cells.each(lambda it: it)
    is_planar = any(it.crs == PLANAR for it in places.values())
    xs, ys = cells.each(lambda it: it.x), cells.each(lambda it: it.y)
    if is_planar:
        parts = [_Part("x", FLOAT, xs, "km"), _Part("y", FLOAT, ys, "km")]
    else:
        parts = [_Part("lat", FLOAT, ys), _Part("lon", FLOAT, xs)]
    if heights := {term: it.altitude for term, it in places.items() if it.altitude}:
        parts.append(_Part("alt", FLOAT, {term: it[0] for term, it in heights.items()}, "m"))
    if any(low != high for low, high in heights.values()):
        parts.append(_Part("alt_max", FLOAT, {term: it[1] for term, it in heights.items()}, "m"))
    if any(it.box for it in places.values()):
        parts.append(_Part("wkt", TEXT, cells.each(str)))
    parts += (_Part(suffix, FLOAT, radii, "km") for suffix, radii in _radii(cells).items())
    for part in (*parts, _Part("", GEOMETRY, places)):
        suffix = (part.suffix or "geometry") + "_km" * part.suffix.startswith("blur")
        yield part._replace(among_others="planar_" * is_planar + suffix)


def _tracks(cells: _Cells) -> Iterator[_Part]:
    spans = _Cells()
    spans.meanings = {
        term: Meaning(Kind.TIME, it) for term, it in cells.each(lambda it: it.time).items()
    }
    ticks = any(cells.each(lambda it: it.ticks).values())
    parts = [
        *(_ticks if ticks else _times)(spans),
        _Part("wkt", TEXT, cells.each(lambda it: it.geometry.wkt)),
        _Part("times", TEXT, cells.each(lambda it: json.dumps(it.times))),
        _Part("", GEOMETRY, cells.each(lambda it: it)),
    ]
    cells.is_exact = spans.is_exact
    for part in parts:
        yield part._replace(among_others="track_" + (part.suffix or "geometry"))


def _counted(
    type_: str, nanoseconds: Mapping[str, Mapping[Term, int]], cells: _Cells
) -> Iterator[_Part]:
    """In microseconds, which reach 292,000 years, unless the values need finer or wider ones."""
    values = [it for column in nanoseconds.values() for it in column.values()]
    farthest = max(map(abs, values), default=0)
    if _fits(farthest) and any(it % 1000 for it in values):
        resolution = "ns"
    else:
        resolution = "us" if _fits(farthest // 1000 + 1) else "ms"
    step = _NANOSECONDS[resolution]
    if any(it % step or not _fits(it // step) for it in values):
        cells.is_exact = False
    for suffix, column in nanoseconds.items():
        counts = {term: it // step for term, it in column.items() if _fits(it // step)}
        yield _Part(suffix, type_, counts, resolution=resolution)


def _fits(number: int) -> bool:
    """The least 64-bit number is NumPy's NaT."""
    return abs(number) < 2**63


def _float(number: int | float | Decimal | Fraction, cells: _Cells) -> float | None:
    """A fraction is expected to be rounded, but a whole number may be an identifier."""
    if isinstance(number, float):
        return number
    try:
        nearest = float(number)
    except OverflowError:
        nearest = math.inf
    if math.isinf(nearest) or (nearest != number and (isinstance(number, int) or not nearest)):
        cells.is_exact = False
    return None if math.isinf(nearest) else nearest
