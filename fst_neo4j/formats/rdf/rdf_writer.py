"""Writes statements as RDF. Oxigraph's writers would change the letter case of language tags."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats import kinds
from fst_neo4j.formats.content import Content
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.rdf.special_predicates import PROPERTIES, STATING, gives_extent
from fst_neo4j.formats.rdf.syntaxes import Annotated, Annotation, spelled
from fst_neo4j.formats.reifiers import is_named_by_content
from fst_neo4j.formats.report import counted
from fst_neo4j.model.degrees import degree_literal
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion, Inheriting
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term
from fst_neo4j.model.times import Interval
from fst_neo4j.model.vocabulary import COMMON_PREFIXES, FST

_PROPERTY = {name: IRI(FST + name) for name in PROPERTIES.values()}
_CERTAIN: Annotation = [(_PROPERTY["degree"], degree_literal(1.0))]


def rdf_text(
    assertions: Iterable[Assertion],
    format: str | Format,
    prefixes: Mapping[str, str] = COMMON_PREFIXES,
) -> Iterator[str]:
    """The text in pieces, for statements in any order. Only the prefixes in use are declared."""
    kind = kinds.format_named(format)
    if kind not in kinds.RDF_FORMATS:
        raise DataError(f"{kind.title} is not an RDF syntax", hint="Use turtle or ntriples.")
    triples = _unambiguous(chain.from_iterable(map(_annotated, assertions)), grouped=False)
    return spelled([(None, triples)], kind, prefixes)


def graphs_text(
    graphs: Sequence[Content],
    kind: Format,
    prefixes: Mapping[str, str],
    warn: Callable[[str], None],
) -> Iterator[str]:
    """A text that loads back as the same graphs, with what was stated of their vertices."""
    return spelled(((it.name, _triples(it, prefixes, warn)) for it in graphs), kind, prefixes)


def _triples(
    graph: Content, prefixes: Mapping[str, str], warn: Callable[[str], None]
) -> Iterator[Annotated]:
    literal_places: dict[Term, Place] = {}
    lost, example = 0, None
    for (term, degree, place, degree_stated, place_stated), connected in graph.vertices():
        if not isinstance(term, IRI | BlankNode):
            if not connected:
                lost, example = lost + 1, example or term
            elif place and place_stated:
                literal_places[term] = place
            continue
        # Without a degree beside it, a place would mention its vertex to the degree 1.
        if degree_stated or (degree < 1 if place_stated else not connected):
            yield Annotated(term, _PROPERTY["degree"], degree_literal(degree), [])
        if place and place_stated:
            yield from (Annotated(term, *it, []) for it in _extent("place", place))
    if lost:
        warn(
            f"Left out {counted(lost, 'literal')}, such as {quoted(example)}: RDF cannot hold a "
            "literal that is in no statement. A table can."
        )

    @cache
    def would_be_interpreted(predicate: str) -> bool:
        special = PROPERTIES if graph.reifies else STATING
        return predicate in special or gives_extent(predicate, prefixes)

    def annotated(assertion: Assertion) -> Iterator[Annotated]:
        place = literal_places.get(assertion.statement.object) if literal_places else None
        for it in _annotated(assertion):
            if place:
                it.annotation.append((_PROPERTY["objectPlace"], place.literal()))
            # An annotated triple states no vertex, and is not refused as a bad label.
            if not it.annotation and would_be_interpreted(it.predicate):
                it.annotation.extend(_CERTAIN)
            yield it

    yield from _unambiguous(chain.from_iterable(map(annotated, graph.assertions())), grouped=True)


def _annotated(assertion: Assertion) -> Iterator[Annotated]:
    """Its triple, once for each claim."""
    (subject, predicate, object_, _, place, time, _), mu_s, mu_o, listed = assertion
    for degree, reference, provenance, reifier in assertion.claims:
        values = {"place": place, "time": time, "reference": reference}
        found = [pair for name, it in values.items() if it for pair in _extent(name, it)]
        if provenance is not None:
            found.append((_PROPERTY["provenance"], provenance))
        if degree < 1 or (listed and found):
            found.insert(0, (_PROPERTY["degree"], degree_literal(degree)))
        if isinstance(assertion, Inheriting):
            found.append((_PROPERTY["inherited"], Literal(assertion.inherited)))
        for name, mu in (("subjectDegree", mu_s), ("objectDegree", mu_o)):
            if mu < 1:
                found.append((_PROPERTY[name], degree_literal(mu)))
        yield Annotated(subject, predicate, object_, found, reifier)


def _extent(name: str, extent: Place | Interval) -> Annotation:
    """The blur stands apart, so that other programs can read the sharp place or time."""
    if not extent.blur:
        return [(_PROPERTY[name], extent.literal())]
    blur = _PROPERTY[f"{name}Blur"], Literal(str(extent.blur))
    return [*_extent(name, extent.blurred(None)), blur]


def _unambiguous(triples: Iterable[Annotated], *, grouped: bool) -> Iterator[Annotated]:
    """Where each subject's statements are `grouped`, only that subject's triples are remembered."""
    return _one_claim_each(_bare_or_annotated(triples, grouped), grouped)


def _bare_or_annotated(triples: Iterable[Annotated], grouped: bool) -> Iterator[Annotated]:
    """A triple with an annotation gives no bare statement, so one that has both annotates both."""
    bare: dict[tuple[Term, ...], dict[IRI | BlankNode | None, None] | None] = {}
    subject = None
    for it in triples:
        if grouped and it.subject != subject:
            subject = it.subject
            bare.clear()
        triple = it[:3]
        waiting = bare.setdefault(triple, {})
        if it.annotation:
            yield from (Annotated(*triple, _CERTAIN, reifier) for reifier in waiting or ())
            bare[triple] = None
            yield it
        elif waiting is None:
            yield it._replace(annotation=_CERTAIN)
        else:
            if not waiting:
                yield it
            waiting[it.reifier] = None


def _one_claim_each(triples: Iterable[Annotated], grouped: bool) -> Iterator[Annotated]:
    """A reifier has one degree, place and time. Any further claim of its points to it instead."""
    lasting: dict[Term, int] = {}
    passing: dict[Term, int] = {}
    subject = None
    for it in triples:
        if it.reifier and it.annotation:
            if grouped and it.subject != subject:
                subject = it.subject
                passing.clear()
            is_private = isinstance(it.reifier, BlankNode) and is_named_by_content(it.reifier.label)
            said = hash(tuple(it.annotation))
            if (passing if is_private else lasting).setdefault(it.reifier, said) != said:
                pointer = _PROPERTY["reifier"], it.reifier
                it = it._replace(annotation=[*it.annotation, pointer], reifier=None)
        yield it
