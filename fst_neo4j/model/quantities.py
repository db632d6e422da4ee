"""Quantities: a number with a UCUM unit.

The factors are fractions, because floats would make 1 km differ from 100000 cm.
"""

import re
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import QUANTITY

_BASES = ("m", "kg", "s", "K", "A", "mol", "rad", "bit")
_PREFIXES = {
    "T": 12,
    "G": 9,
    "M": 6,
    "k": 3,
    "h": 2,
    "d": -1,
    "c": -2,
    "m": -3,
    "u": -6,
    "µ": -6,
    "n": -9,
}
# name: (how many of, which unit, the prefixes in common use)
_DEFINITIONS = {
    "m": ("1", "m", "kdcmuµn"),
    "g": ("1/1000", "kg", "kmuµn"),
    "s": ("1", "s", "muµn"),
    "K": ("1", "K", ""),
    "A": ("1", "A", "km"),
    "mol": ("1", "mol", "muµ"),
    "rad": ("1", "rad", "m"),
    "bit": ("1", "bit", "TGMk"),
    "By": ("8", "bit", "TGMk"),
    "deg": ("0.017453292519943295769", "rad", ""),
    "min": ("60", "s", ""),
    "h": ("3600", "s", ""),
    "d": ("86400", "s", ""),
    "wk": ("604800", "s", ""),
    "mo": ("2629800", "s", ""),
    "a": ("31557600", "s", ""),
    "t": ("1000", "kg", ""),
    "L": ("1/1000", "m3", "hdcm"),
    "l": ("1/1000", "m3", "hdcm"),
    "ha": ("10000", "m2", ""),
    "Hz": ("1", "s-1", "GMk"),
    "N": ("1", "kg.m/s2", "k"),
    "Pa": ("1", "N/m2", "Mkh"),
    "bar": ("100000", "Pa", "m"),
    "atm": ("101325", "Pa", ""),
    "J": ("1", "N.m", "GMk"),
    "cal": ("4.184", "J", "k"),
    "W": ("1", "J/s", "TGMkm"),
    "Wh": ("3600", "J", "TGMk"),
    "V": ("1", "W/A", "km"),
    "in": ("0.0254", "m", ""),
    "ft": ("0.3048", "m", ""),
    "yd": ("0.9144", "m", ""),
    "mi": ("1609.344", "m", ""),
    "nmi": ("1852", "m", ""),
    "kn": ("1", "nmi/h", ""),
    "mph": ("1", "mi/h", ""),
    "lb": ("0.45359237", "kg", ""),
    "oz": ("1/16", "lb", ""),
}
_SYNONYMS = {f"[{name}_i]": name for name in ("in", "ft", "yd", "mi", "nmi", "kn")} | {
    "[lb_av]": "lb",
    "[oz_av]": "oz",
    "knot": "kn",
    "knots": "kn",
    "°C": "Cel",
    "°F": "[degF]",
}
_TEMPERATURES = {
    "Cel": (Fraction(1), Fraction("273.15")),
    "[degF]": (Fraction(5, 9), Fraction("459.67") * Fraction(5, 9)),
}
_FACTOR = re.compile(r"([./]?)(\[\w+\]|[A-Za-zµ]+)(-?[1-9])?")
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?) (\S{1,40})", re.ASCII)


class Unit(NamedTuple):
    """`factor` times a magnitude, plus `offset`, is the amount in SI base units."""

    factor: Fraction
    powers: tuple[int, ...]
    offset: Fraction = Fraction(0)

    @property
    def dimension(self) -> str:
        """The SI base units that it is made of, as in `m.s-1`."""
        pairs = zip(_BASES, self.powers, strict=True)
        return ".".join(f"{base}{'' if power == 1 else power}" for base, power in pairs if power)


@dataclass(frozen=True, slots=True)
class Quantity:
    """`float()` of it is its magnitude."""

    magnitude: Decimal
    unit: str

    def __post_init__(self) -> None:
        try:
            if not isinstance(self.magnitude, Decimal):
                object.__setattr__(self, "magnitude", Decimal(str(self.magnitude)))
        except InvalidOperation:
            raise DataError(
                f"the magnitude {quoted(self.magnitude)} is not a number",
                hint="Give an int, a float or a Decimal.",
            ) from None

    def __str__(self) -> str:
        return f"{self.magnitude:f} {self.unit}"

    def __float__(self) -> float:
        return float(self.magnitude)

    def literal(self) -> Literal:
        return Literal(str(self), QUANTITY)

    @property
    def dimension(self) -> str:
        return _known(self.unit).dimension

    @property
    def amount(self) -> Fraction:
        """The exact amount in SI base units."""
        unit = _known(self.unit)
        return Fraction(self.magnitude) * unit.factor + unit.offset

    def magnitude_in(self, unit: str) -> Fraction:
        """Raises ValueError for a unit of another dimension."""
        target = _known(unit)
        if target.dimension != self.dimension:
            raise ValueError(f"{self} cannot be converted to {unit}")
        return (self.amount - target.offset) / target.factor


def parse_quantity(text: str) -> Quantity | None:
    found = _QUANTITY.fullmatch(text)
    if found and len(found[1]) <= 100 and find_unit(found[2]):
        return Quantity(Decimal(found[1]), found[2])
    return None


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    """A known unit, or a product or quotient of them such as `km/h` or `kg.m/s2`."""
    text = _SYNONYMS.get(text, text)
    if text in _TEMPERATURES:
        return Unit(_TEMPERATURES[text][0], _known("K").powers, _TEMPERATURES[text][1])
    factor, powers, position = Fraction(1), (0,) * len(_BASES), 0
    while position < len(text):
        found = _FACTOR.match(text, position)
        if not found or bool(found[1]) != bool(position) or not (unit := _simple_unit(found[2])):
            return None
        power = int(found[3] or 1) * (-1 if found[1] == "/" else 1)
        factor *= unit.factor**power
        powers = tuple(mine + its * power for mine, its in zip(powers, unit.powers, strict=True))
        position = found.end()
    return Unit(factor, powers) if text and 1e-100 < factor < 1e100 else None


def _known(text: str) -> Unit:
    if unit := find_unit(text):
        return unit
    raise ValueError(f"{text} is not a known unit")


def _simple_unit(name: str) -> Unit | None:
    name = _SYNONYMS.get(name, name)
    if name in _BASES:
        return Unit(Fraction(1), tuple(int(base == name) for base in _BASES))
    if name in _DEFINITIONS:
        count, of, _ = _DEFINITIONS[name]
        return Unit(Fraction(count) * _known(of).factor, _known(of).powers)
    prefix, rest = name[0], name[1:]
    if rest in _DEFINITIONS and prefix in _DEFINITIONS[rest][2]:
        unit = _known(rest)
        return Unit(unit.factor * Fraction(10) ** _PREFIXES[prefix], unit.powers)
    return None
