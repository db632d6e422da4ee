"""Orders the operands of a join. Neo4j reorders neighbouring MATCHes, but never a subquery."""

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import contains, in_scope, mentioned, rewrite, walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.query_info import QueryInfo


def order_joins(pattern: Operator, _: QueryInfo) -> Operator:
    return rewrite(pattern, lambda node: _ordered(node) if isinstance(node, ops.Join) else node)


def _ordered(join: ops.Join) -> Operator:
    triples = [it for part in join.operands if isinstance(part, ops.Basic) for it in part.triples]
    others = [part for part in join.operands if not isinstance(part, ops.Basic)]
    waiting: list[Operator] = sorted([*_connected(triples), *others], key=_start_rank)
    ordered: list[Operator] = []
    bound: set[Variable] = set()
    while waiting:
        # What cannot start from a bound variable would be evaluated again for every row.
        linked = (it for it in waiting if _start_rank(it) == 0 or bound.intersection(in_scope(it)))
        ordered.append(next(linked, waiting[0]))
        waiting.remove(ordered[-1])
        bound.update(in_scope(ordered[-1]))
    return ops.join(*ordered)


def _connected(triples: list[ops.Triple]) -> list[ops.Basic]:
    groups: list[list[ops.Triple]] = []
    for triple in triples:
        variables = set(mentioned(triple))
        linked = [group for group in groups if variables.intersection(mentioned(tuple(group)))]
        groups = [group for group in groups if group not in linked]
        groups.append([*(it for group in linked for it in group), triple])
    return [ops.Basic(tuple(group)) for group in groups]


def _start_rank(operand: Operator) -> int:
    """Low for what is best evaluated first."""
    if isinstance(operand, ops.Slice) or (
        isinstance(operand, ops.Values) and len(operand.rows) <= 1
    ):
        return 0
    # The right side of a LATERAL is seldom able to start from what another operand has bound.
    if isinstance(operand, ops.Values | ops.Project | ops.Distinct) or contains(
        operand, ops.Lateral
    ):
        return 1
    has_constant_end = any(
        not (isinstance(it.subject, Variable) and isinstance(it.object, Variable))
        for it in walk(operand)
        if isinstance(it, ops.Triple | ops.Path)
    )
    return (2 if has_constant_end else 4) + (not isinstance(operand, ops.Basic))
