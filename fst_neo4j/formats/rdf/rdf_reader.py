"""Reads the RDF syntaxes exactly. Oxigraph parses them; nothing is ever fetched."""

import re
import secrets
from collections.abc import Iterator
from typing import Any

import pyoxigraph as ox

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.memo import Memo
from fst_neo4j.formats.rdf.annotation_joins import Quad
from fst_neo4j.formats.rdf.annotations import interpreted
from fst_neo4j.formats.rdf.document import Document
from fst_neo4j.formats.rdf.helper_nodes import checking_helpers, has_helpers
from fst_neo4j.formats.rdf.reification import PARTS
from fst_neo4j.formats.rdf.special_predicates import is_interpreted
from fst_neo4j.formats.reifiers import is_named_by_content
from fst_neo4j.model.statements import Addition, Assertion, Statement
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI, LANGUAGE_TAG, BlankNode, Literal, TripleTerm
from fst_neo4j.model.vocabulary import STRDFS

_SIMPLE_LABEL = re.compile(r"[A-Za-z0-9_]+")


def read_rdf(source: Source, kind: Format, load: LoadContext) -> Iterator[Addition]:
    if "provenance" in load.options.given:
        raise DataError(
            f"{kind.title} has no columns for the template of a provenance",
            hint="Name one source for the whole file, or give each annotation an fst:provenance.",
        )
    load.options.allow_only(("encoding",), kind.title)
    document = Document(source, kind, load)
    load.named_graphs.update(map(IRI, document.graphs))
    load.fills_own_graph |= document.has_default_graph or not document.graphs
    for name in sorted(document.empty_graphs):
        if not ABSOLUTE_IRI.fullmatch(name):
            raise document.error(f"{quoted(name)} is not an absolute IRI", "Correct it.", [name])
        load.create(IRI(name))
    for prefix, namespace in document.prefixes.items():
        load.declared.setdefault(prefix, namespace)
    load.learn_strdfs(document.prefixes.get("strdfs", STRDFS))
    quads = _quads(document, load)
    if has_helpers(document.predicates):
        quads = checking_helpers(quads, document.name, load)
    if document.predicates.issuperset(PARTS) and not load.reified:
        load.warn(
            f"{document.name} describes triples by rdf:Statement nodes, which stay plain triples. "
            "To read them as statements, set reified (--reified)."
        )
    if load.reified or any(is_interpreted(it, document.prefixes) for it in document.predicates):
        return interpreted(quads, document, load)
    new = tuple.__new__  # Several times as fast as a named tuple's own constructor.
    return (
        (graph, new(Assertion, (new(Statement, (s, p, o, 1.0, None, None, None)), 1.0, 1.0, ())))
        for graph, s, p, o in quads
    )


def _quads(document: Document, load: LoadContext) -> Iterator[Quad]:
    scope = "b" + secrets.token_hex(8)
    datatypes = Memo[str, str](lambda text: str(iri(text)))

    def iri(text: str) -> IRI:
        if ABSOLUTE_IRI.fullmatch(text):
            return IRI(text)
        tail = text.rpartition("/")[2]
        raise document.error(f"{quoted(text)} is not an absolute IRI", "Correct it.", near=[tail])

    def literal(node: Any) -> Literal:
        if (language := node.language) is None:
            return Literal(node.value, datatypes[node.datatype.value])
        if not LANGUAGE_TAG.fullmatch(language):
            raise document.error(
                f"the language tag of {quoted(node)} cannot be stored",
                "Give it a plain tag such as @en.",
                near=[node.value],
            )
        language = document.tags.spelling(node.value, language)
        direction = node.direction and node.direction.value
        return Literal(node.value, language=language, direction=direction)

    def term(node: Any) -> Any:
        kind = type(node)
        if kind is ox.NamedNode:
            return iris[node.value]
        if kind is ox.Literal:
            return literal(node)
        if kind is ox.BlankNode:
            label = node.value
            if is_named_by_content(label):
                return BlankNode(label)
            simple = _SIMPLE_LABEL.fullmatch(label)
            return BlankNode(f"{scope}_{label}" if simple else f"{scope}x{label.encode().hex()}")
        return TripleTerm(term(node.subject), term(node.predicate), term(node.object))

    iris, named = Memo(iri), bool(document.graphs)
    graph = load.graph
    for quad in document.quads():
        predicate = quad.predicate.value
        if predicate in document.unmapped:
            continue
        if named:
            name = quad.graph_name
            graph = iris[name.value] if type(name) is ox.NamedNode else load.graph
        yield graph, term(quad.subject), iris[predicate], term(quad.object)
