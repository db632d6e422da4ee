"""The SPARQL Service Description."""

from collections.abc import Collection

from fst_neo4j.functions import AGGREGATES, BY_IRI, FUNCTIONS
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI, BlankNode, Term
from fst_neo4j.model.vocabulary import RDF
from fst_neo4j.web.service import Service

_SD = "http://www.w3.org/ns/sparql-service-description#"
_VERSION = "http://www.w3.org/ns/sparql#version-"
_FORMATS = "http://www.w3.org/ns/formats/"
_RESULTS = ("SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_CSV", "SPARQL_Results_TSV")
_SYNTAXES = ("Turtle", "TriG", "N-Triples", "N-Quads", "RDF_XML", "JSON-LD")


def _iris(names: Collection[str]) -> list[Term]:
    ours = (iri for iri, name in BY_IRI.items() if name in names)
    return [IRI(it) for it in sorted((*names, *ours)) if ABSOLUTE_IRI.fullmatch(it)]


def describe(service: Service, address: str) -> list[Assertion]:
    statements: list[Assertion] = []

    def node(kind: str, **properties: list[Term]) -> BlankNode:
        subject = BlankNode.fresh()
        pairs: list[tuple[str, Term]] = [(RDF + "type", IRI(_SD + kind))]
        pairs += [(_SD + name, it) for name, values in properties.items() for it in values]
        statements.extend(Assertion(Statement(subject, IRI(name), it)) for name, it in pairs)
        return subject

    forms = ["Query", *(["Update"] if service.settings.write_token else [])]
    languages = [f"SPARQL{version}{form}" for form in forms for version in ("11", "")]
    names = sorted(filter(None, service.dataset.catalog().graphs))
    dataset = node(
        "Dataset",
        defaultGraph=[node("Graph")],
        namedGraph=[node("NamedGraph", name=[name]) for name in names],
    )
    node(
        "Service",
        endpoint=[IRI(address)],
        supportedLanguage=[IRI(_SD + it) for it in languages],
        supportedVersion=[IRI(_VERSION + it) for it in ("1.1", "1.2-basic", "1.2")],
        resultFormat=[IRI(_FORMATS + it) for it in (*_RESULTS, *_SYNTAXES)],
        feature=[IRI(_SD + "EmptyGraphs")],
        extensionFunction=_iris(FUNCTIONS),
        extensionAggregate=_iris(AGGREGATES),
        defaultDataset=[dataset],
    )
    return statements
