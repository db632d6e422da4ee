"""A template's annotations write claims, as those of a file do."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.forms import Quad
from fst_neo4j.compiler.algebra.reifier_patterns import as_quoted, is_claim_property, reifiers_in
from fst_neo4j.engine.templates.instantiation import Template, degree_of, time_of
from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats import reifiers
from fst_neo4j.literals.blur_text import as_place_blur, as_time_blur, with_blur
from fst_neo4j.literals.time_text import as_instant, reference_in
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.terms import IRI, BlankNode, Term, TripleTerm
from fst_neo4j.results.rows import Row

Made = tuple[IRI | None, Assertion]
_Filled = tuple[Quad, IRI | None, Assertion]
_Node = tuple[IRI | None, IRI | BlankNode]
_Said = frozenset[tuple[str, Term]]

_UNNAMED = re.compile(rf"{voc.UNNAMED_REIFIER}\d+_\d+")


class _Annotation(NamedTuple):
    graph: IRI | None
    reifying: Statement
    twin: Assertion | None
    """The annotated triple, if the template asserts it."""
    said: _Said
    is_claim: bool
    """The template gives it `fst:` properties, whether or not this row has values for them."""
    is_private: bool
    """Its reifier is a blank node that means nothing outside it."""
    is_shared: bool
    """The template also has its reifier in an object."""


def made_of(template: Template, rows: Iterable[Row]) -> Iterator[Made]:
    """The statements that the rows fill the template to."""
    annotations = _Annotations(template)
    for row in rows:
        yield from annotations.sift(list(template.filled(row.terms, row.degree)))
    yield from annotations.claims()


def is_unnamed(term: Term) -> bool:
    """Whether a pattern made it up, for a claim that has no reifier."""
    return isinstance(term, BlankNode) and bool(_UNNAMED.fullmatch(term.label))


class _Annotations:
    """They wait for the last row, since `{| ?key ?value |}` gives one property in each."""

    def __init__(self, template: Template) -> None:
        self._template = template
        triples = [it.triple for it in template.quads]
        self._reifiers = reifiers_in(triples)
        self._claiming = {it.subject for it in triples if is_claim_property(it.predicate)}
        self._shared = set(walk(tuple(it.object for it in triples))) if self._reifiers else set()
        self._found: dict[_Annotation, None] = {}
        self._said: dict[_Node, set[tuple[str, Term]]] = defaultdict(set)
        self._details: dict[_Node, dict[Quad, dict[Assertion, None]]] = defaultdict(dict)

    def sift(self, filled: list[_Filled]) -> Iterator[Made]:
        """Keeps what annotates, and passes the rest on."""
        reifying = [it for it in filled if self._reifiers and _reifies(it)]
        twins = _twins(reifying, filled) if reifying else []
        taken = {*reifying, *twins}
        said: dict[_Node, set[tuple[str, Term]]] = {
            (graph, it.statement.subject): set() for _, graph, it in reifying
        }
        for item in filled:
            quad, graph, assertion = item
            subject, predicate, value, *_ = assertion.statement
            if taken and item in taken:
                continue
            if quad.triple.subject not in self._reifiers or (graph, subject) not in said:
                yield graph, assertion
            elif predicate in voc.CLAIM_PROPERTIES:
                own = said if is_claim_property(quad.triple.predicate) else self._said
                own[graph, subject].add((predicate, value))
            else:
                self._details[graph, subject].setdefault(quad, {})[assertion] = None
        for (quad, graph, (statement, *_)), twin in zip(reifying, twins, strict=True):
            slot, reifier = quad.triple.subject, statement.subject
            is_shared = slot in self._shared
            is_new = isinstance(slot, BlankNode) and slot != reifier
            annotation = _Annotation(
                graph,
                statement,
                twin[2] if twin else None,
                frozenset(said[graph, reifier]),
                is_claim=slot in self._claiming,
                is_private=(is_new or is_unnamed(reifier)) and not is_shared,
                is_shared=is_shared,
            )
            self._found[annotation] = None

    def claims(self) -> Iterator[Made]:
        for annotation in self._found:
            yield from ((annotation.graph, it) for it in self._statements(annotation))

    def _statements(self, annotation: _Annotation) -> Iterator[Assertion]:
        graph, reifying, twin, said, is_claim, is_private, is_shared = annotation
        reifier, triple = reifying.subject, reifying.object
        assert isinstance(triple, TripleTerm)
        said |= self._said.get((graph, reifier), set())
        is_claim = is_claim or bool(said)
        by_quad = self._details.get((graph, reifier), {})
        if not (twin or is_claim):
            yield Assertion(reifying)
            yield from (it for own in by_quad.values() for it in own)
            return
        # The row's degree is the claim's. That the claim says these things is certain.
        details = [
            it.statement if quad.triple.degree else it.statement._replace(degree=1.0)
            for quad, own in by_quad.items()
            for it in own
        ]
        bare = Statement(triple.subject, triple.predicate, triple.object, reifying.degree)
        claim = self._claim(twin or Assertion(bare), said, graph)
        if is_claim and is_private:
            reifier = reifiers.reifier_for(claim, (it[1:3] for it in details))
        is_visible = bool(details) or is_shared or not is_claim
        is_kept = is_visible or isinstance(reifier, IRI)
        yield reifiers.with_reifier(claim, reifier) if is_kept else claim
        if is_visible:
            yield from reifiers.description(reifier, bare, ())
            yield from (Assertion(it._replace(subject=reifier)) for it in details)

    def _claim(self, assertion: Assertion, said: _Said, graph: IRI | None) -> Assertion:
        own, mu_s, mu_o, _ = assertion
        values: dict[str, Term] = {}
        for name, value in said:
            if values.setdefault(short := voc.CLAIM_PROPERTIES[name], value) != value:
                raise DataError(
                    f"an annotation has two values of fst:{short}, such as {quoted(value)}",
                    hint="Give each claim an annotation of its own: {| … |} {| … |}.",
                )
        get = values.get
        place = self._template.place(None, get("place"), graph) or own.place
        statement = own._replace(
            degree=degree_of(get("degree"), own.degree),
            place=with_blur(place, as_place_blur(get("placeBlur"))),
            time=with_blur(time_of(get("time")) or own.time, as_time_blur(get("timeBlur"))),
            reference=as_instant(get("reference")) or reference_in(get("time")) or own.reference,
        )
        ends = degree_of(get("subjectDegree"), mu_s), degree_of(get("objectDegree"), mu_o)
        return reifiers.with_provenance(Assertion(statement, *ends), get("provenance"))


def _reifies(filled: _Filled) -> bool:
    quad, _, (statement, *_) = filled
    return quad.triple.predicate == voc.REIFIES and isinstance(statement.object, TripleTerm)


def _twins(reifying: list[_Filled], filled: list[_Filled]) -> list[_Filled | None]:
    """The first that each annotates. One block of data may hold thousands of both."""
    first: dict[tuple[IRI | None, object], _Filled] = {
        (it[1], as_quoted(it[0].triple)): it for it in reversed(filled)
    }
    return [first.get((graph, quad.triple.object)) for quad, graph, _ in reifying]
