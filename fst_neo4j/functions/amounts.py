"""Arithmetic with units: on quantities, and on the bare numbers that remember a unit."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from fst_neo4j.functions.library import Environment, Undefined, function, term
from fst_neo4j.functions.numbers import (
    as_decimal,
    as_float,
    calculate,
    number_literal,
    promoted,
)
from fst_neo4j.literals.meanings import (
    DURATIONS,
    EXACT_NUMBERS,
    NUMBERS,
    Kind,
    Meaning,
    counts_months,
    meaning,
)
from fst_neo4j.model.bare_numbers import BareNumber, remembering
from fst_neo4j.model.durations import NANOS_PER_SECOND
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import IRI, Literal, Term
from fst_neo4j.model.unit_products import unit_product
from fst_neo4j.model.units import Unit, known_unit, unit_symbol

REASON = "Cypher has no exact arithmetic for these types, sizes or units"
BETWEEN_QUANTITIES = ("=", "!=", "<", ">", "<=", ">=", "+", "-", "*", "/")
"""The operators beside which a constant text may spell a quantity."""
AS_QUANTITY = "AS_QUANTITY"

_ONE = Fraction(1)


class Amount(NamedTuple):
    """A number, with the unit that it has or remembers."""

    number: Meaning
    unit: str | None = None
    is_quantity: bool = False
    """Its unit is part of the term. That of a bare number is only remembered."""

    @property
    def dimension(self) -> str | None:
        return known_unit(self.unit).dimension if self.unit else None

    def converted(self, unit: str) -> "Amount":
        """In another unit of its dimension. Nothing is rounded but a float."""
        if not self.unit or self.dimension != known_unit(unit).dimension:
            raise Undefined
        mine, its = known_unit(self.unit), known_unit(unit)
        scaled = self.scaled(mine.factor / its.factor, (mine.offset - its.offset) / its.factor)
        return scaled._replace(unit=unit)

    def scaled(self, factor: Fraction, offset: Fraction = Fraction(0)) -> "Amount":
        kind, number = self.number
        if factor == 1 and not offset:
            return self
        if kind in EXACT_NUMBERS:
            return self._replace(number=Meaning(Kind.DECIMAL, Fraction(number) * factor + offset))
        return self._replace(number=Meaning(kind, number * float(factor) + float(offset)))

    def exact(self) -> Fraction:
        """A float counts as the digits that it is written with. Undefined unless it is finite."""
        kind, number = self.number
        if kind in EXACT_NUMBERS:
            return Fraction(number)
        if not math.isfinite(number):
            raise Undefined
        return Fraction(repr(number))

    def literal(self) -> Term:
        if not (self.is_quantity and self.unit):
            return remembering(number_literal(*self.number), self.unit)
        written = Quantity(_magnitude(self.exact()), self.unit).literal()
        if meaning(written).kind is not Kind.QUANTITY:
            raise Undefined
        return written


def _magnitude(number: Fraction) -> Decimal:
    """A small one keeps as many digits as any other, whatever unit it happens to be in."""
    if not number or abs(number) >= Fraction(1, 10):
        return as_decimal(number)
    zeros = -(Decimal(number.numerator) / number.denominator).adjusted() - 1
    sign, digits, exponent = as_decimal(number * 10**zeros).as_tuple()
    return Decimal((sign, digits, int(exponent) - zeros))


def amount(argument: Term, environment: Environment) -> Amount:
    """A number or a quantity."""
    return _amount(argument, environment.meaning(argument))


def amount_or_duration(argument: Term, environment: Environment) -> Amount:
    return _amount_or_duration(argument, environment.meaning(argument))


def _amount_or_duration(argument: Term, meant: Meaning) -> Amount:
    """A duration of fixed length counts as a quantity in seconds."""
    if meant.kind not in DURATIONS:
        return _amount(argument, meant)
    if counts_months(meant):
        raise Undefined
    seconds = Fraction(meant.value.nanoseconds, NANOS_PER_SECOND)
    return Amount(Meaning(Kind.DECIMAL, seconds), "s", is_quantity=True)


def _amount(argument: Term, meant: Meaning) -> Amount:
    if meant.kind is Kind.QUANTITY:
        magnitude = Meaning(Kind.DECIMAL, meant.value.magnitude)
        return Amount(magnitude, meant.value.unit, is_quantity=True)
    if meant.kind not in NUMBERS:
        raise Undefined
    return Amount(meant, argument.unit if isinstance(argument, BareNumber) else None)


def combined(sign: str, a: Amount, b: Amount) -> Amount:
    """The result is a quantity only where a quantity meets another unit."""
    if a.unit and b.unit:
        try:
            return _with_units(sign, a, b)
        except ValueError:
            if a.is_quantity or b.is_quantity:
                raise Undefined from None
            return Amount(calculate(sign, a.number, b.number))
    number = calculate(sign, a.number, b.number)
    if sign == "/" and b.unit:
        with suppress(ValueError):
            factor, inverse = unit_product((b.unit, -_ONE))
            return Amount(
                number, (inverse if factor == 1 else f"1/({b.unit})") if inverse else None
            )
        return Amount(number)
    return Amount(number, a.unit or b.unit)


def _with_units(sign: str, a: Amount, b: Amount) -> Amount:
    """Raises ValueError where the units do not fit."""
    assert a.unit and b.unit
    is_quantity = a.is_quantity or b.is_quantity
    if sign != "*" and a.dimension == b.dimension:
        number = calculate(sign, a.number, b.converted(a.unit).number)
        return Amount(number) if sign == "/" else Amount(number, a.unit, is_quantity)
    if sign in "+-":
        raise ValueError(b.unit)
    factor, unit = unit_product((a.unit, _ONE), (b.unit, _ONE if sign == "*" else -_ONE))
    return Amount(calculate(sign, a.number, b.number), unit or None, is_quantity).scaled(factor)


def changed(change: Callable[[Any], Any], argument: Amount) -> Term:
    """With another magnitude, and the same unit."""
    kind, value = argument.number
    number = change(Fraction(value) if kind in EXACT_NUMBERS else value)
    return argument._replace(number=Meaning(kind, number)).literal()


def comparable(a: Amount, b: Amount) -> tuple[Any, Any]:
    """Python numbers that compare as the two do."""
    first, second = aligned([a, b])
    return promoted(first.number, second.number)[1:]


def aligned(members: Sequence[Amount]) -> list[Amount]:
    """All in one unit, which does not depend on their order. A plain number is taken to be in it.

    They stay quantities if each has a unit, and one of them is a quantity.
    """
    measured = [it for it in members if it.unit]
    units = {it.unit: it.dimension for it in measured}
    if len(set(units.values())) > 1:
        if any(it.is_quantity for it in measured):
            raise Undefined
        return [Amount(it.number) for it in members]
    unit = min(measured, key=_largest_first).unit if len(units) > 1 else next(iter(units), None)
    is_quantity = len(measured) == len(members) and any(it.is_quantity for it in measured)
    return [
        Amount((it.converted(unit) if unit and it.unit else it).number, unit, is_quantity)
        for it in members
    ]


def _largest_first(member: Amount) -> tuple[float, str]:
    assert member.unit
    size = abs(as_float(member.converted(member.dimension or "1").number.value))
    return 0 if math.isnan(size) else -size, member.unit


def common_scales(units: Iterable[str]) -> dict[str, list[float]]:
    """The [factor, offset] that takes each unit to the first of its dimension, but for that one."""
    first: dict[str, Unit] = {}
    scales = {}
    for name in sorted(units):
        unit = known_unit(name)
        if (common := first.setdefault(unit.dimension, unit)) != unit:
            factor, offset = unit.factor, unit.offset - common.offset
            scales[name] = [float(factor / common.factor), float(offset / common.factor)]
    return scales


def as_quantity(environment: Environment, argument: Term) -> Term:
    """A bare number with the unit that it remembers. Any other term stays as it is."""
    if not isinstance(argument, BareNumber):
        return argument
    return amount(argument, environment)._replace(is_quantity=True).literal()


def _convertible(argument: Term, _: Environment) -> Amount:
    # Whoever calls this function means a quantity, also in strict mode.
    return _amount_or_duration(argument, meaning(argument))


def unit_named(argument: Term) -> str | None:
    """The UCUM text of a unit that is given as text or by its IRI, if it is known."""
    if isinstance(argument, IRI):
        return unit_symbol(argument)
    if isinstance(argument, Literal) and not argument.language:
        with suppress(ValueError):
            known_unit(argument.lexical)
            return argument.lexical
    return None


def convert(quantity: Amount, unit: Term) -> Term | None:
    target = unit_named(unit)
    quantity = quantity if quantity.unit else quantity._replace(unit="1")
    return quantity.converted(target)._replace(is_quantity=True).literal() if target else None


FUNCTIONS = (
    function(
        "CONVERT",
        convert,
        _convertible,
        term,
        returns=Kind.QUANTITY,
        reason=REASON,
        extension=True,
        by_kind=True,
        settings=1,
    ),
    function(
        AS_QUANTITY,
        as_quantity,
        term,
        returns=set(Kind),
        reason="Cypher cannot convert the unit that a number remembers",
        with_environment=True,
        internal=True,
        by_kind=True,
    ),
)
