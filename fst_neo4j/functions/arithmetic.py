"""The arithmetic operators, which go by the kinds of their operands."""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from fst_neo4j.functions.amounts import REASON, amount, changed, combined
from fst_neo4j.functions.library import Environment, function, term
from fst_neo4j.functions.numbers import AMOUNTS
from fst_neo4j.functions.time.time_arithmetic import POINTS, duration_literal, with_times
from fst_neo4j.literals.meanings import DURATIONS, Meaning
from fst_neo4j.model.terms import Term

OPERANDS = AMOUNTS | DURATIONS | POINTS


def operate(sign: str, environment: Environment, left: Term, right: Term) -> Term:
    if {environment.meaning(left).kind, environment.meaning(right).kind} <= AMOUNTS:
        return combined(sign, amount(left, environment), amount(right, environment)).literal()
    return with_times(sign, environment, left, right)


def _unary(name: str, environment: Environment, argument: Term) -> Term:
    kind, value = environment.meaning(argument)
    if kind in DURATIONS and name in ("unary +", "unary -", "ABS"):
        is_negated = name == "unary -" or (name == "ABS" and min(value) < 0)
        return duration_literal(Meaning(kind, -value if is_negated else value))
    return changed(UNARY[name], amount(argument, environment))


def _to_whole(rounding: Callable[[Fraction], int], number: Fraction | float) -> Any:
    if isinstance(number, Fraction):
        return rounding(number)
    return math.copysign(rounding(Fraction(number)), number) if math.isfinite(number) else number


UNARY: dict[str, Callable[[Any], Any]] = {
    "unary +": operator.pos,
    "unary -": operator.neg,
    "ABS": abs,
    "CEIL": partial(_to_whole, math.ceil),
    "FLOOR": partial(_to_whole, math.floor),
    "ROUND": partial(_to_whole, lambda number: math.floor(number + Fraction(1, 2))),
}
_operator = partial(function, returns=OPERANDS, reason=REASON, with_environment=True, by_kind=True)
FUNCTIONS = (
    *(_operator(sign, partial(operate, sign), term, term) for sign in "+-*/"),
    *(_operator(name, partial(_unary, name), term) for name in UNARY),
)
