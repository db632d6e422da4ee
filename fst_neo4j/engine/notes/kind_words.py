"""The kinds of terms, in words."""

from collections.abc import Sequence

from fst_neo4j.functions.amounts import unit_named
from fst_neo4j.functions.varieties import Variety
from fst_neo4j.literals.meanings import DURATIONS, NUMBERS, Kind
from fst_neo4j.literals.quantity_datatypes import QUANTITY_DATATYPES
from fst_neo4j.model.durations import MONTHS
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.times import TICKS
from fst_neo4j.model.tracks.moving_points import TRACK_AXES
from fst_neo4j.model.units import known_unit
from fst_neo4j.model.vocabulary import XSD

DIMENSIONS = {
    "m": ("length", "km"),
    "m2": ("area", "km2"),
    "m3": ("volume", "L"),
    "kg": ("mass", "kg"),
    "s": ("time", "h"),
    "K": ("temperature", "Cel"),
    "rad": ("angle", "deg"),
    "m.s-1": ("speed", "km/h"),
    "m-1.kg.s-2": ("pressure", "hPa"),
    "m2.kg.s-2": ("energy", "J"),
    "m2.kg.s-3": ("power", "W"),
}
"""The name of each, and one of its units."""
_KINDS = {
    **dict.fromkeys(NUMBERS, "a number"),
    **dict.fromkeys(DURATIONS, "a duration"),
    Kind.BLANK: "a blank node",
    Kind.IRI: "an IRI",
    Kind.BOOLEAN: "a boolean",
    Kind.QUANTITY: "a quantity",
    Kind.DATE_TIME: "a date-time",
    Kind.DATE: "a date",
    Kind.TIME: "an interval",
    Kind.TIME_OF_DAY: "a time of day",
    Kind.RECURRING: "a date without a year",
    Kind.PLACE: "a place",
    Kind.STRING: "a string",
    Kind.LANG_STRING: "a string with a language tag",
    Kind.TRIPLE: "a triple term",
    Kind.INVALID: "a malformed literal",
    Kind.OTHER: "a literal that is malformed, or has an unknown datatype or unit",
}


def described(varieties: Sequence[Variety], term: Term | None) -> str:
    """`term` is the value, if there is only one."""
    if isinstance(term, Literal) and varieties[0].kind in (Kind.OTHER, Kind.INVALID):
        if term.datatype in QUANTITY_DATATYPES:
            return "a quantity with an unknown unit, or one that its datatype does not allow"
        if term.datatype.startswith(XSD):
            return f"not a valid xsd:{term.datatype.removeprefix(XSD)}"
    *others, last = dict.fromkeys(map(_described, varieties)) or ["unbound"]
    return f"{', '.join(others)} or {last}" if others else last


def described_unit(name: Term) -> str:
    if (unit := unit_named(name)) is None:
        return "an unknown unit"
    return f"a unit {_measuring(known_unit(unit).dimension)}"


def _measuring(dimension: str) -> str:
    if dimension in DIMENSIONS:
        return f"of {DIMENSIONS[dimension][0]}"
    return f"of the dimension {dimension}" if dimension else "without a dimension"


def _described(variety: Variety) -> str:
    kind, dimension, remembers = variety
    if dimension in TRACK_AXES:
        return "a track"
    if dimension in (MONTHS, TICKS):
        return f"{_KINDS[kind]} in {dimension}"
    if not variety.has_unit or dimension is None:
        return _KINDS[kind]
    quantity = f"a quantity {_measuring(dimension)}"
    return f"a number made from {quantity}" if remembers else quantity
