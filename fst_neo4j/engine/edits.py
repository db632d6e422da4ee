"""Changes single statements and vertices. A string is read as a table's cell is."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple, TypeVar

from fst_neo4j.errors import DataError, QueryError, quoted, warn_caller
from fst_neo4j.graph_ops import construction, retraction
from fst_neo4j.graph_ops.construction import Changes
from fst_neo4j.literals.blur_text import as_place_blur, as_time_blur, with_blur
from fst_neo4j.literals.cells import CellReader, split_degree
from fst_neo4j.literals.place_text import as_place, named_place
from fst_neo4j.literals.time_text import as_instant, as_time, reference_in
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.evidence import Evidence
from fst_neo4j.model.names import graph_label, local_name
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion, Claim, Statement, Vertex
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term, ntriples
from fst_neo4j.model.times import Interval
from fst_neo4j.store import stored_claims
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.write.ingest import add_all
from fst_neo4j.store.write.transaction import Write

T = TypeVar("T")

Cells = tuple[object, object, object]
"""A subject, a predicate and an object, as a caller gave them."""

_WITHDRAWS_NOTHING = (
    "A claim with no reference is its source's earliest, and so withdraws nothing. "
    "Give it a reference that is later than those of the source's other claims."
)


class Extent(NamedTuple):
    """A statement's place and time, as a caller gave them."""

    place: object
    place_blur: object
    time: object
    time_blur: object

    def read(self, crs: str) -> tuple[Place | None, Interval | None]:
        return (
            with_blur(as_place(self.place, crs), as_place_blur(self.place_blur)),
            with_blur(as_time(self.time), as_time_blur(self.time_blur)),
        )


def cell_reader(dataset: Dataset) -> CellReader:
    """Reads strings as terms, with the prefixes of the loaded files."""
    return CellReader(prefixes=dataset.catalog().prefixes)


def add(
    dataset: Dataset,
    graph: IRI | None,
    triple: Cells,
    degree: float | None,
    extent: Extent,
    reference: object,
    provenance: object = None,
) -> None:
    (mu_s, subject), (mu_p, predicate), (mu_o, object) = map(_split_cell, triple)

    def change(write: Write) -> list[str]:
        statement = Statement(
            *_terms(dataset, (subject, predicate, object)),
            min(1.0 if degree is None else as_degree(degree), mu_p),
            *extent.read(write.graph(graph).effective_crs),
            as_instant(reference) or reference_in(extent.time),
        )
        source = None if provenance is None else cell_reader(dataset).object(provenance)
        claim = Evidence(statement.degree, statement.reference, source)
        notes = add_all(write, [(graph, Assertion(statement, mu_s, mu_o).resting_on([claim]))])
        is_idle = source is not None and not (claim.degree or claim.reference)
        return notes + [_WITHDRAWS_NOTHING] * is_idle

    warn_caller(*_edit(dataset, graph, change))


def insert_vertex(
    dataset: Dataset, graph: IRI | None, term: object, degree: float, place: object, blur: object
) -> Changes:
    prefix, term = _split_cell(term)

    def change(write: Write) -> Changes:
        crs = write.graph(graph).effective_crs
        stated = with_blur(as_place(place, crs) or named_place(term, crs), as_place_blur(blur))
        mu = min(as_degree(degree), prefix)
        vertex = Vertex(cell_reader(dataset).object(term), mu, stated, True, stated is not None)
        return construction.insert_vertex(write, graph, vertex)

    return _edit(dataset, graph, change)


def insert_edge(
    dataset: Dataset, graph: IRI | None, triple: Cells, degree: float, extent: Extent
) -> Changes:
    prefixes, terms = zip(*map(_split_cell, triple), strict=True)

    def change(write: Write) -> Changes:
        subject, predicate, object_ = _terms(dataset, terms)
        crs = write.graph(graph).effective_crs
        if isinstance(object_, IRI):
            object_ = construction.vertex_named(write, graph, object_, named_place(terms[2], crs))
        statement = Statement(
            construction.vertex_named(write, graph, subject, named_place(terms[0], crs)),
            predicate,
            object_,
            min(as_degree(degree), *prefixes),
            *extent.read(crs),
            reference_in(extent.time),
        )
        return construction.insert_edge(write, graph, statement)

    return _edit(dataset, graph, change)


