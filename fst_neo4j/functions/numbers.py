"""Arithmetic on numbers and quantities. Integers and decimals are exact, at any size."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from fst_neo4j.functions.library import Environment, Undefined, function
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
from fst_neo4j.model.quantities import Quantity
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
_REASON = "Cypher has no exact arithmetic for numbers of these types or sizes"


def amount(argument: Term, environment: Environment) -> Meaning:
    """A number or a quantity."""
    meant = environment.meaning(argument)
    if meant.kind not in AMOUNTS:
        raise Undefined
    return meant


def magnitude(meant: Meaning) -> Meaning:
    """A quantity as the bare number that it counts as beside one."""
    return Meaning(Kind.DECIMAL, meant.value.magnitude) if meant.kind is Kind.QUANTITY else meant


def promoted(left: Meaning, right: Meaning) -> tuple[Kind, Any, Any]:
    """Two numbers in their common type: as fractions if that is exact, else as floats."""
    kind = max(left.kind, right.kind, key=_PROMOTION.index)
    if kind in EXACT_NUMBERS:
        return kind, Fraction(left.value), Fraction(right.value)
    narrowed = single_precision if kind is Kind.FLOAT else float
    return kind, narrowed(as_float(left.value)), narrowed(as_float(right.value))


def as_float(number: int | float | Decimal) -> float:
    return float(Decimal(number)) if isinstance(number, int) else float(number)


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


def calculate(sign: str, left: Meaning, right: Meaning) -> Term:
    if Kind.QUANTITY in (left.kind, right.kind):
        return _with_quantity(sign, left, right)
    kind, a, b = promoted(left, right)
    if sign == "/" and not b:
        if kind in EXACT_NUMBERS:
            raise Undefined
        infinite = math.copysign(math.inf, a) * math.copysign(1, b)
        return number_literal(kind, infinite if a and not math.isnan(a) else math.nan)
    kind = Kind.DECIMAL if sign == "/" and kind is Kind.INTEGER else kind
    return number_literal(kind, _OPERATIONS[sign](a, b))


def _with_quantity(sign: str, left: Meaning, right: Meaning) -> Term:
    """Two quantities add in the left's unit. Beside a bare number, one counts as its magnitude."""
    if left.kind is not right.kind:
        return calculate(sign, magnitude(left), magnitude(right))
    try:
        a, b = Fraction(left.value.magnitude), right.value.magnitude_in(left.value.unit)
    except ValueError:
        raise Undefined from None
    if sign in "+-":
        return Quantity(as_decimal(_OPERATIONS[sign](a, b)), left.value.unit).literal()
    if sign == "/" and b:
        return number_literal(Kind.DECIMAL, a / b)
    raise Undefined


def _unary(change: Callable[[Any], Any], argument: Meaning) -> Term:
    kind, value = argument
    if kind is Kind.QUANTITY:
        return Quantity(
            as_decimal(Fraction(change(Fraction(value.magnitude)))), value.unit
        ).literal()
    return number_literal(kind, change(Fraction(value) if kind in EXACT_NUMBERS else value))


def _to_whole(rounding: Callable[[Fraction], int], number: Fraction | float) -> Any:
    if isinstance(number, Fraction):
        return rounding(number)
    return math.copysign(rounding(Fraction(number)), number) if math.isfinite(number) else number


_UNARY: dict[str, Callable[[Any], Any]] = {
    "unary +": operator.pos,
    "unary -": operator.neg,
    "ABS": abs,
    "CEIL": partial(_to_whole, math.ceil),
    "FLOOR": partial(_to_whole, math.floor),
    "ROUND": partial(_to_whole, lambda number: math.floor(number + Fraction(1, 2))),
}
FUNCTIONS = (
    *(
        function(sign, partial(calculate, sign), amount, amount, returns=AMOUNTS, reason=_REASON)
        for sign in _OPERATIONS
    ),
    *(
        function(name, partial(_unary, change), amount, returns=AMOUNTS, reason=_REASON)
        for name, change in _UNARY.items()
    ),
)
