"""Spells annotated triples in each RDF syntax, a batch at a time."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import count, groupby, islice
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats import kinds
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.memo import Memo
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import IRI, NOT_IN_XML, BlankNode, Literal, Term, TripleTerm, ntriples

Annotation = list[tuple[IRI, Term]]


class Annotated(NamedTuple):
    subject: Term
    predicate: IRI
    object: Term
    annotation: Annotation
    reifier: IRI | BlankNode | None = None
    """That of the annotation, unless it needs no name."""


Graphs = Iterable[tuple[IRI | None, Iterable[Annotated]]]

_BATCH = 2_000
_LETTER = r"A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u3001-\ud7ff"
_PREFIX = re.compile(rf"(?:[{_LETTER}][{_LETTER}0-9_\-]*)?")
_LOCAL = re.compile(rf"(?:[{_LETTER}0-9_][{_LETTER}0-9_.\-]*(?<!\.))?")
_XML_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.\-]*\Z")
_LABEL = re.compile(r"[A-Za-w][A-Za-z0-9_]*")
_BARE = {
    voc.INTEGER: re.compile(r"[+-]?[0-9]+"),
    voc.DECIMAL: re.compile(r"[+-]?[0-9]*\.[0-9]+"),
    voc.BOOLEAN: re.compile("true|false"),
}
_DIRECTED = (
    ' rdf:version="1.2" xmlns:its="http://www.w3.org/2005/11/its" its:version="2.0" its:dir="{}"'
)
_ANNOTATING = {"rdf:about": "rdf:annotation", "rdf:nodeID": "rdf:annotationNodeID"}
_XML_SYNTAX = "RDF ID about parseType resource nodeID datatype Description li bagID aboutEach"


def spelled(graphs: Graphs, kind: Format, prefixes: Mapping[str, str]) -> Iterator[str]:
    batches = _batches(graphs, with_empty=kind is kinds.TRIG)
    if kind in (kinds.TURTLE, kinds.TRIG):
        return _Turtle(prefixes).text(batches)
    if kind is kinds.JSON_LD:
        return _json_ld(batches)
    return _rdf_xml(batches) if kind is kinds.RDF_XML else _lines(batches)


Batches = Iterator[tuple[IRI | None, list[Annotated]]]


def _batches(graphs: Graphs, *, with_empty: bool) -> Batches:
    for name, triples in graphs:
        remaining, is_empty = iter(triples), True
        while batch := list(islice(remaining, _BATCH)):
            is_empty = False
            yield name, batch
        if is_empty and name and with_empty:
            yield name, []


def _label(node: BlankNode) -> str:
    """One that every syntax allows. Those that begin with x or z are made here."""
    return node.label if _LABEL.fullmatch(node.label) else "x" + node.label.encode().hex()


def _full(term: Term) -> str:
    if isinstance(term, TripleTerm):
        return f"<<( {_full(term.subject)} <{term.predicate}> {_full(term.object)} )>>"
    return f"_:{_label(term)}" if isinstance(term, BlankNode) else ntriples(term)


def _lines(batches: Batches) -> Iterator[str]:
    reifiers = count()
    for graph, batch in batches:
        end, lines = f" <{graph}> .\n" if graph else " .\n", []
        for subject, predicate, object_, annotation, named in batch:
            lines.append(triple := f"{_full(subject)} <{predicate}> {_full(object_)}")
            if annotation:
                reifier = _full(named) if named else f"_:z{next(reifiers)}"
                lines.append(f"{reifier} <{voc.REIFIES}> <<( {triple} )>>")
                lines += [f"{reifier} <{name}> {_full(value)}" for name, value in annotation]
        yield end.join(lines) + end


class _Turtle:
    """Declares each prefix before the first batch that uses it."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self._prefixes = {name: it for name, it in prefixes.items() if _PREFIX.fullmatch(name)}
        self._used: dict[str, None] = {}
        self._iris = Memo(self._iri)

    def text(self, batches: Batches) -> Iterator[str]:
        declared = 0
        for graph, batch in batches:
            blocks = [self._block(*it) for it in groupby(batch, key=lambda it: it.subject)]
            if graph:
                blocks = [self._iris[graph], " {\n" if blocks else " { ", *blocks, "}\n"]
            new = list(self._used)[declared:]
            declared += len(new)
            yield "".join(f"@prefix {it}: <{self._prefixes[it]}> .\n" for it in sorted(new))
            yield "\n" * bool(new) + "".join(blocks)

    def _block(self, subject: Term, triples: Iterable[Annotated]) -> str:
        lines = []
        for _, predicate, object_, annotation, reifier in triples:
            verb = "a" if predicate == voc.RDF + "type" else self._iris[predicate]
            notes = " ; ".join(f"{self._iris[name]} {self._term(it)}" for name, it in annotation)
            named = f" ~ {self._term(reifier)}" if reifier else ""
            block = f"{named} {{| {notes} |}}" if notes else ""
            lines.append(f"{verb} {self._term(object_)}{block}")
        return self._term(subject) + " " + " ;\n    ".join(lines) + " .\n"

    def _term(self, term: Term) -> str:
        if isinstance(term, IRI):
            return self._iris[term]
        if isinstance(term, TripleTerm):
            parts = map(self._term, (term.subject, term.predicate, term.object))
            return f"<<( {' '.join(parts)} )>>"
        if isinstance(term, BlankNode) or term.language or term.datatype == voc.STRING:
            return _full(term)
        if (bare := _BARE.get(term.datatype)) and bare.fullmatch(term.lexical):
            return term.lexical
        return f"{Literal(term.lexical)}^^{self._iris[term.datatype]}"

    def _iri(self, iri: str) -> str:
        for prefix, namespace in self._prefixes.items():
            if iri.startswith(namespace) and _LOCAL.fullmatch(iri, len(namespace)):
                self._used[prefix] = None
                return f"{prefix}:{iri[len(namespace) :]}"
        return f"<{iri}>"


