"""`geo:sfWithin` and its kin match the stored triples, and the pairs that the relation holds for.

This spells that out as a union. Right answers depend on it, so it is never left out.
"""

from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable, trace
from fst_neo4j.compiler.algebra.operators import Basic, Operator, Triple
from fst_neo4j.compiler.algebra.physical import Located
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.functions.space.relations import GEOMETRY_OF, RELATIONS
from fst_neo4j.model.terms import Literal


def expand_relations(pattern: Operator, info: QueryInfo) -> Operator:
    if not any(isinstance(it, Triple) and it.relation for it in walk(pattern)):
        return pattern
    return info.dataset.rewrite(pattern, _expanded)


def _expanded(node: Any, graph: GraphSet) -> Any:
    related = (
        next((it for it in node.triples if it.relation), None) if isinstance(node, Basic) else None
    )
    if related is None:
        return node
    others = list(node.triples)
    others.remove(related)
    return ops.join(_expanded(Basic(tuple(others)), graph), _pairs(graph, related))


def _pairs(graph: GraphSet, related: Triple) -> Operator:
    assert related.relation
    stored = Basic((replace(related, relation=None),))
    parts: list[Operator] = []
    arguments: list[Expression] = []
    ends = (related.subject, Variable(".first")), (related.object, Variable(".second"))
    for number, (end, holder) in enumerate(ends):
        within = related.statement
        cited = trace(number, within) if within and within.is_trace else None
        if isinstance(end, Literal):
            arguments.append(end)
        elif related.relation in RELATIONS:
            parts.append(Located(end, holder, cited))
            arguments.append(Call(GEOMETRY_OF, (holder,)))
        elif predicates := graph.time_predicates:
            parts.append(
                Basic((Triple(end, predicates, holder, may_repeat=True, statement=cited),))
            )
            arguments.append(holder)
        else:
            return stored
    pairs: Operator = ops.Filter(ops.join(*parts), Call(related.relation, tuple(arguments)))
    if related.predicate in graph.predicates:
        pairs = ops.Union((stored, pairs))
    return ops.Distinct(ops.Project(pairs, tuple(mentioned(related))))
