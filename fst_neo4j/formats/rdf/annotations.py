"""Reads degrees, places and times from RDF 1.2 annotations.

An annotation may come anywhere in its file, so nothing is given out before the end. Until then
the annotations wait in memory, and all other triples on disk.
"""

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.faults import LISTED_FAULTS, Faults
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.memo import Memo
from fst_neo4j.formats.rdf.document import Document
from fst_neo4j.formats.rdf.reification import Node, Reifications
from fst_neo4j.formats.rdf.special_predicates import PROPERTIES, gives_extent
from fst_neo4j.formats.rdf.strdfs import FileLabels
from fst_neo4j.literals.inheritance import checked_mark
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_instant, as_time, reference_in
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.names import local_name
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Addition, Assertion, Statement, Vertex
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term, ntriples
from fst_neo4j.model.times import Interval

_SPOOLED_AT_ONCE = 10_000


class Triple(NamedTuple):
    subject: IRI | BlankNode
    predicate: IRI
    object: Term

    def __str__(self) -> str:
        return " ".join(map(ntriples, self))


Quad = tuple[IRI | None, IRI | BlankNode, IRI, Term | Triple]


def interpreted(quads: Iterable[Quad], document: Document, load: LoadContext) -> Iterator[Addition]:
    notes = _Notes(document, load)
    with tempfile.SpooledTemporaryFile(8 << 20) as spool:
        ordinary, batches = notes.sift(quads), 0
        while batch := list(islice(ordinary, _SPOOLED_AT_ONCE)):
            pickle.dump(batch, spool)
            batches += 1
        yield from notes.annotated()
        spool.seek(0)
        for _ in range(batches):
            yield from notes.unannotated(pickle.load(spool))
    notes.faults.settle()


