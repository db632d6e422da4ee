"""Finds what a condition on tracks says of their times and boxes."""

from collections.abc import Iterator

from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable
from fst_neo4j.functions.space.relations import DISTANCES, RELATIONS
from fst_neo4j.functions.track_functions import AT_A_TIME, CUTTING

_SIGNS = ("<", "<=", ">", ">=", "=", "!=")
_NEEDING_VALUES = frozenset(
    {
        *(*_SIGNS, "+", "-", "*", "/", "START", "END", "DURATION", "LENGTH", "APPROACH"),
        *(*AT_A_TIME, *CUTTING, *RELATIONS, *DISTANCES),
        *(f"TIME {it}" for it in (*_SIGNS, "AT", "DURING")),
    }
)
"""These have no value if one of their arguments has none."""


def needed_calls(
    condition: Expression, *functions: str
) -> Iterator[tuple[str, Variable, Expression]]:
    """The calls of these that have a value wherever it holds, each with its first two arguments.

    In the place of a part of a track stands the whole.
    """

    def calls(expression: Expression) -> Iterator[Call]:
        if isinstance(expression, Call) and expression.function in _NEEDING_VALUES:
            yield expression
            for argument in expression.arguments:
                yield from calls(argument)

    for call in calls(_tested(condition)):
        if call.function in functions:
            first, second = map(_whole, call.arguments[:2])
            if isinstance(first, Variable):
                yield call.function, first, second


def as_of_lines(condition: Expression) -> Expression:
    """A condition that it implies. Tracks come no nearer at one moment than their lines do."""
    match condition:
        case Call("<" | "<=" | "=", (Call("APPROACH", tracks), limit)) | Call(
            ">" | ">=" | "=", (limit, Call("APPROACH", tracks))
        ):
            return Call("<=", (Call("DISTANCE", tuple(map(_whole, tracks))), limit))
    match _tested(condition):
        case Call("NEAR", (a, b, radius)) if not isinstance(radius, Variable | Call):
            return Call("<=", (Call("DISTANCE", (_whole(a), _whole(b))), radius))
    return condition


def _tested(condition: Expression) -> Expression:
    match condition:
        case Call("BOUND", (value,)):
            return value
    return condition


def _whole(track: Expression) -> Expression:
    while isinstance(track, Call) and track.function in CUTTING:
        track = track.arguments[0]
    return track
