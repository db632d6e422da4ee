"""Paths that need a client step. Neo4j finds the statements within reach of the starts, Python
finds the strongest routes among them, and the rest of the query looks those up.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fst_neo4j.compiler.algebra.expressions import Parameter, Variable
from fst_neo4j.compiler.algebra.paths import Traced, variable_of
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    TRUE,
    all_of,
    call,
    coalesce,
    force_retry,
    infix,
    item,
    list_of,
    plus,
    prop,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.client_steps import add_step
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.solutions import Solutions, merged
from fst_neo4j.compiler.lowering.paths.ends import (
    End,
    Way,
    bound_nodes,
    find_way,
    is_in_graph,
    is_inside,
    match_goal,
    match_starts,
)
from fst_neo4j.compiler.lowering.paths.path_automaton import Automaton
from fst_neo4j.compiler.lowering.paths.route_tables import RouteTable
from fst_neo4j.compiler.lowering.paths.step_times import check_one_axis, span_columns
from fst_neo4j.compiler.lowering.values.facets import Sent, native
from fst_neo4j.compiler.plan import NotGeneric
from fst_neo4j.functions import Environment
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema import storage
from fst_neo4j.schema.profiles import TermProfile

_LONGEST_BOUNDED = 32
_NODE_OF = "#"  # No term begins so.
_DESCRIPTION = (
    "Searches the statements within reach for the strongest routes: "
    "Cypher could find those of this path only by listing every route"
)


def search(
    context: Context,
    block: Block,
    start: End,
    automaton: Automaton,
    way: Way,
    finish: End,
    traced: Traced | None,
) -> Solutions:
    """The pairs that one step or more connect. Only in a merge can a pair come twice."""
    if any(isinstance(variable_of(it), Parameter) for it in automaton.hops):
        raise NotGeneric
    if automaton.is_ordered:
        check_one_axis(context)
    source = match_starts(context, block, start, way)
    target = match_goal(context, block, start, source, finish, way)
    labels = [call("toString", _label(context, it)) for it in (source, target) if it]
    handle = block.column(plus(labels[0], " ", labels[1]) if target else labels[0], "ends")

    ways = {hop: it for hop in automaton.hops if (it := find_way(context, [hop]))}
    question = list_of(handle, _label(context, source), _label(context, target) if target else NULL)
    gathering, questions, starts = _questions(block, question, source)
    # With no known start, the starts are already all the vertices that the way leaves.
    vertices = _within_reach(
        context, gathering, starts, way, automaton.longest if start.known else 1
    )
    routes = RouteTable(automaton, tuple(ways), context.threshold, traced)
    listings = [_edges(context, gathering, vertices, it, routes) for it in ways.values()]
    compute = partial(_with_nodes, routes) if context.graph.is_merge else routes
    table = add_step(
        context, gathering, [questions, *listings], compute, _DESCRIPTION, distinct=False
    )

    # A miss means that another writer changed the rows between the two statements.
    size, first = call("size", coalesce(item(table, handle), force_retry(handle))), Name("route")
    # Not `size - 1`: to Neo4j, `range(0, -1, 2)` is `[0]`.
    last = infix(size, "-", routes.width)
    block.add(tree.Unwind(call("range", 0, last, routes.width), first))

    def part(offset: int) -> Expression:
        # The list is not put in a column, or Neo4j would count its memory once for each row.
        return item(item(table, handle), plus(first, offset) if offset else first)

    target = target or _labelled(context, block, finish.name(), part(0), table)
    scope = bound_nodes(context, way, (start, source), (finish, target))
    if traced and traced.route:
        scope[traced.route] = native(Kind.STRING, block.column(part(2), "steps"), optional=False)
    if traced and traced.time:
        profile = TermProfile(frozenset({Kind.TIME}), dimensions=context.info.axes)
        scope[traced.time] = Sent(block.column(part(routes.width - 1), "time"), profile, True)
    solutions = Solutions(scope)
    for offset, variable in enumerate(reversed(automaton.variables), start=1):
        predicate = item(context.compilation.predicate_of_type, part(routes.width - offset))
        step = native(Kind.IRI, block.column(predicate, "predicate"))
        solutions = merged(block, solutions, Solutions({variable: step}))
    if not context.info.graded:
        return solutions
    return replace(solutions, degrees=context.factors(block.column(part(1), "degree")))


def _label(context: Context, node: Name) -> Expression:
    """What stands for a vertex in Python. Neo4j reuses no id while our transaction is open."""
    graph = context.graph
    return graph.vertex(node, graph.terms).identity if graph.is_merge else call("id", node)


def _with_nodes(
    routes: RouteTable, rows: Iterable[Sequence[Any]], environment: Environment
) -> dict[str, Any]:
    """The table with a node for each end, which a merge would have to seek in all its graphs."""
    [(questions, *listings)] = rows
    table = routes([(questions, *(it[:-1] for it in listings))], environment)
    ends = {end for found in table.values() for end in found[:: routes.width]}
    nodes = (pair for it in listings for pair in zip(it[1], it[-1], strict=True))
    return table | {_NODE_OF + label: node for label, node in nodes if label in ends}


def _labelled(
    context: Context, block: Block, name: Name, label: Expression, table: Expression
) -> Name:
    node = item(table, plus(_NODE_OF, label)) if context.graph.is_merge else label
    block.add(tree.Match((tree.Node(name),)))
    block.where(all_of(infix(call("id", name), "=", node), is_in_graph(context, name)))
    return name


def _questions(block: Block, question: Expression, source: Name) -> tuple[Block, Name, Name]:
    """A statement whose one row lists what the block's rows ask, and the nodes they start at."""
    asked, start, questions, starts = map(Name, ("asked", "start", "questions", "starts"))
    probe, gathering = Block(block.parent), Block()
    probe.clauses = [*block.clauses, tree.With(((question, asked), (source, start)), False)]
    columns = (
        (call("collect", asked, distinct=True), questions),
        (call("collect", start, distinct=True), starts),
    )
    gathering.clauses = [*probe.whole(asked, start), tree.With(columns, keep_all=False)]
    return gathering, questions, starts


