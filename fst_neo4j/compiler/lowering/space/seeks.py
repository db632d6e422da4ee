"""Starts a pattern from the places that Neo4j's point index finds in a box."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, mentioned, rewrite, walk
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Parameter, Variable
from fst_neo4j.compiler.algebra.operators import Located, Operator, Triple
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import all_of, infix
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.lowering.core.active_graph import ActiveGraph
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called, merged, same_term
from fst_neo4j.compiler.lowering.space.evaluated import evaluated
from fst_neo4j.compiler.lowering.space.place_arguments import UNREAD
from fst_neo4j.compiler.lowering.values.extent_values import place_of
from fst_neo4j.compiler.lowering.values.facets import Value, any_term_of
from fst_neo4j.literals.meanings import RESOURCES, Kind
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.profiles import TermProfile

PLACED = any_term_of(RESOURCES | {Kind.PLACE})
"""The profile of any vertex that has a `point`."""


@dataclass(frozen=True)
class Source:
    """Where every value of a place argument is stored: on a vertex, or on `triple`'s statement."""

    variable: Variable
    graph: ActiveGraph
    shapes: bool
    profile: TermProfile = PLACED
    triple: Triple | None = None


def find_source(context: Context, pattern: Operator, place: Expression) -> Source | None:
    match place:
        case Call("PLACE", (Variable() as vertex,)):
            return _traced(context, pattern, vertex, context.graph, as_vertex=True)
        case Variable():
            found = _traced(context, pattern, place, context.graph, as_vertex=False)
            # A statement without a place leaves the variable for another pattern to bind.
            return None if found and found.triple and _binders(pattern, place) > 1 else found
    return None


def _traced(
    context: Context, pattern: Any, variable: Variable, reader: ActiveGraph, *, as_vertex: bool
) -> Source | None:
    """`reader` is the graph in which a vertex's place is looked up."""
    below: tuple[Operator, ...] = ()
    match pattern:
        case Located(Variable(), holder) if holder == variable:
            return Source(variable, reader, reader.vertex_shapes)
        case ops.Basic(triples):
            found = (_in_triple(context.graph, it, variable, reader, as_vertex) for it in triples)
            return next(filter(None, found), None)
        case ops.Extend(operand, bound, expression) if bound == variable:
            is_place = isinstance(expression, Call) and expression.function == "PLACE"
            return find_source(context, operand, expression) if is_place else None
        case ops.InGraph(operand, IRI() as name) if name in context.compilation.dataset.named:
            graph = context.builder.active((context.compilation.dataset.named[name],))
            context, below = context.inside(graph), (operand,)
        case ops.Join(operands):
            below = operands
        case ops.Filter(first) | ops.Extend(first) | ops.LeftJoin(first) | ops.Minus(first):
            below = (first,)
    found = (_traced(context, it, variable, reader, as_vertex=as_vertex) for it in below)
    return next(filter(None, found), None)


def _in_triple(
    graph: ActiveGraph, triple: Triple, variable: Variable, reader: ActiveGraph, as_vertex: bool
) -> Source | None:
    profile = graph.profile(
        [triple.predicate] if isinstance(triple.predicate, IRI) else graph.predicates
    )
    if profile is None or triple.relation:
        return None
    if variable == triple.place:
        is_usable = profile.placed and not as_vertex
        return Source(variable, graph, profile.shapes, triple=triple) if is_usable else None
    if variable not in (triple.subject, triple.object):
        return None
    terms = profile.subjects if variable == triple.subject else profile.objects
    if not terms.kinds & (RESOURCES | UNREAD):
        return Source(variable, graph, terms.shapes, terms)
    if (terms.kinds & UNREAD and not as_vertex) or (Kind.PLACE in terms.kinds and graph != reader):
        return None
    return Source(variable, reader, reader.vertex_shapes, terms)


def _binders(pattern: Operator, variable: Variable) -> int:
    return sum(
        (isinstance(it, Triple | ops.Path | ops.Values) and variable in mentioned(it))
        or (isinstance(it, ops.Extend | ops.Unnest) and variable == it.variable)
        for it in walk(pattern)
    )


