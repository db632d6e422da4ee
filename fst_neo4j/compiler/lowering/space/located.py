"""Finds the places of features and geometries, for `geo:sfWithin` and its kin."""

from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Call, Exists, Variable, trace
from fst_neo4j.compiler.algebra.operators import Basic, Operator, Triple
from fst_neo4j.compiler.algebra.paths import AnyExcept
from fst_neo4j.compiler.algebra.physical import Located
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import all_of, is_not_null, prop
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.lowering import triples
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called, merged
from fst_neo4j.compiler.lowering.core.traces import traces
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.literals.meanings import RESOURCES, Kind
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import GEO
from fst_neo4j.schema import storage
from fst_neo4j.schema.profiles import any_term_of

PLACED = any_term_of(RESOURCES | {Kind.PLACE})
"""The profile of any vertex that has a `point`."""

_SERIALIZATIONS = ("asWKT", "asGML", "asGeoJSON", "asKML", "hasSerialization")
_DEFAULT_GEOMETRY = ("hasDefaultGeometry", "defaultGeometry")
_THIS, _NEXT = Variable(".feature"), Variable(".geometry")


def lower_located(context: Context, located: Located, block: Block, bindings: Scope) -> Solutions:
    solutions = _located(context, located, block, {**bindings, **context.substituted})
    return merged(block, solutions, Solutions(only(context.substituted, tuple(solutions.scope))))


def _located(context: Context, located: Located, block: Block, bindings: Scope) -> Solutions:
    """Two hops, each of which may stay where it is: to a geometry, and to its literal."""
    graph, owner, holder = context.graph, located.owner, located.holder
    cited = [trace(it, located.trace) if located.trace else None for it in (1, 2)]
    to_geometry = _geometries(context, cited[0])
    serializations = _links(context, _SERIALIZATIONS, _NEXT, cited[1])
    to_literal: list[Operator] = [Basic(it) for it in serializations]
    name = Name("located")
    start: Value = graph.vertex(name, PLACED)

    known = triples.anchor(context, holder, bindings)
    if known is None and (resource := triples.anchor(context, owner, bindings)):
        node, condition = graph.node(name, resource)
        block.add(tree.Match((node,)))
        block.where(all_of(condition, start.is_kind(*RESOURCES)))
        geometry, first = _hop(context, block, start, to_geometry, _THIS, _NEXT)
        found, second = _hop(context, block, geometry, to_literal, _THIS, _NEXT)
        ends = {holder: found, **dict.fromkeys(mentioned(owner), resource)}
        return merged(block, Solutions(ends), merged(block, first, second))

    if known is None:
        node, condition = graph.every_vertex(name)
        block.add(tree.Match((node,), all_of(condition, is_not_null(prop(name, storage.POINT)))))
    geometry, first = _hop(context, block, known or start, to_literal, _NEXT, _THIS)
    found, second = _hop(context, block, geometry, to_geometry, _NEXT, _THIS)
    block.where(found.is_kind(*RESOURCES))
    ends = {holder: known or start, **dict.fromkeys(mentioned(owner), found)}
    return merged(block, Solutions(ends), merged(block, first, second))


def _hop(
    context: Context,
    block: Block,
    start: Value,
    patterns: list[Operator],
    source: Variable,
    target: Variable,
) -> tuple[Value, Solutions]:
    """The start itself and whatever the patterns lead to from it, with what that rests on."""
    if not patterns:
        return start, Solutions()
    branches = [(block.nested(), Solutions({target: start}))]
    for pattern in patterns:
        inner = block.nested()
        found = context.lower(pattern, inner, {source: start})
        branches.append(
            (inner, Solutions({target: found[target], **traces(found.scope)}, found.degrees))
        )
    reached = called(block, branches, {})
    return reached[target], replace(reached, scope=traces(reached.scope))


def _geometries(context: Context, cited: Variable | None) -> list[Operator]:
    """As GeoSPARQL's rewrite rules, except that without a default geometry all of them count."""
    defaults: list[Operator] = [
        Basic(it) for it in _links(context, _DEFAULT_GEOMETRY, _NEXT, cited)
    ]
    others: list[Operator] = [Basic(it) for it in _links(context, ("hasGeometry",), _NEXT, cited)]
    for default in _links(context, _DEFAULT_GEOMETRY, Variable(".default")):
        others = [ops.Filter(it, Call("!", (Exists(Basic(default)),))) for it in others]
    return defaults + others


def _links(
    context: Context, names: tuple[str, ...], target: Variable, cited: Variable | None = None
) -> list[tuple[Triple]]:
    """One triple that has any of these predicates, or none if the graph has none of them."""
    wanted, every = {GEO + it for it in names}, context.graph.predicates
    others = tuple(IRI(it) for it in every if it not in wanted)
    triple = Triple(_THIS, AnyExcept(others), target, may_repeat=True, statement=cited)
    return [(triple,)] if len(others) < len(every) else []
