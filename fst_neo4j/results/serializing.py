"""The SPARQL result formats, as streams of text."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator
from xml.sax.saxutils import escape, quoteattr

from fst_neo4j.errors import DataError, QueryError, quoted
from fst_neo4j.formats.kinds import RDF_FORMATS, Format, format_named
from fst_neo4j.literals.meanings import NUMBERS, Kind, meaning
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import IRI, NOT_IN_XML, BlankNode, Literal, Term, TripleTerm, ntriples
from fst_neo4j.results.features import feature_collection
from fst_neo4j.results.rows import Row

_XML_HEAD = '<?xml version="1.0"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n'
_ITS = ' xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0"'
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_BARE_IN_TSV = {
    voc.INTEGER: re.compile(r"[+-]?[0-9]+"),
    voc.DECIMAL: re.compile(r"[+-]?[0-9]*\.[0-9]+"),
    voc.DOUBLE: re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+"),
}


def rows_text(
    variables: list[str],
    rows: Callable[[], Iterable[Row]],
    format: str | None,
    for_spreadsheets: bool,
) -> Iterator[str]:
    """`for_spreadsheets` keeps a text in CSV from being run as a formula."""
    match _chosen(format, "a SELECT", ("json", "xml", "csv", "tsv", "geojson")):
        case "json":
            return _json(variables, rows())
        case "xml":
            return _xml(variables, rows())
        case "csv":
            return _csv(variables, rows(), _spreadsheet_cell if for_spreadsheets else _csv_cell)
        case "tsv":
            return _tsv(variables, rows())
    return feature_collection(rows())


def answer_text(answer: bool, format: str | None) -> Iterator[str]:
    text = str(answer).lower()
    yield {
        "json": f'{{"head": {{}}, "boolean": {text}}}\n',
        "xml": f"{_XML_HEAD}<head/>\n<boolean>{text}</boolean>\n</sparql>\n",
        "csv": f"{text}\r\n",
        "tsv": f"{text}\n",
    }[_chosen(format, "an ASK", ("json", "xml", "csv", "tsv"))]


def graph_format(format: str | None) -> Format:
    try:
        if (chosen := format_named(format or "turtle")) in RDF_FORMATS:
            return chosen
    except DataError:
        pass
    raise _unsuitable(format, "a CONSTRUCT or DESCRIBE", [it.name for it in RDF_FORMATS])


def _chosen(format: str | None, form: str, choices: tuple[str, ...]) -> str:
    if (name := str(format or "json").lower()) in choices:
        return name
    raise _unsuitable(format, form, choices)


def _unsuitable(format: str | None, form: str, choices: Iterable[str]) -> QueryError:
    return QueryError(
        f"the answer to {form} cannot be written as {quoted(format)}",
        hint=f"Use one of {', '.join(choices)}. For Parquet, use to_arrow() or --format parquet.",
    )


def _json(variables: list[str], rows: Iterable[Row]) -> Iterator[str]:
    yield f'{{"head": {json.dumps({"vars": variables})}, "results": {{"bindings": ['
    for number, row in enumerate(rows):
        binding = {name: _json_term(it) for name, it in row.terms.items() if it is not None}
        yield (",\n" if number else "\n") + json.dumps(binding, ensure_ascii=False)
    yield "\n]}}\n"


def _parts(term: TripleTerm) -> list[tuple[str, Term]]:
    return [("subject", term.subject), ("predicate", term.predicate), ("object", term.object)]


def _json_term(term: Term) -> dict[str, object]:
    if isinstance(term, TripleTerm):
        return {"type": "triple", "value": {name: _json_term(it) for name, it in _parts(term)}}
    if isinstance(term, IRI):
        return {"type": "uri", "value": term}
    if isinstance(term, BlankNode):
        return {"type": "bnode", "value": term.label}
    return {"type": "literal", "value": term.lexical, **_qualifier(term)}


def _qualifier(literal: Literal) -> dict[str, str]:
    if literal.language:
        direction = {"its:dir": literal.direction} if literal.direction else {}
        return {"xml:lang": literal.language, **direction}
    return {} if literal.datatype == voc.STRING else {"datatype": literal.datatype}


def _xml(variables: list[str], rows: Iterable[Row]) -> Iterator[str]:
    head = "".join(f"<variable name={quoteattr(name)}/>" for name in variables)
    yield f"{_XML_HEAD}<head>{head}</head>\n<results>\n"
    for row in rows:
        bindings = "".join(
            f"<binding name={quoteattr(name)}>{_xml_term(term)}</binding>"
            for name, term in row.terms.items()
            if term is not None
        )
        if found := NOT_IN_XML.search(bindings):
            raise QueryError(
                f"the answer holds the character U+{ord(found[0]):04X}, which XML cannot",
                hint="Use the json format.",
            )
        yield f"<result>{bindings}</result>\n"
    yield "</results>\n</sparql>\n"


def _xml_term(term: Term) -> str:
    if isinstance(term, TripleTerm):
        parts = "".join(f"<{name}>{_xml_term(it)}</{name}>" for name, it in _parts(term))
        return f"<triple>{parts}</triple>"
    if isinstance(term, IRI):
        return f"<uri>{escape(term)}</uri>"
    if isinstance(term, BlankNode):
        return f"<bnode>{escape(term.label)}</bnode>"
    attributes = "".join(f" {name}={quoteattr(it)}" for name, it in _qualifier(term).items())
    attributes += _ITS if term.direction else ""
    # A parser would read a bare carriage return as a line feed.
    return f"<literal{attributes}>{escape(term.lexical, {chr(13): '&#13;'})}</literal>"


def _csv(variables: list[str], rows: Iterable[Row], cell: Callable[[Term], str]) -> Iterator[str]:
    line = io.StringIO()
    writer = csv.writer(line)

    def written(cells: Iterable[str]) -> str:
        line.seek(0)
        line.truncate()
        writer.writerow(cells)
        return line.getvalue()

    yield written(variables)
    for row in rows:
        yield written("" if term is None else cell(term) for term in row.terms.values())


def _csv_cell(term: Term) -> str:
    if isinstance(term, TripleTerm):
        object_ = _csv_cell(term.object)
        if isinstance(term.object, Literal):
            object_ = '"' + object_.replace('"', '""') + '"'
        return f"<<( {term.subject} {term.predicate} {object_} )>>"
    return term.lexical if isinstance(term, Literal) else str(term)


def _spreadsheet_cell(term: Term) -> str:
    text = _csv_cell(term)
    is_formula = _FORMULA.match(text) and meaning(term).kind not in (*NUMBERS, Kind.QUANTITY)
    return "'" + text if is_formula else text


def _tsv(variables: list[str], rows: Iterable[Row]) -> Iterator[str]:
    yield "\t".join(f"?{name}" for name in variables) + "\n"
    for row in rows:
        yield "\t".join("" if it is None else _tsv_cell(it) for it in row.terms.values()) + "\n"


def _tsv_cell(term: Term) -> str:
    if isinstance(term, TripleTerm):
        return f"<<( {' '.join(_tsv_cell(it) for _, it in _parts(term))} )>>"
    if (
        isinstance(term, Literal)
        and (form := _BARE_IN_TSV.get(term.datatype))
        and form.fullmatch(term.lexical)
    ):
        return term.lexical
    return ntriples(term)
