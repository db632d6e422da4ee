"""Equality and order of terms, by value where their kinds have one."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from fst_neo4j.functions.amounts import amount_or_duration, comparable
from fst_neo4j.functions.library import Environment, Undefined, function, term
from fst_neo4j.functions.numbers import AMOUNTS
from fst_neo4j.functions.time.time_arithmetic import duration
from fst_neo4j.functions.time.time_functions import compare_times
from fst_neo4j.literals.meanings import DURATIONS, NUMBERS, RESOURCES, Kind, counts_months
from fst_neo4j.model import calendar
from fst_neo4j.model.bare_numbers import BareNumber
from fst_neo4j.model.durations import Duration
from fst_neo4j.model.terms import Literal, Term, TripleTerm

SIGNS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
UNKNOWN_VALUES = frozenset({Kind.OTHER, Kind.INVALID, Kind.PLACE, Kind.TIME})
"""Two different literals of these kinds may or may not be equal."""
KNOWN_APART = RESOURCES | {Kind.LANG_STRING, Kind.TRIPLE}
"""These differ from every term of another kind."""

# ORDER BY puts unbound first, and then these. Terms sort by value within one rank.
RANKS: tuple[frozenset[Kind], ...] = tuple(
    frozenset(kinds)
    for kinds in (
        {Kind.BLANK},
        {Kind.IRI},
        NUMBERS,
        {Kind.QUANTITY, *DURATIONS},
        {Kind.BOOLEAN},
        {Kind.DATE_TIME, Kind.DATE},
        {Kind.TIME},
        {Kind.TIME_OF_DAY},
        {Kind.RECURRING},
        {Kind.STRING, Kind.LANG_STRING},
        {Kind.PLACE, Kind.INVALID, Kind.OTHER},
        {Kind.TRIPLE},
    )
)


_MOMENTS = frozenset({Kind.DATE_TIME, Kind.DATE, Kind.TIME_OF_DAY, Kind.RECURRING})
# XML Schema orders two durations if they end in the same order from each of these.
_ORIGINS = [calendar.midnight(*it) for it in ((1696, 9), (1697, 2), (1903, 3), (1903, 7))]


def _comparable(environment: Environment, left: Term, right: Term) -> tuple[Any, Any] | None:
    """Python values that compare as the two terms do, if those compare by value."""
    a, b = environment.meaning(left), environment.meaning(right)
    has_units = all(
        kind in DURATIONS or kind is Kind.QUANTITY or isinstance(it, BareNumber)
        for it, kind in ((left, a.kind), (right, b.kind))
    )
    if has_units or (a.kind in AMOUNTS and b.kind in AMOUNTS):
        return comparable(*(amount_or_duration(it, environment) for it in (left, right)))
    if a.kind is not b.kind:
        return None
    if a.kind in _MOMENTS:
        assert isinstance(left, Literal) and isinstance(right, Literal)
        is_alike = a.kind is not Kind.RECURRING or left.datatype == right.datatype
        return (a.value.nanoseconds, b.value.nanoseconds) if is_alike else None
    return (a.value, b.value) if a.kind in (Kind.STRING, Kind.BOOLEAN) else None


def _compare_durations(sign: str, a: Duration, b: Duration) -> bool:
    if sign == "=" or a == b:
        return SIGNS[sign](a, b)
    differences = [
        (calendar.months_later(it, a.months) - calendar.months_later(it, b.months)) * 1000
        + (a.nanoseconds - b.nanoseconds)
        for it in (_ORIGINS if a.months != b.months else _ORIGINS[:1])
    ]
    if min(differences) <= 0 <= max(differences):
        raise Undefined
    return SIGNS[sign](differences[0], 0)


def compare(sign: str, environment: Environment, left: Term, right: Term) -> bool:
    if sign == "!=":
        return not compare("=", environment, left, right)
    if sign == "=" and isinstance(left, TripleTerm) and isinstance(right, TripleTerm):
        is_alike = (left.subject, left.predicate) == (right.subject, right.predicate)
        return is_alike and compare(sign, environment, left.object, right.object)
    a, b = environment.meaning(left), environment.meaning(right)
    if a.kind in DURATIONS and b.kind in DURATIONS:
        return _compare_durations(sign, a.value, b.value)
    if sign != "=" and (counts_months(a) or counts_months(b)):
        return _compare_durations(sign, *(duration(it, environment).value for it in (left, right)))
    if pair := _comparable(environment, left, right):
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
    if left != right and kinds & UNKNOWN_VALUES and not kinds & KNOWN_APART:
        raise Undefined
    return left == right


FUNCTIONS = tuple(
    function(
        sign,
        partial(compare, sign),
        term,
        term,
        returns=Kind.BOOLEAN,
        with_environment=True,
        by_kind=True,
    )
    for sign in (*SIGNS, "!=")
)
