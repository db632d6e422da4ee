"""Splits a request into its structure and its constants, by its tokens alone.

Parsing takes longer than Neo4j needs for a lookup, so a generic plan is found without it.
"""

from collections.abc import Hashable
from typing import NamedTuple

from lark import Token

from fst_neo4j.compiler.request import Request
from fst_neo4j.compiler.syntax.tokens import scan
from fst_neo4j.compiler.translate.token_values import read_number
from fst_neo4j.model.terms import IRI, Literal, ntriples

IRI_TOKENS = ("IRIREF", "PNAME")
NUMBER_TOKENS = ("NUMBER", "SIGNED_NUMBER")
PARAM = "PARAM"
"""The kind of a constant that is given in `params`."""

_LITERAL_TOKENS = ("STRING", "DATE", *NUMBER_TOKENS)
_CONSTANT_TOKENS = frozenset({*IRI_TOKENS, *_LITERAL_TOKENS})
_RULES_WITH_AN_END = ("triples", "object")


class WrittenConstant(NamedTuple):
    kind: str
    """The class of its token, or PARAM."""
    text: str
    where: int | str
    """The offset of its token, or its name in `params`."""


class Fingerprint(NamedTuple):
    structure: Hashable
    """Equal for requests that differ only in their constants, spacing and comments."""
    constants: tuple[WrittenConstant, ...]


def fingerprint(request: Request) -> Fingerprint:
    text, constants = request.text, []
    structure: list[object] = [request.options]
    for kind, start, end in scan(text, strict=request.strict):
        token = text[start:end]
        if kind in _CONSTANT_TOKENS:
            constants.append(WrittenConstant(kind, token, start))
            structure.append((kind, read_number(token).datatype if kind in NUMBER_TOKENS else None))
        else:
            structure.append(token)
    for name, term in request.params.items():
        constants.append(WrittenConstant(PARAM, ntriples(term), name))
        structure.append((name, term.datatype if isinstance(term, Literal) else type(term)))
    return Fingerprint(tuple(structure), tuple(constants))


def liftable(request: Request, constants: tuple[WrittenConstant, ...]) -> frozenset[int]:
    """The positions of the constants that stand where a parameter may. This parses the request."""
    tree = request.tree
    ends = (it.children[0] for it in tree.iter_subtrees() if it.data in _RULES_WITH_AN_END)
    places: set[int | str | None] = {
        it.start_pos for it in ends if isinstance(it, Token) and it.type in IRI_TOKENS
    }
    places.update(
        token.start_pos
        for condition in tree.find_data("filter")
        for token in condition.scan_values(lambda it: isinstance(it, Token))
        if token.type in _LITERAL_TOKENS
    )
    places.update(name for name, it in request.params.items() if isinstance(it, IRI | Literal))
    return frozenset(position for position, it in enumerate(constants) if it.where in places)
