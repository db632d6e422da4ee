"""Lets a spatial join put what it has already lowered back into the pattern around it."""

from collections.abc import Callable
from dataclasses import dataclass

from fst_neo4j.compiler.algebra.operators import Operator, Unary
from fst_neo4j.compiler.lowering.core.solutions import Solutions


@dataclass(frozen=True, slots=True)
class Evaluated(Unary):
    """An operand that is already in the block's rows."""

    solutions: Callable[[], Solutions]


def evaluated(operand: Operator, solutions: Solutions) -> Operator:
    return Evaluated(operand, lambda: solutions)
