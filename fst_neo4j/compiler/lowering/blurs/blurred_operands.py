"""Takes an operand apart into its sharp place or time, and the radii of its blur."""

import math

from fst_neo4j.compiler.algebra.blurred import split_blur
from fst_neo4j.compiler.algebra.expressions import Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import all_of, case, infix, times, when
from fst_neo4j.compiler.implications import folded
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.space.computed_lengths import in_floats
from fst_neo4j.compiler.lowering.space.place_arguments import constant_place, place_argument
from fst_neo4j.compiler.lowering.values.blur_values import (
    ZERO,
    Radii,
    fixed_radii,
    radii_in,
    written_radii,
)
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.errors import QueryError
from fst_neo4j.functions import Undefined
from fst_neo4j.functions.blur_functions import UNITS_HINT, blur_from
from fst_neo4j.functions.space.relations import PLACE_IN
from fst_neo4j.literals.meanings import DURATIONS, NUMBERS, Kind
from fst_neo4j.model.blurs import KILOMETRES, MAX_BLUR, SECONDS, TICK
from fst_neo4j.model.durations import MONTHS
from fst_neo4j.schema import storage
from fst_neo4j.schema.blur_bounds import UNKNOWN

_BLURRED = {KILOMETRES: "a place", SECONDS: "a date", TICK: "a tick"}


def blurred_place(site: Site, operand: Expression) -> tuple[Value, Radii]:
    shape, written = split_blur(operand)
    value = place_argument(site, shape)
    is_text = Kind.STRING in value.kinds
    if place := constant_place(site, value):
        own = fixed_radii(place.blur)
        value = site.context.constant(place.blurred(None).literal()) if place.blur else value
    elif not written and (blurs := UNKNOWN if is_text else value.profile.blurs.of_places):
        has_inner, read = blurs.place_inner > 0, site.call(PLACE_IN, value) if is_text else value
        radii = written_radii(read.facet(storage.PLACE), of_time=False, has_inner=has_inner)
        column = site.block.column(radii, "radii")
        own = radii_in(column, has_inner=has_inner, most=blurs.place_outer)
    else:
        own = Radii()
    return value, given_radii(site, written, KILOMETRES) if written else own


def given_radii(site: Site, written: tuple[Expression, ...], unit: str) -> Radii:
    """Those of a BLUR, for something that is blurred in this unit."""
    environment = site.context.environment
    try:
        blur = blur_from([folded(environment, it) for it in written], environment)
    except Undefined:
        return _computed_radii(site, written, unit)
    if blur and blur.unit != unit:
        shown = str(blur).replace(TICK, "") if blur.unit == TICK else blur
        raise QueryError(f"{_BLURRED[unit]} cannot be blurred by {shown}", hint=UNITS_HINT)
    return fixed_radii(blur)


def _computed_radii(site: Site, written: tuple[Expression, ...], unit: str) -> Radii:
    *given, outer = (site.block.column(amount(site, it, unit), "radius") for it in written)
    inner = given[0] if given else ZERO
    is_valid = all_of(
        infix(inner, ">=", 0), infix(outer, ">=", inner), infix(outer, "<=", MAX_BLUR)
    )
    return Radii(inner, site.block.column(when(is_valid, outer), "outer"), math.inf)


def amount(site: Site, radius: Expression, unit: str) -> tree.Expression:
    """How many of the unit it is, as a float. Null where it is something else."""
    if unit != TICK and (number := in_floats(site, radius, unit)) is not None:
        return number
    value = site.with_unit(site.argument(radius))
    number = times(value.facet(storage.VALUE), 0.001 if unit == KILOMETRES else 1.0)
    if unit == TICK:
        return when(value.is_kind(*NUMBERS), number)
    dimensions = ("m",) if unit == KILOMETRES else (SECONDS, MONTHS)
    is_measured = value.kinds & {Kind.QUANTITY, *DURATIONS} and any(
        map(value.profile.may_measure, dimensions)
    )
    if value.kinds and not is_measured and getattr(value, "record", {}).get(storage.VALUE) != 0:
        raise QueryError(f"the radius of {_BLURRED[unit]} has no unit, or another", hint=UNITS_HINT)
    names = tree.List(tuple(map(tree.Constant, dimensions)))
    return case(
        (infix(value.facet(storage.DIMENSION), "IN", names), number),
        (all_of(value.is_kind(*NUMBERS), infix(number, "=", 0)), 0.0),
    )
