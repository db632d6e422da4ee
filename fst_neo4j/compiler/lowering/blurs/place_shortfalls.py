"""By how much a comparison of blurred places fails."""

import math

from fst_neo4j.compiler.algebra.blurred import DISJOINT, WITHIN, Comparison
from fst_neo4j.compiler.algebra.expressions import Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    call,
    case,
    infix,
    let,
    times,
)
from fst_neo4j.compiler.lowering.blurs.blurred_operands import (
    blurred_place,
)
from fst_neo4j.compiler.lowering.blurs.place_margins import margin_in_cypher
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.functions.place_rules import on_places
from fst_neo4j.compiler.lowering.space.computed_lengths import radius_value
from fst_neo4j.compiler.lowering.values.blur_values import (
    ZERO,
    shortfall,
    total,
)
from fst_neo4j.compiler.lowering.values.facets import native
from fst_neo4j.compiler.lowering.values.number_values import measure
from fst_neo4j.errors import QueryError
from fst_neo4j.functions import blur_functions as blurs
from fst_neo4j.literals.meanings import NUMBERS, Kind, from_python
from fst_neo4j.schema import storage

# A distance within a nanometre of its limit is at it.
_NOISE_KM = 1e-12


def of_places(site: Site, compared: Comparison, certainly: bool) -> tree.Expression:
    relation, first, second, limit = compared
    margin: tree.Expression | None
    if limit is not None:
        apart, bands = _distance(site, first, second)
        others = compared.operands[2:]
        km, more = _distance(site, *others) if others else (kilometres(site, limit), ZERO)
        bands = total(bands, more)
        margin = infix(km, "-", apart) if relation[0] == ">" else infix(apart, "-", km)
        margin = call("abs", margin) if relation == "=" else margin
        return shortfall(margin, bands, is_strict=relation in ("<", ">"), noise=_NOISE_KM)

    (a, mine), (b, its) = blurred_place(site, first), blurred_place(site, second)
    bands, grown = total(mine.band, its.band), total(mine.inner, its.inner)
    is_within = relation == WITHIN
    with_depth = certainly != (relation == DISJOINT) or (is_within and mine.inner is not ZERO)
    name, most = blurs.OVERHANG if is_within else blurs.SEPARATION, mine.most + its.most
    margin = margin_in_cypher(name, site, a, b, most, with_depth=with_depth)
    if margin is None:
        reach = native(Kind.DOUBLE, total(mine.outer, its.outer))
        if all(isinstance(it.outer, tree.Parameter | tree.Constant) for it in (mine, its)):
            reach = site.context.constant(from_python(most))
        depth = site.context.constant(from_python(with_depth))
        margin = call("toFloat", on_places(name, site, a, b, reach, depth).text)
    margin = _less(total(margin, mine.inner), its.inner) if is_within else _less(margin, grown)
    if is_within and certainly:
        # A container's band only reaches outward. It is null where its BLUR has no value.
        bands = total(mine.band, times(its.outer, 0.0) if math.isinf(its.most) else ZERO)
    if relation == DISJOINT:
        return shortfall(infix(0.0, "-", margin), bands, is_strict=True, noise=_NOISE_KM)
    return shortfall(margin, bands, is_strict=False, noise=_NOISE_KM)


def _distance(site: Site, *places: Expression) -> tuple[tree.Expression, tree.Expression]:
    """Between the two grown shapes, and the sum of their bands."""
    (a, mine), (b, its) = (blurred_place(site, it) for it in places)
    apart = on_places("DISTANCE", site, a, b).facet(storage.MAGNITUDE)
    if (grown := total(mine.inner, its.inner)) is not ZERO:
        apart = let(infix(apart, "-", grown), lambda it: case((infix(it, "<", 0), 0.0), default=it))
    return apart, total(mine.band, its.band)


def _less(amount: tree.Expression, part: tree.Expression) -> tree.Expression:
    return amount if part is ZERO else infix(amount, "-", part)


def kilometres(site: Site, length: Expression) -> tree.Expression:
    """What a distance is compared with. A plain number counts km, and anything else is null."""
    value = site.with_unit(radius_value(site, length))
    value = site.quantity_beside(value, measure(ZERO, "km")) or value
    if value.kinds and not value.kinds & NUMBERS and not value.profile.may_measure("m"):
        raise QueryError("a distance is compared with no length", hint="Give one such as 10 km.")
    number, is_length = value.facet(storage.VALUE), infix(value.facet(storage.DIMENSION), "=", "m")
    km = case(
        (is_length, infix(number, "/", 1000.0)), (value.is_kind(*NUMBERS), times(number, 1.0))
    )
    return site.block.column(km, "limit")
