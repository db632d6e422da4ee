"""Reads an altitude, or a range of them, in metres."""

import re
from decimal import Decimal
from numbers import Real

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.altitudes import altitude_range
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.units import ALTITUDE_WORDS

_HEIGHT = (
    r"([+-]?(?:[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d{1,2})?)"
    r" ?(?!to)([A-Za-z_\[\]]*)"
)
_ALTITUDE = re.compile(rf"{_HEIGHT}(?: ?(?:\.\.|/|to|–|-) ?{_HEIGHT})?", re.ASCII)
_LONGEST = 120


def parse_altitude(cell: object) -> tuple[float, float]:
    """The lowest and highest altitude in `50`, `1200 ft` or `100 m/2 km`."""
    text = " ".join(str(cell).split()) if isinstance(cell, str | Real | Decimal | Quantity) else ""
    if len(text) <= _LONGEST and (found := _ALTITUDE.fullmatch(text.replace("−", "-"))):
        first, first_unit, last, last_unit = found.groups()
        try:
            low = _metres(first, first_unit or last_unit or "")
            return altitude_range(low, _metres(last, last_unit or first_unit) if last else low)
        except ValueError:
            pass
    raise DataError(
        f"{quoted(cell)} is not an altitude",
        hint="Write metres as 50, another unit as 1200 ft, or a range as 100..200.",
    )


def _metres(number: str, unit: str) -> float:
    quantity = Quantity(
        Decimal(number.replace(",", "")), ALTITUDE_WORDS.get(unit.lower(), unit or "m")
    )
    return float(quantity.magnitude_in("m"))
