"""`geo:sfWithin` and its kin match the stored triples, and the pairs that the relation holds for.

This spells that out as a union. Right answers depend on it, so it is never left out.
"""

from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable
from fst_neo4j.compiler.algebra.operators import Basic, Operator, Triple
from fst_neo4j.compiler.algebra.physical import Located
from fst_neo4j.compiler.optimizer.join_parts import outwards, parts_of, selectivity, split
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.functions.space.relations import GEOMETRY_OF, RELATIONS
from fst_neo4j.geometry.topology import Implies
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
    before, after = _around(related, parts_of(Basic(tuple(others))))
    first, last = ops.join(*before), outwards(after, set(mentioned(related)))
    return ops.join(_expanded(first, graph), _pairs(graph, related), _expanded(last, graph))


def _around(related: Triple, parts: list[Operator]) -> tuple[list[Operator], list[Operator]]:
    """What to match before the relation, and what after: the index must have an end to seek."""
    relation = RELATIONS.get(related.relation or "")
    if relation is None or relation.implies is Implies.NOTHING:
        return parts, []
    ends = (related.subject, related.object)
    of_subject, of_object = (split(parts, set(mentioned(end))) for end in ends)
    if selectivity(of_subject[0]) == selectivity(of_object[0]) == 2:
        return parts, []
    narrowest = max((of_subject, of_object), key=lambda it: selectivity(it[0]))
    if selectivity(narrowest[0]) == 2:
        return narrowest
    containers = {Implies.FIRST_IN_SECOND: of_object, Implies.SECOND_IN_FIRST: of_subject}
    return containers.get(relation.implies, ([], parts))


def _pairs(graph: GraphSet, related: Triple) -> Operator:
    assert related.relation
    stored = Basic((replace(related, relation=None),))
    parts: list[Operator] = []
    arguments: list[Expression] = []
    for end, holder in (
        (related.subject, Variable(".first")),
        (related.object, Variable(".second")),
    ):
        if isinstance(end, Literal):
            arguments.append(end)
        elif related.relation in RELATIONS:
            parts.append(Located(end, holder))
            arguments.append(Call(GEOMETRY_OF, (holder,)))
        elif predicates := graph.time_predicates:
            parts.append(Basic((Triple(end, predicates, holder, may_repeat=True),)))
            arguments.append(holder)
        else:
            return stored
    pairs: Operator = ops.Filter(ops.join(*parts), Call(related.relation, tuple(arguments)))
    if related.predicate in graph.predicates:
        pairs = ops.Union((stored, pairs))
    return ops.Distinct(ops.Project(pairs, tuple(mentioned(related))))
