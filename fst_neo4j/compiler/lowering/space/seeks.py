"""Starts a pattern from the places that Neo4j's point index finds in a box."""

from collections.abc import Callable
from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import PlaceSource
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import all_of, infix
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.lowering.core.active_graph import ActiveGraph
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called, merged, same_term
from fst_neo4j.compiler.lowering.values.extent_values import place_of
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.literals.meanings import RESOURCES, Kind
from fst_neo4j.schema.profiles import any_term_of

PLACED = any_term_of(RESOURCES | {Kind.PLACE})
"""The profile of any vertex that has a `point`."""


def seek(
    context: Context,
    pattern: Operator,
    source: PlaceSource,
    wanted: Callable[[Value], tree.Expression],
    block: Block,
    bindings: Scope,
) -> Solutions:
    """The pattern's solutions in which the source's place passes the test `wanted`.

    The seek is a subquery of its own. Otherwise Neo4j may start from a constant of the pattern,
    and go through all its matches for each incoming row.
    """
    inner, graph = block.nested(), context.graph
    if source.graph:
        graph = context.builder.active(context.info.dataset.under(source.graph).entries)
    if source.triple is None:
        found = called(block, [(inner, _vertices(graph, source, wanted, inner))], {})
        rest = context.lower(pattern, block, {**bindings, **found.scope})
        return merged(block, found, rest)

    triple = source.triple
    ends = {
        Variable(f".{end}"): (end, slot)
        for end, slot in (("subject", triple.subject), ("object", triple.object))
        if not isinstance(slot, Variable)
    }
    general = replace(triple, **{end: variable for variable, (end, _) in ends.items()})  # type: ignore[arg-type]
    matched = context.inside(graph).lower(ops.Basic((general,)), inner)
    inner.where(wanted(matched[source.variable]))
    found = called(block, [(inner, matched)], {})
    for variable, (_, constant) in ends.items():
        block.where(same_term(found[variable], context.fixed(constant)))
    found = replace(found, scope={it: value for it, value in found.scope.items() if it not in ends})

    inside = replace(context, sought={**context.sought, ops.Basic((triple,)): found})
    return inside.lower(pattern, block, {**bindings, **found.scope})


def _vertices(
    graph: ActiveGraph,
    source: PlaceSource,
    wanted: Callable[[Value], tree.Expression],
    block: Block,
) -> Solutions:
    name = Name(source.variable.name)
    node, in_graph = graph.node(name)
    block.add(tree.Match((node,)))
    block.where(all_of(in_graph, wanted(place_of(name, graph.crs, shapes=source.shapes))))
    vertex = graph.vertex(name, source.profile or PLACED)
    if graph.is_merge:
        block.where(infix(graph.find(vertex), "=", name))
    return Solutions({source.variable: vertex})
