"""Reads a comparison of times, lengths or numbers as sums that must not be positive.

A time stands for some moment of it. So `?t AT ?u` gives `?t - ?u ≤ 0` and `?u - ?t ≤ 0`, and every
comparison, whichever ends it looks at, bounds each of its times by the other terms.
"""

from typing import NamedTuple

from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Parameter, Variable
from fst_neo4j.compiler.algebra.physical import Bound, Summand, Window
from fst_neo4j.compiler.track_conditions import needed_calls
from fst_neo4j.functions.time.time_functions import ALLEN, STRDFS_SIGNS
from fst_neo4j.functions.track_functions import AT_A_TIME
from fst_neo4j.literals.meanings import Kind, meaning
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import DECIMAL, DOUBLE, INTEGER

_ENDS = ("START", "END")
# For `a sign b`: whether b ends no earlier than a starts ("end") or even starts no earlier
# ("start"), and then the same for a.
_ORDERS = {
    "<": ("start", None),
    "<=": ("end", None),
    ">": (None, "start"),
    ">=": (None, "start"),
    "=": ("start", "start"),
    "DURING": ("end", "start"),
    "AT": ("end", "end"),
}
_LIKE_SIGNS = {
    **dict.fromkeys(ALLEN.values(), "AT"),
    **dict.fromkeys(("Equals", "Starts", "StartedBy"), "="),
    **dict.fromkeys(("During", "Finishes", "OverlappedBy", "MetBy"), "DURING"),
    "Before": "<",
    "After": ">",
}
_SIGNS = {
    **{it: it for it in ("<", "<=", ">", ">=", "=")},
    **{f"TIME {it}": it for it in _ORDERS},
    **{iri: _LIKE_SIGNS[name] for iri, name in ALLEN.items()},
    **STRDFS_SIGNS,
}


class Inequality(NamedTuple):
    """The sum is at most zero."""

    summands: tuple[Summand, ...]
    by_starts: bool = False
    """That holds even for the starts of the times that are subtracted."""
    is_loose: bool = False
    """It may be a microsecond or a tick more, since a time meets one that starts just after it."""


def inequalities(condition: Expression) -> list[Inequality]:
    """Those that the condition implies."""
    found = _overlaps(condition)
    for _, track, time in needed_calls(condition, *AT_A_TIME):
        found += inequalities(Call("TIME AT", (track, time)))
    match condition:
        case Call("BOUND", (value,)):
            return found + _overlaps(value)
        case Call(function, (a, b)) if function in _SIGNS:
            a, b = _undivided(a, b)
            b, a = _undivided(b, a)
            for order, (less, more) in zip(
                _ORDERS[_SIGNS[function]], ((a, b), (b, a)), strict=True
            ):
                found += _at_most(less, more, by_starts=order == "start") if order else []
            if ALLEN.get(function) in ("Meets", "MetBy"):
                return [it._replace(is_loose=True) for it in found]
    return found


def window(found: list[Inequality], time: Variable) -> Window:
    """What they say of one time. It is one of the summands, alone or by one of its ends."""
    earliest, latest = [], []
    for summands, by_starts, is_loose in found:
        match [it for it in summands if time in mentioned(it.expression)]:
            case [Summand(sign, expression) as own] if whole_time(expression) == time:
                others = [it for it in summands if it is not own]
                if sign > 0:
                    moved = tuple(Summand(-it.sign, it.expression) for it in others)
                    latest.append(Bound(moved, is_loose=is_loose))
                else:
                    end = expression.function if isinstance(expression, Call) else None
                    on_start = end == "START" if end else by_starts
                    earliest.append(Bound(tuple(others), on_start, is_loose))
    return Window(tuple(earliest), tuple(latest))


def whole_time(expression: Expression) -> Expression:
    """The time whose start or end it is, or else the expression itself."""
    match expression:
        case Call(function, (time,)) if function in _ENDS:
            return time
    return expression


def summands_of(expression: Expression, sign: int = 1) -> tuple[Summand, ...]:
    match expression:
        case Call("+" | "-" as operator, (first, second)):
            return summands_of(first, sign) + summands_of(
                second, sign if operator == "+" else -sign
            )
        case Call("unary -" | "unary +" as operator, (operand,)):
            return summands_of(operand, sign if operator == "unary +" else -sign)
    return (Summand(sign, expression),)


def _at_most(less: Expression, more: Expression, *, by_starts: bool) -> list[Inequality]:
    limit = summands_of(more, -1)
    match less:
        case Call("ABS", (inside,)):
            return [Inequality(summands_of(inside, sign) + limit) for sign in (1, -1)]
        case Call("GAP", (a, b)):
            pairs = (a, b), (b, a)
            return [Inequality(summands_of(x) + summands_of(y, -1) + limit) for x, y in pairs]
    return [Inequality(summands_of(less) + limit, by_starts)]


def _undivided(a: Expression, b: Expression) -> tuple[Expression, Expression]:
    """`length / 1 h < 3` counts hours, and so compares the length with `3 * 1 h`."""
    if not (isinstance(b, Literal | Parameter) and b.datatype in (INTEGER, DECIMAL, DOUBLE)):
        return a, b
    match a:
        case Call("ABS", (inside,)):
            length, limit = _undivided(inside, b)
            return Call("ABS", (length,)), limit
        case Call("/", (length, Literal() as unit)):
            kind, value = meaning(unit)
            if (kind is Kind.QUANTITY and value.dimension == "s" and value.amount > 0) or (
                kind is Kind.DAY_TIME and value.nanoseconds > 0
            ):
                return length, Call("*", (b, unit))
    return a, b


def _overlaps(condition: Expression) -> list[Inequality]:
    """`OVERLAP` has a value only if its times meet, and these calls pass on the lack of one."""
    match condition:
        case Call("OVERLAP", (a, b)):
            return inequalities(Call("TIME AT", (a, b)))
        case Call(function, arguments) if function in (*_SIGNS, "DURATION", "/"):
            return [it for argument in arguments for it in _overlaps(argument)]
    return []