class _Notes:
    def __init__(self, document: Document, load: LoadContext) -> None:
        self._document, self._load = document, load
        self._reified: dict[Node, list[Triple]] = defaultdict(list)
        self._said: dict[Node, list[tuple[IRI, Term]]] = defaultdict(list)
        self._geometries: list[tuple[IRI | None, Triple]] = []
        self._annotated: set[tuple[IRI | None, Triple]] = set()
        self._older = Reifications()
        self._values = Memo(self._value)
        self._labels = FileLabels(load, document.predicates)
        self.faults = Faults(load, document.name, "annotation")

    def sift(self, quads: Iterable[Quad]) -> Iterator[Quad]:
        """Keeps what annotates, and passes the rest on."""
        prefixes = self._document.prefixes
        geometric = {it for it in self._document.predicates if gives_extent(it, prefixes)}
        for quad in quads:
            graph, subject, predicate, object_ = quad
            if isinstance(object_, Triple):
                self._reified[graph, subject].append(object_)
                self._annotated.add((graph, object_))
            elif predicate in PROPERTIES:
                self._said[graph, subject].append((predicate, object_))
            elif not (
                self._load.reified and self._older.take((graph, subject), predicate, object_)
            ):
                if predicate in geometric:
                    self._geometries.append((graph, Triple(subject, predicate, object_)))
                yield quad

    def annotated(self) -> Iterator[Addition]:
        described = list(self._described())
        for graph, triple in self._geometries:
            if (graph, triple) not in self._annotated:
                try:
                    self._labels.add(graph, *triple)
                except DataError as error:
                    self._fault(error, triple.object)
        for (graph, reifier), triples in self._reified.items():
            said = self._said.pop((graph, reifier), [])
            if not said:
                raise self._unstorable(triples[0], "says nothing of a degree, place or time")
            if (values := self._read(graph, said, triples[0])) is not None:
                for triple in triples:
                    yield from self._statements(graph, triple, values)
        for graph, triple, said in described:
            if (values := self._read(graph, said, triple)) is not None:
                yield from self._statements(graph, triple, values)
        for (graph, subject), said in self._said.items():
            yield from self._about_resource(graph, subject, said)

    def _described(self) -> Iterator[tuple[IRI | None, Triple, list[tuple[IRI, Term]]]]:
        """The `rdf:Statement` nodes, which are annotations in an older form."""
        for node in self._older:
            said = self._said.pop(node, [])
            try:
                triple = Triple(*self._older.triple(node))
            except DataError as error:
                self._fault(error, Literal(self._older.first_word(node)))
            else:
                self._annotated.add((node[0], triple))
                yield node[0], triple, said

    def unannotated(self, quads: Iterable[Any]) -> Iterator[Addition]:
        for graph, subject, predicate, object_ in quads:
            for end in (subject, object_):
                if triples := self._reified.get((graph, end)):
                    raise self._unstorable(triples[0], f"is used with <{predicate}>", predicate)
                if self._load.reified and (description := self._older.release((graph, end))):
                    self._load.warn(
                        f"<{predicate}> says nothing of a statement's degree, place or time. The "
                        "rdf:Statement nodes that are used with it are kept as plain triples too."
                    )
                    yield from ((graph, Assertion(Statement(end, *it))) for it in description)
            if (graph, (subject, predicate, object_)) not in self._annotated:
                bare = Assertion(Statement(subject, predicate, object_))
                yield from ((graph, it) for it in self._labels.apply(graph, bare))

    def _statements(
        self, graph: IRI | None, triple: Triple, values: dict[str, Any]
    ) -> Iterator[Addition]:
        get = values.get
        own = Statement(*triple, get("degree", 1.0), get("place"), get("time"), get("reference"))
        mu_o = get("objectDegree", 1.0)
        assertion = Assertion(own, get("subjectDegree", 1.0), mu_o)
        if inherited := get("inherited"):
            yield graph, self._load.marked(assertion, inherited)
        else:
            yield from ((graph, it) for it in self._labels.apply(graph, assertion))
        if place := get("objectPlace"):
            yield graph, Vertex(triple.object, mu_o, place, place_stated=True)

    def _about_resource(
        self, graph: IRI | None, subject: Any, said: list[tuple[IRI, Term]]
    ) -> Iterator[Addition]:
        """A degree and a place state the vertex. Anything else is an ordinary triple."""
        stating = []
        for predicate, value in said:
            if (graph, (subject, predicate, value)) in self._annotated:
                continue
            if PROPERTIES[predicate] in ("degree", "place"):
                stating.append((predicate, value))
            else:
                yield graph, Assertion(Statement(subject, predicate, value))
        if values := self._read(graph, stating, subject):
            degree, place = values.get("degree", 1.0), values.get("place")
            yield graph, Vertex(subject, degree, place, "degree" in values, place is not None)

    def _read(
        self, graph: IRI | None, said: list[tuple[IRI, Term]], about: object
    ) -> dict[str, Any] | None:
        values: dict[str, Any] = {}
        paired: dict[str, Any] = {}
        for predicate, written in said:
            name = PROPERTIES[predicate]
            try:
                value = self._values[name, written, self._load.crs_of(graph)]
                if isinstance(value, Place):
                    self._load.admit(graph, value)
                elif isinstance(value, Interval):
                    self._load.admit(graph, None, value)
                    if name == "time" and (reference := reference_in(written)):
                        paired["reference"] = reference
                if values.setdefault(name, value) != value:
                    raise DataError(
                        f"{quoted(written)} is its second value",
                        hint="Give each statement an annotation of its own: {| … |} {| … |}.",
                    )
            except DataError as error:
                error.message = f"fst:{name} of {quoted(about, 200)}: {error.message}"
                self._fault(error, written, name)
                return None
        return paired | values

    def _value(self, key: tuple[str, Term, str]) -> Any:
        name, written, crs = key
        if not isinstance(written, Literal):
            raise DataError(f"{quoted(written)} is not a literal", hint="Write the value itself.")
        if name in ("place", "objectPlace"):
            return as_place(written, crs, self._load.warn)
        if name in ("time", "reference"):
            return as_time(written) if name == "time" else as_instant(written)
        return (checked_mark if name == "inherited" else as_degree)(written.lexical)

    def _fault(self, error: DataError, written: Term, name: str = "") -> None:
        is_listed = self.faults.count < LISTED_FAULTS
        near = [name, written.lexical] if is_listed and isinstance(written, Literal) else []
        self.faults.add(self._document.error(error.message, error.hint, near))

    def _unstorable(self, triple: Triple, reason: str, predicate: str = "") -> DataError:
        return self._document.error(
            f"the annotation of {quoted(triple, 200)} {reason}, and cannot be stored",
            "An annotation holds fst:degree, fst:place, fst:time, fst:reference, "
            "fst:subjectDegree and fst:objectDegree. Say anything else in ordinary triples.",
            near=[local_name(predicate)],
        )
