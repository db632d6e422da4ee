"""Sorts after DISTINCT where the keys allow it, so that fewer rows are sorted, and only once."""

from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import calls, mentioned, rewrite
from fst_neo4j.compiler.algebra.expressions import DEGREE
from fst_neo4j.compiler.query_info import QueryInfo


def sort_last(pattern: ops.Operator, _: QueryInfo) -> ops.Operator:
    return rewrite(pattern, _swapped)


def _swapped(node: Any) -> Any:
    match node:
        case ops.Distinct(ops.Project(ops.OrderBy(operand, keys), variables)):
            if set(mentioned(keys)) <= set(variables) and not calls(keys, {DEGREE.function}):
                return ops.OrderBy(ops.Distinct(ops.Project(operand, variables)), keys)
    return node
