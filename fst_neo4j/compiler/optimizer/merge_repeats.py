"""Under GROUP BY, a triple's statements are merged by aggregation.

Elsewhere each statement looks for a better one of the same triple. That keeps rows streaming, but
costs an expansion for every row, and a grouping reads all its rows anyway.
"""

from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import (
    VOLATILE_FUNCTIONS,
    calls,
    contains,
    in_scope,
)
from fst_neo4j.compiler.algebra.expressions import DEGREE, Aggregate, Variable
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.model.terms import IRI


def merge_repeats(pattern: ops.Operator, info: QueryInfo) -> ops.Operator:
    if not contains(pattern, ops.Group):
        return pattern
    return info.dataset.rewrite(
        pattern, lambda node, graph: _merging(graph, node) if isinstance(node, ops.Group) else node
    )


def _merging(graph: GraphSet, group: ops.Group) -> ops.Group:
    """An equal grouping: no two solutions of a basic pattern are equal, so DISTINCT is safe."""
    filtered = group.operand if isinstance(group.operand, ops.Filter) else None
    basic = filtered.operand if filtered else group.operand
    if not isinstance(basic, ops.Basic) or calls(group, {*VOLATILE_FUNCTIONS, DEGREE.function}):
        return group
    if not all(map(_is_plain, basic.triples)) or not any(
        _searches(graph, it) for it in basic.triples
    ):
        return group
    repeating = ops.Basic(tuple(replace(it, may_repeat=True) for it in basic.triples))
    operand = replace(filtered, operand=repeating) if filtered else repeating

    # Where one variable tells the members of a group apart, counting its values is enough.
    free = [it for it in in_scope(basic) if it not in group.keys]
    if len(free) == 1 and all(_counts_rows(it, basic) for _, it in group.aggregates):
        count = Aggregate("COUNT", free[0], distinct=True)
        return ops.Group(operand, group.keys, tuple((name, count) for name, _ in group.aggregates))
    return replace(group, operand=ops.Distinct(operand))


def _is_plain(triple: ops.Triple) -> bool:
    """Whether its variables say which triple matched, and nothing of the statement."""
    is_named = isinstance(triple.predicate, IRI | Variable)
    return is_named and not (triple.per_statement or triple.degree or triple.statement)


def _searches(graph: GraphSet, triple: ops.Triple) -> bool:
    predicates = [triple.predicate] if isinstance(triple.predicate, IRI) else graph.predicates
    profile = graph.profile(predicates)
    return bool(profile and profile.repeats) and not triple.may_repeat


def _counts_rows(aggregate: Aggregate, basic: ops.Basic) -> bool:
    if aggregate.function != "COUNT" or aggregate.distinct:
        return False
    return aggregate.argument is None or aggregate.argument in in_scope(basic)
