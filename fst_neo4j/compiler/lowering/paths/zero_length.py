"""The route of no steps, which leads from a term to itself."""

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import FALSE, call, is_not_null
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.factors import Factors
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, same_term, unified
from fst_neo4j.compiler.lowering.paths.ends import End, Way, is_inside, match_known
from fst_neo4j.compiler.lowering.triples import Link, as_known
from fst_neo4j.compiler.lowering.values.facets import Value, native
from fst_neo4j.literals.meanings import Kind


def zero_length_path(
    context: Context,
    block: Block,
    start: End,
    finish: End,
    *,
    is_passed: bool,
    each: Variable | None = None,
) -> Solutions:
    """A constant always matches. Any other term has the degree of its best statement, if any.

    That does not count if a longer route passes through it, which has a statement there already.
    With the trace `each`, the term comes once for each of its statements.
    """
    for end in (start, finish):
        # EXISTS puts the outer solution's values in place of its variables.
        if end.known and (not isinstance(end.slot, Variable) or end.slot in context.substituted):
            return Solutions(_bound_ends(block, [(start, end.known), (finish, end.known)]))

    graph = context.graph
    profile = graph.profile(graph.predicates)
    if profile is None:
        block.where(FALSE)
        return Solutions()
    if start.known:
        vertex = match_known(context, block, start, graph.terms)
    else:
        node, condition = graph.every_vertex(vertex := start.name())
        block.add(tree.Match((node,), condition))
    value = graph.vertex(vertex, graph.terms)
    scope = _bound_ends(block, [(End(start.slot, None), value), (finish, value)])

    profile = as_known(context, profile)
    statement, best = Name("r"), Name("degree")
    any_way = Way(Link((), profile, context.threshold), "-")
    step = any_way.relationship(context, statement, also=is_inside(statement))
    match = tree.Match((tree.Node(vertex), step, tree.Node()))
    degrees = Factors()
    is_free = is_passed and context.logic is not Logic.MINIMUM
    if each and not is_free:
        block.add(match)
        scope = {**scope, each: native(Kind.INTEGER, call("id", statement), optional=False)}
    elif context.threshold < 1 and profile.weakest < 1 and not is_free:
        strongest = tree.Return(((call("max", context.claims(statement).rho), best),))
        block.add(tree.CallSubquery(((match, strongest),)))
        block.where(is_not_null(best))
        degrees = context.factors(best)
    else:
        block.where(tree.Subquery("EXISTS", (match,)))
    return Solutions(scope, degrees)


def _bound_ends(block: Block, ends: list[tuple[End, Value]]) -> Scope:
    """Keep the rows whose values fit the ends, and give those of the variables."""
    scope: dict[Variable, Value] = {}
    for end, value in ends:
        if end.known:
            block.where(same_term(end.known, value))
        if isinstance(end.slot, Variable):
            scope[end.slot] = unified(block, scope.get(end.slot, value), value)
    return scope
