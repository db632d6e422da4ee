"""The scales on which fuzzy terms are defined: bare numbers, a unit, dates or ticks."""

from dataclasses import dataclass
from fractions import Fraction

from fst_neo4j.literals.meanings import DURATIONS, NUMBERS, Kind, counts_months, meaning, period
from fst_neo4j.model import calendar
from fst_neo4j.model.durations import NANOS_PER_SECOND
from fst_neo4j.model.terms import Term
from fst_neo4j.model.times import DATES, TICKS

NUMBER = "number"


@dataclass(frozen=True)
class Scale:
    dimension: str
    """NUMBER, DATES, TICKS, or the dimension of `unit`."""
    unit: str | None = None

    @property
    def is_number(self) -> bool:
        return self.dimension == NUMBER

    def position(self, bound: Term) -> Fraction:
        """Where a bound lies: in SI base units, in seconds since 1970, or as it is."""
        meant = meaning(bound)
        if meant.kind is Kind.QUANTITY:
            return Fraction(meant.value.amount)
        if meant.kind in DURATIONS:
            return Fraction(meant.value.nanoseconds, NANOS_PER_SECOND)
        if time := period(meant):
            assert time.start is not None
            return Fraction(time.start, 1 if time.ticks else calendar.SECOND)
        return Fraction(meant.value)


def scale_of(bound: Term) -> Scale:
    """Raises ValueError for a term that cannot be a bound."""
    meant = meaning(bound)
    if meant.kind in NUMBERS and abs(meant.value) < 1e300:
        return Scale(NUMBER)
    if meant.kind is Kind.QUANTITY:
        return Scale(meant.value.dimension, meant.value.unit)
    if meant.kind in DURATIONS and not counts_months(meant):
        return Scale("s", "s")
    if (time := period(meant)) and time.start is not None:
        return Scale(TICKS if time.ticks else DATES)
    raise ValueError(bound)
