"""Units: their factors, their UCUM symbols, and the names that other vocabularies give them.

Symbols and names are looked up apart, since they clash: `min` is a minute, but QUDT's `MI_N` is a
nautical mile. The factors are fractions, because floats would make 1 km differ from 100000 cm.
"""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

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
# Units that have a name, but no symbol that a quantity may use.
_NAMED_ONLY = dict.fromkeys(("acre", "ac"), ("43560", "ft2"))
# The last part of the IRIs that OGC, EPSG, QUDT and OM give a unit, in lower case.
_NAMES = {
    "m": "metre meter m 9001",
    "km": "kilometre kilometer kilom km 9036",
    "cm": "centimetre centimeter centim cm 1033",
    "mm": "millimetre millimeter millim mm 1025",
    "ft": "foot feet ft 9002",
    "in": "inch in",
    "yd": "yard yd 9096",
    "mi": "mile statutemile mileinternational mi 9093",
    "nmi": "nauticalmile nauticalmileinternational min 9030",
    "deg": "degree deg 9102 9122",
    "rad": "radian rad 9101",
    "ha": "hectare ha",
}
_SYMBOLS = {name: symbol for symbol, names in _NAMES.items() for name in names.split()}
# The words that an altitude may have in place of a symbol.
ALTITUDE_WORDS = dict.fromkeys(("metre", "metres", "meter", "meters"), "m") | {"feet": "ft"}
_FACTOR = re.compile(r"([./]?)(\[\w+\]|[A-Za-zµ]+)(-?[1-9])?")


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


class NamedUnit(NamedTuple):
    unit: Unit
    squared: bool
    """The name is that of the unit's square, as `KiloM2` is."""


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    """A known unit, or a product or quotient of them such as `km/h` or `kg.m/s2`."""
    text = _SYNONYMS.get(text, text)
    if text in _TEMPERATURES:
        return Unit(_TEMPERATURES[text][0], known_unit("K").powers, _TEMPERATURES[text][1])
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


def known_unit(text: str) -> Unit:
    """As `find_unit`, but raises ValueError."""
    if unit := find_unit(text):
        return unit
    raise ValueError(f"{text} is not a known unit")


def find_named_unit(iri: str) -> NamedUnit | None:
    """A unit of length, area or angle by its IRI, or by the last part of that."""
    name = re.sub(r"[-_ ]", "", re.split(r"[/#:]", iri)[-1].lower())
    if name in _NAMED_ONLY:
        return NamedUnit(_multiple(*_NAMED_ONLY[name]), squared=False)
    plain = name if name.isdigit() else name.removeprefix("square").removesuffix("2")
    if symbol := _SYMBOLS.get(plain) or _SYMBOLS.get(plain.removesuffix("s")):
        return NamedUnit(known_unit(symbol), squared=plain != name)
    return None


def _multiple(count: str, of: str) -> Unit:
    unit = known_unit(of)
    return Unit(Fraction(count) * unit.factor, unit.powers)


def _simple_unit(name: str) -> Unit | None:
    name = _SYNONYMS.get(name, name)
    if name in _BASES:
        return Unit(Fraction(1), tuple(int(base == name) for base in _BASES))
    if name in _DEFINITIONS:
        count, of, _ = _DEFINITIONS[name]
        return _multiple(count, of)
    prefix, rest = name[0], name[1:]
    if rest in _DEFINITIONS and prefix in _DEFINITIONS[rest][2]:
        unit = known_unit(rest)
        return Unit(unit.factor * Fraction(10) ** _PREFIXES[prefix], unit.powers)
    return None
