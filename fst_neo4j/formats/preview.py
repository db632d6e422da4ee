"""A dry run: how the first rows of a file would be read."""

from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain, islice
from typing import Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.importer import read
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.model.blurs import MARK
from fst_neo4j.model.degrees import degree_literal
from fst_neo4j.model.names import graph_label, prefixed
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Addition, Statement, Vertex
from fst_neo4j.model.terms import IRI, Literal, Term, ntriples
from fst_neo4j.model.times import Interval
from fst_neo4j.model.vocabulary import STRING

_SHOWN = 10
_WIDEST = 48
_HEADER = (*Statement._fields, "provenance", "graph")


def preview(origin: Any, format: str | None, load: LoadContext) -> Iterator[str]:
    """Lines of text. The whole file is read, so it ends in any error that reading it would."""
    with ExitStack() as resources:
        additions = read(origin, format, load, resources).additions
        yield from load.explanation
        load.explanation.clear()
        first: list[Addition] = []
        try:
            for addition in islice(additions, _SHOWN):
                first.append(addition)
        except DataError:
            yield from _table(first, load)
            raise
        yield from _table(first, load)
        for _, item in chain(first, additions):
            load.report.vertices += isinstance(item, Vertex)
            load.report.statements += not isinstance(item, Vertex)


def _table(additions: list[Addition], load: LoadContext) -> Iterator[str]:
    prefixes = load.declared | dict(load.prefixes)

    def shown(term: Term, degree: float = 1.0) -> str:
        text = ntriples(term)
        if isinstance(term, IRI):
            text = prefixed(term, prefixes) or text
        elif isinstance(term, Literal) and not term.language and term.datatype != STRING:
            text = f"{Literal(term.lexical)}^^{shown(IRI(term.datatype))}"
        return text if degree == 1 else f"{degree_literal(degree).lexical}/{text}"

    rows: list[tuple[Any, ...]] = []
    for graph, item in additions:
        name = graph and graph_label(graph)
        if isinstance(item, Vertex):
            rows.append((shown(item.term), None, None, item.degree, item.place, *[None] * 3, name))
        else:
            (s, p, o, degree, *rest), mu_s, mu_o, _ = item
            rho = min(degree, mu_s, mu_o)
            source = item.claims[0].provenance
            triple = shown(s, mu_s), shown(p), shown(o, mu_o)
            rows.append((*triple, rho, *rest, None if source is None else shown(source), name))
    columns = [
        [title, *(_clipped(cell) for cell in cells)]
        for title, *cells in zip(_HEADER, *rows, strict=True)
        if any(cell is not None for cell in cells)
    ]
    widths = [max(map(len, column)) for column in columns]
    yield ""
    for cells in zip(*columns, strict=True):
        yield "  ".join(map(str.ljust, cells, widths)).rstrip()


def _clipped(cell: object) -> str:
    if isinstance(cell, Place | Interval) and cell.blur:
        return f"{_clipped(str(cell))}{MARK}{cell.blur}"
    text = "" if cell is None else str(cell)
    return text if len(text) <= _WIDEST else text[: _WIDEST - 1] + "…"
