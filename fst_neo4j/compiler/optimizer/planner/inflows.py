"""What is already known when lowering comes to an operator.

Cypher evaluates a clause once for each incoming row, so a pattern can start from what that row
holds. This follows the same flow on the algebra.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import certain, in_scope
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import Materialize, Sought, Widening
from fst_neo4j.compiler.optimizer.planner.estimates import Column, Estimate
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.model.degrees import SMALLEST
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.schema.statistics import Histogram

_READING_ALL = (ops.Group, ops.Quantify, ops.OrderBy, Materialize)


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
    columns: Mapping[Variable, Column] = field(default_factory=dict)
    """Those of the incoming rows."""
    wanted: float = math.inf
    """How many of its solutions will be read."""
    memo: dict[Any, Any] = field(default_factory=dict)
    """One query's inflows share it, so that no part is estimated or planned twice."""

    @staticmethod
    def of(info: QueryInfo) -> "Inflow":
        return Inflow(info, info.dataset.default, info.threshold)

    @property
    def known(self) -> frozenset[Variable]:
        return self.bindings | self.substituted

    @property
    def setting(self) -> tuple[object, ...]:
        """What an estimate depends on."""
        graphs = self.graph.ids, self.graph.in_turn
        return graphs, self.threshold, self.substituted

    def row(self) -> Estimate:
        """One incoming row, as far as it narrows the operator's solutions."""
        return Estimate(1, {it: self.columns[it] for it in self.bindings if it in self.columns})

    def share_read(self, rows: Estimate) -> float:
        """How much of these solutions a LIMIT or an EXISTS leaves to find."""
        return min(1.0, max(self.wanted, 1) / rows.rows)

    def also_binding(self, variables: Iterable[Variable], rows: Estimate) -> "Inflow":
        bindings = self.bindings.union(variables)
        return replace(self, bindings=bindings, columns={**self.columns, **rows.columns})

    def starting_from(self, left: Operator, rows: Estimate) -> "Inflow":
        """For the right side of OPTIONAL or MINUS, which must not see bindings from further out."""
        alone = replace(self, bindings=frozenset(), wanted=math.inf)
        return alone.also_binding(self.surely_bound(left), rows)

    def after(self, operand: Operator, rows: Estimate) -> "Inflow":
        """For an EXISTS or LATERAL that is evaluated for each solution of the operand."""
        outer = self.substituted | self.surely_bound(operand)
        offered, columns = self.offered.union(in_scope(operand)), {**self.columns, **rows.columns}
        return replace(self, bindings=outer, substituted=outer, offered=offered, columns=columns)

    def for_circles(self, widening: Widening) -> "Inflow":
        """For its `near`. The second circle stands for all."""
        radius, usual = widening.radius, widening.radii[:2][-1]
        columns = {**self.columns, radius: Column(1, Histogram.of([usual]))}
        return replace(self, substituted=self.substituted | {radius}, columns=columns)

    def inside(self, operator: ops.Unary) -> "Inflow":
        """For its operand."""
        inflow = replace(self, wanted=math.inf) if isinstance(operator, _READING_ALL) else self
        match operator:
            case ops.Project(_, kept):
                bindings, substituted, offered = (
                    it.intersection(kept) for it in (self.bindings, self.substituted, self.offered)
                )
                return replace(self, bindings=bindings, substituted=substituted, offered=offered)
            case ops.Group(_, keys):
                return replace(inflow, bindings=self.bindings.intersection(keys))
            case ops.Quantify(_, keys):
                return replace(
                    inflow, bindings=self.bindings.intersection(keys), threshold=SMALLEST
                )
            case ops.Slice(_, offset, limit):
                wanted = math.inf if limit is None else offset + limit
                return replace(self, bindings=frozenset(), wanted=wanted)
            case Materialize():
                return replace(inflow, bindings=frozenset())
            case ops.InGraph(_, graph):
                return replace(self, graph=self.info.dataset.under(graph))
        return inflow

    def surely_bound(self, operator: Operator) -> frozenset[Variable]:
        """`certain`, and what the profiles or a BIND of a constant add. Answers depend on it."""
        match operator:
            case ops.Basic(triples):
                extents = (it for triple in triples for it in self._sure_extents(triple))
                return frozenset({*certain(operator), *extents})
            case ops.Extend(operand, variable, expression):
                bound = self.surely_bound(operand)
                is_sure = isinstance(expression, Term) or expression in bound
                return bound | {variable} if is_sure else bound
            case ops.Join(operands):
                return frozenset().union(*map(self.surely_bound, operands))
            case ops.Lateral(left, right):
                return self.surely_bound(left) | self.surely_bound(right)
            case ops.Filter(first) | ops.LeftJoin(first) | ops.Minus(first) | Sought(first):
                return self.surely_bound(first)
            case ops.InGraph(operand, IRI()):
                return self.inside(operator).surely_bound(operand)
        return frozenset(certain(operator))

    def _sure_extents(self, triple: ops.Triple) -> list[Variable]:
        if not (triple.per_statement and isinstance(triple.predicate, IRI)):
            return []
        if not (profile := self.graph.profile([triple.predicate])):
            return []
        extents = (triple.place, profile.unplaced), (triple.time, profile.untimed)
        return [it for it, may_lack in extents if isinstance(it, Variable) and not may_lack]
