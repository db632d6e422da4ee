"""The casts to numbers and to text."""

import sys

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    call,
    case,
    force_retry,
    infix,
    is_not_null,
    negation,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.functions.arithmetic_rules import exact_ratio, nearest_float
from fst_neo4j.compiler.lowering.values.facets import FLOAT_DIGITS, Value, native, scaled, string
from fst_neo4j.compiler.lowering.values.float_values import inexact, to_single
from fst_neo4j.compiler.lowering.values.number_values import decimal_text, exact
from fst_neo4j.literals.meanings import (
    DECIMAL_TEXT,
    DOUBLE_TEXT,
    DURATIONS,
    EXACT_NUMBERS,
    INTEGER_TEXT,
    NUMBERS,
    STRINGS,
    Kind,
)
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.schema import storage

_SAFE_LENGTH = 18
_PLACES = 6
_SHORT_DECIMAL = rf"[+-]?[0-9]{{0,{FLOAT_DIGITS - _PLACES}}}(?:\.[0-9]{{0,{_PLACES}}})?"


def _numeral(site: Site, value: Value, pattern: str) -> Expression:
    """A string's text without the white space around it, if that fits the pattern."""
    if Kind.STRING not in value.kinds:
        return NULL
    text = when(value.is_kind(Kind.STRING), value.text)
    fits = infix(text, "=~", tree.Constant(rf"[ \t\r\n]*+(?>{pattern})[ \t\r\n]*+"))
    return site.block.column(when(fits, call("trim", text)), "numeral")


def _one_or_zero(value: Value) -> Expression:
    truth = when(value.is_kind(Kind.BOOLEAN), value.facet(storage.VALUE))
    return case((truth, 1), (negation(truth), 0))


def to_double(site: Site, value: Value) -> Value | None:
    if value.profile.wide:
        return None
    numeral = _numeral(site, value, DOUBLE_TEXT.pattern)
    number = case(
        (value.is_kind(Kind.STRING), call("toFloat", call("replace", numeral, "INF", "Infinity"))),
        (value.is_kind(Kind.BOOLEAN), call("toFloat", _one_or_zero(value))),
        default=nearest_float(site, value),
    )
    return native(Kind.DOUBLE, number)


def to_float(site: Site, value: Value) -> Value | None:
    double = None if site.context.compilation.safe_mode else to_double(site, value)
    return double and inexact(Kind.FLOAT, to_single(double.carrier))


def _truncated(value: Value) -> Expression:
    """A double's whole part. NaN and the infinities have none."""
    number = when(value.is_kind(Kind.DOUBLE), value.facet(storage.VALUE))
    if number == NULL:
        return NULL
    size = call("abs", number)
    return case(
        (infix(size, "<", float(10**FLOAT_DIGITS)), call("toInteger", number)),
        (infix(size, "<=", sys.float_info.max), force_retry(number)),
    )


def to_integer(site: Site, value: Value) -> Value | None:
    needs_no_ratio = value.kinds <= {Kind.BOOLEAN, Kind.DOUBLE, *STRINGS}
    is_native = needs_no_ratio and not site.context.compilation.safe_mode
    if not (ratio := (NULL, 1) if is_native else exact_ratio(site, value)):
        return None
    numeral = _numeral(site, value, INTEGER_TEXT.pattern)
    is_long = infix(call("size", numeral), ">", _SAFE_LENGTH)
    read = case((is_long, force_retry(numeral)), default=call("toInteger", numeral))
    number = case(
        (value.is_kind(Kind.STRING), read),
        (value.is_kind(Kind.BOOLEAN), _one_or_zero(value)),
        (value.is_kind(Kind.DOUBLE), _truncated(value)),
        default=infix(ratio[0], "/", ratio[1]),
    )
    return native(Kind.INTEGER, number)


def to_decimal(site: Site, value: Value) -> Value | None:
    if value.kinds == {Kind.STRING} and not site.context.compilation.safe_mode:
        numeral = _numeral(site, value, DECIMAL_TEXT.pattern)
        count, unit = scaled(call("toFloat", numeral), _PLACES)
        is_short = infix(numeral, "=~", tree.Constant(_SHORT_DECIMAL))
        number = case((is_short, count), (is_not_null(numeral), force_retry(numeral)))
        return exact((site.block.column(number, "count"), unit), FALSE)
    ratio = None if value.kinds & {Kind.STRING, Kind.BOOLEAN} else exact_ratio(site, value)
    return ratio and exact(ratio, FALSE)


def to_string(site: Site, value: Value) -> Value | None:
    if value.kinds == {Kind.INTEGER} and not value.profile.wide:
        return string(call("toString", value.facet(storage.VALUE)))
    if value.kinds <= EXACT_NUMBERS and (ratio := exact_ratio(site, value)):
        numerator, unit = site.block.column(ratio[0], "numerator"), ratio[1]
        if isinstance(unit, int):
            whole = call("toString", infix(numerator, "/", unit))
            is_whole = infix(infix(numerator, "%", unit), "=", 0)
            return string(case((is_whole, whole), default=decimal_text(numerator, unit)))
    return None if value.kinds & (NUMBERS | DURATIONS | {Kind.BOOLEAN}) else string(value.text)


RULES = Rules(
    native={
        voc.DOUBLE: to_double,
        voc.FLOAT: to_float,
        voc.INTEGER: to_integer,
        voc.DECIMAL: to_decimal,
        voc.STRING: to_string,
    }
)
