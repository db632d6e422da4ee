"""Equality and order of terms, by value where their kinds have one."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from fst_neo4j.functions.library import Environment, Undefined, function, term
from fst_neo4j.functions.numbers import AMOUNTS, magnitude, promoted
from fst_neo4j.functions.time_functions import compare_times
from fst_neo4j.literals.meanings import NUMBERS, RESOURCES, Kind, Meaning
from fst_neo4j.model.terms import Term

SIGNS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
UNKNOWN_VALUES = frozenset({Kind.OTHER, Kind.INVALID, Kind.PLACE, Kind.TIME})
"""Two different literals of these kinds may or may not be equal."""

# ORDER BY puts unbound first, and then these. Terms sort by value within one rank.
RANKS: tuple[frozenset[Kind], ...] = tuple(
    frozenset(kinds)
    for kinds in (
        {Kind.BLANK},
        {Kind.IRI},
        NUMBERS,
        {Kind.QUANTITY},
        {Kind.BOOLEAN},
        {Kind.DATE_TIME, Kind.DATE},
        {Kind.TIME},
        {Kind.STRING, Kind.LANG_STRING},
        {Kind.PLACE, Kind.INVALID, Kind.OTHER},
    )
)


def _comparable(left: Meaning, right: Meaning) -> tuple[Any, Any] | None:
    """Python values that compare as the two terms do, if those compare by value."""
    if left.kind is right.kind is Kind.QUANTITY:
        if left.value.dimension != right.value.dimension:
            raise Undefined
        return left.value.amount, right.value.amount
    if left.kind in AMOUNTS and right.kind in AMOUNTS:
        return promoted(magnitude(left), magnitude(right))[1:]
    if left.kind is not right.kind:
        return None
    if left.kind in (Kind.DATE_TIME, Kind.DATE):
        return tuple((it.value.instant, it.value.nanosecond) for it in (left, right))  # type: ignore[return-value]
    return (left.value, right.value) if left.kind in (Kind.STRING, Kind.BOOLEAN) else None


def compare(sign: str, environment: Environment, left: Term, right: Term) -> bool:
    if sign == "!=":
        return not compare("=", environment, left, right)
    a, b = environment.meaning(left), environment.meaning(right)
    if pair := _comparable(a, b):
        is_one_day = sign == "=" and a.kind is Kind.DATE and pair[0] == pair[1]
        if is_one_day and (a.value.offset is None) != (b.value.offset is None):
            # XML Schema leaves open whether a date without a zone is one that has a zone.
            raise Undefined
        return SIGNS[sign](*pair)
    if a.kind is b.kind is Kind.TIME and a.value.ticks == b.value.ticks:
        return compare_times(sign, a.value, b.value)
    if sign != "=":
        raise Undefined
    kinds = {a.kind, b.kind}
    if left != right and kinds & UNKNOWN_VALUES and not kinds & (RESOURCES | {Kind.LANG_STRING}):
        raise Undefined
    return left == right


FUNCTIONS = tuple(
    function(sign, partial(compare, sign), term, term, returns=Kind.BOOLEAN, with_environment=True)
    for sign in (*SIGNS, "!=")
)
