"""Operators that lowering makes for itself. Their `operand` says which variables they bind."""

from collections.abc import Callable
from dataclasses import dataclass

from fst_neo4j.algebra.expressions import Variable
from fst_neo4j.algebra.operators import Basic, Operator, Slot, Triple
from fst_neo4j.lowering.solutions import Solutions


@dataclass(frozen=True, slots=True)
class Given:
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


def given(operand: Operator, solutions: Solutions) -> Operator:
    return Given(operand, lambda: solutions)  # type: ignore[return-value]
