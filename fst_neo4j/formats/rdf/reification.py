"""RDF's older reification, by `rdf:Statement` nodes, in which paper 5 stores its degrees."""

from collections import defaultdict
from collections.abc import Iterator

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.names import local_name
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term
from fst_neo4j.model.vocabulary import RDF

PARTS = (RDF + "subject", RDF + "predicate", RDF + "object")
_TYPING = (RDF + "type", RDF + "Statement")

Node = tuple[IRI | None, IRI | BlankNode]
"""A graph's name, and a resource in that graph."""


def is_part(predicate: IRI, value: Term) -> bool:
    """Of the description of a triple."""
    return predicate in PARTS or (predicate, value) == _TYPING


class Reifications:
    """The nodes of one file that describe a triple."""

    def __init__(self) -> None:
        self._triples: dict[Node, dict[tuple[IRI, Term], None]] = defaultdict(dict)

    def take(self, node: Node, predicate: IRI, value: Term) -> None:
        self._triples[node][predicate, value] = None

    def __iter__(self) -> Iterator[Node]:
        return iter(self._triples)

    def triple(self, node: Node) -> tuple[IRI | BlankNode, IRI, Term]:
        """Raises DataError unless the node describes just one."""
        found = [[it for name, it in self._triples[node] if name == part] for part in PARTS]
        match found:
            case [[IRI() | BlankNode() as subject], [IRI() as predicate], [object_]]:
                return subject, predicate, object_
        named = "" if isinstance(node[1], BlankNode) else f" {quoted(node[1])}"
        listed = ", ".join(
            f"rdf:{local_name(part)} {' and '.join(map(quoted, values)) or 'missing'}"
            for part, values in zip(PARTS, found, strict=True)
        )
        raise DataError(
            f"the rdf:Statement{named} does not describe one triple: {listed}",
            hint="Give it one resource as its subject, one IRI as its predicate, and one object.",
        )

    def first_word(self, node: Node) -> str:
        """One by which its line can be found."""
        terms = (node[1], *(it for name, it in self._triples[node] if name in PARTS))
        named = next((it for it in terms if not isinstance(it, BlankNode)), "")
        return named.lexical if isinstance(named, Literal) else local_name(str(named))

    def description(self, node: Node) -> list[tuple[IRI, Term]]:
        return list(self._triples[node])
