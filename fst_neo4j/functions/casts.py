"""The XPath constructor functions, such as `xsd:integer(?x)`."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from fst_neo4j.functions.amounts import amount
from fst_neo4j.functions.library import Environment, Undefined, function, term
from fst_neo4j.functions.numbers import as_float, number_literal
from fst_neo4j.functions.term_functions import effective_boolean_value, text_of
from fst_neo4j.functions.time.dates import dated, has_field
from fst_neo4j.functions.time.time_arithmetic import duration, duration_literal
from fst_neo4j.literals.meanings import (
    DURATION_TYPES,
    DURATIONS,
    EXACT_NUMBERS,
    NUMBERS,
    Kind,
    Meaning,
    decimal_text,
    meaning,
)
from fst_neo4j.literals.xsd_times import LAYOUTS, moment_text
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.durations import Duration
from fst_neo4j.model.terms import Literal, Term

_NUMBER_TYPES = {
    voc.INTEGER: Kind.INTEGER,
    voc.DECIMAL: Kind.DECIMAL,
    voc.FLOAT: Kind.FLOAT,
    voc.DOUBLE: Kind.DOUBLE,
}
_DERIVED_INTEGERS = (
    *("long", "int", "short", "byte", "nonNegativeInteger", "positiveInteger"),
    *("unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte"),
    *("nonPositiveInteger", "negativeInteger"),
)
_REASON = "Cypher cannot make this conversion exactly"


def _read(text: str, datatype: str, expected: Kind) -> Meaning:
    meant = meaning(Literal(text.strip(" \t\r\n"), datatype))
    if meant.kind is not expected:
        raise Undefined
    return meant


def _to_number(datatype: str, environment: Environment, argument: Term) -> Term:
    target, source = _NUMBER_TYPES[datatype], environment.meaning(argument)
    if source.kind is Kind.STRING:
        source = _read(source.value, datatype, target)
    elif source.kind is not Kind.BOOLEAN:
        source = amount(argument, environment).number
    number = source.value
    if target not in EXACT_NUMBERS:
        return number_literal(target, as_float(number))
    if isinstance(number, float):
        if not math.isfinite(number):
            raise Undefined
        assert isinstance(argument, Literal)
        number = Decimal(repr(float(argument.lexical)))
    return number_literal(target, number)


def _to_derived_integer(datatype: str, environment: Environment, argument: Term) -> Literal:
    text = text_of(_to_number(voc.INTEGER, environment, argument))
    _read(text, datatype, Kind.INTEGER)
    return Literal(text, datatype)


def to_string(environment: Environment, argument: Term) -> str:
    kind, value = environment.meaning(argument)
    if kind is Kind.BOOLEAN:
        return "true" if value else "false"
    if kind in DURATIONS:
        return duration_literal(Meaning(kind, value)).lexical
    if kind in EXACT_NUMBERS:
        return decimal_text(Decimal(value)).removesuffix(".0")
    if kind in NUMBERS:
        text = text_of(number_literal(kind, value))
        is_plain = value == 0 or 1e-6 <= abs(value) < 1e6
        return decimal_text(Decimal(text)).removesuffix(".0") if is_plain else text
    return text_of(argument)


def to_boolean(environment: Environment, argument: Term) -> bool:
    source = environment.meaning(argument)
    if source.kind is Kind.STRING:
        source = _read(source.value, voc.BOOLEAN, Kind.BOOLEAN)
    if source.kind not in NUMBERS | {Kind.BOOLEAN}:
        raise Undefined
    return effective_boolean_value(source)


def _to_date(datatype: str, target: Kind, environment: Environment, argument: Term) -> Literal:
    if environment.meaning(argument).kind is Kind.STRING:
        text = text_of(argument).strip(" \t\r\n")
    else:
        moment, text, source = dated(argument, environment)
        is_whole = has_field(source, "year") and has_field(source, "day")
        if not (source == datatype or is_whole) or (source, target) == (voc.DATE, Kind.TIME_OF_DAY):
            raise Undefined
        if source == voc.DATE and target is Kind.DATE_TIME:
            day_end = text.index("-", 1) + len("-MM-DD")
            text = f"{text[:day_end]}T00:00:00{text[day_end:]}"
        elif LAYOUTS[source] != LAYOUTS[datatype]:
            text = moment_text(moment, datatype)
    _read(text, datatype, target)
    return Literal(text, datatype)


def _to_duration(target: Kind, environment: Environment, argument: Term) -> Literal:
    """It keeps the parts that the target has."""
    kind, text = environment.meaning(argument)
    if kind is Kind.STRING:
        return duration_literal(_read(text, DURATION_TYPES[target], target))
    source = duration(argument, environment)
    if kind not in DURATIONS and target is Kind.YEAR_MONTH:
        raise Undefined
    months, nanoseconds = source.value
    kept = Duration(months * (target != Kind.DAY_TIME), nanoseconds * (target != Kind.YEAR_MONTH))
    return duration_literal(Meaning(target, kept))


_DATE_TYPES = {
    voc.DATE_TIME: Kind.DATE_TIME,
    voc.DATE: Kind.DATE,
    voc.TIME_OF_DAY: Kind.TIME_OF_DAY,
    **dict.fromkeys((voc.YEAR, voc.YEAR_MONTH), Kind.TIME),
    **{voc.XSD + it: Kind.RECURRING for it in ("gMonthDay", "gMonth", "gDay")},
}
_CASTS: tuple[tuple[str, Kind, Callable[..., object]], ...] = (
    (voc.STRING, Kind.STRING, to_string),
    (voc.BOOLEAN, Kind.BOOLEAN, to_boolean),
    *((it, kind, partial(_to_number, it)) for it, kind in _NUMBER_TYPES.items()),
    *(
        (voc.XSD + it, Kind.INTEGER, partial(_to_derived_integer, voc.XSD + it))
        for it in _DERIVED_INTEGERS
    ),
    *((it, kind, partial(_to_date, it, kind)) for it, kind in _DATE_TYPES.items()),
    *((it, kind, partial(_to_duration, kind)) for kind, it in DURATION_TYPES.items()),
)
FUNCTIONS = tuple(
    function(datatype, cast, term, returns=kind, with_environment=True, reason=_REASON)
    for datatype, kind, cast in _CASTS
)
