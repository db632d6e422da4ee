"""Notes on variables that nothing binds where they are used."""

import difflib
from collections.abc import Iterator

from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.injection import unprojected
from fst_neo4j.compiler.algebra.operators import (
    Extend,
    Group,
    InGraph,
    Operator,
    Path,
    Triple,
    Unnest,
    Values,
)
from fst_neo4j.engine.notes.note_text import MOST_NAMES


def hidden_from_lateral(pattern: Operator) -> Iterator[str]:
    for variable in unprojected(pattern)[:MOST_NAMES]:
        yield (
            f"Inside LATERAL, a sub-select uses {variable} without selecting it, so there it is "
            f"another variable. To use that of the left side, add {variable} to its SELECT."
        )


def unbound_variables(parts: list[object]) -> Iterator[str]:
    """SPARQL allows them, so a misspelt one gives an empty column, or a FILTER that drops all."""
    bound: set[Variable] = set()
    for part in parts:
        match part:
            case Triple() | Path() | Values():
                bound.update(mentioned(part))
            case Extend(_, target) | Unnest(_, target) | InGraph(_, target):
                bound.update(mentioned(target))
            case Group(_, _, aggregates):
                bound.update(variable for variable, _ in aggregates)
    unbound = dict.fromkeys(it for it in parts if isinstance(it, Variable) and it not in bound)
    names = sorted(it.name for it in bound if it.name.isidentifier())
    for variable in list(unbound)[:MOST_NAMES]:
        close = difflib.get_close_matches(variable.name[:200], names, n=1)
        yield f"Nothing gives {variable} a value." + (
            f" Did you mean ?{close[0]}?" if close else ""
        )
