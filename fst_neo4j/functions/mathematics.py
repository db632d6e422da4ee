"""XPath's `math:` functions. They give doubles, but a root or a power of a quantity has a unit."""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

from fst_neo4j.functions.amounts import REASON, Amount, amount
from fst_neo4j.functions.library import Function, Undefined, function
from fst_neo4j.functions.numbers import as_float
from fst_neo4j.literals.meanings import Kind, Meaning
from fst_neo4j.model.terms import Term
from fst_neo4j.model.unit_products import unit_product
from fst_neo4j.model.vocabulary import MATH

KEYWORDS = {"SQRT": "sqrt", "POW": "pow", "EXP": "exp", "LN": "log", "LOG10": "log10"}
"""The functions that also have a bare word, and their names in `math:`."""


def power(base: float, exponent: float) -> float:
    """As in IEEE 754, which has a value where Python has an exception."""
    sign = base if exponent % 2 == 1 else 1
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return math.copysign(math.inf, sign)
    except ValueError:
        return math.nan if base else math.copysign(math.inf, sign)


def _total(partial_function: Callable[[float], float], x: float) -> float:
    try:
        return partial_function(x)
    except OverflowError:
        return math.inf
    except ValueError:
        return math.nan if x else -math.inf


_OF_DOUBLES: dict[str, Callable[..., float]] = {
    **{
        name: partial(_total, getattr(math, name))
        for name in ("exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan")
    },
    "exp10": partial(power, 10.0),
    "atan2": math.atan2,
}
_OF_ANGLES = ("sin", "cos", "tan")


def _double(of: Amount) -> float:
    return as_float(of.number.value)


def _on_magnitudes(name: str, *arguments: Amount) -> float:
    first, *rest = arguments
    if name in _OF_ANGLES and first.dimension == "rad":
        first = first.converted("rad")
    elif rest and first.unit and first.dimension == rest[0].dimension:
        rest = [rest[0].converted(first.unit)]
    return _OF_DOUBLES[name](*map(_double, (first, *rest)))


def square_root(base: Amount) -> Term:
    return _raised(base, Fraction(1, 2), lambda it: _total(math.sqrt, it))


def raised(base: Amount, exponent: Amount) -> Term:
    number = _double(exponent)
    exact = Fraction(repr(number)) if math.isfinite(number) else None
    if exact and (near := exact.limit_denominator(9)) and abs(near - exact) < 1e-15:
        exact = near  # 1/3 has lost its last digits on the way here.
    return _raised(base, exact, lambda it: power(it, number))


def _raised(base: Amount, exponent: Fraction | None, of_double: Callable[[float], float]) -> Term:
    """Where the unit has no such power, the result is a plain number, made from the magnitude."""
    if base.unit and base.dimension and exponent:
        with suppress(ValueError):
            factor, unit = unit_product((base.dimension, exponent))
            with suppress(ValueError):
                return _in_unit(base, exponent, of_double, *unit_product((base.unit, exponent)))
            if base.is_quantity:
                return _in_unit(base.converted(base.dimension), exponent, of_double, factor, unit)
    return Amount(Meaning(Kind.DOUBLE, of_double(_double(base)))).literal()


def _in_unit(
    base: Amount,
    exponent: Fraction,
    of_double: Callable[[float], float],
    factor: Fraction,
    unit: str,
) -> Term:
    number = Meaning(Kind.DOUBLE, of_double(_double(base)))
    if base.is_quantity and exponent.denominator == 1:
        if not base.number.value and exponent < 0:
            raise Undefined
        number = Meaning(Kind.DECIMAL, Fraction(base.number.value) ** int(exponent))
    return Amount(number, unit, base.is_quantity).scaled(factor).literal()


def _row(name: str, local: str) -> Function:
    row = partial(function, name, reason=REASON, extension=name in KEYWORDS, by_kind=True)
    with_units = {Kind.DOUBLE, Kind.QUANTITY}
    if local == "sqrt":
        return row(square_root, amount, returns=with_units)
    if local == "pow":
        return row(raised, amount, amount, returns=with_units, settings=1)
    parameters = [amount] * (2 if local == "atan2" else 1)
    return row(partial(_on_magnitudes, local), *parameters, returns=Kind.DOUBLE)


NAMES = KEYWORDS | {MATH + it: it for it in ("sqrt", "pow", *_OF_DOUBLES)}
"""For each function, its name in `math:`."""
FUNCTIONS = (
    *(_row(name, local) for name, local in NAMES.items()),
    function(MATH + "pi", lambda: math.pi, returns=Kind.DOUBLE),
)
