"""Notes on variables that nothing binds where they are used. SPARQL allows them."""

import difflib
from collections.abc import Iterator

from fst_neo4j.compiler.algebra.analysis import mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.injection import unprojected
from fst_neo4j.compiler.algebra.operators import (
    Extend,
    Filter,
    Group,
    InGraph,
    Operator,
    Path,
    Triple,
    Unnest,
    Values,
)
from fst_neo4j.compiler.algebra.physical import TripleParts
from fst_neo4j.compiler.algebra.scoping import strays
from fst_neo4j.engine.notes.note_text import MOST_NAMES


def unbound_variables(pattern: Operator) -> Iterator[str]:
    parts = list(walk(pattern))
    bound: set[Variable] = set()
    for part in parts:
        match part:
            case Triple() | Path() | TripleParts() | Values():
                bound.update(mentioned(part))
            case Extend(_, target) | Unnest(_, target) | InGraph(_, target):
                bound.update(mentioned(target))
            case Group(_, _, aggregates):
                bound.update(variable for variable, _ in aggregates)
    yield from _misspelt(parts, bound)
    yield from _out_of_scope(pattern, bound)
    for variable in unprojected(pattern)[:MOST_NAMES]:
        yield (
            f"Inside LATERAL, a sub-select uses {variable} without selecting it, so there it is "
            f"another variable. To use that of the left side, add {variable} to its SELECT."
        )


def _misspelt(parts: list[object], bound: set[Variable]) -> Iterator[str]:
    """Such a variable gives an empty column, or a FILTER that drops all."""
    unbound = dict.fromkeys(it for it in parts if isinstance(it, Variable) and it not in bound)
    names = sorted(it.name for it in bound if it.name.isidentifier())
    for variable in [it for it in unbound if not it.hidden][:MOST_NAMES]:
        close = difflib.get_close_matches(variable.name[:200], names, n=1)
        yield f"Nothing gives {variable} a value." + (
            f" Did you mean ?{close[0]}?" if close else ""
        )


def _out_of_scope(pattern: Operator, bound: set[Variable]) -> Iterator[str]:
    found = {it.variable: it.operator for it in strays(pattern) if it.variable in bound}
    for variable, operator in list(found.items())[:MOST_NAMES]:
        if isinstance(operator, Filter) and isinstance(operator.operand, Group):
            yield (
                f"{variable} has no value in HAVING, which sees only the keys of GROUP BY and "
                "aggregates. Repeat the aggregate there, and not its name from SELECT."
            )
        elif not variable.hidden:
            yield (
                f"{variable} has no value in an expression that uses it, since it is bound "
                "later, outside those braces, or inside a sub-select or a grouping that does not "
                "pass it on. Move the expression to where it is bound."
            )
