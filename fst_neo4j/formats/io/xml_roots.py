"""Tells the kinds of XML apart. Nearly any XML parses as RDF/XML, and then means nothing."""

import re
from contextlib import suppress
from xml.parsers import expat

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats import kinds
from fst_neo4j.formats.io.decoding import marked_encoding
from fst_neo4j.formats.io.foreign_formats import refusal, refuse_root
from fst_neo4j.formats.kinds import Format
from fst_neo4j.model.vocabulary import OWL, RDF

SEARCHED = 1 << 20

_OWN_ROOTS = {"kml": kinds.KML, "gpx": kinds.GPX, "gexf": kinds.GEXF}
_KML = re.compile(r"https?://(?:www\.opengis\.net|earth\.google\.com)/kml/")
_GML = re.compile(r"https?://www\.opengis\.net/(?:gml|wfs|citygml)(?:/[\d.]+)?")
_ROOT = re.compile(r"<(?![?!])(?:[\w.\-]+:)?([\w.\-]+)")


class _Enough(Exception):
    pass


class _Start:
    """The first elements of a document."""

    def __init__(self, text: str) -> None:
        self.elements: list[tuple[str, str]] = []
        self.root_attributes: list[str] = []
        self.namespaces: set[str] = set()
        self.uses_rdf = False
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler = self._start
        parser.StartNamespaceDeclHandler = lambda _, it: self.namespaces.add(it or "")
        # The format's own reader reports what is malformed.
        with suppress(_Enough, expat.ExpatError):
            parser.Parse(text, False)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if not self.elements:
            self.root_attributes = list(attributes)
        namespace, _, local = name.rpartition(" ")
        self.elements.append((namespace, local))
        self.uses_rdf |= any(it.startswith(RDF) for it in (name, *attributes))
        if self.uses_rdf or len(self.elements) > 1_000:
            raise _Enough


def xml_format(head: bytes, *, called_rdf: bool) -> Format:
    """`called_rdf` decides for a document that may be RDF/XML, but has no sign of it."""
    try:
        text = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip()
    except (LookupError, ValueError):
        text = head.decode("utf-8", "replace").lstrip()
    start = _Start(text)
    if not start.elements:
        root = _ROOT.search(text)
        return _OWN_ROOTS.get(root[1] if root else "", kinds.RDF_XML)
    (namespace, name), *inner = start.elements
    if namespace == RDF or name == "RDF" or any(it.startswith(RDF) for it in start.root_attributes):
        return kinds.RDF_XML
    if name in _OWN_ROOTS or _KML.match(namespace):
        return _OWN_ROOTS.get(name, kinds.KML)
    # OWL/XML's axioms have capitals, and the properties of RDF's owl:Ontology do not.
    has_axioms = any(space == OWL and it[0].isupper() for space, it in inner[:1])
    if name == "Ontology" and (has_axioms or "ontologyIRI" in start.root_attributes):
        raise refusal("OWL/XML")
    is_class = namespace.endswith(("/", "#")) and name[0].isupper()
    if not is_class:
        refuse_root(name)
    if not start.uses_rdf and any(map(_GML.fullmatch, start.namespaces)):
        raise refusal("GML")
    if namespace and (start.uses_rdf or called_rdf or (is_class and _is_qualified(start))):
        return kinds.RDF_XML
    raise DataError(
        f"this is XML with the root element {quoted(name)}, and not RDF/XML, KML or GPX",
        hint="Turn it into a table, as pandas.read_xml() does."
        + (" If it is RDF/XML after all, set format (--format) to rdfxml." if namespace else ""),
    )


def _is_qualified(start: _Start) -> bool:
    """RDF/XML has every name in a namespace."""
    return all(it[0] for it in start.elements) and all(" " in it for it in start.root_attributes)
