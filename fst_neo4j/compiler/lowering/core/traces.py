"""The variables that hold the statements of a row's derivation.

In Cypher, a trace is the id of a statement, or a text of several with spaces between, or null.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.cypher.build import (
    call,
    case,
    coalesce,
    expression,
    infix,
    item,
    list_of,
    plus,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions
from fst_neo4j.compiler.lowering.values.facets import Native, Value, native
from fst_neo4j.literals.meanings import Kind


def traces(scope: Scope) -> dict[Variable, Value]:
    """In the order that their patterns are written in."""
    found = sorted((it for it in scope if it.is_trace and scope[it].kinds), key=_position)
    return {it: _plain(scope[it]) for it in found}


def without_traces(scope: Scope) -> dict[Variable, Value]:
    return {variable: it for variable, it in scope.items() if not variable.is_trace}


def derivation(scope: Scope) -> Expression:
    """The list that `statement_ids` reads."""
    return list_of(*(it.carrier for it in traces(scope).values()))


def statement_ids(derivation: Iterable[int | str | None]) -> list[int | str]:
    """Those of a route stay numerals, since most come many times."""
    ids: list[int | str] = []
    for part in derivation:
        if type(part) is str:
            ids += part.split()
        elif part is not None:
            ids.append(part)
    return ids


def as_one(scope: Scope) -> Expression:
    """One trace with the statements of all."""
    parts = (coalesce(plus(it.text, " "), "") for it in traces(scope).values())
    return plus(expression(""), *parts)


def of_the_best(
    solutions: Solutions, aggregated: Callable[[Expression], Expression], *, optional: bool = False
) -> dict[Variable, Value]:
    """The traces of a group's strongest row, and among equals of that with the fewest statements.

    `aggregated` gives a column to an aggregate.
    """
    if not (found := traces(solutions.scope)):
        return {}
    rank = [solutions.degree] if solutions.degrees else []
    if lengths := [_length(it) for it in found.values() if it.optional or Kind.STRING in it.kinds]:
        rank.append(infix(0, "-", plus(*lengths)))
    best = aggregated(call("max", list_of(*rank, *(it.carrier for it in found.values()))))
    return {
        variable: replace(it, carrier=item(best, index), optional=optional or it.optional)
        for index, (variable, it) in enumerate(found.items(), start=len(rank))
    }


def _length(value: Value) -> Expression:
    if Kind.INTEGER in value.kinds:
        return case((value.bound, 1), default=0)
    steps = call("size", call("split", value.carrier, " "))
    return case((infix(value.carrier, "<>", ""), steps), default=0)


def _plain(value: Value) -> Value:
    """One that has passed through Python comes back as a record."""
    return value if isinstance(value, Native) else native(Kind.STRING, value.text)


def _position(variable: Variable) -> list[int]:
    return [int(it) for it in variable.name.split(".")[2:]]
