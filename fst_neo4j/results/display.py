"""Answers as tables for people to read: on a terminal, and in a notebook."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from html import escape
from typing import Any

from fst_neo4j.literals.meanings import STRINGS, meaning, to_python
from fst_neo4j.model.blurs import MARK
from fst_neo4j.model.degrees import DEGREE_COLUMN
from fst_neo4j.model.names import prefixed
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Statement
from fst_neo4j.model.terms import IRI, BlankNode, Literal, TripleTerm
from fst_neo4j.model.times import Interval
from fst_neo4j.model.tracks.moving_points import Track
from fst_neo4j.results.rows import Row

SHOWN_ROWS = 100

Table = tuple[list[str], Iterator[list[Any]]]


def value_table(form: str, variables: list[str], items: Iterator[Any]) -> Table:
    """The names of the columns, and rows of Python values."""
    if form == "ASK":
        return ["answer"], iter([[any(True for _ in items)]])
    if form == "CONSTRUCT":
        return list(Statement._fields[:6]), (
            [*it[:2], to_python(it.object), *it[3:6]] for it in items
        )
    return variables, ([_value(row, name) for name in variables] for row in items)


def _value(row: Row, name: str) -> Any:
    return row.degree if name == DEGREE_COLUMN else row[name]


def cell_text(value: Any, prefixes: Mapping[str, str]) -> str:
    match value:
        case None:
            return ""
        case IRI():
            return prefixed(value, prefixes) or f"<{value}>"
        case TripleTerm():
            return triple_text(value, prefixes)
        case bool():
            return str(value).lower()
        case Literal():
            return value.lexical
        case Place() | Interval() if value.blur:
            return f"{cell_text(value.blurred(None), prefixes)}{MARK}{value.blur}"
        case Place() if len(value.wkt) > 60:
            return value.wkt[:60] + "…"
        case Track() if len(str(value)) > 60:
            return str(value)[:60] + "…"
        case BlankNode() | str() | Place():
            return str(value)
        case Decimal():
            return f"{value:f}"
        case int():
            return f"{Decimal(value):f}"
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def triple_text(term: TripleTerm, prefixes: Mapping[str, str]) -> str:
    """Text keeps its quotation marks, which show where it starts."""
    object_ = str(term.object)
    if meaning(term.object).kind not in STRINGS:
        object_ = cell_text(term.object, prefixes)
    names = (cell_text(it, prefixes) for it in (term.subject, term.predicate))
    return f"<<( {' '.join(names)} {object_} )>>"


def html(
    names: list[str],
    rows: Iterable[Sequence[Any]],
    is_cut: bool,
    notes: list[str],
    prefixes: Mapping[str, str],
) -> str:
    def line(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", (cell_text(it, prefixes) for it in row)) for row in rows)
    remarks = [f"Only the first {SHOWN_ROWS} rows are shown."] * is_cut + notes
    paragraphs = "".join(f"<p>{escape(remark)}</p>" for remark in remarks)
    return f"<table><thead>{line('th', names)}</thead><tbody>{body}</tbody></table>{paragraphs}"
