"""What a literal means: its kind and its Python value, and the way back."""

import math
import re
import struct
from datetime import date, datetime, time, timedelta, timezone
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from enum import StrEnum
from functools import lru_cache
from typing import Any, NamedTuple

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.place_text import as_place, parse_place
from fst_neo4j.literals.quantity_text import parse_quantity, typed_quantity
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.literals.track_text import parse_track, track_in, track_literal
from fst_neo4j.literals.xsd_times import LAYOUTS, read_duration, read_moment
from fst_neo4j.model import calendar
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.durations import Duration
from fst_neo4j.model.places import WGS84, Place
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import (
    FALSE,
    IRI,
    TRUE,
    BlankNode,
    Literal,
    Term,
    TripleTerm,
    well_formed,
)
from fst_neo4j.model.times import Interval, is_writable
from fst_neo4j.model.tracks.moving_points import Track


class Kind(StrEnum):
    """Terms of one kind compare with each other; numbers also compare across kinds."""

    BLANK = "blank"
    IRI = "iri"
    BOOLEAN = "boolean"
    INTEGER = "integer"
    DECIMAL = "decimal"
    FLOAT = "float"
    DOUBLE = "double"
    QUANTITY = "quantity"
    DATE_TIME = "dateTime"
    DATE = "date"
    TIME = "time"
    """An interval, an `xsd:gYear` or an `xsd:gYearMonth`."""
    TIME_OF_DAY = "timeOfDay"
    RECURRING = "recurring"
    """An `xsd:gMonthDay`, `xsd:gMonth` or `xsd:gDay`."""
    DURATION = "duration"
    DAY_TIME = "dayTimeDuration"
    YEAR_MONTH = "yearMonthDuration"
    PLACE = "place"
    """A geometry, or a track, which stands for its line."""
    STRING = "string"
    LANG_STRING = "langString"
    """With a direction or without."""
    INVALID = "invalid"
    """A number or boolean that its datatype does not allow: unlike OTHER, it counts as false."""
    OTHER = "other"
    TRIPLE = "triple"


EXACT_NUMBERS = frozenset({Kind.INTEGER, Kind.DECIMAL})
NUMBERS = EXACT_NUMBERS | {Kind.FLOAT, Kind.DOUBLE}
RESOURCES = frozenset({Kind.IRI, Kind.BLANK})
STRINGS = frozenset({Kind.STRING, Kind.LANG_STRING})
LITERALS = frozenset(Kind) - RESOURCES - {Kind.TRIPLE}
DATED = frozenset({Kind.DATE, Kind.DATE_TIME, Kind.TIME})
"""Those that have a start and an end."""
DURATION_TYPES = {
    Kind.DURATION: voc.DURATION,
    Kind.DAY_TIME: voc.DAY_TIME_DURATION,
    Kind.YEAR_MONTH: voc.YEAR_MONTH_DURATION,
}
DURATIONS = frozenset(DURATION_TYPES)


class Meaning(NamedTuple):
    kind: Kind
    value: Any
    """int, Decimal, float, bool, str, Moment, Duration, Quantity, Place, Interval or the term."""


