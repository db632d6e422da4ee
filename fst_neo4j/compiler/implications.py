"""Finds the simpler conditions that a condition implies, which an index can serve."""

from decimal import Decimal
from fractions import Fraction

from fst_neo4j.compiler.algebra.analysis import is_stable, mentioned
from fst_neo4j.compiler.algebra.blurred import is_fading
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Membership, Trapezoid
from fst_neo4j.compiler.algebra.physical import Nearness, Radius
from fst_neo4j.errors import FstError
from fst_neo4j.functions import FUNCTIONS, Environment, Undefined
from fst_neo4j.functions.amounts import as_quantity
from fst_neo4j.functions.blur_functions import BOXES
from fst_neo4j.functions.membership import Scale, scale_of
from fst_neo4j.functions.numbers import as_decimal
from fst_neo4j.functions.space.relations import (
    DISTANCES,
    RELATE,
    RELATIONS,
    name,
    relation_of_pattern,
)
from fst_neo4j.geometry import kilometres
from fst_neo4j.geometry.topology import Implies
from fst_neo4j.literals.meanings import NUMBERS, Kind, from_python
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.model.units import known_unit

_FARTHEST_KM = 1e18
_ONE_KM = Quantity(Decimal(1), "km").literal()
# A range made from a threshold is widened by more than degrees or `xsd:float`s are rounded.
_MARGIN = Fraction(1, 10**6)


def nearness(environment: Environment, condition: Expression) -> Nearness | None:
    """None also for a faulty condition, whose error comes when it is lowered."""
    if not isinstance(condition, Call) or not is_stable(condition):
        return None
    if condition.function == BOXES:
        return nearness(environment, condition.arguments[0])
    try:
        return _of_relation(condition) or _of_comparison(environment, condition)
    except (FstError, Undefined, ArithmeticError):
        return None


def _of_relation(condition: Call) -> Nearness | None:
    match condition:
        case Call(function, (a, b, Literal(pattern))) if function == RELATE:
            implies = relation_of_pattern(pattern).implies
        case Call(function, (a, b)) if function in RELATIONS:
            implies = RELATIONS[function].implies
        case _:
            return None
    if implies is Implies.SECOND_IN_FIRST:
        a, b = b, a
    return None if implies is Implies.NOTHING else Nearness(a, b, None, implies != Implies.CONTACT)


def _of_comparison(environment: Environment, condition: Call) -> Nearness | None:
    match condition:
        case Call("<" | "<=" | "=" as sign, (Call("*" | "/" | "CONVERT") as scaled, limit)):
            return _of_scaled(environment, sign, scaled, limit)
        case Call(">" | ">=" | "=", (limit, Call("*" | "/" | "CONVERT") as scaled)):
            return _of_scaled(environment, "<=", scaled, limit)
        case Call("<" | "<=" | "=", (Call(function, (a, b, *rest)), limit)) if (
            function in DISTANCES
        ):
            pass
        case Call(">" | ">=" | "=", (limit, Call(function, (a, b, *rest)))) if (
            function in DISTANCES
        ):
            pass
        case _:
            return None
    unit = DISTANCES[function] or name(folded(environment, rest[0]), environment)
    if mentioned(limit):
        km = kilometres.kilometres_in(unit, environment.crs)
        return Nearness(a, b, Radius(limit, km, takes_quantities=function == "DISTANCE"))
    bound = folded(environment, limit)
    kind, value = environment.meaning(
        as_quantity(environment, bound) if function == "DISTANCE" else bound
    )
    if kind is Kind.QUANTITY and function == "DISTANCE" and value.dimension == "m":
        km = float(value.magnitude_in("km"))
    elif kind in NUMBERS and value < _FARTHEST_KM and value > -_FARTHEST_KM:
        km = float(value) * kilometres.kilometres_in(unit, environment.crs)
    else:
        return None
    return Nearness(a, b, km)


def _of_scaled(
    environment: Environment, sign: str, scaled: Call, limit: Expression
) -> Nearness | None:
    """`DISTANCE(…) * 1000 < 500` limits the distance as `DISTANCE(…) < 0.5` does."""
    distance, setting = scaled.arguments
    bound = folded(environment, limit)
    kind, value = environment.meaning(as_quantity(environment, bound))
    has_unit = isinstance(distance, Call) and distance.function == "DISTANCE"
    if scaled.function == "CONVERT":
        if kind in NUMBERS:
            one = folded(environment, Call("CONVERT", (_ONE_KM, setting)))
            bound = from_python(float(value) / float(environment.meaning(one).value))
        return _of_comparison(environment, Call(sign, (distance, bound))) if has_unit else None
    of_factor, factor = environment.meaning(as_quantity(environment, folded(environment, setting)))
    if has_unit and scaled.function == "/" and of_factor is Kind.QUANTITY:
        if factor.dimension != "m":
            return None
        of_factor, factor = Kind.DOUBLE, factor.magnitude_in("km")
    elif has_unit and kind is Kind.QUANTITY and value.dimension == "m":
        # The product remembers km.
        kind, value = Kind.DOUBLE, value.magnitude_in("km")
    if not (kind in NUMBERS and of_factor in NUMBERS and factor > 0):
        return None
    unscaled = (
        float(value) / float(factor) if scaled.function == "*" else float(value) * float(factor)
    )
    return _of_comparison(environment, Call(sign, (distance, from_python(unscaled))))


def folded(environment: Environment, expression: Expression) -> Term:
    """Raises Undefined if it is not a constant."""
    if isinstance(expression, Call) and FUNCTIONS[expression.function].implementation:
        arguments = [folded(environment, it) for it in expression.arguments]
        if (value := FUNCTIONS[expression.function].evaluate(arguments, environment)) is not None:
            return value
    if not isinstance(expression, Term):
        raise Undefined
    return expression


def implied_ranges(condition: Expression, threshold: float) -> list[Expression]:
    """Plain comparisons, for the indexes, that hold wherever a term reaches the threshold."""
    if not isinstance(condition, Membership) or is_fading(condition):
        return []
    scale = scale_of_term(condition.term)
    if scale.dimension in (DATES, TICKS):
        return []
    share = Fraction(max(0.0, threshold - 1e-12) ** (1 / condition.power)) - _MARGIN
    ranges: list[Expression] = []
    for bounds, sign in ((condition.term.rising, ">="), (condition.term.falling, "<=")):
        if bounds:
            zero, one = map(scale.position, bounds if sign == ">=" else reversed(bounds))
            slack = _MARGIN * abs(zero) * (-1 if sign == ">=" else 1)
            limit = _term_at(scale, zero + share * (one - zero) + slack)
            ranges.append(Call(sign, (condition.operand, limit)))
    return ranges


def _term_at(scale: Scale, position: Fraction) -> Term:
    if scale.unit is None:
        return from_python(float(position))
    unit = known_unit(scale.unit)
    magnitude = float((position - unit.offset) / unit.factor)
    return Quantity(as_decimal(Fraction(f"{magnitude:.13g}")), scale.unit).literal()


def scale_of_term(term: Trapezoid) -> Scale:
    bounds = term.rising or term.falling
    assert bounds
    return scale_of(bounds[0])
