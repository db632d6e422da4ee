"""Degrees: numbers from 0 to 1, kept to twelve decimal places."""

from decimal import Decimal

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import DECIMAL

DEGREE_COLUMN = "_degree"
PLACES = 12
# "More than 0" and "this much or more" are the same test, so one comparison serves both.
SMALLEST = 1e-12


def as_degree(value: float | Decimal | str) -> float:
    try:
        degree = round(float(value), PLACES)
    except (TypeError, ValueError, OverflowError):
        degree = -1.0
    if not 0 <= degree <= 1:
        raise DataError(
            f"{quoted(value)} is not a degree",
            hint="A degree is a number from 0 to 1.",
        )
    return abs(degree)


def degree_literal(degree: float) -> Literal:
    text = f"{degree:.{PLACES}f}".rstrip("0")
    return Literal(text + "0" if text.endswith(".") else text, DECIMAL)
