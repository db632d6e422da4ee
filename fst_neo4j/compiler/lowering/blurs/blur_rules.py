"""BLUR, and the shortfalls of the comparisons that `expand_blurs` has made fuzzy."""

from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra.blurred import comparison, split_blur
from fst_neo4j.compiler.algebra.expressions import Call, Expression, LateBound
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    TRUE,
    map_of,
    plus,
    times,
)
from fst_neo4j.compiler.implications import nearness
from fst_neo4j.compiler.lowering.blurs.blurred_operands import (
    blurred_place,
    given_radii,
)
from fst_neo4j.compiler.lowering.blurs.place_shortfalls import kilometres, of_places
from fst_neo4j.compiler.lowering.blurs.time_shortfalls import of_any_terms, of_times
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.late_binding import bound_late, unsealed
from fst_neo4j.compiler.lowering.space.place_arguments import place_argument
from fst_neo4j.compiler.lowering.space.prefilters import prefilter
from fst_neo4j.compiler.lowering.values.blur_values import sharp_text, total
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import PlaceOf, TimeOf
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value, boolean, native
from fst_neo4j.compiler.lowering.values.number_values import measure
from fst_neo4j.compiler.query_dataset import UNREAD
from fst_neo4j.functions import Undefined
from fst_neo4j.functions import blur_functions as blurs
from fst_neo4j.literals.meanings import DATED, RESOURCES, Kind
from fst_neo4j.model.blurs import KILOMETRES, SECONDS, TICK
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.blur_bounds import SHARP, UNKNOWN, Blurs, with_slack


def blur(site: Site, of: Expression, *written: Expression) -> Value:
    value, environment = site.argument(of), site.context.environment
    if value.kinds & RESOURCES:
        value = place_argument(site, of)
    # A track is blurred as its line or as its span, whichever its radii fit.
    kinds = value.kinds | ({Kind.TIME} if value.profile.track_axes else set())
    # In a client step, radii of the wrong kind would only leave it without a value.
    if kinds == {Kind.PLACE}:
        given_radii(site, written, KILOMETRES)
    elif kinds <= DATED and len(axes := value.profile.axes) == 1:
        given_radii(site, written, TICK if TICKS in axes else SECONDS)
    radii = [site.argument(it) for it in written]
    terms = [it.term for it in radii if isinstance(it, Constant)]
    is_fixed = len(terms) == len(radii)
    bound = Blurs.of([blurs.blur_from(terms, environment)]) if is_fixed else UNKNOWN
    if isinstance(value, Constant) and is_fixed:
        try:
            return site.context.constant(blurs.blurred(environment, value.term, *terms).literal())
        except Undefined:
            return UNBOUND
    result = site.call(blurs.BLUR, value, *radii)
    if not result.kinds:
        return result
    profile = replace(
        result.profile, blurs=bound, remote=False, dimensions=frozenset({DATES, TICKS})
    )
    if kinds == {Kind.PLACE} or (is_fixed and bound.of_places):
        shapes = value.profile.shapes or bool(kinds & UNREAD)
        profile = replace(
            profile, kinds=frozenset({Kind.PLACE}), shapes=shapes, blurs=bound.of_places
        )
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
    facets[own] = sharp_text(value.witness)
    return replace(
        value.over(map_of(**facets)), profile=replace(value.profile, blurs=SHARP)
    ).as_record()


def _shortfall(certainly: bool, site: Site, written: Expression) -> Value:
    def lower(site: Site, condition: Expression) -> tree.Expression:
        compared = comparison(condition)
        assert compared and isinstance(condition, Call)
        if compared.is_spatial:
            return of_places(site, compared, certainly)
        if condition.function.startswith("TIME "):
            return of_times(site, compared, certainly)
        return of_any_terms(site, compared, certainly)

    if isinstance(written, LateBound):
        found = bound_late(site, unsealed(written), lower, with_columns=True)
    else:
        found = lower(site, written)
    return native(Kind.DOUBLE, site.block.column(found, "shortfall"))


def _reach(site: Site, *lengths: Expression) -> Value:
    return measure(plus(*(kilometres(site, it) for it in lengths)), "km")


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
