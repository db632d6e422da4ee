"""Writes graphs as a table, with a row for each claim, that loads back as the same graphs."""

import re
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import IO, Any

from fst_neo4j.formats import kinds
from fst_neo4j.formats.content import Content, blur_text
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.memo import Memo
from fst_neo4j.formats.notations.file_times import SERIAL_DAY
from fst_neo4j.formats.tables.table import MISSING
from fst_neo4j.literals.cells import CellReader, plain_value
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.degrees import degree_literal
from fst_neo4j.model.names import prefixed
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Inheriting
from fst_neo4j.model.terms import IRI, Literal, Term, TripleTerm
from fst_neo4j.model.times import Interval

_COLUMNS = ("subject", "predicate", "object", "degree", "place", "time", "reference")
_OPTIONAL_COLUMNS = (
    *("place_blur", "time_blur", "graph"),
    *("fst:inherited", "fst:provenance", "fst:reifier"),
)
_NAME = re.compile(r"[A-Za-z\u00c0-\ud7ff][A-Za-z0-9\u00c0-\ud7ff_.\-]*")
_NEGATIVE = re.compile(r"-[\d.]+")
# A workbook cannot hold these characters, and reads `_x0041_` as an escape of its own.
_UNSAFE = re.compile(r"[\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# The only prefixes that mean the same in every dataset.
_PREFIXES = {name: it for name, it in voc.COMMON_PREFIXES.items() if name not in ("", "strdfs")}


def write_table(graphs: Sequence[Content], kind: Format, out: IO[bytes]) -> None:
    named, inherits = any(it.name for it in graphs), any(it.inherits for it in graphs)
    terms = {name for it in graphs for name in it.claim_terms()}
    wanted = [True] * len(_COLUMNS)
    wanted += any(it.blurs.of_places for it in graphs), any(it.blurs.of_times for it in graphs)
    wanted += named, inherits, "provenance" in terms, "reifier" in terms
    columns = tuple(compress((*_COLUMNS, *_OPTIONAL_COLUMNS), wanted))
    rows = (tuple(compress(row, wanted)) for graph in graphs for row in _rows(graph))
    if kind is kinds.XLSX:
        from fst_neo4j.formats.tables.excel import write_excel

        write_excel(columns, rows, out)
    elif kind is kinds.PARQUET:
        from fst_neo4j.formats.tables.parquet import write_parquet

        write_parquet(columns, rows, out)
    elif kind is kinds.JSON_LINES:
        from fst_neo4j.formats.tables.json_lines import write_json_lines

        write_json_lines(columns, rows, out)
    else:
        from fst_neo4j.formats.tables.delimited import write_delimited

        write_delimited(columns, rows, out, "\t" if kind is kinds.TSV else ",")


def term_cell(term: Term) -> str:
    """The plainest cell that reads back as the term. No spreadsheet takes it for a formula."""
    if isinstance(term, IRI):
        name = term.removeprefix(voc.BASE)
        if name != term and _is_name(name):
            return name
        short = None if _UNSAFE.search(term) else prefixed(term, _PREFIXES)
        return short or _escaped(f"<{term}>")
    if isinstance(term, TripleTerm):
        parts = (term.subject, term.predicate, term.object)
        cells = [term_cell(it) for it in parts]
        # As a predicate, the bare word `a` is rdf:type.
        cells[1] = "ex:a" if cells[1] == "a" else cells[1]
        return f"<<( {' '.join(cells)} )>>"
    if not isinstance(term, Literal):
        return str(term)
    text = term.lexical
    plain = text[:1].isalnum() or _NEGATIVE.fullmatch(text)
    return text if plain and plain_value(text) == term else _literal_cell(term)


def _is_name(text: str) -> bool:
    if not _NAME.fullmatch(text) or text in MISSING or _UNSAFE.search(text):
        return False
    return text.isprintable() and CellReader().object(text) == voc.BASE + text


def _literal_cell(literal: Literal) -> str:
    text = _escaped(str(literal))
    short = prefixed(literal.datatype, _PREFIXES)
    long = f"^^<{literal.datatype}>"
    return text.removesuffix(long) + f"^^{short}" if short and text.endswith(long) else text


def _escaped(text: str) -> str:
    return _UNSAFE.sub(lambda it: f"\\u{ord(it[0]):04X}", text)


def _rows(graph: Content) -> Iterator[tuple[Any, ...]]:
    name = graph.name and _escaped(str(graph.name))
    terms, times = Memo(term_cell), Memo(_time_cell)

    def graded(term: Term, degree: float) -> str:
        # Equal literals may still differ in the letter case of their tags.
        cell = term_cell(term) if isinstance(term, Literal) and term.language else terms[term]
        return cell if degree == 1 else f"{degree_literal(degree).lexical}/{cell}"

    for vertex, connected in graph.vertices():
        if vertex.degree_stated or vertex.place_stated or not connected:
            term, place = vertex.term, vertex.place if vertex.place_stated else None
            cell = _literal_cell(term) if isinstance(term, Literal) else terms[term]
            # Without a degree beside it, a place would mention its vertex to the degree 1.
            degree = (
                vertex.degree if vertex.degree_stated or vertex.degree < 1 or not place else None
            )
            where, blur = _place_cell(place), blur_text(place)
            yield cell, None, None, degree, where, None, None, blur, None, name, None, None, None
    for assertion in graph.assertions():
        (s, p, o, _, place, time, _), mu_s, mu_o, _ = assertion
        where, blurs = _place_cell(place), (blur_text(place), blur_text(time))
        triple = graded(s, mu_s), terms[p], graded(o, mu_o)
        inherited = assertion.inherited if type(assertion) is Inheriting else None
        for degree, reference, provenance, reifier in assertion.claims:
            source, named = provenance and graded(provenance, 1), reifier and terms[reifier]
            when = times[time], times[reference]
            yield *triple, degree, where, *when, *blurs, name, inherited, source, named


def _place_cell(place: Place | None) -> str | None:
    return place.blurred(None).literal().lexical if place else None


def _time_cell(time: Interval | None) -> str | None:
    if time is None:
        return None
    time = time.blurred(None)
    # Five bare digits would be taken for a spreadsheet's day, and a bare sign for a formula.
    if SERIAL_DAY.fullmatch(str(time)):
        return _literal_cell(Literal(f"+{time}", voc.INTERVAL))
    return _literal_cell(time.literal()) if str(time).startswith("-") else str(time)
