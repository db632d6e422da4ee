"""Starts a pattern from the statements or vertices that one of Neo4j's indexes finds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.physical import Sought, Source
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, all_of, infix
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.core.active_graph import ActiveGraph
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called, merged, same_term
from fst_neo4j.compiler.lowering.space.located import PLACED
from fst_neo4j.compiler.lowering.space.place_arguments import keep_found
from fst_neo4j.compiler.lowering.triples import anchor
from fst_neo4j.schema import storage


class Search(NamedTuple):
    test: Callable[[Expression], Expression]
    """Of the statement or vertex."""
    properties: tuple[str, ...]
    """Those of the index."""


def seek(
    context: Context,
    pattern: Operator,
    source: Source,
    searches: Sequence[Callable[[Block], Search]],
    block: Block,
    bindings: Scope,
) -> Solutions:
    """The pattern's solutions whose source one of the searches finds. No two may find the same.

    The seek is a subquery of its own. Otherwise Neo4j may start from a constant of the pattern,
    and go through all its matches for each incoming row.
    """
    graph = context.graph
    if source.graph:
        graph = context.builder.active(context.info.dataset.under(source.graph).entries)
    blocks = [block.nested() for _ in searches]
    begun = [(inner, search(inner)) for inner, search in zip(blocks, searches, strict=True)]
    if source.triple is None:
        found = called(
            block, [(it, _vertices(graph, source, search, it)) for it, search in begun], {}
        )
        if graph.is_merge:
            keep_found(block, graph, found[source.variable])
        rest = context.lower(pattern, block, {**bindings, **found.scope})
        return merged(block, found, rest)

    triple = source.triple
    ends = {
        Variable(f".{end}"): (end, slot)
        for end, slot in (("subject", triple.subject), ("object", triple.object))
        if not isinstance(slot, Variable)
    }
    general = replace(triple, **{end: variable for variable, (end, _) in ends.items()})  # type: ignore[arg-type]
    inside = context.inside(graph)
    found = called(
        block, [(it, _statements(inside, general, search, it)) for it, search in begun], {}
    )
    for variable, (_, constant) in ends.items():
        anchor(inside, constant, {})
        block.where(same_term(found[variable], context.fixed(constant)))
    found = replace(found, scope={it: value for it, value in found.scope.items() if it not in ends})

    inside = replace(context, sought={**context.sought, ops.Basic((triple,)): found})
    return inside.lower(pattern, block, {**bindings, **found.scope})


def lower_sought(context: Context, sought: Sought, block: Block, bindings: Scope) -> Solutions:
    """There was no seek if the left side can have no place."""
    return context.sought.get(sought.operand) or context.lower(sought.operand, block, bindings)


def _statements(context: Context, triple: ops.Triple, search: Search, block: Block) -> Solutions:
    first = len(block.clauses)
    matched = context.lower(ops.Basic((triple,)), block)
    index, match = next(
        (i, it) for i, it in enumerate(block.clauses) if i >= first and isinstance(it, tree.Match)
    )
    link = match.pattern[1]
    assert isinstance(link, tree.Relationship) and link.name
    where = all_of(search.test(link.name), match.where or TRUE)
    hint = tree.IndexHint(link.name, link.types[0], search.properties)
    block.clauses[index] = replace(match, where=where, seek=hint)
    return matched


def _vertices(graph: ActiveGraph, source: Source, search: Search, block: Block) -> Solutions:
    name = Name(source.variable.name)
    node, in_graph = graph.node(name)
    hint = tree.IndexHint(name, storage.VERTEX_LABEL, search.properties)
    block.add(tree.Match((node,), all_of(in_graph, search.test(name)), seek=hint))
    vertex = graph.vertex(name, source.profile or PLACED)
    if graph.is_merge:
        block.where(infix(graph.find(vertex), "=", name))
    return Solutions({source.variable: vertex})
