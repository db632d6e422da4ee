"""The XPath constructor functions, such as `xsd:integer(?x)`."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from fst_neo4j.functions.library import Environment, Undefined, function, term
from fst_neo4j.functions.numbers import AMOUNTS, as_float, magnitude, number_literal
from fst_neo4j.functions.term_functions import effective_boolean_value, text_of
from fst_neo4j.literals.meanings import EXACT_NUMBERS, NUMBERS, Kind, Meaning, decimal_text, meaning
from fst_neo4j.model import vocabulary as voc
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
    elif source.kind not in AMOUNTS | {Kind.BOOLEAN}:
        raise Undefined
    number = magnitude(source).value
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
    source, text = environment.meaning(argument).kind, text_of(argument).strip(" \t\r\n")
    if source is Kind.DATE_TIME and target is Kind.DATE:
        day, _, clock = text.partition("T")
        text = day + clock.lstrip("0123456789:.")
    elif source is Kind.DATE and target is Kind.DATE_TIME:
        day_end = text.index("-", 1) + len("-MM-DD")
        text = f"{text[:day_end]}T00:00:00{text[day_end:]}"
    elif source not in (Kind.STRING, target):
        raise Undefined
    _read(text, datatype, target)
    return Literal(text, datatype)


_CASTS: tuple[tuple[str, Kind, Callable[..., object]], ...] = (
    (voc.STRING, Kind.STRING, to_string),
    (voc.BOOLEAN, Kind.BOOLEAN, to_boolean),
    *((it, kind, partial(_to_number, it)) for it, kind in _NUMBER_TYPES.items()),
    *(
        (voc.XSD + it, Kind.INTEGER, partial(_to_derived_integer, voc.XSD + it))
        for it in _DERIVED_INTEGERS
    ),
    (voc.DATE_TIME, Kind.DATE_TIME, partial(_to_date, voc.DATE_TIME, Kind.DATE_TIME)),
    (voc.DATE, Kind.DATE, partial(_to_date, voc.DATE, Kind.DATE)),
)
FUNCTIONS = tuple(
    function(datatype, cast, term, returns=kind, with_environment=True, reason=_REASON)
    for datatype, kind, cast in _CASTS
)
