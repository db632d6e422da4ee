"""Tells which format a file has."""

import json
import re

from fst_neo4j.formats import kinds
from fst_neo4j.formats.io.decoding import marked_encoding
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.kinds import Format

_TERM = r"(?:<[^<>\s]*>|_:\S+)"
_OBJECT = rf'(?:{_TERM}|"(?:[^"\\]|\\.)*"\S*|<<\(.*\)>>)'
_QUAD = re.compile(rf"^{_TERM}[ \t]+{_TERM}[ \t]+{_OBJECT}[ \t]+{_TERM}[ \t]*\.\s*$", re.M)
_DIRECTIVE = re.compile(r"@(?:prefix|base|version)\b|(?i:prefix\s+\S*:\s*<|base\s*<|graph\s+<)")
_TRIPLE = re.compile(rf"(?:<<|\{{\s*<|\[\s|\[\]|{_TERM}\s*(?:<|a\s|\{{))")
_XML = re.compile(r"<\?xml|<!DOCTYPE|<!--|<[\w:.\-]+\s[^>]*xmlns")


def format_to_read(source: Source, chosen: str | Format | None) -> Format:
    """The chosen format, else that of the extension, else that of the content."""
    if chosen:
        return kinds.format_named(chosen)
    # Ontologies are saved as .owl in any syntax.
    by_extension = None if source.suffix == ".owl" else kinds.format_of_extension(source.suffix)
    if by_extension is kinds.JSON_LINES and _by_content(source) is kinds.GEOJSON:
        return kinds.GEOJSON
    return by_extension or _by_content(source)


def _by_content(source: Source) -> Format:
    head = source.head()
    if head.startswith(b"PK\x03\x04"):
        return kinds.XLSX
    if head.startswith(b"PAR1"):
        return kinds.PARQUET
    encoding = marked_encoding(head) or ""
    text = head.decode(encoding if encoding.startswith("utf") else "utf-8", "replace")
    text = re.sub(r"\A(?:\s|#[^\r\n]*)*", "", text)
    if _XML.match(text):
        return kinds.GEXF if "<gexf" in text else kinds.RDF_XML
    if re.match(r'(?:\[\s*)?\{\s*["}]|\[\s*\]\s*\Z', text):
        return _json_kind(text)
    if _QUAD.search(text):
        return kinds.NQUADS
    # TriG reads all of Turtle and N-Triples as well.
    if _DIRECTIVE.match(text) or (_TRIPLE.match(text) and re.search(r"[.;}]\s*$", text, re.M)):
        return kinds.TRIG
    return kinds.CSV


def _json_kind(text: str) -> Format:
    if re.search(r'"type"\s*:\s*"FeatureCollection"|"features"\s*:\s*\[\s*\{', text) or all(
        re.search(it, text) for it in (r'"type"\s*:\s*"Feature"', r'"geometry"\s*:')
    ):
        return kinds.GEOJSON
    if re.search(r'"@(?:context|graph|id|type)"\s*:', text):
        return kinds.JSON_LD
    try:
        return kinds.JSON_LINES if json.loads(text) else kinds.JSON_LD
    except (ValueError, RecursionError):
        return kinds.JSON_LINES
