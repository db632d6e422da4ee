"""Cuts a long basic pattern into parts, the most selective first.

Neo4j orders only a few neighbouring MATCHes at a time, so among more, the order in which they are
written counts.
"""

from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import mentioned, rewrite, walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.size_limits import MATCHES_PLANNED_TOGETHER
from fst_neo4j.compiler.query_info import QueryInfo


def split_patterns(pattern: ops.Operator, _: QueryInfo) -> ops.Operator:
    conditions = tuple(it.condition for it in walk(pattern) if isinstance(it, ops.Filter))
    tested = set(mentioned(conditions))

    def split(node: Any) -> Any:
        if not isinstance(node, ops.Basic) or len(node.triples) <= MATCHES_PLANNED_TOGETHER:
            return node
        triples, size = _ordered(node.triples, tested), MATCHES_PLANNED_TOGETHER
        starts = range(0, len(triples), size)
        return ops.Join(tuple(ops.Basic(tuple(triples[it : it + size])) for it in starts))

    return rewrite(pattern, split)


def _ordered(triples: tuple[ops.Triple, ...], tested: set[Variable]) -> list[ops.Triple]:
    waiting = [(triple, set(mentioned(triple))) for triple in triples]
    ordered: list[ops.Triple] = []
    bound: set[Variable] = set()

    def cost(index: int) -> tuple[bool, int, bool]:
        triple, variables = waiting[index]
        ends = (triple.subject, triple.object)
        free_ends = sum(isinstance(it, Variable) and it not in bound for it in ends)
        return bound.isdisjoint(variables), free_ends, tested.isdisjoint(variables - bound)

    while waiting:
        triple, variables = waiting.pop(min(range(len(waiting)), key=cost))
        ordered.append(triple)
        bound |= variables
    return ordered
