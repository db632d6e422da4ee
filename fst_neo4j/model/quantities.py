"""Quantities: a number with a UCUM unit."""

from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.units import known_unit
from fst_neo4j.model.vocabulary import QUANTITY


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
        return known_unit(self.unit).dimension

    @property
    def amount(self) -> Fraction:
        """The exact amount in SI base units."""
        unit = known_unit(self.unit)
        return Fraction(self.magnitude) * unit.factor + unit.offset

    def magnitude_in(self, unit: str) -> Fraction:
        """Raises ValueError for a unit of another dimension."""
        target = known_unit(unit)
        if target.dimension != self.dimension:
            raise ValueError(f"{self} cannot be converted to {unit}")
        return (self.amount - target.offset) / target.factor
