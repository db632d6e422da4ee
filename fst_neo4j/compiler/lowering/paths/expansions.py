"""Repetitions that Neo4j can do alone, by a breadth-first expansion that lists no trails.

It plans one only if nothing but the distinct ends leaves the subquery. So the degree cannot be read
off the route: it is the highest level at which an expansion still gets to the end.
"""

from fst_neo4j.compiler.algebra.paths import Alternative, Hop, PathExpression, Repeat
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, all_of, call, infix, is_not_null, prop
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.factors import Factors
from fst_neo4j.compiler.lowering.core.solutions import Solutions
from fst_neo4j.compiler.lowering.paths.ends import (
    End,
    Way,
    bound_nodes,
    is_in_graph,
    match_goal,
    match_starts,
)
from fst_neo4j.schema import storage


def repeats_single_steps(path: PathExpression) -> bool:
    """Whether it takes its hops in any order, from once up to its `most` times."""
    if not isinstance(path, Repeat) or path.least > 1:
        return False
    return is_one_step(path.path) if path.most else _has_single_steps(path.path)


def is_one_step(path: PathExpression) -> bool:
    if isinstance(path, Alternative):
        return is_one_step(path.first) and is_one_step(path.second)
    return isinstance(path, Hop)


def _has_single_steps(path: PathExpression) -> bool:
    """Whether each of its hops is a route."""
    match path:
        case Alternative(first, second):
            return _has_single_steps(first) and _has_single_steps(second)
        case Repeat(inner, 0 | 1):
            return _has_single_steps(inner)
    return isinstance(path, Hop)


def expansion_levels(context: Context, way: Way) -> list[float] | None:
    """The degrees that a route may have. None if expansions cannot give the answer."""
    # An expansion stays in one graph, and never goes back along the relationship that it came by.
    if context.graph.is_merge or way.direction == "-":
        return None
    profile = way.link.profile
    if context.threshold == 1 or profile.weakest == 1:
        return [1.0]
    if profile.degrees is None or context.logic.fades:
        return None
    return sorted(it for it in profile.degrees if it >= context.threshold)


def expand(
    context: Context,
    block: Block,
    start: End,
    way: Way,
    finish: End,
    levels: list[float],
    most: int | None,
) -> Solutions:
    """The pairs that one step or more connect, and at most `most`; each once."""
    source = match_starts(context, block, start, way)
    goal = match_goal(context, block, start, source, finish, way)
    target, statement = finish.name(), Name("r")

    def add_expansion(block: Block, condition: Expression) -> None:
        arrives = call("endNode" if way.direction == "->" else "startNode", statement)
        test = all_of(condition, is_in_graph(context, arrives))
        steps = way.relationship(context, statement, f"{{1,{most}}}" if most else "+", test)
        match = tree.Match((tree.Node(source), steps, tree.Node(target)))
        ends = tree.CallSubquery(((match, tree.Return(((target, target),), distinct=True)),))
        if goal:
            # EXISTS stops the expansion once it gets there.
            arrival = tree.With(where=infix(target, "=", goal))
            block.where(tree.Subquery("EXISTS", (ends, arrival, tree.Return(((target, target),)))))
        else:
            block.add(ends)

    if len(levels) == 1:
        add_expansion(block, TRUE)
        degrees = Factors() if levels == [1.0] else context.factors(Parameter("degree", levels[0]))
    else:
        inner, level, best = block.nested(), Name("level"), Name("degree")
        inner.add(tree.Unwind(Parameter("degrees", levels), level))
        add_expansion(inner, infix(prop(statement, storage.RHO), ">=", level))
        inner.add(tree.Return((*(() if goal else ((target, target),)), (call("max", level), best))))
        block.add(tree.CallSubquery((tuple(inner.clauses),)))
        block.where(is_not_null(best) if goal else TRUE)
        degrees = context.factors(best)
    scope = bound_nodes(context, way, (start, source), (finish, goal or target))
    return Solutions(scope, degrees)
