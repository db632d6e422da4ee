"""Makes claims of RDF 1.2 annotations."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import chain

from fst_neo4j.errors import DataError
from fst_neo4j.formats import reifiers
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.rdf.annotation_joins import Annotation, JoinedFile, Pairs, Quad
from fst_neo4j.formats.rdf.annotation_values import AnnotationValues, Values
from fst_neo4j.formats.rdf.document import Document
from fst_neo4j.formats.rdf.reification import Node
from fst_neo4j.formats.rdf.special_predicates import PROPERTIES, STATING, gives_extent
from fst_neo4j.formats.rdf.strdfs import FileLabels
from fst_neo4j.model.names import local_name
from fst_neo4j.model.statements import Addition, Assertion, Statement, Vertex
from fst_neo4j.model.terms import BlankNode
from fst_neo4j.model.vocabulary import FST

_LIKE_DEGREES = ("degree", "confidence", "certainty", "probability", "membership", "truth")


def interpreted(quads: Iterable[Quad], document: Document, load: LoadContext) -> Iterator[Addition]:
    values = AnnotationValues(document, load)
    yield from _Reader(JoinedFile(quads, document.size, values, load), values, document, load).all()
    values.faults.settle()


class _Reader:
    def __init__(
        self, file: JoinedFile, values: AnnotationValues, document: Document, load: LoadContext
    ) -> None:
        self._file, self._values, self._document, self._load = file, values, document, load
        self._labels = FileLabels(load, document.predicates)
        self._doubtful = {
            it
            for it in document.predicates - PROPERTIES.keys()
            if it.startswith(FST) or local_name(it).casefold() in _LIKE_DEGREES
        }
        self._equals: Counter[BlankNode] = Counter()

    def all(self) -> Iterator[Addition]:
        self._read_labels()
        for position in self._file.positions:
            self._equals.clear()
            yield from self._of_bin(position)

    def _read_labels(self) -> None:
        prefixes = self._document.prefixes
        geometric = {it for it in self._document.predicates if gives_extent(it, prefixes)}
        for position in self._file.positions if geometric else ():
            claimed = {it.quad for it in self._file.annotations[position] if it.said}
            for quad in self._file.ordinary(position):
                if quad[2] in geometric and quad not in claimed:
                    try:
                        self._labels.add(*quad)
                    except DataError as error:
                        self._values.fault(error, quad[3])

    def _of_bin(self, position: int) -> Iterator[Addition]:
        claimed: set[Quad] = set()
        # An annotation with no fst: property asserts nothing, and never raises a degree.
        silent: dict[Quad, list[Annotation]] = defaultdict(list)
        for annotation in self._file.annotations[position]:
            graph = (quad := annotation.quad)[0]
            if not annotation.said:
                silent[quad].append(annotation)
                continue
            claimed.add(quad)
            if (values := self._values.read(graph, annotation.said, quad[1:])) is not None:
                yield from self._claim(annotation, values)
        for quad in self._file.ordinary(position):
            if quad in claimed:
                continue
            if quad in silent:
                claimed.add(quad)
                for annotation in silent.pop(quad):
                    yield from self._claim(annotation, {})
            else:
                bare = Assertion(Statement(*quad[1:]))
                yield from ((quad[0], it) for it in self._labels.apply(quad[0], bare))
        for (graph, s, p, o), _, reifier, details in chain.from_iterable(silent.values()):
            if reifier and details is not None:
                found = reifiers.description(reifier, Statement(s, p, o), details)
                yield from ((graph, Assertion(it.statement)) for it in found)
        yield from self._about_resources(position, claimed)

    def _claim(self, annotation: Annotation, values: Values) -> Iterator[Addition]:
        (graph, s, p, o), _, reifier, details = annotation
        get, mu_o = values.get, values.get("objectDegree", 1.0)
        own = Statement(s, p, o, get("degree", 1.0), get("place"), get("time"), get("reference"))
        assertion = Assertion(own, get("subjectDegree", 1.0), mu_o)
        assertion = reifiers.with_provenance(assertion, get("provenance", self._load.provenance))
        if isinstance(reifier, BlankNode) and details is not None:
            self._doubt(details, values)
            if not reifiers.is_named_by_content(reifier.label):
                reifier = self._reifier_for(assertion, details)
            yield from ((graph, it) for it in reifiers.description(reifier, own, details))
        if reifier := get("reifier", reifier):
            assertion = reifiers.with_reifier(assertion, reifier)
        if inherited := get("inherited"):
            yield graph, self._load.marked(assertion, inherited)
        else:
            yield from ((graph, it) for it in self._labels.apply(graph, assertion))
        if place := get("objectPlace"):
            yield graph, Vertex(own.object, mu_o, place, place_stated=True)

    def _reifier_for(self, assertion: Assertion, details: Pairs) -> BlankNode:
        first = reifiers.reifier_for(assertion, details)
        ordinal = self._equals[first]
        self._equals[first] += 1
        return reifiers.reifier_for(assertion, details, ordinal) if ordinal else first

    def _doubt(self, details: Pairs, values: Values) -> None:
        for name in self._doubtful.intersection(it for it, _ in details):
            if name.startswith(FST):
                near = get_close_matches(name, PROPERTIES, 1)
                advice = f" Did you mean fst:{PROPERTIES[near[0]]}?" if near else ""
                self._load.warn(f"<{name}> has no meaning in an annotation, and is kept.{advice}")
            elif "degree" not in values:
                self._load.warn(
                    f"<{name}> is kept as a property of its claims, whose degree is 1. "
                    "For a degree, write fst:degree."
                )

    def _about_resources(self, position: int, claimed: set[Quad]) -> Iterator[Addition]:
        """A degree and a place state the vertex. Anything else is an ordinary triple."""
        stating: dict[Node, Pairs] = defaultdict(list)
        for quad in self._file.on_resources[position]:
            graph, subject, predicate, value = quad
            if quad in claimed:
                continue
            if predicate in STATING:
                stating[graph, subject].append((predicate, value))
            else:
                yield graph, Assertion(Statement(subject, predicate, value))
        for (graph, subject), said in stating.items():
            if values := self._values.read(graph, said, (subject,)):
                degree, place = values.get("degree", 1.0), values.get("place")
                yield graph, Vertex(subject, degree, place, "degree" in values, place is not None)
