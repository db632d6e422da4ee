"""Drops a DISTINCT whose rows hold all the keys of their groups, and so differ already."""

from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import rewrite
from fst_neo4j.compiler.query_info import QueryInfo


def drop_distinct(pattern: ops.Operator, _: QueryInfo) -> ops.Operator:
    return rewrite(pattern, _dropped)


def _dropped(node: Any) -> Any:
    match node:
        case ops.Distinct(ops.Project(operand, variables) as projection):
            while isinstance(operand, ops.Extend | ops.Filter):
                operand = operand.operand
            if isinstance(operand, ops.Group | ops.Quantify) and set(operand.keys) <= set(
                variables
            ):
                return projection
    return node
