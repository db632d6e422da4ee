"""A distance that is compared with arithmetic on lengths, as in `DISTANCE(?a, ?b) < ?m * 10 km`.

The quantity itself would need Python, for each pair. But the distance is a float, so Cypher's
floats are exact enough for the other side too.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Call, Expression
from fst_neo4j.compiler.algebra.physical import Radius
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, case, infix, times
from fst_neo4j.compiler.cypher.tree import Parameter
from fst_neo4j.compiler.lowering.core.context import PlanBuilder, Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.number_values import measure
from fst_neo4j.literals.meanings import NUMBERS, Kind
from fst_neo4j.model.units import known_unit
from fst_neo4j.schema import storage

_PLACES = 10
"""Rounded to so many, 0.3 * 10 km is 3 km again."""


class _Amount(NamedTuple):
    number: tree.Expression
    is_length: bool


def radius_value(site: Site, radius: Expression) -> Value:
    """Its value, for a comparison with a distance."""
    number = in_floats(site, radius, "km")
    return (
        site.argument(radius) if number is None else measure(call("round", number, _PLACES), "km")
    )


def in_floats(site: Site, length: Expression, unit: str) -> tree.Expression | None:
    """How many of the unit it is, if it is arithmetic on plain numbers and lengths of that kind."""
    if not (
        isinstance(length, Call) and length.function in ("+", "-", "*", "/") and mentioned(length)
    ):
        return None
    scratch = replace(site.context, builder=PlanBuilder(), allows_steps=True)
    tried = _amount(Site(scratch, site.block.nested(), site.solutions), length, unit)
    found = _amount(site, length, unit) if tried and tried.is_length else None
    return found.number if found else None


def kilometres_of(site: Site, radius: Radius) -> tree.Expression:
    """At least the radius. It is null where that is no length, and so no distance is within it."""
    if radius.takes_quantities:
        value = site.with_unit(radius_value(site, radius.length))
        quantity = infix(value.facet(storage.VALUE), "/", 1000.0)
    else:
        value = site.argument(radius.length)
        quantity = times(value.facet(storage.MAGNITUDE), Parameter("unit", radius.km))
    number = times(value.facet(storage.VALUE), Parameter("unit", radius.km))
    km = case((value.is_kind(Kind.QUANTITY), quantity), (value.is_kind(*NUMBERS), number))
    return site.block.column(km, "radius")


def _amount(site: Site, expression: Expression, unit: str) -> _Amount | None:
    """None unless it is sure to be a plain number or a length."""
    match expression:
        case Call("+" | "-" | "*" as sign, (first, second)):
            a, b = _amount(site, first, unit), _amount(site, second, unit)
            lengths = sum(it.is_length for it in (a, b) if it)
            if not (a and b) or lengths == (2 if sign == "*" else 1):
                return None
            return _Amount(infix(a.number, sign, b.number), bool(lengths))
        case Call("/", (first, second)):
            a, divisor = _amount(site, first, unit), site.value(second)
            is_sure = isinstance(divisor, Constant) and divisor.record.get(storage.VALUE)
            if not (a and is_sure and (b := _of_value(divisor, unit))) or b.is_length:
                return None
            return _Amount(infix(a.number, "/", b.number), a.is_length)
    return _of_value(site.argument(expression), unit)


def _of_value(value: Value, unit: str) -> _Amount | None:
    if not value.kinds or value.profile.remembers:
        return None
    if value.kinds <= NUMBERS:
        return _Amount(call("toFloat", value.facet(storage.VALUE)), False)
    known = known_unit(unit)
    if value.kinds != {Kind.QUANTITY} or value.profile.dimensions != frozenset({known.dimension}):
        return None
    return _Amount(infix(value.facet(storage.VALUE), "/", float(known.factor)), True)


def _compare(sign: str, site: Site, *operands: Expression) -> Value:
    is_distance = [isinstance(it, Call) and it.function == "DISTANCE" for it in operands]
    lowerings = [radius_value if other else Site.argument for other in reversed(is_distance)]
    return site.call(
        sign, *(lower(site, it) for lower, it in zip(lowerings, operands, strict=True))
    )


RULES = Rules(forms={sign: partial(_compare, sign) for sign in ("<", "<=", ">", ">=")})
