"""The aggregates that Cypher cannot always do exactly. Each takes the values of one group."""

import math
import statistics
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from fst_neo4j.errors import LimitError, QueryError
from fst_neo4j.functions.amounts import Amount, aligned, amount, amount_or_duration, combined
from fst_neo4j.functions.arithmetic import OPERANDS, operate
from fst_neo4j.functions.library import Environment, Undefined, declared, function, term
from fst_neo4j.functions.numbers import AMOUNTS, as_float, calculate, common_kind
from fst_neo4j.functions.time.time_arithmetic import POINTS, duration, duration_literal
from fst_neo4j.literals.meanings import (
    DURATIONS,
    EXACT,
    EXACT_NUMBERS,
    NUMBERS,
    Kind,
    Meaning,
    from_python,
    meaning,
)
from fst_neo4j.model.durations import Duration
from fst_neo4j.model.terms import Term

MOST_PRODUCT_DIGITS = 200_000

_ZERO = Meaning(Kind.INTEGER, 0)


def _are_durations(environment: Environment, members: Sequence[Term]) -> bool:
    return bool(members) and all(environment.meaning(it).kind in DURATIONS for it in members)


def _are_times(environment: Environment, members: Sequence[Term]) -> bool:
    """Whether they are dates, times of day or intervals, all of one kind."""
    kinds = {environment.meaning(it).kind for it in members}
    return len(kinds) == 1 and kinds <= POINTS


def _in_one_unit(environment: Environment, members: Sequence[Term]) -> list[Amount]:
    amounts = aligned([amount_or_duration(it, environment) for it in members])
    has_durations = any(environment.meaning(it).kind in DURATIONS for it in members)
    if has_durations and not amounts[0].is_quantity:
        raise Undefined
    return amounts


def _sum(amounts: Sequence[Amount]) -> Amount:
    number = reduce(partial(calculate, "+"), (it.number for it in amounts), _ZERO)
    return amounts[0]._replace(number=number) if amounts else Amount(number)


def total(environment: Environment, *members: Term) -> Term:
    if _are_durations(environment, members):
        kinds, lengths = zip(*map(environment.meaning, members), strict=True)
        summed = Duration(*map(sum, zip(*lengths, strict=True)))
        return duration_literal(Meaning(Kind.DURATION if len({*kinds}) > 1 else kinds[0], summed))
    return _sum(_in_one_unit(environment, members)).literal()


def average(environment: Environment, *members: Term) -> Term:
    if not members:
        return from_python(0)
    if _are_durations(environment, members):
        return operate("/", environment, total(environment, *members), from_python(len(members)))
    summed = _sum(_in_one_unit(environment, members))
    mean = calculate("/", summed.number, Meaning(Kind.INTEGER, len(members)))
    return summed._replace(number=mean).literal()


def product(*members: Amount) -> Term:
    exact = [Decimal(it.number.value) for it in members if it.number.kind in EXACT_NUMBERS]
    _check_digits(exact)
    if len(exact) < len(members) or any(it.unit for it in members):
        return reduce(partial(combined, "*"), members).literal()
    result = reduce(EXACT.multiply, exact, Decimal(1))
    is_integer = all(it.number.kind is Kind.INTEGER for it in members)
    return from_python(int(result) if is_integer else result)


def _check_digits(factors: list[Decimal]) -> None:
    digits = (f"{it.normalize(EXACT):f}".lstrip("-0") for it in factors)
    if sum(len(it.replace(".", "")) for it in digits if it != "1") > MOST_PRODUCT_DIGITS:
        raise LimitError(
            f"an exact PRODUCT would have more than {MOST_PRODUCT_DIGITS:,} digits",
            hint="Multiply doubles, as in PRODUCT(xsd:double(?x)), or take SUM(LN(?x)).",
        )


def checked_share(share: Term | None) -> Term:
    """The second argument of PERCENTILE. None if it is no constant."""
    if share is None or meaning(share).kind not in NUMBERS or not 0 <= meaning(share).value <= 1:
        raise QueryError(
            "the second argument of PERCENTILE is a constant from 0 to 1",
            hint="For the 90th percentile, write PERCENTILE(?x, 0.9).",
        )
    return share


def percentile(environment: Environment, *arguments: Term) -> Term | None:
    """Between two members it lies on the straight line, as in NumPy, pandas and SQL."""
    *members, share = arguments
    if not members:
        return None
    index, rest = divmod(Fraction(str(meaning(share).value)) * (len(members) - 1), 1)
    part = Meaning(Kind.DECIMAL, rest)
    if _are_times(environment, members) or _are_durations(environment, members):
        ordered = sorted(members, key=partial(_after, environment, members[0]))
        low, high = ordered[index], ordered[index + bool(rest)]
        step = operate(
            "*", environment, operate("-", environment, high, low), Amount(part).literal()
        )
        return operate("+", environment, low, step)
    amounts = _in_one_unit(environment, members)
    kind = common_kind(Kind.DECIMAL, *(it.number.kind for it in amounts))
    numbers = sorted(_typed(kind, amounts))
    number, following = (
        it if kind not in EXACT_NUMBERS else Fraction(it)
        for it in (numbers[index], numbers[index + bool(rest)])
    )
    if any(it != it for it in numbers):
        number = math.nan
    elif number != following:
        number += (following - number) * rest
    return amounts[0]._replace(number=Meaning(kind, number)).literal()


def _after(environment: Environment, origin: Term, member: Term) -> int:
    """How many nanoseconds a time lies after another, or a duration is longer."""
    return int(
        duration(operate("-", environment, member, origin), environment).value.mean_nanoseconds
    )


def _typed(kind: Kind, amounts: Sequence[Amount]) -> list[Any]:
    numbers = [it.number.value for it in amounts]
    return numbers if kind in EXACT_NUMBERS else list(map(as_float, numbers))


def median(environment: Environment, *members: Term) -> Term | None:
    return percentile(environment, *members, from_python(Decimal("0.5")))


def deviation(environment: Environment, *members: Term) -> Term | None:
    """That of a sample, with n - 1, as in pandas, SQL and Cypher."""
    if len(members) < 2:
        return None
    if _are_times(environment, members):
        members = tuple(operate("-", environment, it, members[0]) for it in members)
    amounts = _in_one_unit(environment, members)
    numbers = _typed(common_kind(*(it.number.kind for it in amounts)), amounts)
    spread = math.nan
    if all(not isinstance(it, float) or math.isfinite(it) for it in numbers):
        variance = statistics.variance(map(Fraction, numbers))
        spread = float((Decimal(variance.numerator) / variance.denominator).sqrt())
    result = amounts[0]._replace(number=Meaning(Kind.DOUBLE, spread)).literal()
    if _are_durations(environment, members):
        return duration_literal(duration(result, Environment()))
    return result


_statistic = partial(
    function,
    returns=OPERANDS,
    reason="Cypher cannot compute it exactly for these types, sizes or units",
    with_environment=True,
    by_kind=True,
)
AGGREGATES = (
    *(declared(it, 1, 1) for it in ("COUNT", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT")),
    _statistic("SUM", total, term),
    _statistic("AVG", average, term),
    _statistic("MEDIAN", median, term, extension=True),
    _statistic("PERCENTILE", percentile, term, extension=True, settings=1),
    _statistic("STDEV", deviation, term, extension=True),
    function(
        "PRODUCT",
        product,
        amount,
        returns=AMOUNTS,
        reason="Cypher has no such aggregate",
        extension=True,
        keeps_units=True,
    ),
)
