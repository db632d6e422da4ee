"""The order of terms, in plain Python."""

import math
from fractions import Fraction

from fst_neo4j.functions.comparisons import RANKS
from fst_neo4j.literals.meanings import DURATIONS, EXACT_NUMBERS, NUMBERS, Kind
from fst_neo4j.model.terms import Literal


def sort_key(argument, environment):
    """Orders terms as ORDER BY does."""
    kind, value = environment.meaning(argument)
    rank = next(rank for rank, kinds in enumerate(RANKS) if kind in kinds)
    if kind in NUMBERS:
        is_nan = kind not in EXACT_NUMBERS and math.isnan(value)
        return rank, is_nan, 0 if is_nan else Fraction(value) if kind in EXACT_NUMBERS else value
    if kind is Kind.QUANTITY:
        return rank, value.dimension, value.amount
    if kind in DURATIONS:
        return rank, "s", Fraction(value.mean_nanoseconds, 10**9)
    if kind in (Kind.DATE_TIME, Kind.DATE, Kind.TIME_OF_DAY, Kind.RECURRING):
        return rank, value.instant, value.nanosecond
    if kind is Kind.TIME:
        start, end = value.start, value.end
        return (
            rank,
            value.ticks,
            -math.inf if start is None else start,
            math.inf if end is None else end,
        )
    if kind is Kind.TRIPLE:
        return rank, value.subject, value.predicate, sort_key(value.object, environment)
    if kind is Kind.BOOLEAN:
        return rank, value
    if isinstance(argument, Literal):
        return rank, argument.lexical, argument.tag or ""
    return rank, str(argument)