def delete_vertices(dataset: Dataset, graph: IRI | None, terms: object, within: object) -> Changes:
    cells = _each(terms)

    def change(write: Write) -> Changes:
        crs = write.graph(graph).effective_crs
        region = as_place(within, crs)
        _exactly_one(terms=terms, within=region)
        if region:
            return construction.delete_within(write, graph, region)
        places = filter(None, (named_place(it, crs) for it in cells))
        return construction.delete_terms(
            write, graph, map(cell_reader(dataset).object, cells), places
        )

    return _edit(dataset, graph, change)


def delete_edges(
    dataset: Dataset, graph: IRI | None, predicates: object, during: object
) -> Changes:
    time = as_time(during)
    _exactly_one(predicates=predicates, during=time)
    cells = _each(predicates)

    def change(write: Write) -> Changes:
        if time:
            return construction.delete_during(write, graph, time)
        iris = map(cell_reader(dataset).predicate, cells)
        return construction.delete_predicates(write, graph, iris)

    return _edit(dataset, graph, change)


def claims(dataset: Dataset, graph: IRI | None, provenance: object) -> Iterator[Claim]:
    if provenance is None:
        return stored_claims.claims(dataset, graph, None)
    source = cell_reader(dataset).object(provenance)

    def of_the_source() -> Iterator[Claim]:
        found = stored_claims.claims(dataset, graph, source)
        if first := next(found, None):
            yield first
            yield from found
        else:
            warn_caller(f"Nothing was found: {_unknown(dataset, graph, source, provenance)}")

    return of_the_source()


def retract(dataset: Dataset, graph: IRI | None, provenance: object) -> Changes:
    if provenance is None:
        raise QueryError(
            "a retraction needs a provenance",
            hint="To remove claims that have none, delete their statements.",
        )
    source = cell_reader(dataset).object(provenance)
    stored_claims.index_sources(dataset, graph)
    changes = _edit(
        dataset, graph, lambda it: retraction.retract(it, graph, source, dataset.indexes)
    )
    if not changes:
        warn_caller(f"Nothing was retracted: {_unknown(dataset, graph, source, provenance)}")
    return changes


def _unknown(dataset: Dataset, graph: IRI | None, source: Term, cell: object) -> str:
    """A name and a text look alike, and the data may have either."""
    label = graph_label(graph)
    if not stored_claims.sourced_predicates(dataset.catalog().graph(graph)):
        return f"no claim in {label} has a provenance."
    text = source.lexical if isinstance(source, Literal) else str(cell).strip()
    alike: list[Term] = [Literal(text), Literal(local_name(text)), IRI(text)]
    with suppress(DataError):
        alike += (cell_reader(dataset).object(text), cell_reader(dataset).name(text))
    hint = "To see the provenances, list the claims."
    if other := stored_claims.first_source(dataset, graph, list(dict.fromkeys(alike))):
        hint = f"Some have {ntriples(other)}. To mean that, write it with those marks around it."
    missing = quoted(ntriples(source))
    return f"no claim in {label} has the provenance {missing}. {hint}"


def _edit(dataset: Dataset, graph: IRI | None, change: Callable[[Write], T]) -> T:
    return dataset.write(change, [graph], f"an edit of {graph_label(graph)}")


def _terms(dataset: Dataset, triple: Cells) -> tuple[IRI | BlankNode, IRI, Term]:
    cells = cell_reader(dataset)
    subject, predicate = cells.subject(triple[0]), cells.predicate(triple[1])
    return subject, predicate, cells.label(predicate, triple[2]) or cells.object(triple[2])


def _split_cell(cell: object) -> tuple[float, object]:
    """The degree in front of a string such as `0.9/65 kg`, and the rest. Other values have 1."""
    return split_degree(cell.strip()) if type(cell) is str else (1.0, cell)


def _exactly_one(**selectors: object) -> None:
    if sum(value is not None for value in selectors.values()) != 1:
        raise QueryError(
            f"a deletion takes exactly one of {' and '.join(selectors)}",
            hint="Delete twice for either of them, or use SPARQL's DELETE for both together.",
        )


def _each(cells: object) -> list[object]:
    """One term may stand for a list of one, so that a string is not taken letter by letter."""
    listed = cells if isinstance(cells, Iterable) and not isinstance(cells, str) else [cells]
    return [_split_cell(cell)[1] for cell in listed]
