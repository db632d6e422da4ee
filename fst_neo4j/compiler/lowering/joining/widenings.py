"""The nearest few: it tries one circle after another, until one holds enough solutions."""

from dataclasses import replace

from fst_neo4j.compiler.algebra.physical import Widening
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, infix, is_null, list_of
from fst_neo4j.compiler.cypher.tree import Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.client_steps import NeedsClient
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.row_lists import packed, unwound
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called
from fst_neo4j.compiler.lowering.values.facets import native
from fst_neo4j.compiler.lowering.values.number_values import measure
from fst_neo4j.literals.meanings import Kind


def lower_widening(
    context: Context, widening: Widening, block: Block, bindings: Scope
) -> Solutions:
    circles, radius, found, nearest = block.nested(), *map(Name, ("radius", "found", "nearest"))
    circles.where(Site(context, circles, Solutions()).truth(widening.guard))
    circles.add(tree.Unwind(Parameter("radii", list(widening.radii)), radius))
    length = measure(radius, widening.unit) if widening.unit else native(Kind.DOUBLE, radius)
    outer = {**context.substituted, widening.radius: replace(length, optional=False)}
    circle = circles.nested()
    try:
        # A client step would have to compute on every circle, up to the widest.
        inside = replace(context, substituted=outer, allows_steps=False, is_probed=False)
        near = inside.lower(widening.near, circle, bindings)
    except NeedsClient:
        return context.lower(widening.operand, block, bindings)
    count, counted = Name("count"), call("count")
    if widening.distinct is not None:
        keys = list_of(*(near[it].distinct_key for it in widening.distinct))
        counted = call("count", keys, distinct=True)
    gathered = tree.Return(((call("collect", packed(near)), found), (counted, count)))
    circles.add(tree.CallSubquery(((*circle.clauses, gathered),)))
    circles.where(infix(count, ">=", Parameter("wanted", widening.wanted)))
    circles.add(tree.With(limit=tree.Constant(1)))

    # The list lives in a subquery of its own, or the sort would count it for each row.
    inner = block.nested()
    inner.add(
        tree.CallSubquery(((*circles.clauses, tree.Return(((found, nearest),))),), optional=True)
    )
    listed, plain = inner.nested(), inner.nested()
    plain.where(is_null(nearest))
    # Neo4j would otherwise be free to match first, and test that afterwards.
    plain.fence()
    branches = [
        (listed, unwound(listed, nearest, near)[0]),
        (plain, context.lower(widening.operand, plain, bindings)),
    ]
    return called(block, [(inner, called(inner, branches, {}))], {})
