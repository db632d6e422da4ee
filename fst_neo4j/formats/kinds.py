"""The formats, and how to tell which one a file has."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.io.decoding import marked_encoding
from fst_neo4j.formats.io.source import Source


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    media_type: str
    extensions: tuple[str, ...]
    named_graphs: bool = False


TURTLE = Format("turtle", "Turtle", "text/turtle", (".ttl", ".n3"))
TRIG = Format("trig", "TriG", "application/trig", (".trig",), True)
NTRIPLES = Format("ntriples", "N-Triples", "application/n-triples", (".nt",))
NQUADS = Format("nquads", "N-Quads", "application/n-quads", (".nq",), True)
RDF_XML = Format("rdfxml", "RDF/XML", "application/rdf+xml", (".rdf", ".owl", ".xml"))
JSON_LD = Format("jsonld", "JSON-LD", "application/ld+json", (".jsonld",), True)
CSV = Format("csv", "CSV", "text/csv", (".csv",), True)
TSV = Format("tsv", "TSV", "text/tab-separated-values", (".tsv", ".tab"), True)
XLSX = Format(
    "xlsx",
    "an Excel workbook",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    (".xlsx", ".xlsm"),
    True,
)
JSON_LINES = Format("jsonl", "JSON Lines", "application/jsonl", (".jsonl", ".ndjson"), True)
PARQUET = Format("parquet", "Parquet", "application/vnd.apache.parquet", (".parquet", ".pq"), True)
GEOJSON = Format("geojson", "GeoJSON", "application/geo+json", (".geojson",))
GEXF = Format("gexf", "GEXF", "application/gexf+xml", (".gexf",))

RDF_FORMATS = (TURTLE, TRIG, NTRIPLES, NQUADS, RDF_XML, JSON_LD)
TABLE_FORMATS = (CSV, TSV, XLSX, JSON_LINES, PARQUET)
FORMATS = (*RDF_FORMATS, *TABLE_FORMATS, GEOJSON, GEXF)

_CHOICES = f"Set format (--format) to one of {', '.join(it.name for it in FORMATS)}."
_TERM = r"(?:<[^<>\s]*>|_:\S+)"
_OBJECT = rf'(?:{_TERM}|"(?:[^"\\]|\\.)*"\S*|<<\(.*\)>>)'
_QUAD = re.compile(rf"^{_TERM}[ \t]+{_TERM}[ \t]+{_OBJECT}[ \t]+{_TERM}[ \t]*\.\s*$", re.M)
_DIRECTIVE = re.compile(r"@(?:prefix|base|version)\b|(?i:prefix\s+\S*:\s*<|base\s*<|graph\s+<)")
_TRIPLE = re.compile(rf"(?:<<|\{{\s*<|\[\s|\[\]|{_TERM}\s*(?:<|a\s|\{{))")
_XML = re.compile(r"<\?xml|<!DOCTYPE|<!--|<[\w:.\-]+\s[^>]*xmlns")


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.partition(";")[0].lower())


_BY_NAME = {
    _plain(name): it
    for it in FORMATS
    for name in (it.name, it.title, it.media_type, *it.extensions)
} | {"excel": XLSX, "applicationxturtle": TURTLE, "applicationxndjson": JSON_LINES}


def format_named(name: str | Format) -> Format:
    """By its name, an extension or its media type."""
    if isinstance(name, Format):
        return name
    if found := _BY_NAME.get(_plain(str(name))):
        return found
    raise DataError(f"{quoted(name)} is not a format", hint=_CHOICES)


def format_to_write(path: str, chosen: str | Format | None) -> Format:
    if chosen:
        return format_named(chosen)
    if found := _by_extension(Path(path.lower().removesuffix(".gz")).suffix):
        return found
    raise DataError(f"the name {quoted(path)} does not say which format to write", hint=_CHOICES)


def format_to_read(source: Source, chosen: str | Format | None) -> Format:
    """The chosen format, else that of the extension, else that of the content."""
    if chosen:
        return format_named(chosen)
    # Ontologies are saved as .owl in any syntax.
    by_extension = None if source.suffix == ".owl" else _by_extension(source.suffix)
    if by_extension is JSON_LINES and _by_content(source) is GEOJSON:
        return GEOJSON
    return by_extension or _by_content(source)


def _by_extension(suffix: str) -> Format | None:
    return next((it for it in FORMATS if suffix in it.extensions), None)


def _by_content(source: Source) -> Format:
    head = source.head()
    if head.startswith(b"PK\x03\x04"):
        return XLSX
    if head.startswith(b"PAR1"):
        return PARQUET
    encoding = marked_encoding(head) or ""
    text = head.decode(encoding if encoding.startswith("utf") else "utf-8", "replace")
    text = re.sub(r"\A(?:\s|#[^\r\n]*)*", "", text)
    if _XML.match(text):
        return GEXF if "<gexf" in text else RDF_XML
    if re.match(r'(?:\[\s*)?\{\s*["}]|\[\s*\]\s*\Z', text):
        return _json_kind(text)
    if _QUAD.search(text):
        return NQUADS
    # TriG reads all of Turtle and N-Triples as well.
    if _DIRECTIVE.match(text) or (_TRIPLE.match(text) and re.search(r"[.;}]\s*$", text, re.M)):
        return TRIG
    return CSV


def _json_kind(text: str) -> Format:
    if re.search(r'"type"\s*:\s*"FeatureCollection"|"features"\s*:\s*\[\s*\{', text) or all(
        re.search(it, text) for it in (r'"type"\s*:\s*"Feature"', r'"geometry"\s*:')
    ):
        return GEOJSON
    if re.search(r'"@(?:context|graph|id|type)"\s*:', text):
        return JSON_LD
    try:
        return JSON_LINES if json.loads(text) else JSON_LD
    except (ValueError, RecursionError):
        return JSON_LINES
