"""The test of two bounding boxes that goes before a costly condition on their places."""

from dataclasses import replace

from fst_neo4j.compiler.algebra.physical import Nearness, Prefilter, Radius
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.client_steps import NeedsClient
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions
from fst_neo4j.compiler.lowering.space import boxes, grids
from fst_neo4j.compiler.lowering.space.computed_lengths import kilometres_of
from fst_neo4j.compiler.lowering.space.place_arguments import beside, is_one_point, place_argument
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.errors import FstError
from fst_neo4j.literals.meanings import Kind


def lower_prefilter(
    context: Context, operator: Prefilter, block: Block, bindings: Scope
) -> Solutions:
    solutions = context.lower(operator.operand, block, bindings)
    seen = Solutions({**only(bindings, operator.correlated), **solutions.scope})
    block.where(prefilter(Site(context, block, seen), operator.near))
    return solutions


def prefilter(site: Site, near: Nearness) -> tree.Expression:
    """A test of their boxes, unless finding those needs a client step."""
    trial = Site(replace(site.context, allows_steps=False), site.block.nested(), site.solutions)
    try:
        _places(trial, near)
    except (NeedsClient, FstError):
        return TRUE
    written = [place_argument(site, it) for it in (near.first, near.second)]
    first, second = _beside_each_other(site, *written)
    if not all(Kind.PLACE in it.kinds for it in (first, second)) or all(
        isinstance(it, Constant) for it in (first, second)
    ):
        return TRUE
    # Between two stored points, the distance itself costs less than a box.
    if near.km is not None and all(
        is_one_point(it) and not isinstance(it, Constant) for it in (first, second)
    ):
        return TRUE
    crs = site.context.environment.crs
    if isinstance(near.km, Radius):
        if any(isinstance(it, Constant) for it in written) or grids.may_bend(site, *written):
            return TRUE
        return boxes.comes_near(site.block, first, second, kilometres_of(site, near.km), crs)
    if near.inside:
        test = boxes.lies_in(first, second, crs)
    else:
        test = boxes.comes_near(site.block, first, second, near.km, crs)
    return grids.loosened(site, test, written, first, second, near.km)


def _places(site: Site, near: Nearness) -> tuple[Value, Value]:
    return _beside_each_other(site, *(place_argument(site, it) for it in (near.first, near.second)))


def _beside_each_other(site: Site, first: Value, second: Value) -> tuple[Value, Value]:
    return beside(site, first, second), beside(site, second, first)
