"""`geo:sfWithin` and its kin: the stored triples, and the pairs that the relation holds for."""

from dataclasses import replace
from typing import Any

from fst_neo4j.algebra import operators as ops
from fst_neo4j.algebra.analysis import mentioned
from fst_neo4j.algebra.expressions import Call, Exists, Expression, Variable
from fst_neo4j.algebra.operators import Basic, Operator, Slot, Triple
from fst_neo4j.algebra.paths import AnyExcept
from fst_neo4j.emit import tree
from fst_neo4j.emit.build import all_of, is_not_null, prop
from fst_neo4j.emit.tree import Name
from fst_neo4j.functions.space.relations import RELATIONS
from fst_neo4j.geometry.relations import Implies
from fst_neo4j.lowering import triples
from fst_neo4j.lowering.blocks import Block
from fst_neo4j.lowering.context import Context
from fst_neo4j.lowering.solutions import Scope, Solutions, called, merged
from fst_neo4j.lowering.space import seeks
from fst_neo4j.lowering.space.operators import Located
from fst_neo4j.lowering.times import giving_times
from fst_neo4j.lowering.values import Value
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.values import RESOURCES
from fst_neo4j.model.vocabulary import GEO

_SERIALIZATIONS = ("asWKT", "asGML", "asGeoJSON", "asKML", "hasSerialization")
_DEFAULT_GEOMETRY = ("hasDefaultGeometry", "defaultGeometry")


def lower_basic(context: Context, basic: Basic, block: Block, hints: Scope) -> Solutions:
    related = next((it for it in basic.triples if it.relation), None)
    if related is None:
        return triples.lower_basic(context, basic, block, hints)
    others = list(basic.triples)
    others.remove(related)
    before, after = _around(related, seeks.parts_of(Basic(tuple(others))))
    pairs = _pairs(context, related)
    solutions = context.lower(
        ops.join(*before, pairs, seeks.outwards(after, set(mentioned(related)))),
        block,
        {**hints, **context.substituted},
    )
    outer = {it: context.substituted[it] for it in solutions.scope if it in context.substituted}
    return merged(block, solutions, Solutions(outer))


def _around(related: Triple, parts: list[Operator]) -> tuple[list[Operator], list[Operator]]:
    """What to match before the relation, and what after: the index must have an end to seek."""
    relation = RELATIONS.get(related.relation or "")
    if relation is None or relation.implies is Implies.NOTHING:
        return parts, []
    ends = (related.subject, related.object)
    of_subject, of_object = (seeks.split(parts, set(mentioned(end))) for end in ends)
    if seeks.selectivity(of_subject[0]) == seeks.selectivity(of_object[0]) == 2:
        return parts, []
    narrowest = max((of_subject, of_object), key=lambda it: seeks.selectivity(it[0]))
    if seeks.selectivity(narrowest[0]) == 2:
        return narrowest
    containers = {Implies.FIRST_IN_SECOND: of_object, Implies.SECOND_IN_FIRST: of_subject}
    return containers.get(relation.implies, ([], parts))


def _pairs(context: Context, related: Triple) -> Operator:
    assert related.relation
    stored = Basic((replace(related, relation=None),))
    parts: list[Any] = []
    arguments: list[Expression] = []
    for end, holder in (
        (related.subject, Variable(".first")),
        (related.object, Variable(".second")),
    ):
        if isinstance(end, Literal):
            arguments.append(end)
        elif related.relation in RELATIONS:
            parts.append(Located(end, holder))
            arguments.append(Call("PLACE", (holder,)))
        elif predicates := giving_times(context):
            parts.append(Basic((Triple(end, predicates, holder, may_repeat=True),)))
            arguments.append(holder)
        else:
            return stored
    pairs: Operator = ops.Filter(ops.join(*parts), Call(related.relation, tuple(arguments)))
    if related.predicate in context.graph.predicates:
        pairs = ops.Union((stored, pairs))
    return ops.Distinct(ops.Project(pairs, tuple(mentioned(related))))


def lower_located(context: Context, located: Located, block: Block, hints: Scope) -> Solutions:
    graph, owner, holder = context.graph, located.owner, located.holder
    known = triples.anchor(context, holder, hints)
    if known is None and (start := triples.anchor(context, owner, hints)):
        itself = graph.vertex(Name(holder.name), seeks.PLACED)
        assert isinstance(itself.carrier, Name)
        own = block.nested()
        node, condition = graph.node(itself.carrier, start)
        own.add(tree.Match((node,)))
    else:
        itself = known or _every_placed(context, holder, block)  # type: ignore[assignment]
        hints, own, condition = {**hints, holder: itself}, block.nested(), tree.Constant(True)
    own.where(all_of(condition, itself.is_kind(*RESOURCES)))

    branches = [(own, Solutions(dict.fromkeys(mentioned((owner, holder)), itself)))]
    for pattern in _through_statements(context, owner, holder):
        inner = block.nested()
        branches.append((inner, context.lower(pattern, inner, hints)))
    return called(block, branches, hints)


def _every_placed(context: Context, holder: Variable, block: Block) -> Value:
    name = Name(holder.name)
    node, condition = context.graph.every_vertex(name)
    block.add(tree.Match((node,), all_of(condition, is_not_null(prop(name, "point")))))
    return context.graph.vertex(name, seeks.PLACED)


def _through_statements(context: Context, owner: Slot, holder: Variable) -> list[Operator]:
    """GeoSPARQL's query rewrite rules. A feature with no default geometry has all of its own."""

    def link(subject: Slot, names: tuple[str, ...], object_: Slot) -> tuple[Triple, ...]:
        wanted, every = {GEO + it for it in names}, context.graph.predicates
        others: Any = tuple(it for it in every if it not in wanted)
        triple = Triple(subject, AnyExcept(others), object_, may_repeat=True)
        return (triple,) if len(others) < len(every) else ()

    geometry = Variable(f"{holder.name}_geometry")
    has_default = link(owner, _DEFAULT_GEOMETRY, Variable(f"{holder.name}_default"))
    patterns: list[Operator] = [Basic((it,)) for it in link(owner, _SERIALIZATIONS, holder)]
    for names in (_DEFAULT_GEOMETRY, ("hasGeometry",)):
        routes = [Basic((it,)) for it in link(owner, names, holder)] + [
            Basic((first, second))
            for first in link(owner, names, geometry)
            for second in link(geometry, _SERIALIZATIONS, holder)
        ]
        if has_default and names != _DEFAULT_GEOMETRY:
            lacks_default = Call("!", (Exists(Basic(has_default)),))
            patterns += [ops.Filter(route, lacks_default) for route in routes]
        else:
            patterns += routes
    variables = tuple(mentioned((owner, holder)))
    return [ops.Project(pattern, variables) for pattern in patterns]
