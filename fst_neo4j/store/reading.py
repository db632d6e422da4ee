"""Reads a graph's statements and vertices back, a page of vertices at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from fst_neo4j.errors import QueryError
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.statements import Assertion, Vertex
from fst_neo4j.model.terms import IRI, Literal, Term
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.keys import decode, key
from fst_neo4j.schema.storage import decode_statement, stored_place
from fst_neo4j.store.connection import Runner
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.pages import chunks, key_lists

T = TypeVar("T")

_VERTICES_PER_PAGE = 5_000


def read_consistently(
    dataset: Dataset, names: Sequence[IRI | None], read: Callable[[Catalog], T]
) -> T:
    """Read some graphs, and again if one was replaced meanwhile: its old data is being removed."""

    def ids(catalog: Catalog) -> list[str | None]:
        return [catalog.graphs[name].id if name in catalog.graphs else None for name in names]

    catalog = dataset.catalog()
    while True:
        answer = read(catalog)
        before, catalog = catalog, dataset.catalog()
        if ids(before) == ids(catalog):
            return answer


def count(dataset: Dataset, name: IRI | None) -> int:
    def read(catalog: Catalog) -> int:
        if name not in catalog.graphs:
            return 0
        graph = {"graph": catalog.graphs[name].id}
        return int(dataset.reader().run(fixed("read/count"), graph)[0][0])

    return read_consistently(dataset, [name], read)


def assertions(dataset: Dataset, name: IRI | None) -> Iterator[Assertion]:
    """Every statement, of any degree, with the degrees of its two ends."""
    catalog = dataset.catalog()
    for crs, row in _paged(dataset, name, "read/statements"):
        if (type_name := row[0]) not in catalog.predicates:
            catalog = dataset.catalog()
        if predicate := catalog.predicates.get(type_name):
            yield decode_statement(row, predicate, crs)


def vertices(
    dataset: Dataset, name: IRI | None, *, labels_state: bool = True
) -> Iterator[tuple[Vertex, bool]]:
    """Every vertex, and whether it is in a statement.

    With `labels_state`, a place that an stRDFS label gives counts as stated.
    """
    for crs, row in _paged(dataset, name, "read/vertices"):
        vertex, (*_, is_inherited, is_connected) = _vertex(row, crs), row
        if is_inherited and not labels_state:
            vertex = vertex._replace(place_stated=False)
        yield vertex, is_connected


def vertices_of(runner: Runner, entry: GraphEntry, terms: Iterable[Term]) -> Iterator[Vertex]:
    """Those of the terms that the graph holds."""
    for keys in chunks(list(map(key, terms))):
        [(rows,)] = runner.run(fixed("read/vertices"), {"graph": entry.id, "keys": keys})
        yield from (_vertex(row, entry.effective_crs) for row in rows)


def assertions_by_id(
    runner: Runner, catalog: Catalog, graphs: Iterable[GraphEntry], ids: list[int]
) -> Iterator[tuple[int, str, Assertion]]:
    """Each statement that is still there, with its id and that of its graph."""
    crs = {entry.id: entry.effective_crs for entry in graphs}
    for chunk in chunks(ids):
        [(rows,)] = runner.run(fixed("read/statements_by_id"), {"batch": {"ids": chunk}})
        for number, graph, row in rows:
            yield number, graph, decode_statement(row, catalog.predicates[row[0]], crs[graph])


def _vertex(row: list[Any], crs: str) -> Vertex:
    encoded, mu, place, mu_stated, place_stated, *_ = row
    term = decode(encoded)
    # A geometry literal's `place` property is its value, and not a place of the vertex.
    own = place if place_stated or not isinstance(term, Literal) else None
    return Vertex(term, mu, stored_place(own, crs), mu_stated, place_stated)


def _paged(dataset: Dataset, name: IRI | None, statement: str) -> Iterator[tuple[str, list[Any]]]:
    entry = dataset.catalog().graphs.get(name)
    if entry is None:
        return
    for keys in key_lists(dataset.reader(), entry.id, _VERTICES_PER_PAGE):
        for (rows,) in dataset.reader().stream(fixed(statement), {"graph": entry.id, "keys": keys}):
            for row in rows:
                yield entry.effective_crs, row
    current = dataset.catalog().graphs.get(name)
    if current is None or current.id != entry.id:
        raise QueryError(
            f"{graph_label(name)} was replaced or dropped while it was being read",
            hint="Read it again.",
        )
