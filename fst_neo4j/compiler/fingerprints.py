"""Splits a request into its structure and its constants, by its tokens alone.

Parsing takes longer than Neo4j needs for a lookup, so a generic plan is found without it.
"""

from collections.abc import Hashable
from typing import NamedTuple, TypeAlias

from lark import Token

from fst_neo4j.compiler.request import Request
from fst_neo4j.compiler.syntax.tokens import scan
from fst_neo4j.compiler.translate.token_values import read_number
from fst_neo4j.model.terms import IRI, Literal, ntriples

IRI_TOKENS = ("IRIREF", "PNAME")
NUMBER_TOKENS = ("NUMBER", "SIGNED_NUMBER")
PARAM = "PARAM"

_LITERAL_TOKENS = ("STRING", "DATE", *NUMBER_TOKENS)
_CONSTANT_TOKENS = frozenset({*IRI_TOKENS, *_LITERAL_TOKENS})
_RULES_WITH_AN_END = ("triples", "object")


WrittenConstant: TypeAlias = tuple[str, str, int | str]
"""The class, text and offset of a token. For a value in `params`: PARAM, its term and its name."""


class Fingerprint(NamedTuple):
    structure: Hashable
    """Equal for requests that differ only in their constants, spacing and comments."""
    constants: tuple[WrittenConstant, ...]


def fingerprint(request: Request) -> Fingerprint:
    constants: list[WrittenConstant] = []
    words: list[str] = []
    for token in scan(request.text, strict=request.strict):
        kind, text, _ = token
        if kind in _CONSTANT_TOKENS:
            constants.append(token)
            # No token starts with a space, so none is taken for the class of a constant.
            text = f" {kind} {read_number(text).datatype}" if kind in NUMBER_TOKENS else " " + kind
        words.append(text)
    kinds = []
    for name, term in request.params.items():
        constants.append((PARAM, ntriples(term), name))
        kinds.append((name, term.datatype if isinstance(term, Literal) else type(term)))
    return Fingerprint(("\0".join(words), request.options, *kinds), tuple(constants))


def liftable(request: Request, constants: tuple[WrittenConstant, ...]) -> frozenset[int]:
    """The positions of the constants that stand where a parameter may. This parses the request."""
    tree = request.tree
    ends = (it.children[0] for it in tree.iter_subtrees() if it.data in _RULES_WITH_AN_END)
    places: set[int | str | None] = {
        it.start_pos for it in ends if isinstance(it, Token) and it.type in IRI_TOKENS
    }
    places.update(
        it.start_pos
        for quoted in tree.find_data("reified")
        for it in quoted.children[:3:2]
        if isinstance(it, Token) and it.type in IRI_TOKENS
    )
    places.update(
        token.start_pos
        for condition in tree.find_data("filter")
        for token in condition.scan_values(lambda it: isinstance(it, Token))
        if token.type in _LITERAL_TOKENS
    )
    places.update(name for name, it in request.params.items() if isinstance(it, IRI | Literal))
    return frozenset(i for i, (_, _, where) in enumerate(constants) if where in places)
