"""Operators that lowering makes for itself. Their `operand` says which variables they bind."""

from collections.abc import Callable
from dataclasses import dataclass

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Basic, Operator, Slot, Triple
from fst_neo4j.compiler.lowering.core.solutions import Solutions


@dataclass(frozen=True, slots=True)
class Evaluated:
    """An operand that is already in the block's rows."""

    operand: Operator
    solutions: Callable[[], Solutions]


@dataclass(frozen=True, slots=True)
class Located:
    """`owner` is a vertex with a place, a geometry or a feature, and `holder` has its place."""

    owner: Slot
    holder: Variable

    @property
    def operand(self) -> Operator:
        return Basic((Triple(self.owner, self.holder, self.holder),))


def evaluated(operand: Operator, solutions: Solutions) -> Operator:
    return Evaluated(operand, lambda: solutions)  # type: ignore[return-value]
