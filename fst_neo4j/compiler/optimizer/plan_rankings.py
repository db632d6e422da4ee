"""Finds a LATERAL that ranks the same solutions anew for each left row, as "the three nearest
towns" does. Those solutions are then matched only once.
"""

from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import (
    VOLATILE_FUNCTIONS,
    calls,
    in_scope,
    mentioned,
    rewrite,
    walk,
)
from fst_neo4j.compiler.algebra.expressions import Call, Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import Candidates, Materialize, RankingJoin
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.functions.space.relations import DISTANCES
from fst_neo4j.model.terms import IRI

_MOST_KEPT = 100
"""Neo4j counts the memory of the whole list once for each row that a sort keeps."""


def plan_rankings(pattern: Operator, _: QueryInfo) -> Operator:
    return rewrite(pattern, _planned)


def _planned(node: Any) -> Any:
    if not isinstance(node, ops.Lateral) or calls(node.right, VOLATILE_FUNCTIONS):
        return node
    right, graph = node.right, None
    if isinstance(right, ops.InGraph) and isinstance(right.graph, IRI):
        graph, right = right.graph, right.operand
    is_materialized = isinstance(right, Materialize)
    match right.operand if isinstance(right, Materialize) else right:
        case ops.Slice(ops.Project(ops.OrderBy() as order, variables), offset, int(limit)) if (
            offset + limit <= _MOST_KEPT
        ):
            injected = set(in_scope(node.left)).intersection(variables)
        case _:
            return node

    above: list[ops.Unary] = [order]
    while injected.intersection(mentioned(operand := above[-1].operand)):
        if not isinstance(operand, ops.Extend):
            return node
        above.append(operand)
    distances = (it for it in walk(order) if isinstance(it, Call) and it.function in DISTANCES)
    ends = (end for it in distances for end in it.arguments[:2])
    measured = tuple(dict.fromkeys(it for it in ends if isinstance(it, Variable)))

    right = Candidates(operand)
    for operator in reversed(above):
        right = replace(operator, operand=right)
    right = ops.Slice(ops.Project(right, variables), offset, limit)
    joined = RankingJoin(node.left, ops.InGraph(right, graph) if graph else right, graph, measured)
    return Materialize(joined) if is_materialized else joined
