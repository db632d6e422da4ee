"""Products, quotients and powers of units, written as a person would write them."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from fst_neo4j.model.ucum.unit_terms import MAX_POWER, unit_terms
from fst_neo4j.model.units import known_unit, spelled_out, symbol_unit

_Powers = dict[str, Fraction]


@lru_cache(maxsize=1024)
def unit_product(*factors: tuple[str, Fraction]) -> tuple[Fraction, str]:
    """The product of units, each raised to a power. The text "" stands for no unit.

    Gives the number by which to multiply the product of the magnitudes, and the resulting unit.
    Raises ValueError if there is no exact result, or none within the limits of `unit_terms`.
    """
    given = [(text, Fraction(power)) for text, power in factors if text]
    units = [(known_unit(text), power) for text, power in given]
    if len(given) == 1 and given[0][1] == 1:
        return Fraction(1), given[0][0]
    for (text, _), (unit, _) in zip(given, units, strict=True):
        if not unit.is_ratio:
            raise ValueError(f"{text} is not on a ratio scale, so it has no products or powers")
    degree = math.lcm(*(power.denominator for _, power in given))
    if degree > MAX_POWER or any(abs(power.numerator) > MAX_POWER for _, power in given):
        raise ValueError(f"a unit has no power or root above {MAX_POWER}")

    bases = _merged((base, its * power) for unit, power in units for base, its in unit.powers)
    symbols = _shortest(given) if bases else {}
    raised = math.prod(unit.factor ** int(power * degree) for unit, power in units)
    for powers in (symbols, bases):
        if all(power.denominator == 1 for power in powers.values()):
            text = _text(powers)
            return _root(Fraction(raised), degree) / (known_unit(text).factor if text else 1), text
    raise ValueError("the result has a unit with a fractional power")


def _shortest(factors: list[tuple[str, Fraction]]) -> _Powers:
    """Symbols are spelled out where that lets others cancel, as in `kn.h`."""
    best = _symbols(factors)
    for symbol in list(best):
        trial = _symbols((spelled_out(it) if it == symbol else it, n) for it, n in best.items())
        if len(trial) < len(best):
            best = trial
    return best


def _symbols(factors: Iterable[tuple[str, Fraction]]) -> _Powers:
    return _merged((it, n * power) for text, power in factors for it, n in unit_terms(text))


def _merged(terms: Iterable[tuple[str, Fraction]]) -> _Powers:
    """Symbols of one dimension become the leftmost of them, and pure numbers drop out."""
    leftmost: dict[str, str] = {}
    powers: _Powers = {}
    for symbol, power in terms:
        if dimension := symbol_unit(symbol).dimension:
            kept = leftmost.setdefault(dimension, symbol)
            powers[kept] = powers.get(kept, 0) + power
    return {symbol: power for symbol, power in powers.items() if power}


def _text(powers: _Powers) -> str:
    def raised(symbol: str, power: Fraction) -> str:
        return symbol if power == 1 else f"{symbol}{power}"

    above = ".".join(raised(symbol, power) for symbol, power in powers.items() if power > 0)
    if not above:
        return ".".join(raised(symbol, power) for symbol, power in powers.items())
    return above + "".join(f"/{raised(it, -power)}" for it, power in powers.items() if power < 0)


def _root(number: Fraction, degree: int) -> Fraction:
    root = Fraction(_whole_root(number.numerator, degree), _whole_root(number.denominator, degree))
    if root**degree != number:
        raise ValueError("the unit has no exact root")
    return root


def _whole_root(number: int, degree: int) -> int:
    """Rounded down, by Newton's method from above."""
    root = 1 << -(-number.bit_length() // degree)
    while (closer := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = closer
    return int(root)