def _json_ld(batches: Batches) -> Iterator[str]:
    def value(term: Term) -> dict[str, str]:
        if not isinstance(term, Literal):
            return {"@id": term if isinstance(term, IRI) else _full(term)}
        if term.language:
            directed = {"@direction": term.direction} if term.direction else {}
            return {"@value": term.lexical, "@language": term.language, **directed}
        typed = {} if term.datatype == voc.STRING else {"@type": term.datatype}
        return {"@value": term.lexical, **typed}

    def node(subject: Term, triples: Iterable[Annotated]) -> dict[str, Any]:
        members: dict[str, Any] = value(subject)
        for triple in triples:
            if triple.annotation:
                raise _cannot_hold(kinds.JSON_LD, "the degree, place, time or claims of", triple)
            if isinstance(triple.object, TripleTerm):
                raise _cannot_hold(kinds.JSON_LD, "the triple term in", triple)
            members.setdefault(triple.predicate, []).append(value(triple.object))
        return members

    before = "[\n"
    for graph, batch in batches:
        nodes = [node(*it) for it in groupby(batch, key=lambda it: it.subject)]
        text = ",\n".join(json.dumps(it, ensure_ascii=False) for it in nodes)
        yield before + (f'{{"@id": {json.dumps(graph)}, "@graph": [\n{text}]}}' if graph else text)
        before = ",\n"
    yield "\n]\n" if before == ",\n" else "[]\n"


def _rdf_xml(batches: Batches) -> Iterator[str]:
    reifiers = count()

    def reference(term: Term, attribute: str) -> str:
        if isinstance(term, BlankNode):
            return f'rdf:nodeID="{_label(term)}"'
        return f"rdf:{attribute}={quoteattr(str(term))}"

    def element(triple: Annotated, extra: str = "") -> str:
        _, predicate, value, *_ = triple
        lexical = value.lexical if isinstance(value, Literal) else ""
        if NOT_IN_XML.search("".join(map(str, triple[:3])) + lexical):
            raise _cannot_hold(kinds.RDF_XML, "a control character in", triple)
        name = _XML_NAME.search(predicate)
        if not name or predicate.removeprefix(voc.RDF) in _XML_SYNTAX.split():
            raise _cannot_hold(kinds.RDF_XML, "the predicate of", triple)
        start = f"    <{name[0]} xmlns={quoteattr(predicate[: name.start()])}{extra}"
        if isinstance(value, TripleTerm):
            inner = element(Annotated(value.subject, value.predicate, value.object, []))
            spoken = description(reference(value.subject, "about"), [inner])
            return f'{start} rdf:version="1.2" rdf:parseType="Triple">\n{spoken}    </{name[0]}>\n'
        if not isinstance(value, Literal):
            return f"{start} {reference(value, 'resource')}/>\n"
        if value.language:
            start += f' xml:lang="{value.language}"'
            start += _DIRECTED.format(value.direction) if value.direction else ""
        elif value.datatype != voc.STRING:
            start += f" rdf:datatype={quoteattr(value.datatype)}"
        return f"{start}>{escape(value.lexical, {chr(13): '&#13;'})}</{name[0]}>\n"

    def description(about: str, elements: Iterable[str]) -> str:
        return f"  <rdf:Description {about}>\n{''.join(elements)}  </rdf:Description>\n"

    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF xmlns:rdf="{voc.RDF}">\n'
    for _, batch in batches:
        for subject, triples in groupby(batch, key=lambda it: it.subject):
            about, elements, after = reference(subject, "about"), [], []
            for triple in triples:
                if not triple.annotation:
                    elements.append(element(triple))
                    continue
                named = triple.reifier and reference(triple.reifier, "about")
                reifier = named or f'rdf:nodeID="z{next(reifiers)}"'
                attribute, _, name = reifier.partition("=")
                elements.append(element(triple, f" {_ANNOTATING[attribute]}={name}"))
                notes = (element(Annotated(subject, *it, [])) for it in triple.annotation)
                after.append(description(reifier, notes))
            version = ' rdf:version="1.2"' if after else ""
            yield description(about + version, elements) + "".join(after)
    yield "</rdf:RDF>\n"


def _cannot_hold(kind: Format, what: str, triple: Annotated) -> DataError:
    shown = quoted(" ".join(map(ntriples, triple[:3])), 200)
    return DataError(f"{kind.title} cannot hold {what} {shown}", hint="Use Turtle or TriG.")
