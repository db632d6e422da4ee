"""One compilation for all the queries that differ only in the vertices they name.

Compiling takes longer than Neo4j needs for a lookup. So when a text comes again with other names,
it is compiled once with placeholders, and from then on only the parameters are filled in. This is
exact because an IRI at the end of a triple pattern reaches the plan only as a key to look up.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

from lark import Token

from fst_neo4j.algebra.analysis import rewrite, walk
from fst_neo4j.algebra.expressions import Variable
from fst_neo4j.algebra.operators import Triple
from fst_neo4j.algebra.requests import Query
from fst_neo4j.api.requests import Request
from fst_neo4j.errors import FstError
from fst_neo4j.lowering.plans import Plan
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.keys import KEY_LENGTH
from fst_neo4j.store.caches import Recent

_LONGEST_TEXT = 5_000
_LONGEST_NAME = 200
# Any of these can replace another at the end of an IRI, and leave all other tokens as they were.
_LOCAL_NAME = re.compile(rf"(?<=[:/#])(\w[\w-]{{0,{_LONGEST_NAME - 1}}})", re.ASCII)
_HOLD_AN_END = ("triples", "object")
_MARK = os.urandom(16).hex()

# For a text without its local names: which pieces name vertices, or True if it came only once.
_openings: Recent[tuple[int, ...] | Literal[True]] = Recent(256)
_stencils: Recent[Plan | Literal[False]] = Recent(256)


def planned(request: Request, catalog: Catalog) -> Plan:
    """The plan of a query, for a catalog that is stored."""
    if len(request.text) <= _LONGEST_TEXT:
        general, names = _generalised(request)
        if names and (stencil := _stencil(general, catalog, len(names))):
            return _filled(stencil, names)
    return request.plan(request.query(catalog), catalog)


def _generalised(request: Request) -> tuple[Request, list[str]]:
    """The request with numbered placeholders, and what each of them stands for."""
    pieces = _LOCAL_NAME.split(request.text)
    outline = tuple(pieces[::2])
    openings = _openings.get(outline)
    if openings is None:
        _openings.put(outline, True)
        return request, []
    if not isinstance(openings, tuple):
        openings = tuple(_vertex_pieces(request, pieces))
        _openings.put(outline, openings)
    names: list[str] = []
    for index in openings:
        names.append(pieces[index])
        pieces[index] = f"{_MARK}{len(names) - 1}"
    params = dict(request.params)
    for variable, term in params.items():
        if isinstance(term, IRI):
            start = max(map(term.rfind, ":/#")) + 1
            if _LOCAL_NAME.fullmatch(term, start):
                names.append(term[start:])
                params[variable] = IRI(f"{term[:start]}{_MARK}{len(names) - 1}")
    return request.rewritten("".join(pieces), params), names


def _vertex_pieces(request: Request, pieces: list[str]) -> Iterator[int]:
    """Those that end the name of a subject or an object."""
    tokens = (it.children[0] for it in request.tree.iter_subtrees() if it.data in _HOLD_AN_END)
    ends = {
        (it.end_pos or 0) - (it.type == "IRIREF")
        for it in tokens
        if isinstance(it, Token) and it.type in ("IRIREF", "PNAME") and "\\" not in it
    }
    offset = 0
    for index, piece in enumerate(pieces):
        offset += len(piece)
        if index % 2 and offset in ends:
            yield index


def _stencil(general: Request, catalog: Catalog, placeholders: int) -> Plan | None:
    key = general.key, catalog.version
    stencil = _stencils.get(key)
    if stencil is None:
        stencil = _stencils.put(key, _compiled(general, catalog, placeholders) or False)
    return stencil or None


def _compiled(general: Request, catalog: Catalog, placeholders: int) -> Plan | None:
    """None where the plan could depend on what the placeholders stand for."""
    try:
        query = general.query(catalog)
        without_ends = replace(query, pattern=rewrite(query.pattern, _without_ends))
        marked = _marked(query)
        if len(marked) != placeholders or _marked(without_ends):
            return None
        plan = general.plan(query, catalog)
    except FstError:
        return None  # The user's own text gives the error its place.
    is_short = all(len(it) + _LONGEST_NAME <= KEY_LENGTH for it in marked)
    return plan if is_short and plan.reusable and not plan.steps else None


def _without_ends(node: Any) -> Any:
    end = Variable("end")
    return replace(node, subject=end, object=end) if isinstance(node, Triple) else node


def _marked(query: Query) -> set[str]:
    return {it for it in walk(query) if isinstance(it, IRI) and _MARK in it}


def _filled(stencil: Plan, names: list[str]) -> Plan:
    def named(value: Any) -> Any:
        if isinstance(value, str) and _MARK in value:
            start, _, number = value.partition(_MARK)
            return start + names[int(number)]
        return value

    sought: dict[IRI, set[str]] = {}
    for name, graphs in stencil.compilation.names.items():
        sought.setdefault(IRI(named(name)), set()).update(graphs)
    return replace(
        stencil,
        fetch=stencil.fetch.with_values(named),
        compilation=replace(stencil.compilation, names=sought),
    )
