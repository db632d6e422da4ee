"""Conditions that hold to a degree: `IS`, and the connectives over it."""

from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Expression,
    Membership,
    Trapezoid,
    is_gradual,
)
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    all_of,
    any_of,
    call,
    case,
    coalesce,
    extreme,
    infix,
    is_not_null,
    is_null,
    let,
    negation,
    plus,
    prop,
    when,
)
from fst_neo4j.compiler.cypher.tree import Parameter
from fst_neo4j.compiler.implications import scale_of_term
from fst_neo4j.compiler.lowering.core.factors import Factors
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.number_values import as_float, degree, rounded
from fst_neo4j.compiler.lowering.values.time_values import epoch_seconds, open_end
from fst_neo4j.errors import QueryError
from fst_neo4j.functions.membership import NUMBER
from fst_neo4j.functions.numbers import AMOUNTS
from fst_neo4j.literals.meanings import DATED, DURATIONS, NUMBERS, Kind
from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.model.units import known_unit
from fst_neo4j.schema import storage
from fst_neo4j.schema.storage import FOLD, OPEN_TICK


def gradual_value(site: Site, condition: Expression) -> Value:
    """Outside FILTER, a fuzzy condition is its degree."""
    return degree(degree_of(site, condition), optional=True)


def degree_of(site: Site, condition: Expression) -> tree.Expression:
    """A float from 0 to 1, or null for an error."""
    if not is_gradual(condition):
        truth = site.block.column(site.truth(condition), "holds")
        return case((truth, 1.0), (negation(truth), 0.0))
    if isinstance(condition, Membership):
        position = site.block.column(
            _position(site, site.argument(condition.operand), condition.term), "x"
        )
        return membership(position, condition.term, condition.power)
    assert isinstance(condition, Call)
    parts = [site.block.column(degree_of(site, it), "degree") for it in condition.arguments]
    if condition.function == "!":
        return rounded(infix(1.0, "-", parts[0]))
    if condition.function == "||":
        best = extreme(">", [coalesce(part, 0.0) for part in parts])
        return when(any_of(*map(is_not_null, parts)), best)
    both = Factors(tuple(parts), site.context.logic).degree
    if site.context.logic is Logic.LUKASIEWICZ:
        both = case((infix(both, ">", 0), both), default=0.0)
    return case(
        (any_of(*(infix(part, "=", 0) for part in parts)), 0.0),
        (all_of(*map(is_not_null, parts)), both),
    )


def membership(x: tree.Expression, term: Trapezoid, power: float = 1.0) -> tree.Expression:
    """The degree of a position on the term's scale. `x` is written several times."""
    scale = scale_of_term(term)
    branches: list[tuple[tree.Expression, tree.Expression | float | None]] = [(is_null(x), None)]
    for bounds, is_rising in ((term.rising, True), (term.falling, False)):
        if bounds:
            low, high = (Parameter(term.name, float(scale.position(it))) for it in bounds)
            zero, one, beyond = (low, high, "<") if is_rising else (high, low, ">")
            slope = infix(infix(x, "-", zero), "/", infix(one, "-", zero))
            if power != 1:
                slope = infix(slope, "^", power)
            branches += [
                (infix(x, beyond, zero), 0.0),
                (infix(x, beyond, one), rounded(call("abs", slope))),
            ]
    return case(*branches, default=when(infix(x, "=", x), 1.0))


def as_written(value: Value) -> tree.Expression:
    """A number as a float. The `xsd:float` 0.7 counts as 0.7, and not as 0.699999988."""
    if Kind.FLOAT not in value.kinds:
        return as_float(value)
    number = as_float(value)
    return case(
        (value.is_kind(Kind.FLOAT), coalesce(call("toFloat", value.text), number)), default=number
    )


def _position(site: Site, value: Value, term: Trapezoid) -> tree.Expression:
    """The value on the term's scale, in the units of `Scale.position`."""
    scale = scale_of_term(term)
    on_dates = scale.dimension == DATES
    if scale.dimension != TICKS and value.kinds and value.kinds <= (AMOUNTS if on_dates else DATED):
        defined, used = ("dates", "a number") if on_dates else ("numbers", "a date")
        raise QueryError(
            f"{term.name} is defined on {defined}, and is used on {used}",
            hint="Bounds for dates are dates: (date(2010), date(2015)). YEAR(?d) is a number.",
        )
    if scale.dimension == NUMBER:
        return as_written(value)
    if scale.unit:
        return _in_base_units(site.with_unit(value), scale.unit)
    if Kind.TIME in value.kinds:
        site.context.info.check_axis(Interval(0, 0, scale.dimension == TICKS))
    # A time counts by its start, and has no degree if that is open.
    start = value.facet(storage.START)
    if scale.dimension == TICKS:
        return case(
            (infix(start, ">", -OPEN_TICK), call("toFloat", start)), default=as_float(value)
        )
    is_closed = infix(start, ">", open_end(storage.START, DATES))
    seconds = plus(epoch_seconds(start), infix(prop(start, "nanosecond"), "/", 1e9))
    return when(is_closed, let(seconds, _unfolded, "seconds") if value.profile.remote else seconds)


def _unfolded(seconds: tree.Expression) -> tree.Expression:
    beyond = infix(call("abs", seconds), "-", FOLD // SECOND)
    stretch = infix(infix(beyond, "*", 999), "*", call("sign", seconds))
    return case((infix(beyond, ">", 0), plus(seconds, stretch)), default=seconds)


def _in_base_units(value: Value, unit_name: str) -> tree.Expression:
    """A bare number counts as a magnitude in the term's unit."""
    unit = known_unit(unit_name)
    converted = plus(
        infix(as_written(value), "*", Parameter("factor", float(unit.factor))),
        Parameter("offset", float(unit.offset)),
    )
    is_alike = infix(value.facet(storage.DIMENSION), "=", Parameter("dimension", unit.dimension))
    return case(
        (all_of(value.is_kind(Kind.QUANTITY, *DURATIONS), is_alike), value.facet(storage.VALUE)),
        (value.is_kind(*NUMBERS), converted),
    )
