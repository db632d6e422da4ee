"""Finds, without parsing it, where a request differs from an earlier one only in constants.

Those get numbered placeholders. A constant can replace its placeholder and leave all the tokens
as they were: a text for a text, digits for digits, and a word for a word at the end of an IRI.
"""

import re
import secrets
from collections.abc import Iterator
from dataclasses import dataclass, field

from lark import Token

from fst_neo4j.compiler.request import Request
from fst_neo4j.engine.lru import LruCache
from fst_neo4j.model.terms import IRI, Literal, Term

LONGEST_NAME = 200
_LONGEST_TEXT = 5_000

_NAME = rf"(?<=[:/#])\w[\w-]{{0,{LONGEST_NAME - 1}}}"
_LOCAL_NAME = re.compile(_NAME, re.ASCII)
_PIECE = re.compile(rf'({_NAME}|"[^"\\\r\n]++"|(?<![\w%])\d{{1,{LONGEST_NAME}}}\b)', re.ASCII)
_DIGITS, _WORD = f"{secrets.randbits(128):040}", f"m{secrets.token_hex(16)}"
_PLACEHOLDER = re.compile(rf"(?:{_DIGITS}|{_WORD})(\d{{4}})")
_MOST_PLACEHOLDERS = 10_000
_HOLD_AN_END = ("triples", "object")
_LITERAL_TOKENS = ("STRING", "NUMBER", "SIGNED_NUMBER")


class Constants(list[str]):
    """What the placeholders stand for, by their numbers."""

    def placeholder(self, constant: str, *, digits: bool = False) -> str:
        self.append(constant)
        return f"{_DIGITS if digits else _WORD}{len(self) - 1:04}"

    def fill(self, text: str) -> str:
        return _PLACEHOLDER.sub(lambda found: self[int(found[1])], text)


def placeholders_in(text: str) -> list[str]:
    return _PLACEHOLDER.findall(text)


@dataclass
class _Outline:
    """What is known of the requests that are the same between their pieces."""

    first_pieces: list[str]
    first_params: dict[str, Term]
    names: list[int] | None = None
    """The pieces that name vertices. They are looked for when a second request comes."""
    literals: list[int] = field(default_factory=list)
    """Those in the literals of a FILTER."""
    varied: set[int | str] = field(default_factory=set)
    """A literal that has never changed stays in the text, where it costs nothing."""


_outlines: LruCache[_Outline] = LruCache(256)


def generalised(request: Request) -> tuple[Request, Constants]:
    """No constants if the request is the first of its kind."""
    constants = Constants()
    if len(request.text) > _LONGEST_TEXT or len(request.params) > _MOST_PLACEHOLDERS // 2:
        return request, constants
    pieces = _PIECE.split(request.text)
    key = tuple(pieces[::2]), tuple(request.params)
    if (outline := _outlines.get(key)) is None:
        _outlines.put(key, _Outline(pieces, request.params))
        return request, constants
    if outline.names is None:
        outline.literals = list(_literal_pieces(request, pieces))
        outline.names = list(_vertex_pieces(request, pieces))

    outline.varied.update([i for i in outline.literals if pieces[i] != outline.first_pieces[i]])
    for index in outline.names + [i for i in outline.literals if i in outline.varied]:
        if (piece := pieces[index])[0] == '"':
            pieces[index] = f'"{constants.placeholder(piece[1:-1])}"'
        else:
            pieces[index] = constants.placeholder(piece, digits=piece.isdecimal())
    params = dict(request.params)
    for variable, term in params.items():
        if isinstance(term, IRI):
            start = max(map(term.rfind, ":/#")) + 1
            if _LOCAL_NAME.fullmatch(term, start):
                params[variable] = IRI(term[:start] + constants.placeholder(term[start:]))
        elif isinstance(term, Literal) and (
            variable in outline.varied or term != outline.first_params[variable]
        ):
            outline.varied.add(variable)
            lexical = constants.placeholder(term.lexical)
            params[variable] = Literal(lexical, term.datatype, term.language)
    return request.rewritten("".join(pieces), params), constants


def _vertex_pieces(request: Request, pieces: list[str]) -> Iterator[int]:
    """Those that end the name of a subject or an object."""
    tokens = (it.children[0] for it in request.tree.iter_subtrees() if it.data in _HOLD_AN_END)
    ends = {
        (it.end_pos or 0) - (it.type == "IRIREF")
        for it in tokens
        if isinstance(it, Token) and it.type in ("IRIREF", "PNAME") and "\\" not in it
    }
    return _ending_at(ends, pieces)


def _literal_pieces(request: Request, pieces: list[str]) -> Iterator[int]:
    ends = {
        end + 1
        for branch in request.tree.find_data("filter")
        for it in branch.scan_values(lambda value: isinstance(value, Token))
        if it.type in _LITERAL_TOKENS
        for end in range(it.start_pos or 0, it.end_pos or 0)
    }
    return _ending_at(ends, pieces)


def _ending_at(offsets: set[int], pieces: list[str]) -> Iterator[int]:
    offset = 0
    for index, piece in enumerate(pieces):
        offset += len(piece)
        if index % 2 and offset in offsets:
            yield index
