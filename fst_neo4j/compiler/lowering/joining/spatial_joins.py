"""Spatial joins: each place of the left side seeks the right side by a box."""

from fst_neo4j.compiler.algebra.physical import Radius, SpatialJoin
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    TRUE,
    all_of,
    infix,
    item,
    list_of,
    plus,
)
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, merged
from fst_neo4j.compiler.lowering.joining.seeks import Search, seek
from fst_neo4j.compiler.lowering.space import boxes, grids
from fst_neo4j.compiler.lowering.space.computed_lengths import kilometres_of
from fst_neo4j.compiler.lowering.space.place_arguments import beside, place_argument
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import place_of
from fst_neo4j.compiler.lowering.values.facets import UNBOUND
from fst_neo4j.compiler.query_dataset import UNREAD
from fst_neo4j.functions.space.relations import PLACE_IN
from fst_neo4j.geometry.sphere import SLACK
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema import storage


def lower_spatial_join(
    context: Context, join: SpatialJoin, block: Block, bindings: Scope
) -> Solutions:
    solutions, smaller = context.lower(join.left, block, bindings), join.smaller
    site = Site(context, block, Solutions({**only(bindings, join.correlated), **solutions.scope}))
    place = written = place_argument(site, join.place)
    if isinstance(place, Constant):
        place = beside(site, place, UNBOUND)
    elif place.kinds & UNREAD:
        place = site.call(PLACE_IN, place)
    if Kind.PLACE not in place.kinds:
        block.where(FALSE)
        return merged(block, solutions, context.lower(join.right, block, bindings))
    crs = context.environment.crs
    km = kilometres_of(site, join.km) if isinstance(join.km, Radius) else join.km
    reach = boxes.around(block, place, km, crs)
    reach = searched = (
        reach if join.source.triple else grids.with_bends(site, reach, written, place)
    )
    if smaller:
        size = block.column(boxes.size(place), "size")
        block.where(infix(size, ">", 0) if smaller == "<" else TRUE)
        margin = plus(size, SLACK)
        searched = reach.widened(block, margin, margin)
    box = block.column(list_of(*searched.corners()), "box")

    def test(held: tree.Expression) -> tree.Expression:
        candidate = place_of(held, crs, shapes=join.source.shapes)
        in_box = boxes.holds_point((item(box, 0), item(box, 1)), candidate)
        if not smaller:
            return in_box
        return all_of(in_box, infix(boxes.size(candidate), smaller, size), reach.meets(candidate))

    search = Search(test, (storage.POINT,))
    found = seek(context, join.right, join.source, [lambda _: search], block, bindings)
    return merged(block, solutions, found)