def seek(
    context: Context,
    parts: list[Operator],
    source: Source,
    wanted: Callable[[Value], tree.Expression],
    block: Block,
    bindings: Scope,
) -> Solutions:
    """The join of the parts, where the source's place passes the test `wanted`.

    The seek is a subquery of its own. Otherwise Neo4j may start from a constant of the pattern,
    and go through all its matches for each incoming row.
    """
    inner = block.nested()
    if source.triple is None:
        found = called(block, [(inner, _vertices(source, wanted, inner))], {})
        rest = context.lower(outwards(parts, {source.variable}), block, {**bindings, **found.scope})
        return merged(block, found, rest)

    triple = source.triple
    ends = {
        Variable(f".{end}"): (end, slot)
        for end, slot in (("subject", triple.subject), ("object", triple.object))
        if not isinstance(slot, Variable)
    }
    general = replace(triple, **{end: variable for variable, (end, _) in ends.items()})  # type: ignore[arg-type]
    matched = context.inside(source.graph).lower(ops.Basic((general,)), inner)
    inner.where(wanted(matched[source.variable]))
    found = called(block, [(inner, matched)], {})
    for variable, (_, constant) in ends.items():
        block.where(same_term(found[variable], context.fixed(constant)))
    found = replace(found, scope={it: value for it, value in found.scope.items() if it not in ends})

    def with_found(node: Any) -> Any:
        if not (isinstance(node, ops.Basic) and triple in node.triples):
            return node
        others = ops.Basic(tuple(it for it in node.triples if it != triple))
        return ops.join(evaluated(ops.Basic((triple,)), found), others)

    pattern = rewrite(outwards(parts, set(mentioned(triple))), with_found)
    return context.lower(pattern, block, {**bindings, **found.scope})


def _vertices(
    source: Source, wanted: Callable[[Value], tree.Expression], block: Block
) -> Solutions:
    graph, name = source.graph, Name(source.variable.name)
    node, in_graph = graph.node(name)
    block.add(tree.Match((node,)))
    block.where(all_of(in_graph, wanted(place_of(name, graph.crs, shapes=source.shapes))))
    vertex = graph.vertex(name, source.profile)
    if graph.is_merge:
        block.where(infix(graph.find(vertex), "=", name))
    return Solutions({source.variable: vertex})


def outwards(parts: list[Operator], bound: set[Variable]) -> Operator:
    """Their join, in an order in which each can start from those before it."""
    waiting, ordered = list(parts), []
    while waiting:
        ordered.append(next((it for it in waiting if bound.intersection(in_scope(it))), waiting[0]))
        waiting.remove(ordered[-1])
        bound = bound.union(in_scope(ordered[-1]))
    return ops.join(*ordered)


def parts_of(pattern: Operator) -> list[Operator]:
    """The operands of a join, each triple apart."""
    if isinstance(pattern, ops.Basic):
        return [ops.Basic((triple,)) for triple in pattern.triples]
    if isinstance(pattern, ops.Join):
        return [part for operand in pattern.operands for part in parts_of(operand)]
    return [pattern]


def split(parts: list[Operator], variables: set[Variable]) -> tuple[list[Operator], list[Operator]]:
    """The parts that shared variables link to these variables, and the others."""
    while True:
        linked = [it for it in parts if variables.intersection(in_scope(it))]
        reached = variables.union(*map(in_scope, linked))
        if reached == variables:
            return linked, [it for it in parts if it not in linked]
        variables = reached


def selectivity(parts: list[Operator]) -> int:
    """A guess: 2 if they name one thing, 1 if a class of things, and else 0."""
    return max(
        (
            2
            if not isinstance(it.subject, Variable)
            else 2 - isinstance(it.object, IRI | Parameter)
            for it in walk(tuple(parts))
            if isinstance(it, Triple)
            and not (isinstance(it.subject, Variable) and isinstance(it.object, Variable))
        ),
        default=0,
    )