_INTEGER_RANGES: dict[str, tuple[float, float]] = {
    voc.XSD + name: bounds
    for name, bounds in {
        "integer": (-math.inf, math.inf),
        "nonPositiveInteger": (-math.inf, 0),
        "negativeInteger": (-math.inf, -1),
        "nonNegativeInteger": (0, math.inf),
        "positiveInteger": (1, math.inf),
        **{
            name: (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
            for name, bits in {"long": 64, "int": 32, "short": 16, "byte": 8}.items()
        },
        **{
            "unsigned" + name: (0, 2**bits - 1)
            for name, bits in {"Long": 64, "Int": 32, "Short": 16, "Byte": 8}.items()
        },
    }.items()
}
EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
"""Decimals that are computed in it are never rounded."""
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
INTEGER_TEXT = re.compile(r"[+-]?[0-9]+")
DECIMAL_TEXT = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)")
DOUBLE_TEXT = re.compile(rf"{DECIMAL_TEXT.pattern}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_DURATION_KINDS = {datatype: kind for kind, datatype in DURATION_TYPES.items()}
_MOMENT_KINDS = {
    voc.DATE_TIME: Kind.DATE_TIME,
    voc.DATE_TIME_STAMP: Kind.DATE_TIME,
    voc.DATE: Kind.DATE,
    voc.TIME_OF_DAY: Kind.TIME_OF_DAY,
}
_MONTHS_IN = {voc.YEAR: 12, voc.YEAR_MONTH: 1}
PLACE_DATATYPES = frozenset({voc.WKT, voc.GEOJSON, voc.GML, voc.KML, voc.BLURRED_PLACE, voc.TRACK})


def meaning(term: Term, crs: str = WGS84) -> Meaning:
    """`crs` holds for a geometry literal that names none."""
    if isinstance(term, IRI):
        return Meaning(Kind.IRI, term)
    if isinstance(term, BlankNode):
        return Meaning(Kind.BLANK, term)
    if isinstance(term, TripleTerm):
        return Meaning(Kind.TRIPLE, term)
    if term.language:
        return Meaning(Kind.LANG_STRING, term.lexical)
    if term.datatype == voc.STRING:
        return Meaning(Kind.STRING, term.lexical)
    try:
        return _typed(term.lexical, term.datatype, crs) or Meaning(Kind.OTHER, term)
    except DataError:
        return Meaning(Kind.OTHER, term)
    except ValueError:
        return Meaning(Kind.INVALID, term)


@lru_cache(maxsize=4096)
def _typed(text: str, datatype: str, crs: str) -> Meaning | None:
    if bounds := _INTEGER_RANGES.get(datatype):
        # Through Decimal, since int() refuses more than 4,300 digits.
        if (
            INTEGER_TEXT.fullmatch(text)
            and bounds[0] <= (number := int(Decimal(text))) <= bounds[1]
        ):
            return Meaning(Kind.INTEGER, number)
        raise ValueError(text)
    match datatype:
        case voc.DECIMAL if DECIMAL_TEXT.fullmatch(text):
            return Meaning(Kind.DECIMAL, Decimal(text))
        case voc.DOUBLE if DOUBLE_TEXT.fullmatch(text):
            return Meaning(Kind.DOUBLE, float(text))
        case voc.FLOAT if DOUBLE_TEXT.fullmatch(text):
            return Meaning(Kind.FLOAT, single_precision(float(text)))
        case voc.BOOLEAN if text in _BOOLEANS:
            return Meaning(Kind.BOOLEAN, _BOOLEANS[text])
        case voc.DECIMAL | voc.DOUBLE | voc.FLOAT | voc.BOOLEAN:
            raise ValueError(text)
        case voc.INTERVAL if interval := parse_time(text):
            return Meaning(Kind.TIME, interval)
    if datatype in LAYOUTS:
        return _on_calendar(text, datatype)
    if kind := _DURATION_KINDS.get(datatype):
        duration = read_duration(text, datatype)
        return None if duration is None else Meaning(kind, duration)
    if quantity := typed_quantity(text, datatype):
        return Meaning(Kind.QUANTITY, quantity)
    if datatype == voc.TRACK:
        return Meaning(Kind.PLACE, parse_track(text, crs).place)
    if datatype in PLACE_DATATYPES:
        place = parse_place(text, crs)
        is_standard = not place.blur or datatype == voc.BLURRED_PLACE
        return Meaning(Kind.PLACE, place) if is_standard else None
    return None


def _on_calendar(text: str, datatype: str) -> Meaning | None:
    if (moment := read_moment(text, datatype)) is None:
        return None
    if months := _MONTHS_IN.get(datatype):
        length = calendar.months_later(moment.local, months) - moment.local
        return Meaning(Kind.TIME, Interval(moment.instant, moment.instant + length - 1))
    return Meaning(_MOMENT_KINDS.get(datatype, Kind.RECURRING), moment)


def counts_months(of: Meaning) -> bool:
    """Whether it is a duration that has no fixed length."""
    return of.kind is Kind.YEAR_MONTH or (of.kind is Kind.DURATION and of.value.months != 0)


def period(of: Meaning) -> Interval | None:
    """The time that a date, date-time or interval literal stands for."""
    if of.kind in (Kind.DATE, Kind.DATE_TIME):
        length = calendar.DAY - 1 if of.kind is Kind.DATE else 0
        return Interval(of.value.instant, of.value.instant + length)
    return of.value if of.kind is Kind.TIME else None


def single_precision(number: float) -> float:
    try:
        return float(struct.unpack("f", struct.pack("f", number))[0])
    except OverflowError:
        return math.copysign(math.inf, number)


def to_python(term: Term, crs: str = WGS84) -> Any:
    """The Python value of a term, or the term itself where Python has none for it."""
    if isinstance(term, IRI):
        return term
    if track := track_in(term, crs):
        return track
    kind, value = meaning(term, crs)
    if kind is Kind.FLOAT and isinstance(term, Literal):
        return float(term.lexical)
    if kind is Kind.QUANTITY and isinstance(term, Literal):
        # Programs rely on the class, and only the everyday units have ever given a Quantity.
        return value if term.datatype == voc.QUANTITY and parse_quantity(term.lexical) else term
    if kind in DURATIONS or kind in (Kind.TIME_OF_DAY, Kind.RECURRING):
        return term
    if kind is Kind.TIME and not is_writable(value):
        return term
    if kind not in (Kind.DATE, Kind.DATE_TIME):
        return value
    local = calendar.civil(value.local)
    if not 1 <= local.year <= 9999:
        return term
    if kind is Kind.DATE:
        return date(*local[:3])
    zone = None if value.offset is None else timezone(timedelta(minutes=value.offset))
    return datetime(*local, tzinfo=zone)


def from_python(value: object, crs: str = WGS84) -> Term:
    """The term for a Python value. A string is text."""
    match value:
        case IRI() | BlankNode() | Literal() | TripleTerm():
            return well_formed(value)
        case str():
            return Literal(value)
        case bool():
            return TRUE if value else FALSE
        case int():
            return Literal(f"{Decimal(value):f}", voc.INTEGER)
        case Decimal() if value.is_finite():
            return Literal(decimal_text(value), voc.DECIMAL)
        case float():
            return Literal(double_text(value), voc.DOUBLE)
        case timedelta():
            length = Duration(0, value // timedelta(microseconds=1) * 1000)
            return Literal(length.text(voc.DAY_TIME_DURATION), voc.DAY_TIME_DURATION)
        case time():
            return Literal(value.isoformat().replace("+00:00", "Z"), voc.TIME_OF_DAY)
        case datetime():
            return Literal(value.isoformat().replace("+00:00", "Z"), voc.DATE_TIME)
        case date():
            return Literal(value.isoformat(), voc.DATE)
        case Quantity() if typed_quantity(str(value), voc.QUANTITY) is None:
            raise DataError(
                f"{quoted(str(value))} is not a quantity",
                hint="Give a finite number and a UCUM unit, such as kg or km/h.",
            )
        case Quantity() | Place() | Interval():
            return value.literal()
        case Track():
            return track_literal(value)
    if hasattr(value, "geom_type") and (place := as_place(value, crs)):
        return place.literal()
    if type(value).__module__ == "numpy" and hasattr(value, "item"):
        return from_python(value.item(), crs)
    raise DataError(
        f"{quoted(value)}, a {type(value).__name__}, cannot be an RDF term",
        hint="Give a string, number, boolean, date, geometry or term.",
    )


def decimal_text(number: Decimal) -> str:
    """The canonical form, which has a digit on each side of the point."""
    whole, _, fraction = f"{number if number else number.copy_abs():f}".partition(".")
    return f"{whole}.{fraction.rstrip('0') or '0'}"


def double_text(number: float) -> str:
    """The shortest form that reads back, laid out as Neo4j's `toString` does it.

    A double that Cypher computed and one that Python computed are then the same term.
    """
    if not math.isfinite(number):
        return "NaN" if math.isnan(number) else "INF" if number > 0 else "-INF"
    if number == 0 or 1e-3 <= abs(number) < 1e7:
        return repr(float(number))
    mantissa, _, exponent = f"{Decimal(repr(float(number))).normalize():E}".partition("E")
    return f"{mantissa if '.' in mantissa else mantissa + '.0'}E{int(exponent)}"
