"""Writes statements as RDF. Oxigraph's writers would change the letter case of language tags."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats import kinds
from fst_neo4j.formats.content import Content
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.rdf.special_predicates import PROPERTIES, gives_extent
from fst_neo4j.formats.rdf.syntaxes import Annotated, Annotation, spelled
from fst_neo4j.formats.report import counted
from fst_neo4j.model.degrees import degree_literal
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion, Inheriting
from fst_neo4j.model.terms import IRI, Literal, Term
from fst_neo4j.model.vocabulary import COMMON_PREFIXES, FST

_PROPERTY = {name: IRI(iri) for iri, name in PROPERTIES.items()}
_CERTAIN: Annotation = [(IRI(FST + "degree"), degree_literal(1.0))]


def rdf_text(
    assertions: Iterable[Assertion],
    format: str | Format,
    prefixes: Mapping[str, str] = COMMON_PREFIXES,
) -> Iterator[str]:
    """The text in pieces, for statements in any order. Only the prefixes in use are declared."""
    kind = kinds.format_named(format)
    if kind not in kinds.RDF_FORMATS:
        raise DataError(f"{kind.title} is not an RDF syntax", hint="Use turtle or ntriples.")
    triples = _disambiguated(((it, _annotation(it)) for it in assertions), grouped=False)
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
        if isinstance(term, Literal):
            if not connected:
                lost, example = lost + 1, example or term
            elif place and place_stated:
                literal_places[term] = place
            continue
        # Without a degree beside it, a place would mention its vertex to the degree 1.
        if degree_stated or (degree < 1 if place_stated else not connected):
            yield Annotated(term, _PROPERTY["degree"], degree_literal(degree), [])
        if place and place_stated:
            yield Annotated(term, _PROPERTY["place"], place.literal(), [])
    if lost:
        warn(
            f"Left out {counted(lost, 'literal')}, such as {quoted(example)}: RDF cannot hold a "
            "literal that is in no statement. A table can."
        )

    @cache
    def would_be_interpreted(predicate: str) -> bool:
        return PROPERTIES.get(predicate) in ("degree", "place") or gives_extent(predicate, prefixes)

    def annotation(assertion: Assertion) -> Annotation:
        found = _annotation(assertion)
        if literal_places and (place := literal_places.get(assertion.statement.object)):
            found.append((_PROPERTY["objectPlace"], place.literal()))
        # An annotated triple states no vertex, and is not refused as a bad label.
        return found or (_CERTAIN if would_be_interpreted(assertion.statement.predicate) else [])

    yield from _disambiguated(((it, annotation(it)) for it in graph.assertions()), grouped=True)


def _annotation(assertion: Assertion) -> Annotation:
    statement, mu_s, mu_o, _ = assertion
    found: Annotation = []
    if statement.degree < 1:
        found.append((_PROPERTY["degree"], degree_literal(statement.degree)))
    for name, value in zip(("place", "time", "reference"), statement[4:], strict=True):
        if value:
            found.append((_PROPERTY[name], value.literal()))
    if isinstance(assertion, Inheriting):
        found.append((_PROPERTY["inherited"], Literal(assertion.inherited)))
    for name, degree in (("subjectDegree", mu_s), ("objectDegree", mu_o)):
        if degree < 1:
            found.append((_PROPERTY[name], degree_literal(degree)))
    return found


def _disambiguated(
    statements: Iterable[tuple[Assertion, Annotation]], *, grouped: bool
) -> Iterator[Annotated]:
    """A triple with an annotation gives no bare statement, so one that has both annotates both.

    Where each subject's statements are `grouped`, only that subject's triples are remembered.
    """
    is_bare: dict[tuple[Term, ...], bool] = {}
    subject = None
    for assertion, annotation in statements:
        triple = assertion.statement[:3]
        if grouped and triple[0] != subject:
            subject = triple[0]
            is_bare.clear()
        was_bare = is_bare.get(triple)
        if was_bare and not annotation:
            continue
        if was_bare or (was_bare is False and not annotation):
            yield Annotated(*triple, _CERTAIN)
        if annotation or was_bare is None:
            yield Annotated(*triple, annotation)
        is_bare[triple] = was_bare is None and not annotation
