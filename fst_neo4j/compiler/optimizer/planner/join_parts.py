"""Takes a join apart, guesses which part is the smallest, and puts the parts in order."""

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, walk
from fst_neo4j.compiler.algebra.expressions import Parameter, Variable
from fst_neo4j.compiler.algebra.operators import Operator, Triple
from fst_neo4j.compiler.algebra.physical import Located
from fst_neo4j.model.terms import IRI


def parts_of(pattern: Operator) -> list[Operator]:
    """The operands of a join, each triple apart."""
    if isinstance(pattern, ops.Basic):
        return [ops.Basic((triple,)) for triple in pattern.triples]
    if isinstance(pattern, ops.Join):
        return [part for operand in pattern.operands for part in parts_of(operand)]
    return [pattern]


def split(parts: list[Operator], variables: set[Variable]) -> tuple[list[Operator], list[Operator]]:
    """The parts that shared variables link to these variables, and the others."""
    while True:
        linked = [it for it in parts if variables.intersection(in_scope(it))]
        reached = variables.union(*map(in_scope, linked))
        if reached == variables:
            return linked, [it for it in parts if it not in linked]
        variables = reached


def outwards(parts: list[Operator], bound: set[Variable]) -> Operator:
    """Their join, in an order in which each can start from those before it."""
    waiting, ordered = list(parts), []
    while waiting:
        ordered.append(next((it for it in waiting if bound.intersection(in_scope(it))), waiting[0]))
        waiting.remove(ordered[-1])
        bound = bound.union(in_scope(ordered[-1]))
    return ops.join(*ordered)


def selectivity(parts: list[Operator]) -> int:
    """A guess: 2 if they name one thing, 1 if a class of things, and else 0."""
    return max(map(_selectivity, walk(tuple(parts))), default=0)


def _selectivity(part: object) -> int:
    match part:
        case Triple(Variable(), _, Variable()) | Located(Variable()):
            return 0
        case Triple(Variable(), _, IRI() | Parameter()):
            return 1
    return 2 if isinstance(part, Triple | Located) else 0