def _within_reach(context: Context, block: Block, starts: Name, way: Way, longest: float) -> Name:
    """The list of the vertices that a route of up to `longest` steps may leave."""
    inner, start, vertex, vertices = Block(), Name("start"), Name("vertex"), Name("vertices")
    if context.graph.is_merge:
        # A route may cross from graph to graph, where no expansion can follow it.
        inner.add(tree.Unwind(tree.Item(starts, tree.Constant(0), tree.Constant(1)), start))
        vertex = match_starts(context, inner, End(Variable("vertex"), None), way)
    elif longest <= 1:
        return starts
    else:
        quantifier = "*" if longest > _LONGEST_BOUNDED else f"{{0,{int(longest) - 1}}}"
        steps = way.relationship(context, Name("r"), quantifier)
        if way.link.profile.weakest >= context.threshold and not context.info.query.as_of:
            # Too many vertices do no harm, and a test of each relationship takes time.
            steps = replace(steps, where=None)
        inner.add(tree.Unwind(starts, start))
        inner.add(tree.Match((tree.Node(start), steps, tree.Node(vertex))))
        inner.add(tree.With(((vertex, vertex),), keep_all=False, distinct=True))
        inner.where(is_in_graph(context, vertex) if _is_one_graph(context) else TRUE)
    listed = tree.Return(((call("collect", vertex), vertices),))
    block.add(tree.CallSubquery(((*inner.clauses, listed),)))
    return vertices


def _is_one_graph(context: Context) -> bool:
    return not (context.graph.is_merge or context.graph.turn)


def _edges(context: Context, block: Block, vertices: Name, way: Way, routes: RouteTable) -> Name:
    """The columns of `Edges` for the statements that leave those vertices, and what else of them
    the table needs.

    In a merge, the ids of the nodes that they arrive at come last.
    """
    vertex, statement, other, edges = map(Name, ("vertex", "r", "other", "edges"))
    traced, automaton = routes.traced, routes.automaton
    # In one graph, a route that leaves it finds no statements there, and its end is dropped.
    step = way.relationship(
        context, statement, also=TRUE if _is_one_graph(context) else is_inside(statement)
    )
    pattern = (tree.Node(vertex), step, tree.Node(other))
    times = call("collect", coalesce(prop(statement, storage.TIME), ""))
    columns = list_of(
        *(call("collect", _label(context, it)) for it in (vertex, other)),
        call("collect", context.claims(statement).rho),
        call("collect", call("id", statement)) if traced and traced.route else list_of(),
        *([times] if traced and traced.time else []),
        *(span_columns(context, statement) if automaton.is_ordered else []),
        *([call("collect", call("type", statement))] if automaton.variables else []),
        *([call("collect", call("id", other))] if context.graph.is_merge else []),
    )
    clauses = (tree.Unwind(vertices, vertex), tree.Match(pattern), tree.Return(((columns, edges),)))
    block.add(tree.CallSubquery((clauses,)))
    return edges
