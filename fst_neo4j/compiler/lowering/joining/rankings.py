"""A LATERAL whose candidates are matched once into a list, which each left row then ranks."""

from collections.abc import Callable
from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.physical import Candidates, RankingJoin
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, infix, item
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.row_lists import carried, packed, unwound
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called
from fst_neo4j.compiler.lowering.operators.joins import for_each_row
from fst_neo4j.compiler.lowering.space.place_arguments import detached, keep_place, place_argument


def lower_ranking_join(
    context: Context, join: RankingJoin, block: Block, bindings: Scope
) -> Solutions:
    # The lists live in a subquery of their own, or a later sort would count them for each row.
    inner, rows = block.nested(), Name("rows")
    left = context.lower(join.left, inner, bindings)
    inner.add(tree.With(((call("collect", packed(left)), rows),), keep_all=False))
    inner.where(infix(call("size", rows), ">", 0))

    parts = list(walk(join.right))
    candidates = next(it for it in parts if isinstance(it, Candidates))
    projection = next(it for it in parts if isinstance(it, ops.Project))
    inside = replace(context, substituted=only(context.substituted, projection.variables))
    if join.graph:
        graphs = context.info.dataset.under(join.graph).entries
        inside = inside.inside(context.builder.active(graphs))
    listing = replace(context, candidates=_listed(inside, candidates, join.measured, inner))
    left, _ = unwound(inner, rows, left)
    for variable, place in _places(Site(inside, inner, left), join.measured).items():
        keep_place(inner, inside.graph, left[variable], place)
    return called(block, [(inner, for_each_row(listing, left, join.right, inner, {}))], {})


def lower_candidates(context: Context, _: Candidates, block: Block, __: Scope) -> Solutions:
    assert context.candidates
    return context.candidates(block)


def _listed(
    context: Context, candidates: Candidates, measured: tuple[Variable, ...], block: Block
) -> Callable[[Block], Solutions]:
    """Adds the list to the block, and gives a function that makes rows of it again."""
    scan, listed = block.nested(), Name("candidates")
    found = context.lower(candidates.operand, scan)
    places = _places(Site(context, scan, found), measured)
    gathered = call("collect", packed(found, [it.carrier for it in places.values()]))
    block.add(tree.CallSubquery(((*scan.clauses, tree.Return(((gathered, listed),))),)))

    def each(block: Block) -> Solutions:
        solutions, row = unwound(block, listed, found)
        for index, (variable, place) in enumerate(places.items(), start=-len(places)):
            keep_place(block, context.graph, solutions[variable], place.over(item(row, index)))
        return solutions

    return each


def _places(site: Site, measured: tuple[Variable, ...]) -> Scope:
    """They are found once for each row of a side, and not for each pair."""
    present = only(carried(site.solutions), measured)
    return {it: detached(place_argument(site, it)) for it in present}
