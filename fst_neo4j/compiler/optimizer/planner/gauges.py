"""Tells when other arguments make a generic plan's estimates so wrong that it should not serve."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import contains, walk
from fst_neo4j.compiler.algebra.expressions import Expression, LateBound, Parameter, conjuncts
from fst_neo4j.compiler.optimizer.planner.cardinalities import estimate
from fst_neo4j.compiler.optimizer.planner.estimates import Column, Estimate
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.selectivities import selectivity
from fst_neo4j.compiler.optimizer.planner.triple_estimates import statements_of
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.model.terms import Term

Gauge: TypeAlias = Callable[[tuple[Term, ...]], float]
"""For some arguments, the rows that one part of the query is expected to keep."""

_ALIKE_WITHIN = 10


def gauges(info: QueryInfo) -> list[Gauge]:
    found: list[Gauge] = []
    leaves = (it for it in walk(info.query.pattern) if isinstance(it, ops.Triple | ops.Path))
    has_an_order = len(list(leaves)) > 1

    def note(node: Any, graph: GraphSet) -> Any:
        inflow = Inflow(info, graph, info.threshold)
        match node:
            case ops.Triple(subject, predicate, object_) if has_an_order:
                held = statements_of(predicate, inflow)
                for end, column in ((subject, held.subjects), (object_, held.objects)):
                    if isinstance(end, Parameter):
                        found.append(partial(_matching, held.total, column, end.number))
            case ops.Filter(_, condition) | ops.LeftJoin(_, _, condition) if condition and contains(
                condition, LateBound
            ):
                tested = (
                    node.operand
                    if isinstance(node, ops.Filter)
                    else ops.Join((node.left, node.right))
                )
                rows = estimate(tested, inflow)
                late = [it for it in conjuncts(condition) if isinstance(it, LateBound)]
                for variables in dict.fromkeys(it.variables for it in late):
                    alike = [it for it in late if it.variables == variables]
                    found.append(partial(_passing, alike, rows, info))
        return node

    info.dataset.rewrite(info.query.pattern, note)
    return found


def deviations(first: Sequence[float], others: Sequence[float]) -> tuple[int, ...]:
    """By how many orders of magnitude the readings differ from the first ones."""
    pairs = zip(first, others, strict=True)
    return tuple(int(math.log(max(b, 1) / max(a, 1), _ALIKE_WITHIN)) for a, b in pairs)


def _matching(total: float, column: Column, number: int, arguments: tuple[Term, ...]) -> float:
    # An IRI that is an argument is its own key.
    return total * column.share_of(str(arguments[number]))


def _passing(
    conditions: Sequence[Expression], rows: Estimate, info: QueryInfo, arguments: tuple[Term, ...]
) -> float:
    return rows.rows * selectivity(conditions, rows.columns, replace(info, arguments=arguments))
