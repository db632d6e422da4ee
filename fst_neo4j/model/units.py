"""What a unit's text means: the everyday units, and on top of them the rest of UCUM.

The factors are fractions, because floats would make 1 km differ from 100000 cm.
"""

import re
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fst_neo4j.model.ucum.essence import essence
from fst_neo4j.model.ucum.unit_terms import unit_terms
from fst_neo4j.model.unit_names import ucum_text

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
    "Wh": ("1", "W.h", "TGMk"),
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
# Where the rest of UCUM is tied to the units above: (how many of, which unit).
_UCUM_TIES = {
    "C": (Fraction(1), "A.s"),
    # With the digits that the degree has, so that a circle is exactly 360 degrees.
    "[pi]": (Fraction(180), "deg/rad"),
}
_UCUM_ZEROS = {"[degRe]": _TEMPERATURES["Cel"][1]}
# UCUM's table makes the phot 1e-4 lx, though it is 1e4 lx. Either reading would mislead someone.
_DISPUTED = frozenset({"ph"})
# The words that an altitude may have in place of a symbol.
ALTITUDE_WORDS = dict.fromkeys(("metre", "metres", "meter", "meters"), "m") | {"feet": "ft"}
_FACTOR = re.compile(r"([./]?)(\[\w+\]|[A-Za-zµ]+)(-?[1-9])?")


class Unit(NamedTuple):
    """`factor` times a magnitude, plus `offset`, is the amount in base units.

    A unit that no other defines in proportion, such as `[iU]` or `[pH]`, is a base of its own.
    """

    factor: Fraction
    powers: tuple[tuple[str, int], ...]
    """Each base that it is made of, with its power."""
    offset: Fraction = Fraction(0)
    is_ratio: bool = True
    """Twice the magnitude is twice as much, so it may be multiplied with other units."""

    @property
    def dimension(self) -> str:
        """The base units that it is made of, as in `m.s-1`."""
        return ".".join(f"{base}{'' if power == 1 else power}" for base, power in self.powers)


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    """An everyday unit, or a product or quotient of them such as `km/h` or `kg.m/s2`.

    Cells and queries may have these without a datatype. With all of UCUM, `221 B` would be bels.
    """
    text = _SYNONYMS.get(text, text)
    if text in _TEMPERATURES:
        factor, zero = _TEMPERATURES[text]
        return Unit(factor, (("K", 1),), zero, is_ratio=False)
    parts, position = [], 0
    while position < len(text):
        found = _FACTOR.match(text, position)
        if not found or bool(found[1]) != bool(position) or not (unit := _simple_unit(found[2])):
            return None
        parts.append((unit, int(found[3] or 1) * (-1 if found[1] == "/" else 1)))
        position = found.end()
    unit = multiplied(parts)
    return unit if text and 1e-100 < unit.factor < 1e100 else None


@lru_cache(maxsize=1024)
def known_unit(text: str) -> Unit:
    """Any unit of UCUM, in which everyday symbols keep their meaning. Raises ValueError."""
    if unit := find_unit(text):
        return unit
    parts = [(symbol_unit(symbol), power) for symbol, power in unit_terms(text)]
    unit = multiplied(parts)
    if not 1e-100 < unit.factor < 1e100:
        raise ValueError(f"the unit {text} is too large or too small")
    if all(part.is_ratio for part, _ in parts):
        return unit
    # UCUM lets a number scale a special unit, and allows it no other operation.
    (special, power), *others = [(part, power) for part, power in parts if part.powers]
    if others or power != 1:
        raise ValueError(f"{text} computes with a unit that is not on a ratio scale")
    return special._replace(factor=unit.factor)


@lru_cache(maxsize=1024)
def symbol_unit(symbol: str) -> Unit:
    """A whole number, or one symbol with or without a prefix. Raises ValueError."""
    if symbol.isdigit():
        return Unit(Fraction(symbol), ())
    if unit := find_unit(symbol):
        return unit
    prefixes, atoms = essence()
    if symbol in atoms:
        return _ucum_atom(symbol)
    for prefix, factor in (*prefixes.items(), ("µ", prefixes["u"])):
        name = symbol.removeprefix(prefix)
        if name in atoms and atoms[name].takes_prefix:
            unit = symbol_unit(name)
            return unit._replace(factor=factor * unit.factor)
    raise ValueError(f"{symbol} is not a known unit")


def multiplied(parts: Iterable[tuple[Unit, int]]) -> Unit:
    """The product of units on ratio scales, each raised to its power."""
    factor, powers = Fraction(1), Counter(dict.fromkeys(_BASES, 0))
    for unit, power in parts:
        factor *= unit.factor**power
        for base, its_power in unit.powers:
            powers[base] += its_power * power
    bases = (*_BASES, *sorted(powers.keys() - _BASES))
    return Unit(factor, tuple((base, powers[base]) for base in bases if powers[base]))


def spelled_out(symbol: str) -> str:
    """What a symbol outside SI is short for, as `kn` is for `nmi/h`; or else the symbol."""
    name = _SYNONYMS.get(symbol, symbol)
    for prefix, rest in (("", name), (name[0], name[1:])):
        count, of, prefixes = _DEFINITIONS.get(rest, ("", "", ""))
        if count == "1" and prefix in prefixes and known_unit(of).factor != 1:
            return prefix + of
    return symbol


def measured_dimension(unit: Unit) -> str:
    """What UCUM says that it measures: `dB[W]` a power, though it is not converted to watts."""

    def measured(base: str) -> Unit:
        if base == "bit":
            return Unit(Fraction(1), ())
        if base in _BASES or essence().atoms[base].is_arbitrary:
            return symbol_unit(base)
        return known_unit(essence().atoms[base].unit)

    return multiplied((measured(base), power) for base, power in unit.powers).dimension


@lru_cache(maxsize=256)
def unit_symbol(iri: str) -> str | None:
    """The text of a unit of QUDT, OM, OGC or EPSG, by its IRI or by the last part of that."""
    text = ucum_text(iri)
    try:
        return text if text and known_unit(text) else None
    except ValueError:
        return None


def find_named_unit(iri: str) -> Unit | None:
    symbol = unit_symbol(iri)
    return known_unit(symbol) if symbol else None


def _multiple(count: str | Fraction, of: str) -> Unit:
    unit = known_unit(of)
    return Unit(Fraction(count) * unit.factor, unit.powers)


def _simple_unit(name: str) -> Unit | None:
    name = _SYNONYMS.get(name, name)
    if name in _BASES:
        return Unit(Fraction(1), ((name, 1),))
    if name in _DEFINITIONS:
        count, of, _ = _DEFINITIONS[name]
        return _multiple(count, of)
    prefix, rest = name[0], name[1:]
    if rest in _DEFINITIONS and prefix in _DEFINITIONS[rest][2]:
        unit = known_unit(rest)
        return Unit(unit.factor * Fraction(10) ** _PREFIXES[prefix], unit.powers)
    return None


def _ucum_atom(name: str) -> Unit:
    if name in _UCUM_TIES:
        return _multiple(*_UCUM_TIES[name])
    atom = essence().atoms[name]
    if name in _UCUM_ZEROS:
        return _multiple(atom.amount, atom.unit)._replace(offset=_UCUM_ZEROS[name], is_ratio=False)
    is_base = atom.unit == name or (atom.is_arbitrary and atom.unit == "1")
    if is_base or atom.is_special or name in _DISPUTED:
        return Unit(Fraction(1), ((name, 1),), is_ratio=not atom.is_special)
    return _multiple(atom.amount, atom.unit)
