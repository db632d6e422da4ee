"""Which variables are already bound when lowering comes to an operator.

Cypher evaluates a clause once for each incoming row, so a pattern can start from what that row
holds. This follows the same flow on the algebra. An error in it may cost speed, never an answer.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import certain, in_scope, map_children
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import Materialize
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.model.degrees import SMALLEST
from fst_neo4j.model.terms import Term


@dataclass(frozen=True)
class Inflow:
    """What an operator gets from those around it."""

    info: QueryInfo
    graph: GraphSet
    threshold: float
    bindings: frozenset[Variable] = frozenset()
    substituted: frozenset[Variable] = frozenset()
    """Inside EXISTS or LATERAL, the variables that the outer solution binds."""
    offered: frozenset[Variable] = frozenset()
    """All that it may bind. Answers do depend on this holding them all."""

    @property
    def known(self) -> frozenset[Variable]:
        return self.bindings | self.substituted

    def also_binding(self, variables: Iterable[Variable]) -> "Inflow":
        return replace(self, bindings=self.bindings.union(variables))

    def starting_from(self, left: Operator) -> "Inflow":
        """For the right side of OPTIONAL or MINUS, which must not see bindings from further out."""
        return replace(self, bindings=surely_bound(left))

    def after(self, *operands: Operator) -> "Inflow":
        """For an EXISTS or LATERAL that is evaluated for each solution of these operands."""
        outer = self.substituted.union(*map(surely_bound, operands))
        offered = self.offered.union(*map(in_scope, operands))
        return replace(self, bindings=outer, substituted=outer, offered=offered)


def surely_bound(operator: Operator) -> frozenset[Variable]:
    """`certain`, and also the variables that BIND gives a constant or another of these."""
    match operator:
        case ops.Extend(operand, variable, expression):
            bound = surely_bound(operand)
            return (
                bound | {variable} if isinstance(expression, Term) or expression in bound else bound
            )
        case ops.Join(operands):
            return frozenset().union(*map(surely_bound, operands))
        case ops.Lateral(left, right):
            return surely_bound(left) | surely_bound(right)
        case ops.Filter(first) | ops.LeftJoin(first) | ops.Minus(first):
            return surely_bound(first)
    return frozenset(certain(operator))


def map_operands(
    operator: Operator,
    inflow: Inflow,
    change: Callable[[Operator, Inflow], Operator],
    change_other: Callable[[Any, Inflow], Any],
) -> Operator:
    """Changes each operand, given its own inflow, and each other part, such as an expression.

    It is for any operator but a `Filter`, an `Extend` and a `LeftJoin`.
    """
    match operator:
        case ops.Join(operands):
            changed = []
            for operand in operands:
                changed.append(change(operand, inflow))
                inflow = inflow.also_binding(surely_bound(operand))
            return ops.Join(tuple(changed))
        case ops.Union(operands):
            return ops.Union(tuple(change(it, inflow) for it in operands))
        case ops.Lateral(left, right):
            inside = inflow.after(left).also_binding(inflow.bindings)
            return ops.Lateral(change(left, inflow), change(right, inside))
        case ops.Minus(left, right):
            right = change(right, inflow.starting_from(left))
            return replace(operator, left=change(left, inflow), right=right)
        case ops.Quantify(operand, _, _, condition):
            inside = _inside(operator, inflow)
            # The filters of the condition see the operand's variables too, so they are no `Filter`.
            after = inside.starting_from(operand)
            if isinstance(condition, ops.Filter):
                tests = change_other(condition.condition, inside.after(operand, condition.operand))
                condition = ops.Filter(change(condition.operand, after), tests)
            else:
                condition = change(condition, after)
            return replace(operator, operand=change(operand, inside), condition=condition)
        case ops.Unary(operand):
            inside, after = _inside(operator, inflow), inflow.after(operand)
            return map_children(
                operator,
                lambda it: change(it, inside) if it is operand else change_other(it, after),
            )
    return operator


def _inside(operator: ops.Unary, inflow: Inflow) -> Inflow:
    match operator:
        case ops.Project(_, kept):
            bindings, substituted, offered = (
                it.intersection(kept)
                for it in (inflow.bindings, inflow.substituted, inflow.offered)
            )
            return replace(inflow, bindings=bindings, substituted=substituted, offered=offered)
        case ops.Group(_, keys):
            return replace(inflow, bindings=inflow.bindings.intersection(keys))
        case ops.Quantify(_, keys):
            return replace(inflow, bindings=inflow.bindings.intersection(keys), threshold=SMALLEST)
        case ops.Slice() | Materialize():
            return replace(inflow, bindings=frozenset())
        case ops.InGraph(_, graph):
            return replace(inflow, graph=inflow.info.dataset.under(graph))
    return inflow
