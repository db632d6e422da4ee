"""Functions on terms as such, and the forms that control evaluation."""

import math

from fst_neo4j.functions.library import (
    Environment,
    Undefined,
    declare,
    function,
    literal,
    meant,
    of_kind,
    term,
)
from fst_neo4j.literals.meanings import NUMBERS, STRINGS, Kind, Meaning
from fst_neo4j.model.names import resolve
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI, LANGUAGE_TAG, BlankNode, Literal, Term
from fst_neo4j.model.vocabulary import LANG_STRING

for _name, _least, _most in (
    ("&&", 2, None),
    ("||", 2, None),
    ("!", 1, 1),
    ("IN", 1, None),
    ("BOUND", 1, 1),
    ("IF", 3, 3),
    ("COALESCE", 0, None),
    ("BNODE", 0, 1),
    ("RAND", 0, 0),
    ("UUID", 0, 0),
    ("STRUUID", 0, 0),
):
    declare(_name, _least, _most)
declare("DEGREE", 0, 0, extension=True)
declare("VERTEX_DEGREE", 1, 1, internal=True)


@function("EBV", meant, returns=Kind.BOOLEAN, internal=True)
def effective_boolean_value(argument: Meaning) -> bool:
    kind, value = argument
    if kind in NUMBERS:
        return bool(value) and not (isinstance(value, float) and math.isnan(value))
    if kind is Kind.BOOLEAN or kind in STRINGS:
        return bool(value)
    if kind is Kind.INVALID:
        return False
    raise Undefined


@function(("ISIRI", "ISURI"), term, returns=Kind.BOOLEAN)
def is_iri(argument: Term) -> bool:
    return isinstance(argument, IRI)


@function("ISBLANK", term, returns=Kind.BOOLEAN)
def is_blank(argument: Term) -> bool:
    return isinstance(argument, BlankNode)


@function("ISLITERAL", term, returns=Kind.BOOLEAN)
def is_literal(argument: Term) -> bool:
    return isinstance(argument, Literal)


@function("ISNUMERIC", meant, returns=Kind.BOOLEAN)
def is_numeric(argument: Meaning) -> bool:
    return argument.kind in NUMBERS


@function("SAMETERM", term, term, returns=Kind.BOOLEAN)
def same_term(left: Term, right: Term) -> bool:
    return left == right


@function("STR", term, returns=Kind.STRING)
def text_of(argument: Term) -> str:
    if isinstance(argument, BlankNode):
        raise Undefined
    return argument.lexical if isinstance(argument, Literal) else str(argument)


@function("LANG", literal, returns=Kind.STRING)
def language(argument: Literal) -> str:
    return argument.language or ""


@function("DATATYPE", literal, returns=Kind.IRI)
def datatype(argument: Literal) -> IRI:
    return IRI(argument.datatype)


@function(
    ("IRI", "URI"),
    of_kind(Kind.IRI, Kind.STRING),
    returns=Kind.IRI,
    with_environment=True,
    reason="Cypher cannot resolve an IRI against a base",
)
def iri(environment: Environment, reference: str) -> IRI | None:
    resolved = resolve(reference, environment.base)
    return IRI(resolved) if ABSOLUTE_IRI.fullmatch(resolved) else None


@function(
    "STRDT",
    of_kind(Kind.STRING),
    of_kind(Kind.IRI),
    returns=set(Kind) - {Kind.IRI, Kind.BLANK, Kind.LANG_STRING},
    reason="Cypher cannot read a literal by its datatype",
)
def typed_literal(text: str, datatype: IRI) -> Literal | None:
    return None if datatype == LANG_STRING else Literal(text, str(datatype))


@function("STRLANG", of_kind(Kind.STRING), of_kind(Kind.STRING), returns=Kind.LANG_STRING)
def tagged_literal(text: str, tag: str) -> Literal | None:
    return Literal(text, language=tag) if LANGUAGE_TAG.fullmatch(tag) else None
