"""What a function can give for the kinds and dimensions that its arguments may have.

There is no table of signatures to keep in step with the functions. For a function that goes
`by_kind`, a few samples of each variety are put through the function itself.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from fst_neo4j.errors import FstError
from fst_neo4j.functions.amounts import unit_named
from fst_neo4j.functions.library import Environment, Function
from fst_neo4j.literals.meanings import (
    DURATIONS,
    NUMBERS,
    Kind,
    counts_months,
    meaning,
)
from fst_neo4j.literals.track_text import track_in
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.bare_numbers import BareNumber, remembering
from fst_neo4j.model.durations import MONTHS
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import IRI, TRUE, BlankNode, Literal, Term, TripleTerm
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.model.tracks.moving_points import TRACK_AXES, dimensions_on
from fst_neo4j.model.unit_products import unit_product
from fst_neo4j.model.units import known_unit
from fst_neo4j.schema.profiles import TermProfile, any_term_of, listed


class Variety(NamedTuple):
    """The terms that the operators treat alike."""

    kind: Kind
    dimension: str | None = None
    """That of a quantity, duration or remembered unit, if known, or a time's or track's axis."""
    remembers: bool = False

    @property
    def has_unit(self) -> bool:
        return self.remembers or self.kind is Kind.QUANTITY


def _typed(datatype: str, *texts: str) -> list[Term]:
    return [Literal(text, datatype) for text in texts]


# Samples that can be equal are: 60, 60 s and a minute.
_SAMPLES: dict[Kind | tuple[Kind, str], list[Term]] = {
    Kind.BLANK: [BlankNode("b")],
    Kind.IRI: [IRI(voc.UOM + "metre")],
    Kind.BOOLEAN: [TRUE],
    Kind.INTEGER: _typed(voc.INTEGER, "60"),
    Kind.DECIMAL: _typed(voc.DECIMAL, "60.0"),
    Kind.FLOAT: _typed(voc.FLOAT, "60"),
    Kind.DOUBLE: _typed(voc.DOUBLE, "60"),
    Kind.DATE_TIME: _typed(voc.DATE_TIME, "2020-01-01T00:00:00Z"),
    Kind.DATE: _typed(voc.DATE, "2020-01-01Z"),
    Kind.TIME_OF_DAY: _typed(voc.TIME_OF_DAY, "12:00:00Z"),
    Kind.RECURRING: [Literal("--01-01Z", voc.XSD + "gMonthDay")],
    (Kind.TIME, DATES): [Literal("2020", voc.INTERVAL), Literal("2020Z", voc.YEAR)],
    (Kind.TIME, TICKS): _typed(voc.INTERVAL, "0t/99t"),
    (Kind.DAY_TIME, "s"): _typed(voc.DAY_TIME_DURATION, "PT1M", "PT0S"),
    (Kind.YEAR_MONTH, MONTHS): _typed(voc.YEAR_MONTH_DURATION, "P1M", "P0M"),
    (Kind.DURATION, "s"): _typed(voc.DURATION, "PT1M", "PT0S"),
    (Kind.DURATION, MONTHS): _typed(voc.DURATION, "P1M", "P1MT2M"),
    Kind.PLACE: _typed(voc.WKT, "POINT Z(1 1 1)", "POLYGON((0 0, 2 0, 2 2, 0 0))"),
    **{
        (Kind.PLACE, name): _typed(
            voc.TRACK, f"POINT(1 1)@{'0t' if axis == TICKS else '2020-01-01'}"
        )
        for name, axis in TRACK_AXES.items()
    },
    Kind.STRING: _typed(voc.STRING, "", "1", "km", "2020-01-01", "POINT(1 1)"),
    Kind.LANG_STRING: [Literal("a", language="en")],
    Kind.INVALID: _typed(voc.INTEGER, "a"),
    Kind.OTHER: [Literal("a", voc.FST + "other")],
    Kind.TRIPLE: [TripleTerm(BlankNode("b"), IRI(voc.REIFIES), TRUE)],
}
_NOT_OF_UNITS = frozenset({DATES, TICKS, MONTHS})


def varieties(profile: TermProfile) -> list[Variety]:
    known = profile.dimensions
    of_units = [None] if known is None else sorted(known - _NOT_OF_UNITS - {*TRACK_AXES})
    found: list[Variety] = []
    for kind in sorted(profile.kinds):
        if kind is Kind.QUANTITY:
            found += [Variety(kind, it) for it in of_units]
        elif kind is Kind.TIME or kind in DURATIONS:
            scales = ("s", *sorted(_NOT_OF_UNITS))
            found += [
                Variety(kind, it)
                for it in scales
                if (kind, it) in _SAMPLES and profile.may_measure(it)
            ]
        elif kind is Kind.PLACE:
            found += [
                Variety(kind, it) for it in (None, *sorted(dimensions_on(profile.track_axes)))
            ]
        else:
            found += [Variety(kind)] if kind not in NUMBERS or False in profile.memory else []
            if kind in NUMBERS and profile.remembers:
                found += [Variety(kind, it, remembers=True) for it in of_units]
    return found


def profile_of(found: Iterable[Variety]) -> TermProfile:
    """That of any terms of these varieties."""
    found = list(found)
    dimensions = [it.dimension for it in found if it.has_unit or it.dimension]
    return replace(
        any_term_of(frozenset(it.kind for it in found)),
        dimensions=None if None in dimensions else listed(it or "" for it in dimensions),
        memory=frozenset(it.remembers for it in found if it.kind in NUMBERS) or frozenset({False}),
    )


def samples(of: Variety, beside: Iterable[Variety] = ()) -> list[Term]:
    """For a unit that is not known, they include those that fit the varieties beside it."""
    if not of.has_unit:
        return _SAMPLES[(of.kind, of.dimension) if of.dimension else of.kind]
    units = {of.dimension or "1", *(["Cel"] if of.dimension == "K" else [])}
    if not _is_sampled(of):
        units = {"1", "m2", "s", "Cel", *(it.dimension or "1" for it in beside if _is_sampled(it))}
        for unit in sorted(units):
            with suppress(ValueError):
                units.add(unit_product((unit, Fraction(-1)))[1] or "1")
    if of.remembers:
        return [remembering(_SAMPLES[of.kind][0], it) for it in sorted(units)]
    return [Quantity(Decimal(60), it).literal() for it in sorted(units)]


def _is_sampled(variety: Variety) -> bool:
    """Whether it has a dimension, which can also be written as a unit."""
    if not variety.has_unit or variety.dimension is None:
        return False
    try:
        return known_unit(variety.dimension or "1").dimension == variety.dimension
    except ValueError:
        return False


def results(
    function: Function, arguments: Sequence[Variety | Term], *, strict: bool = False
) -> list[Term]:
    """The values that it has on their samples. A term stands for itself."""
    beside = [it for it in arguments if isinstance(it, Variety)]
    units = (unit_named(it) for it in arguments if not isinstance(it, Variety))
    beside += [Variety(Kind.QUANTITY, known_unit(it).dimension) for it in units if it]
    choices = [samples(it, beside) if isinstance(it, Variety) else [it] for it in arguments]
    environment, found = Environment(strict=strict), []
    for chosen in product(*choices):
        with suppress(FstError):
            found.append(function.evaluate(chosen, environment))
    return [it for it in found if it is not None]


@lru_cache(maxsize=1 << 14)
def outcomes(
    function: Function, arguments: tuple[Variety | Term, ...], strict: bool
) -> frozenset[Variety]:
    """Every variety that a call can have."""
    is_vague = any(
        isinstance(it, Variety) and it.has_unit and not _is_sampled(it) for it in arguments
    )
    found: set[Variety] = set()
    for variety in map(variety_of, results(function, arguments, strict=strict)):
        if variety.kind is Kind.DURATION:
            found |= {Variety(Kind.DURATION, it) for it in ("s", MONTHS)}
        found.add(variety._replace(dimension=None) if is_vague and variety.has_unit else variety)
    return frozenset(found)


def variety_of(term: Term) -> Variety:
    kind, value = meant = meaning(term)
    if isinstance(term, BareNumber):
        return Variety(kind, known_unit(term.unit).dimension, remembers=True)
    if track := track_in(term):
        return Variety(kind, min(dimensions_on([TICKS if track.ticks else DATES])))
    if kind is Kind.QUANTITY:
        return Variety(kind, value.dimension)
    if kind is Kind.TIME:
        return Variety(kind, TICKS if value.ticks else DATES)
    if kind in DURATIONS:
        return Variety(kind, MONTHS if counts_months(meant) else "s")
    return Variety(kind)
