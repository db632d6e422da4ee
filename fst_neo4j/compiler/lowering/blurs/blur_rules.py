"""BLUR, and the shortfalls of the comparisons that `expand_blurs` has made fuzzy."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra.blurred import DISJOINT, WITHIN, Comparison, comparison
from fst_neo4j.compiler.algebra.expressions import Call, Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    TRUE,
    call,
    case,
    coalesce,
    infix,
    is_not_null,
    item,
    let,
    map_of,
    negation,
    plus,
    times,
    when,
)
from fst_neo4j.compiler.implications import nearness
from fst_neo4j.compiler.lowering.blurs.blurred_operands import (
    blurred_place,
    given_radii,
    split_blur,
)
from fst_neo4j.compiler.lowering.blurs.place_margins import margin_in_cypher
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.functions.place_rules import on_places
from fst_neo4j.compiler.lowering.space.computed_lengths import radius_value
from fst_neo4j.compiler.lowering.space.place_arguments import place_argument
from fst_neo4j.compiler.lowering.space.prefilters import prefilter
from fst_neo4j.compiler.lowering.time_arguments import Times, is_tick, mixed, time_argument
from fst_neo4j.compiler.lowering.values.blur_values import (
    ZERO,
    Radii,
    fixed_radii,
    shortfall,
    time_shortfall,
    total,
    with_time_radii,
)
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import PlaceOf, TimeOf
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value, boolean, native
from fst_neo4j.compiler.lowering.values.number_values import measure
from fst_neo4j.errors import QueryError
from fst_neo4j.functions import Undefined
from fst_neo4j.functions import blur_functions as blurs
from fst_neo4j.literals.meanings import DATED, NUMBERS, RESOURCES, Kind, from_python
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.blurs import KILOMETRES, MARK, SECONDS, TICK
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.blur_bounds import SHARP, UNKNOWN, Blurs, with_slack

# A distance within a nanometre of its limit is at it.
_NOISE_KM = 1e-12


def blur(site: Site, of: Expression, *written: Expression) -> Value:
    value, environment = site.argument(of), site.context.environment
    if value.kinds & RESOURCES:
        value = place_argument(site, of)
    kinds = value.kinds
    if kinds == {Kind.PLACE}:
        given_radii(site, written, KILOMETRES)
    elif kinds <= DATED and len(axes := value.profile.axes) == 1:
        given_radii(site, written, TICK if TICKS in axes else SECONDS)
    radii = [site.argument(it) for it in written]
    terms = [it.term for it in radii if isinstance(it, Constant)]
    bound = Blurs.of([blurs.blur_from(terms, environment)]) if terms[len(radii) - 1 :] else UNKNOWN
    if isinstance(value, Constant) and len(terms) == len(radii):
        try:
            return site.context.constant(blurs.blurred(environment, value.term, *terms).literal())
        except Undefined:
            return UNBOUND
    result = site.call(blurs.BLUR, value, *radii)
    if not result.kinds:
        return result
    profile = replace(result.profile, blurs=bound, remote=False)
    if kinds == {Kind.PLACE}:
        profile = replace(profile, kinds=kinds, shapes=value.profile.shapes, blurs=bound.of_places)
    elif kinds <= DATED:
        axes, kinds = value.profile.axes, frozenset({Kind.TIME})
        profile = replace(profile, kinds=kinds, dimensions=axes, blurs=bound.of_times)
    return replace(result, profile=profile)


def sharp(_: Site, value: Value) -> Value | None:
    if not value.profile.blurs:
        return value
    if not isinstance(value, PlaceOf | TimeOf):
        return None
    names = storage.PLACE_PROPERTIES if isinstance(value, PlaceOf) else storage.INSTANT_PROPERTIES
    own = storage.PLACE if isinstance(value, PlaceOf) else storage.TIME
    facets = {it: value.facet(it) for it in names}
    facets[own] = item(call("split", value.witness, MARK), 0)
    return replace(
        value.over(map_of(**facets)), profile=replace(value.profile, blurs=SHARP)
    ).as_record()


def _shortfall(certainly: bool, site: Site, condition: Call) -> Value:
    compared = comparison(condition)
    assert compared
    if compared.is_spatial:
        found = _of_places(site, compared, certainly)
    elif condition.function.startswith("TIME "):
        found = _of_times(site, compared, certainly)
    else:
        found = _of_any_terms(site, condition, compared, certainly)
    return native(Kind.DOUBLE, site.block.column(found, "shortfall"))


def _of_places(site: Site, compared: Comparison, certainly: bool) -> tree.Expression:
    relation, first, second, limit = compared
    margin: tree.Expression | None
    (a, mine), (b, its) = blurred_place(site, first), blurred_place(site, second)
    bands, grown = total(mine.band, its.band), total(mine.inner, its.inner)
    if limit is not None:
        apart = _less(on_places("DISTANCE", site, a, b).facet(storage.MAGNITUDE), grown)
        if grown is not ZERO:
            apart = let(apart, lambda it: case((infix(it, "<", 0), 0.0), default=it), "apart")
        km = _kilometres(site, limit)
        margin = infix(km, "-", apart) if relation[0] == ">" else infix(apart, "-", km)
        margin = call("abs", margin) if relation == "=" else margin
        return shortfall(margin, bands, is_strict=relation in ("<", ">"), noise=_NOISE_KM)

    is_within = relation == WITHIN
    with_depth = certainly != (relation == DISJOINT) or (is_within and mine.inner is not ZERO)
    name, most = blurs.OVERHANG if is_within else blurs.SEPARATION, mine.most + its.most
    margin = margin_in_cypher(name, site, a, b, most, with_depth=with_depth)
    if margin is None:
        reach = native(Kind.DOUBLE, total(mine.outer, its.outer))
        if all(isinstance(it.outer, tree.Parameter | tree.Constant) for it in (mine, its)):
            reach = site.context.constant(from_python(most))
        depth = site.context.constant(from_python(with_depth))
        margin = on_places(name, site, a, b, reach, depth).facet(storage.VALUE)
    margin = _less(total(margin, mine.inner), its.inner) if is_within else _less(margin, grown)
    if is_within and certainly:
        # A container's band only reaches outward. It is null where its BLUR has no value.
        bands = total(mine.band, times(its.outer, 0.0) if math.isinf(its.most) else ZERO)
    if relation == DISJOINT:
        return shortfall(infix(0.0, "-", margin), bands, is_strict=True, noise=_NOISE_KM)
    return shortfall(margin, bands, is_strict=False, noise=_NOISE_KM)


def _less(amount: tree.Expression, part: tree.Expression) -> tree.Expression:
    return amount if part is ZERO else infix(amount, "-", part)


def _kilometres(site: Site, length: Expression) -> tree.Expression:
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


def _of_times(site: Site, compared: Comparison, certainly: bool) -> tree.Expression:
    operands = [split_blur(it) for it in (compared.first, compared.second)]
    a, b = (time_argument(site, it) for it, _ in operands)
    if not (a.axes and b.axes):
        return NULL
    if a.axes.isdisjoint(b.axes):
        raise mixed(a, b)
    axes = a.axes & b.axes
    if len(axes) > 1:
        axes = frozenset({TICKS if site.context.environment.ticks else DATES})
    [axis] = axes
    given = [
        given_radii(site, written, TICK if axis == TICKS else SECONDS) if written else None
        for _, written in operands
    ]

    def of_pair(mine: Radii, its: Radii) -> tree.Expression:
        found = time_shortfall(
            compared.relation, a.each, b.each, (mine, its), axis, certainly=certainly
        )
        if certainly and math.isinf(its.most):
            found = when(is_not_null(its.outer), found)
        for it in (a, b):
            on_axis = is_tick(it.each.facet(storage.START), it.axes)
            found = when(on_axis if axis == TICKS else negation(on_axis), found)
        return found

    return _least(a, given[0], lambda mine: _least(b, given[1], partial(of_pair, mine)))


def _least(
    times: Times, given: Radii | None, of: Callable[[Radii], tree.Expression]
) -> tree.Expression:
    """Of several times, the one that fits best counts."""
    each = times.each
    if given is not None:
        found = of(given)
    elif isinstance(each, Constant):
        time = parse_time(each.record[storage.TIME]) if storage.TIME in each.record else None
        found = of(fixed_radii(time.blur if time else None))
    else:
        bound = UNKNOWN if times.listed else each.profile.blurs
        found = with_time_radii(each.facet(storage.TIME), bound.time_inner, bound.time_outer, of)
    if times.listed is None:
        return found
    least, one = tree.Name("least"), tree.Name("x")
    lower = case((infix(one, "<", least), one), default=coalesce(least, one))
    return tree.Reduce(least, NULL, one, times.mapped(found), lower)


def _of_any_terms(
    site: Site, condition: Call, compared: Comparison, certainly: bool
) -> tree.Expression:
    """Where neither is a blurred time, a plain sign keeps its usual meaning."""
    a, b = values = [site.argument(it) for it in condition.arguments]
    marks = [infix(it.facet(storage.TIME), "CONTAINS", MARK) for it in values]
    radii = [Times(it, it.profile.axes) for it in values]
    found: tree.Expression = NULL
    if len(axes := a.profile.axes & b.profile.axes) > 0:
        axis = (
            TICKS if TICKS in axes and (len(axes) == 1 or site.context.environment.ticks) else DATES
        )

        def of_pair(mine: Radii, its: Radii) -> tree.Expression:
            return time_shortfall(compared.relation, a, b, (mine, its), axis, certainly=certainly)

        found = _least(radii[0], None, lambda mine: _least(radii[1], None, partial(of_pair, mine)))
    holds = site.truth_of(
        site.call(condition.function, *(site.call(blurs.SHARP, it) for it in values))
    )
    holds = site.block.column(holds, "holds")
    sharply = case((holds, -1.0), (negation(holds), 1.0))
    return coalesce(case(*((it, found) for it in marks)), sharply)


def _reach(site: Site, *lengths: Expression) -> Value:
    return measure(plus(*(_kilometres(site, it) for it in lengths)), "km")


def _radius(site: Site, place: Expression, share: Literal) -> Value:
    written = split_blur(place)[1]
    radii = given_radii(site, written, KILOMETRES) if written else blurred_place(site, place)[1]
    part = tree.Parameter("share", with_slack(float(share.lexical)))
    return measure(total(radii.inner, times(radii.band, part)), "km")


def _boxes(site: Site, condition: Expression) -> Value:
    near = nearness(site.context.environment, condition)
    return boolean(prefilter(site, near) if near else TRUE)


RULES = Rules(
    forms={
        blurs.BLUR: blur,
        blurs.SHORTFALL: partial(_shortfall, False),
        blurs.CERTAIN_SHORTFALL: partial(_shortfall, True),
        blurs.REACH: _reach,
        blurs.RADIUS: _radius,
        blurs.BOXES: _boxes,
    },
    native={blurs.SHARP: sharp},
)
