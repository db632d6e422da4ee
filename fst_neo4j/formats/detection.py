"""Tells which format a file has."""

import json
import re

from fst_neo4j.errors import DataError
from fst_neo4j.formats import kinds
from fst_neo4j.formats.io import foreign_formats
from fst_neo4j.formats.io.archives import files_of, is_zip, open_zip
from fst_neo4j.formats.io.decoding import marked_encoding
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.io.xml_roots import SEARCHED, xml_format
from fst_neo4j.formats.kinds import Format

SIGNATURES = {
    kinds.SHAPEFILE: re.compile(rb"\0\0\x27\x0a.{24}\xe8\x03\0\0", re.DOTALL),
    kinds.GEOPACKAGE: re.compile(rb"SQLite format 3\0"),
    kinds.FLATGEOBUF: re.compile(rb"fgb\x03fgb.{4}\0", re.DOTALL),
}

_TERM = r"(?:<[^<>\s]*>|_:\S+)"
_OBJECT = rf'(?:{_TERM}|"(?:[^"\\]|\\.)*"\S*|<<\(.*\)>>)'
_QUAD = re.compile(rf"^{_TERM}[ \t]+{_TERM}[ \t]+{_OBJECT}[ \t]+{_TERM}[ \t]*\.\s*$", re.M)
_DIRECTIVE = re.compile(r"@(?:prefix|base|version)\b|(?i:prefix\s+\S*:\s*<|base\s*<|graph\s+<)")
_TRIPLE = re.compile(rf"(?:<<|\{{\s*<|\[\s|\[\]|{_TERM}\s*(?:<|a\s|\{{))")
_XML = re.compile(
    r"<\?xml|<!DOCTYPE|<!--|<[\w:.\-]+\s[^>]*xmlns|<[\w:.\-]+\s+[\w:.\-]+\s*=\s*[\"']"
    r"|(?:<[\w.\-]+>\s*){0,20}<([\w.\-]+)(?:>[^<>]*</\1>|\s+[\w:.\-]+=[\"'])"
)


def format_to_read(source: Source, chosen: str | Format | None) -> Format:
    """The chosen format, else one that the content proves, else the extension's, else a guess."""
    named = kinds.format_named(chosen) if chosen else None
    try:
        if named is kinds.RDF_XML:
            check_rdf_xml(source.head(SEARCHED), called_rdf=True)
        return named or _detected(source)
    except DataError as error:
        raise error.at(source.name) from None


def check_rdf_xml(head: bytes, *, called_rdf: bool) -> None:
    if (kind := xml_format(head, called_rdf=called_rdf)) is not kinds.RDF_XML:
        raise DataError(
            f"this is {kind.title}, and not RDF/XML",
            hint=f"Load it as a file, with no format (--format) or with {kind.name}.",
        )


def _detected(source: Source) -> Format:
    head = source.head()
    encoding = marked_encoding(head) or ""
    text = head.decode(encoding if encoding.startswith("utf") else "utf-8", "replace")
    text = re.sub(r"\A(?:\s|#[^\r\n]*)*", "", text)
    # Ontologies are saved as .owl in any syntax.
    by_extension = None if source.suffix == ".owl" else kinds.format_of_extension(source.suffix)
    if binary := _binary_kind(source, head, by_extension):
        return binary
    foreign_formats.refuse_by_signature(head, text)
    is_xml = text.startswith("<?xml") if by_extension else _XML.match(text)
    if is_xml or by_extension is kinds.RDF_XML:
        kind = xml_format(source.head(SEARCHED), called_rdf=source.suffix == ".rdf")
        keeps_extension = kind is kinds.RDF_XML and by_extension in (kinds.KML, kinds.GPX)
        return by_extension if by_extension and keeps_extension else kind
    if by_extension in (None, kinds.GEOJSON):
        foreign_formats.refuse_json(text)
    if by_extension is kinds.JSON_LINES and _text_kind(text) is kinds.GEOJSON:
        return kinds.GEOJSON
    return by_extension or _text_kind(text)


def _binary_kind(source: Source, head: bytes, by_extension: Format | None) -> Format | None:
    if is_zip(source):
        return by_extension if by_extension is kinds.XLSX else _zip_kind(source)
    if head.startswith(b"PAR1") and by_extension is None:
        return kinds.PARQUET
    if source.suffix in (".shx", ".dbf", ".prj", ".cpg"):
        raise foreign_formats.refusal("a shapefile's sidecar or a dBase table")
    if head.startswith(b"SQLite format 3\0") and by_extension is not kinds.GEOPACKAGE:
        return kinds.GEOPACKAGE if head[68:70] == b"GP" else None
    return next((kind for kind, it in SIGNATURES.items() if it.match(head)), None)


def _zip_kind(source: Source) -> Format:
    with open_zip(source) as archive:
        paths = files_of(archive)
    suffixes = {it.suffix.lower() for it in paths}
    if any(it.parts[:1] == ("xl",) and it.match("workbook*.xml") for it in paths):
        return kinds.XLSX
    if suffixes & {".shp", ".kml"}:
        return kinds.SHAPEFILE if ".shp" in suffixes else kinds.KML
    raise foreign_formats.zip_refusal(paths)


def _text_kind(text: str) -> Format:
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
