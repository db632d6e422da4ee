"""The properties that stand for a term, a place or a time, in the form sent to Neo4j.

An instant travels as ISO text and a point as [x, y, srid]; Cypher makes native values of them,
since the driver cannot carry years before 1.
"""

import sys
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal
from functools import lru_cache
from typing import Any

from fst_neo4j.literals.meanings import EXACT_NUMBERS, Kind, Meaning, Moment, meaning, period
from fst_neo4j.model import calendar
from fst_neo4j.model.names import local_name
from fst_neo4j.model.places import PLANAR, WGS84, Place
from fst_neo4j.model.terms import IRI, BlankNode, Term
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.keys import KEY_LENGTH, encode, key_of

Record = dict[str, Any]

SRID = {WGS84: 4326, PLANAR: 7203}
OPEN_START = "-999999999-01-01T00:00:00Z"
OPEN_END = "+999999999-01-01T00:00:00Z"
OPEN_TICK = 2**62
PLACE_PROPERTIES = ("place", "point", "west", "south", "east", "north", "low", "high")
NO_EXCESS = "m"

_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN)
_NINES_COMPLEMENT = str.maketrans("0123456789", "9876543210")


def term_record(term: Term, crs: str) -> Record:
    encoded = encode(term)
    record: Record = {"key": key_of(encoded)}
    if len(encoded) > KEY_LENGTH:
        record["term"] = encoded
    if isinstance(term, IRI):
        record.update(kind="iri", name=local_name(term))
    elif isinstance(term, BlankNode):
        record.update(kind="blank", name=encoded)
    else:
        meant = meaning(term, crs)
        record.update(kind=meant.kind.value, name=term.lexical, datatype=term.datatype)
        if term.language:
            record["language"] = term.language
        record.update(_native(meant))
    return record


def place_record(place: Place) -> Record:
    record: Record = {"place": place.wkt, "point": [place.x, place.y, SRID[place.crs]]}
    if place.box:
        record.update(zip(("west", "south", "east", "north"), place.box, strict=True))
    if place.altitude:
        record["low"], record["high"] = place.altitude
    return record


@lru_cache(maxsize=1 << 14)
def time_columns(time: Interval) -> tuple[str, str | int, str | int]:
    """The `time`, `start` and `end` of a statement."""
    if time.ticks:
        start = -OPEN_TICK if time.start is None else time.start
        return str(time), start, OPEN_TICK if time.end is None else time.end
    return (
        str(time),
        OPEN_START if time.start is None else instant_text(time.start),
        OPEN_END if time.end is None else instant_text(time.end),
    )


def instant_text(instant: int, nanosecond: int = 0) -> str:
    """As Cypher's `datetime()` reads it."""
    text = calendar.date_time_text(instant)
    if nanosecond:
        text = f"{text[: text.rindex(':') + 3]}.{instant % calendar.SECOND:06}{nanosecond:03}Z"
    return text if text[4] == "-" or text[0] == "-" else "+" + text


def _native(meant: Meaning) -> Record:
    kind, value = meant
    if kind in EXACT_NUMBERS:
        return _number(value)
    if kind in (Kind.FLOAT, Kind.DOUBLE, Kind.BOOLEAN):
        return {"value": value}
    if kind is Kind.QUANTITY:
        return {
            "value": float(value.amount),
            "dimension": value.dimension,
            "magnitude": float(value),
        }
    if kind is Kind.PLACE:
        return place_record(value)
    record: Record = {}
    if time := period(meant):
        _, record["start"], record["end"] = time_columns(time)
    if isinstance(value, Moment):
        record["value"] = instant_text(value.instant, value.nanosecond)
        record["zoned"] = value.offset is not None
    return record


def _number(number: int | Decimal) -> Record:
    """The nearest native number, and where that is not exact, an `excess` that breaks its ties."""
    value: int | float
    if -(2**63) <= number < 2**63 and (isinstance(number, int) or not -1e15 < number < 1e15):
        value = int(number)
        stands_for = Decimal(value)
    else:
        value = max(-sys.float_info.max, min(sys.float_info.max, float(Decimal(number))))
        stands_for = Decimal(repr(value)) if abs(value) < 1e16 else Decimal(value)
    excess = _EXACT.subtract(Decimal(number), stands_for)
    return {"value": value, "excess": _sortable(excess)} if excess else {"value": value}


def _sortable(number: Decimal) -> str:
    """A text that sorts as the number does, with NO_EXCESS in the place of zero."""
    digits = "".join(map(str, number.as_tuple().digits)).rstrip("0")
    text = f"{number.adjusted() + 5 * 10**8:09}{digits}"
    return "p" + text if number > 0 else "a" + text.translate(_NINES_COMPLEMENT) + "~"
