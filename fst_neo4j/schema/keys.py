"""A term as one string, in a form that Cypher can build and compare.

It is N-Triples without escapes or angle brackets. That is unambiguous, because a language tag or
datatype holds no quotation mark.
"""

import hashlib

from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term
from fst_neo4j.model.vocabulary import STRING

# An index key has room for about 8,100 bytes, and a character takes up to four.
KEY_LENGTH = 1000


def encode(term: Term) -> str:
    """Two terms are the same exactly if they have the same encoding."""
    if isinstance(term, Literal):
        if term.language:
            return f'"{term.lexical}"@{term.language.lower()}'
        if term.datatype == STRING:
            return f'"{term.lexical}"'
        return f'"{term.lexical}"^^{term.datatype}'
    return str(term)


def decode(text: str) -> Term:
    if text[0] == '"':
        close = text.rindex('"')
        if close + 1 == len(text):
            return Literal(text[1:close])
        if text[close + 1] == "@":
            return Literal(text[1:close], language=text[close + 2 :])
        return Literal(text[1:close], text[close + 3 :])
    return BlankNode(text[2:]) if text[0] == "_" else IRI(text)


def key_of(encoded: str) -> str:
    """The unique key of a vertex in its graph. A long term's is its start and a hash."""
    if len(encoded) <= KEY_LENGTH:
        return encoded
    return encoded[:KEY_LENGTH] + hashlib.sha256(encoded.encode()).hexdigest()


def key(term: Term) -> str:
    return key_of(encode(term))
