"""The degrees that a row's degree is made of, and how the query's logic combines them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fst_neo4j.algorithms import t_norms
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, expression, extreme, infix, plus, times
from fst_neo4j.compiler.cypher.tree import Expression, Parameter

T_NORMS: dict[Logic, t_norms.TNorm] = {
    Logic.MINIMUM: min,
    Logic.PRODUCT: t_norms.product,
    Logic.LUKASIEWICZ: t_norms.lukasiewicz,
    Logic.PROBABILITY: min,  # Its rows have no degree before the last step.
}


@dataclass(frozen=True)
class Factors:
    """`Context.factors` makes them. With none, the degree is 1."""

    parts: tuple[Expression, ...] = ()
    logic: Logic = Logic.MINIMUM
    least: float = 1.0
    """No row has a lower degree."""

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __add__(self, other: "Factors") -> "Factors":
        if not (self and other):
            return self or other
        least = T_NORMS[self.logic](self.least, other.least)
        return Factors(self.parts + other.parts, self.logic, least)

    def held_in(self, column: Expression) -> "Factors":
        """Once that has their `combined` degree, or the highest of several rows."""
        return replace(self, parts=(column,)) if self else self

    @property
    def combined(self) -> Expression:
        """Not rounded, or the answer would depend on the order of the joins."""
        return _combined(self.logic, self.parts) if self else expression(1.0)

    @property
    def degree(self) -> Expression:
        if not (self and self.logic.fades):
            return self.combined
        # With a number of places, Neo4j's `round` takes many times as long.
        units = plus(times(self.combined, t_norms.SCALE), t_norms.NUDGE)
        return infix(call("round", units), "/", t_norms.SCALE)

    def reach(self, threshold: float) -> Expression:
        """The last part stands alone, so that the test can belong to the MATCH which finds it."""
        *others, last = self.parts
        needed: Expression = Parameter("threshold", t_norms.lowest_reaching(threshold))
        if others and self.logic is Logic.PRODUCT:
            needed = infix(needed, "/", _combined(self.logic, others))
        elif others:
            needed = infix(plus(needed, 1.0), "-", _combined(self.logic, others))
        return infix(last, ">=", needed)


def _combined(logic: Logic, parts: Sequence[Expression]) -> Expression:
    if len(parts) == 1 or not logic.fades:
        return extreme("<", list(parts))
    if logic is Logic.PRODUCT:
        return tree.Infix("*", tuple(parts))
    # It may be negative, in a row that the threshold has yet to drop.
    return infix(plus(*parts), "-", float(len(parts) - 1))
