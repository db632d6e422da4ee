"""A distance that is compared with arithmetic on lengths, as in `DISTANCE(?a, ?b) < ?m * 10 km`.

The quantity itself would need Python, for each pair. But the distance is a float, so Cypher's
floats are exact enough for the other side too.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Call, Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, infix
from fst_neo4j.compiler.lowering.core.context import PlanBuilder, Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.number_values import measure
from fst_neo4j.literals.meanings import NUMBERS, Kind
from fst_neo4j.schema import storage

_PLACES = 10
"""Rounded to so many, 0.3 * 10 km is 3 km again."""


class _Amount(NamedTuple):
    number: tree.Expression
    is_length: bool
    """Then it counts kilometres."""


def radius_value(site: Site, radius: Expression) -> Value:
    """Its value, for a comparison with a distance."""
    if isinstance(radius, Call) and radius.function in ("+", "-", "*", "/") and mentioned(radius):
        scratch = replace(site.context, builder=PlanBuilder(), allows_steps=True)
        tried = _amount(Site(scratch, site.block.nested(), site.solutions), radius)
        if tried and tried.is_length and (found := _amount(site, radius)):
            return measure(call("round", found.number, _PLACES), "km")
    return site.argument(radius)


def _amount(site: Site, expression: Expression) -> _Amount | None:
    """None unless it is sure to be a plain number or a length."""
    match expression:
        case Call("+" | "-" | "*" as sign, (first, second)):
            a, b = _amount(site, first), _amount(site, second)
            lengths = sum(it.is_length for it in (a, b) if it)
            if not (a and b) or lengths == (2 if sign == "*" else 1):
                return None
            return _Amount(infix(a.number, sign, b.number), bool(lengths))
        case Call("/", (first, second)):
            a, divisor = _amount(site, first), site.value(second)
            is_sure = isinstance(divisor, Constant) and divisor.record.get(storage.VALUE)
            if not (a and is_sure and (b := _of_value(divisor))) or b.is_length:
                return None
            return _Amount(infix(a.number, "/", b.number), a.is_length)
    return _of_value(site.argument(expression))


def _of_value(value: Value) -> _Amount | None:
    if not value.kinds or value.profile.remembers:
        return None
    if value.kinds <= NUMBERS:
        return _Amount(call("toFloat", value.facet(storage.VALUE)), False)
    is_length = value.kinds == {Kind.QUANTITY} and value.profile.dimensions == frozenset({"m"})
    return _Amount(infix(value.facet(storage.VALUE), "/", 1000.0), True) if is_length else None


def _compare(sign: str, site: Site, *operands: Expression) -> Value:
    is_distance = [isinstance(it, Call) and it.function == "DISTANCE" for it in operands]
    lowerings = [radius_value if other else Site.argument for other in reversed(is_distance)]
    return site.call(
        sign, *(lower(site, it) for lower, it in zip(lowerings, operands, strict=True))
    )


RULES = Rules(forms={sign: partial(_compare, sign) for sign in ("<", "<=", ">", ">=")})
