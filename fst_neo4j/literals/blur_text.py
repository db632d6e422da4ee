"""Reads blurs: `0.4 km`, `30 nmi..120 nmi`, `10 d`, `PT6H` or `5t`."""

import re
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from math import isnan
from typing import TypeVar

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.quantity_text import typed_quantity
from fst_neo4j.literals.xsd_times import read_duration
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.blurs import KILOMETRES, SECONDS, TICK, Blur, blur_of
from fst_neo4j.model.durations import NANOS_PER_SECOND
from fst_neo4j.model.places import Place
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.times import Interval
from fst_neo4j.model.unit_names import ucum_text
from fst_neo4j.model.units import find_unit

Extent = TypeVar("Extent", Place, Interval)

_FORMS = {
    "place": "Write a length such as 0.4 km, or an inner and an outer one as 30 nmi..120 nmi.",
    "time": "Write a length of time such as 10 d, 6 h or PT30M, or ticks as 5t.",
}
_AMOUNT = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?) ?(\D.*)?", re.ASCII)
# As Python, pandas and PostgreSQL write a duration.
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)", re.ASCII)
_TIME_WORDS = {"year": "a", "yr": "a", "y": "a", "month": "mo", "hr": "h", "sec": "s"}
_LONGEST = 200


def as_place_blur(value: object) -> Blur | None:
    """From a text, a quantity, or an (inner, outer) pair of those. An empty one is no blur."""
    return (_written_blur if type(value) is str else _blur)(value, "place", (KILOMETRES,))


def as_time_blur(value: object) -> Blur | None:
    """As `as_place_blur`, and from a duration or a `timedelta` too."""
    return (_written_blur if type(value) is str else _blur)(value, "time", (SECONDS, TICK))


BLUR_READERS = {"place_blur": as_place_blur, "time_blur": as_time_blur}


def with_blur(extent: Extent | None, blur: Blur | None) -> Extent | None:
    """For a blur that was given beside its place or time."""
    if blur is None:
        return extent
    what = "place" if blur.unit == KILOMETRES else "time"
    if extent is None:
        raise DataError(
            f"the blur {blur} has no {what}", hint=f"Give a {what} too, or leave the blur out."
        )
    if extent.blur not in (None, blur):
        raise DataError(
            f"the {what} {quoted(str(extent))} has two blurs, {extent.blur} and {blur}",
            hint=f"Write the {what} without its own, or leave the other out.",
        )
    return extent.blurred(blur)


def radius_of(quantity: Quantity) -> tuple[float, str] | None:
    """A length in km or a length of time in s, with that unit."""
    unit = {"m": KILOMETRES, "s": SECONDS}.get(quantity.dimension)
    return (float(quantity.magnitude_in(unit)), unit) if unit else None


def _blur(value: object, of: str, units: tuple[str, ...]) -> Blur | None:
    try:
        if not (radii := _radii(value)):
            return None
        (inner, inner_unit), (outer, unit) = radii if len(radii) == 2 else ((0.0, ""), *radii)
        if (outer and not unit) or (inner and not inner_unit):
            raise ValueError("it has no unit")
        if unit not in ("", *units) or inner_unit not in ("", unit):
            raise ValueError(f"its unit is not one of {'length' if of == 'place' else of}")
    except (ValueError, OverflowError) as error:
        reason = f": {error}" if str(error) else ""
        raise DataError(
            f"{quoted(value)} is not the blur of a {of}{reason}", hint=_FORMS[of]
        ) from None
    return blur_of(inner, outer, unit)


# Many places and times share a blur.
_written_blur = lru_cache(maxsize=1 << 14)(_blur)


def _radii(value: object) -> list[tuple[float, str]]:
    """One or two. A number without a unit has an empty one."""
    match value:
        case None:
            return []
        case float() if isnan(value):
            return []
        case Blur():
            return [(value.inner, value.unit), (value.outer, value.unit)]
        case (inner, outer):
            return [_radius(inner), _radius(outer)]
        case Literal() | str():
            text = " ".join((value.lexical if isinstance(value, Literal) else value).split())
            if len(text) > _LONGEST or text.count("..") > 1 or "..." in text:
                raise ValueError
            parts = text.split("..") if text else []
            amounts = [_AMOUNT.fullmatch(part.strip()) for part in parts]
            if len(amounts) == 2 and amounts[0] and amounts[1] and not amounts[0][2]:
                parts[0] += amounts[1][2] or ""
            return list(map(_radius, parts))
    return [_radius(value)]


def _radius(value: object) -> tuple[float, str]:
    match value:
        case Quantity():
            if found := radius_of(value):
                return found
            return float(value), value.unit
        case timedelta():
            return value.total_seconds(), SECONDS
        case int() | float() | Decimal():
            return float(value), ""
        case Literal():
            return _radius(value.lexical)
        case str() if duration := read_duration(value.strip(), voc.DURATION):
            return duration.mean_nanoseconds / NANOS_PER_SECOND, SECONDS
        case str() if clock := _CLOCK.fullmatch(value.strip()):
            days, hours, minutes, seconds = (float(it or 0) for it in clock.groups())
            return ((days * 24 + hours) * 60 + minutes) * 60 + seconds, SECONDS
        case str() if amount := _AMOUNT.fullmatch(value.strip()):
            number, unit = amount[1], amount[2] or ""
            if unit in ("", TICK):
                return float(number), unit
            if unit.lower() == "nm":
                raise ValueError("nm is a nanometre, and a nautical mile is nmi")
            if not find_unit(unit):
                unit = _TIME_WORDS.get(unit.lower().removesuffix("s")) or ucum_text(unit) or unit
            if quantity := typed_quantity(f"{number} {unit}", voc.QUANTITY):
                return _radius(quantity)
    raise ValueError
