"""Arithmetic: doubles as they are, and integers and decimals as ratios of 64-bit integers."""

import math
import sys
from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.cypher.build import (
    FALSE,
    TRUE,
    all_of,
    call,
    case,
    infix,
    item,
    plus,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.signatures import call_profile, valued_pairs
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import shared
from fst_neo4j.compiler.lowering.functions.time_arithmetic_rules import with_times
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Ratio, Value, native
from fst_neo4j.compiler.lowering.values.float_values import INEXACT, Total, inexact, to_single
from fst_neo4j.compiler.lowering.values.number_values import Remembering, as_float, exact, measure
from fst_neo4j.compiler.lowering.values.time_values import NO_TIME, Elapsed
from fst_neo4j.functions import FUNCTIONS
from fst_neo4j.functions.amounts import AS_QUANTITY
from fst_neo4j.functions.time.time_arithmetic import POINTS
from fst_neo4j.literals.meanings import DURATIONS, EXACT_NUMBERS, NUMBERS, Kind, meaning
from fst_neo4j.model.units import known_unit
from fst_neo4j.schema import storage

_LARGEST_UNIT = 10**17
_TEMPORAL = POINTS | DURATIONS


def _amount_kinds(site: Site, value: Value) -> frozenset[Kind]:
    return value.kinds & (NUMBERS if site.context.environment.strict else NUMBERS | {Kind.QUANTITY})


def nearest_float(site: Site, value: Value) -> Expression:
    return when(value.is_kind(*_amount_kinds(site, value)), as_float(value))


def nearest_single(site: Site, value: Value) -> Expression:
    number = nearest_float(site, value)
    return number if _amount_kinds(site, value) == {Kind.FLOAT} else to_single(number)


def _of_one_kind(site: Site, value: Value) -> Value:
    if isinstance(value, Total) and not site.context.compilation.safe_mode:
        return value.unless_empty()
    return value


def exact_ratio(site: Site, value: Value) -> Ratio | None:
    is_exact = _amount_kinds(site, value) <= EXACT_NUMBERS
    return value.ratio() if is_exact and not site.context.compilation.safe_mode else None


def _binary(sign: str, site: Site, left: Value, right: Value) -> Value | None:
    if (left.kinds | right.kinds) & _TEMPORAL:
        pairs = list(valued_pairs(FUNCTIONS[sign], left, right, site.context.environment))
        if any(it.kind in _TEMPORAL for pair in pairs for it in pair):
            return with_times(sign, site, left, right, pairs)
    kinds = _amount_kinds(site, left), _amount_kinds(site, right)
    if not all(kinds):
        return UNBOUND
    if left.profile.remembers or right.profile.remembers:
        return None
    if {Kind.DOUBLE} in kinds:
        return _with_double(sign, site, left, right)
    if (known := (_of_one_kind(site, left), _of_one_kind(site, right))) != (left, right):
        return _binary(sign, site, *known)
    if {Kind.FLOAT} in kinds and (kinds[0] | kinds[1]) <= EXACT_NUMBERS | {Kind.FLOAT}:
        number = infix(nearest_single(site, left), sign, nearest_single(site, right))
        is_safe = site.context.compilation.safe_mode
        return None if is_safe else inexact(Kind.FLOAT, to_single(number))
    mine, its = exact_ratio(site, left), exact_ratio(site, right)
    if not (mine and its):
        return None
    (a, b), (c, d) = mine, its
    is_integer = all_of(left.is_kind(Kind.INTEGER), right.is_kind(Kind.INTEGER))
    if sign == "/":
        numerator = times(times(a, d), call("sign", c))
        return exact((when(infix(c, "<>", 0), numerator), times(b, call("abs", c))), FALSE)
    if not (isinstance(b, int) and isinstance(d, int)):
        numerator = times(a, c) if sign == "*" else infix(times(a, d), sign, times(c, b))
        return exact((numerator, times(b, d)), is_integer)
    if sign == "*":
        return exact((times(a, c), b * d), is_integer) if b * d <= _LARGEST_UNIT else None
    unit = math.lcm(b, d)
    return exact((infix(times(a, unit // b), sign, times(c, unit // d)), unit), is_integer)


def _with_double(sign: str, site: Site, left: Value, right: Value) -> Value | None:
    number = native(Kind.DOUBLE, infix(nearest_float(site, left), sign, nearest_float(site, right)))
    measured = next((it for it in (left, right) if Kind.QUANTITY in _amount_kinds(site, it)), None)
    if measured is None:
        return number
    if sign == "/" and measured is right:
        return None
    parts = call("split", measured.text, " ")
    unit = when(
        measured.is_kind(Kind.QUANTITY),
        case((infix(call("size", parts), ">", 1), item(parts, -1)), default="1"),
    )
    profile = call_profile(FUNCTIONS[sign], [left, right], site.context.environment)
    record = shared(site.block, number).with_entries(unit=unit)
    if isinstance(measured, Constant):
        known = meaning(measured.term).value.unit
        return Remembering(record.carrier, profile, record.optional, unit=known)
    return replace(record, profile=profile)


def _as_quantity(_: Site, number: Value) -> Value | None:
    if not isinstance(number, Remembering) or known_unit(number.unit).offset:
        return None
    magnitude = number.facet(storage.VALUE)
    is_finite = infix(call("abs", magnitude), "<=", sys.float_info.max)
    return measure(when(is_finite, magnitude), number.unit)


def _floor(numerator: Expression, denominator: int | Expression) -> Expression:
    """Cypher's integer division rounds toward zero."""
    is_cut_upwards = infix(infix(numerator, "%", denominator), "<", 0)
    return infix(infix(numerator, "/", denominator), "-", case((is_cut_upwards, 1), default=0))


def _negative(number: Expression) -> Expression:
    return infix(number, "*", -1)


def _unary(name: str, site: Site, value: Value) -> Value | None:
    value = _of_one_kind(site, value)
    kinds = _amount_kinds(site, value)
    if isinstance(value, Elapsed) and name in ("unary -", "ABS"):
        opposite = infix(NO_TIME, "-", value.carrier)
        is_turned = infix(value.facet(storage.SECONDS), "<", 0) if name == "ABS" else TRUE
        return value.over(case((is_turned, opposite), default=value.carrier))
    if value.kinds & DURATIONS or value.profile.remembers:
        return None
    if not kinds:
        return UNBOUND
    if kinds == {Kind.DOUBLE} or (kinds < INEXACT and not site.context.compilation.safe_mode):
        x = nearest_float(site, value)
        below = call("floor", x)
        nearest = case((infix(infix(x, "-", below), ">=", 0.5), call("ceil", x)), default=below)
        results = {"unary +": x, "unary -": _negative(x), "ABS": call("abs", x), "ROUND": nearest}
        result = (results | {"FLOOR": below, "CEIL": call("ceil", x)})[name]
        return inexact(min(kinds), to_single(result) if Kind.FLOAT in kinds else result)
    if not (ratio := exact_ratio(site, value)):
        return None
    a, b = ratio
    if name in ("unary -", "ABS"):
        ratio = (_negative(a) if name == "unary -" else infix(a, "*", call("sign", a)), b)
    elif name != "unary +" and b != 1:
        whole = {
            "FLOOR": _floor(a, b),
            "CEIL": _negative(_floor(_negative(a), b)),
            "ROUND": _floor(plus(times(a, 2), b), times(b, 2)),
        }
        ratio = (whole[name], 1)
    return exact(ratio, value.is_kind(Kind.INTEGER))


RULES = Rules(
    native={
        AS_QUANTITY: _as_quantity,
        **{sign: partial(_binary, sign) for sign in "+-*/"},
        **{
            it: partial(_unary, it)
            for it in ("unary +", "unary -", "ABS", "CEIL", "FLOOR", "ROUND")
        },
    }
)
