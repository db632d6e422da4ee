"""Functions on terms as such, and the forms that control evaluation."""

import math
from operator import attrgetter

from fst_neo4j.functions.library import (
    Environment,
    Undefined,
    declared,
    function,
    literal,
    meant,
    of_kind,
    term,
)
from fst_neo4j.literals.meanings import LITERALS, NUMBERS, STRINGS, Kind, Meaning
from fst_neo4j.model.bare_numbers import remembering
from fst_neo4j.model.names import resolve
from fst_neo4j.model.terms import (
    ABSOLUTE_IRI,
    DIRECTIONS,
    IRI,
    LANGUAGE_TAG,
    BlankNode,
    Literal,
    Term,
    TripleTerm,
)
from fst_neo4j.model.vocabulary import DIR_LANG_STRING, LANG_STRING

WEIGHT = "WEIGHT_OF"
"""The product of those of some degrees that are bound."""
WITH_UNIT = "WITH_UNIT"
"""A number that remembers a unit becomes a quantity, and any other term stays as it is."""
TRUTH = "TRUTH_OF"
"""The effective boolean value of SPARQL 1.2, which terms of these kinds do not have."""
WITHOUT_TRUTH = frozenset({Kind.LANG_STRING, Kind.INVALID})

_TRIPLE, _PLAIN = of_kind(Kind.TRIPLE), of_kind(Kind.STRING)


def effective_boolean_value(argument: Meaning) -> bool:
    kind, value = argument
    if kind in NUMBERS:
        return bool(value) and not (isinstance(value, float) and math.isnan(value))
    if kind is Kind.BOOLEAN or kind in STRINGS:
        return bool(value)
    if kind is Kind.INVALID:
        return False
    raise Undefined


def truth(argument: Meaning) -> bool | None:
    return None if argument.kind in WITHOUT_TRUTH else effective_boolean_value(argument)


def is_triple(argument: Term) -> bool:
    return isinstance(argument, TripleTerm)


def triple(subject: Term, predicate: IRI, object_: Term) -> TripleTerm | None:
    if not isinstance(subject, IRI | BlankNode):
        return None
    return TripleTerm(subject, predicate, remembering(object_, None))


def has_language(argument: Term) -> bool:
    return isinstance(argument, Literal) and bool(argument.language)


def has_direction(argument: Term) -> bool:
    return isinstance(argument, Literal) and bool(argument.direction)


def direction(argument: Literal) -> str:
    return argument.direction or ""


def is_iri(argument: Term) -> bool:
    return isinstance(argument, IRI)


def is_blank(argument: Term) -> bool:
    return isinstance(argument, BlankNode)


def is_literal(argument: Term) -> bool:
    return isinstance(argument, Literal)


def is_numeric(argument: Meaning) -> bool:
    return argument.kind in NUMBERS


def same_term(left: Term, right: Term) -> bool:
    return left == right


def text_of(argument: Term) -> str:
    if isinstance(argument, BlankNode | TripleTerm):
        raise Undefined
    return argument.lexical if isinstance(argument, Literal) else str(argument)


def language(argument: Literal) -> str:
    return argument.language or ""


def datatype(argument: Literal) -> IRI:
    return IRI(argument.datatype)


def iri(environment: Environment, reference: str) -> IRI | None:
    resolved = resolve(reference, environment.base)
    return IRI(resolved) if ABSOLUTE_IRI.fullmatch(resolved) else None


def typed_literal(text: str, datatype: IRI) -> Literal | None:
    return None if datatype in (LANG_STRING, DIR_LANG_STRING) else Literal(text, str(datatype))


def tagged_literal(text: str, tag: str) -> Literal | None:
    return Literal(text, language=tag) if LANGUAGE_TAG.fullmatch(tag) else None


def directed_literal(text: str, tag: str, direction: str) -> Literal | None:
    is_usable = LANGUAGE_TAG.fullmatch(tag) and direction in DIRECTIONS
    return Literal(text, language=tag, direction=direction) if is_usable else None


FUNCTIONS = (
    declared("&&", 2, None),
    declared("||", 2, None),
    declared("!", 1, 1),
    declared("IN", 1, None),
    declared("BOUND", 1, 1),
    declared("IF", 3, 3),
    declared("COALESCE", 0, None),
    declared("BNODE", 0, 1),
    declared("RAND", 0, 0),
    declared("UUID", 0, 0),
    declared("STRUUID", 0, 0),
    declared("DEGREE", 0, 0, extension=True),
    declared("VERTEX_DEGREE", 1, 1, internal=True),
    declared("OF_ROUTE", 1, 1, internal=True),
    declared(WEIGHT, 0, None, internal=True),
    declared(WITH_UNIT, 1, 1, internal=True),
    function("EBV", effective_boolean_value, meant, returns=Kind.BOOLEAN, internal=True),
    *(function(it, is_iri, term, returns=Kind.BOOLEAN) for it in ("ISIRI", "ISURI")),
    function(TRUTH, truth, meant, returns=Kind.BOOLEAN, internal=True),
    function("ISTRIPLE", is_triple, term, returns=Kind.BOOLEAN),
    function("TRIPLE", triple, term, of_kind(Kind.IRI), term, returns=Kind.TRIPLE),
    function("SUBJECT", attrgetter("subject"), _TRIPLE, returns={Kind.IRI, Kind.BLANK}),
    function("PREDICATE", attrgetter("predicate"), _TRIPLE, returns=Kind.IRI),
    function("OBJECT", attrgetter("object"), _TRIPLE, returns=set(Kind)),
    function("HASLANG", has_language, term, returns=Kind.BOOLEAN),
    function("HASLANGDIR", has_direction, term, returns=Kind.BOOLEAN),
    function("LANGDIR", direction, literal, returns=Kind.STRING),
    function("STRLANGDIR", directed_literal, _PLAIN, _PLAIN, _PLAIN, returns=Kind.LANG_STRING),
    function("ISBLANK", is_blank, term, returns=Kind.BOOLEAN),
    function("ISLITERAL", is_literal, term, returns=Kind.BOOLEAN),
    function("ISNUMERIC", is_numeric, meant, returns=Kind.BOOLEAN),
    function("SAMETERM", same_term, term, term, returns=Kind.BOOLEAN),
    function("STR", text_of, term, returns=Kind.STRING),
    function("LANG", language, literal, returns=Kind.STRING),
    function("DATATYPE", datatype, literal, returns=Kind.IRI),
    *(
        function(
            it,
            iri,
            of_kind(Kind.IRI, Kind.STRING),
            returns=Kind.IRI,
            with_environment=True,
            reason="Cypher cannot resolve an IRI against a base",
        )
        for it in ("IRI", "URI")
    ),
    function(
        "STRDT",
        typed_literal,
        of_kind(Kind.STRING),
        of_kind(Kind.IRI),
        returns=LITERALS - {Kind.LANG_STRING},
        reason="Cypher cannot read a literal by its datatype",
    ),
    function(
        "STRLANG",
        tagged_literal,
        of_kind(Kind.STRING),
        of_kind(Kind.STRING),
        returns=Kind.LANG_STRING,
    ),
)
