"""Arithmetic on plain numbers. Integers and decimals are exact, at any size."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fst_neo4j.functions.library import Undefined
from fst_neo4j.literals.meanings import (
    EXACT_NUMBERS,
    NUMBERS,
    Kind,
    Meaning,
    double_text,
    from_python,
    single_precision,
)
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import Literal, Term

QUOTIENT_PLACES = 18
AMOUNTS = NUMBERS | {Kind.QUANTITY}

_PROMOTION = (Kind.INTEGER, Kind.DECIMAL, Kind.FLOAT, Kind.DOUBLE)
_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


def common_kind(*kinds: Kind) -> Kind:
    return max(kinds, key=_PROMOTION.index)


def promoted(left: Meaning, right: Meaning) -> tuple[Kind, Any, Any]:
    """Two numbers in their common type: as fractions if that is exact, else as floats."""
    kind = common_kind(left.kind, right.kind)
    if kind in EXACT_NUMBERS:
        return kind, Fraction(left.value), Fraction(right.value)
    narrowed = single_precision if kind is Kind.FLOAT else float
    return kind, narrowed(as_float(left.value)), narrowed(as_float(right.value))


def as_float(number: int | float | Decimal | Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def as_decimal(number: Fraction) -> Decimal:
    """A quotient that does not end is cut off after QUOTIENT_PLACES, as it is in Cypher."""
    twos_and_fives = math.gcd(number.denominator, 10 ** number.denominator.bit_length())
    places = QUOTIENT_PLACES
    if twos_and_fives == number.denominator or number.denominator >= 2**63:
        places += number.denominator.bit_length()
    sign, digits, _ = Decimal(int(number * 10**places)).as_tuple()
    kept = len(digits) - min(places, len(digits) - len(bytes(digits).rstrip(b"\0")))
    return (
        Decimal((sign, digits[:kept], len(digits) - kept - places)) if any(digits) else Decimal(0)
    )


def number_literal(kind: Kind, number: Any) -> Term:
    if kind is Kind.FLOAT:
        return Literal(float_text(single_precision(number)), voc.FLOAT)
    if kind is Kind.DOUBLE:
        return from_python(float(number))
    return from_python(int(number) if kind is Kind.INTEGER else as_decimal(Fraction(number)))


def float_text(number: float) -> str:
    """The shortest text that reads back as the same `xsd:float`."""
    shorter = (float(f"{number:.{digits}g}") for digits in range(1, 10))
    return double_text(next((it for it in shorter if single_precision(it) == number), number))


def calculate(sign: str, left: Meaning, right: Meaning) -> Meaning:
    """An exact result is a fraction, so that nothing is cut off before it is written."""
    kind, a, b = promoted(left, right)
    if sign == "/" and not b:
        if kind in EXACT_NUMBERS:
            raise Undefined
        infinite = math.copysign(math.inf, a) * math.copysign(1, b)
        return Meaning(kind, infinite if a and not math.isnan(a) else math.nan)
    number = _OPERATIONS[sign](a, b)
    if kind is Kind.FLOAT:
        return Meaning(kind, single_precision(number))
    return Meaning(Kind.DECIMAL if sign == "/" and kind is Kind.INTEGER else kind, number)
