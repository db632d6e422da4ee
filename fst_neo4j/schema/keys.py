"""A term as one string, in a form that Cypher can build and compare.

It is N-Triples without escapes or angle brackets. That is unambiguous, because a language tag or
datatype holds no quotation mark. A triple term is `!subject predicate object`: only its object can
hold a space or be a triple term, so nothing has to close it. Triple terms sort first, then
literals, and then the terms that can be subjects.
"""

import hashlib

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term, TripleTerm
from fst_neo4j.model.vocabulary import STRING

# An index key has room for about 8,100 bytes, and a character takes up to four.
KEY_LENGTH = 1000
TRIPLE_MARK = "!"


def encode(term: Term) -> str:
    """Two terms are the same exactly if they have the same encoding."""
    if isinstance(term, Literal):
        if term.language:
            direction = f"--{term.direction}" if term.direction else ""
            return f'"{term.lexical}"@{term.language.lower()}{direction}'
        if term.datatype == STRING:
            return f'"{term.lexical}"'
        return f'"{term.lexical}"^^{term.datatype}'
    if isinstance(term, TripleTerm):
        head = f"{term.subject} {term.predicate}"
        if head.count(" ") > 1:
            raise DataError(
                f"the triple term {quoted(term)} has a space in an IRI", hint="Write it as %20."
            )
        return f"{TRIPLE_MARK}{head} {encode(term.object)}"
    return str(term)


def decode(text: str) -> Term:
    if text[0] == '"':
        close = text.rindex('"')
        if close + 1 == len(text):
            return Literal(text[1:close])
        if text[close + 1] == "@":
            return Literal.tagged(text[1:close], text[close + 2 :])
        return Literal(text[1:close], text[close + 3 :])
    if text[0] == TRIPLE_MARK:
        subject, predicate, object_ = text[1:].split(" ", 2)
        return TripleTerm(_resource(subject), IRI(predicate), decode(object_))
    return _resource(text)


def _resource(text: str) -> IRI | BlankNode:
    return BlankNode(text[2:]) if text[0] == "_" else IRI(text)


def key_of(encoded: str) -> str:
    """The unique key of a vertex in its graph. A long term's is its start and a hash."""
    if len(encoded) <= KEY_LENGTH:
        return encoded
    return encoded[:KEY_LENGTH] + hashlib.sha256(encoded.encode()).hexdigest()


def key(term: Term) -> str:
    return key_of(encode(term))
