"""Reads a graph's statements and vertices back, a page of vertices at a time."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeVar

from fst_neo4j.errors import QueryError
from fst_neo4j.literals.place_text import parse_place
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion, Statement, Vertex
from fst_neo4j.model.terms import IRI, Literal
from fst_neo4j.resources import cypher
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.keys import decode
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.pages import key_lists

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
        return int(dataset.reader().run(cypher("read/count"), graph)[0][0])

    return read_consistently(dataset, [name], read)


def assertions(dataset: Dataset, name: IRI | None) -> Iterator[Assertion]:
    """Every statement, of any degree, with the degrees of its two ends."""
    catalog = dataset.catalog()
    for crs, row in _paged(dataset, name, "read/statements"):
        subject, mu_s, type_name, object_, mu_o, rho, place, time, reference = row
        if type_name not in catalog.predicates:
            catalog = dataset.catalog()
        if predicate := catalog.predicates.get(type_name):
            statement = Statement(
                decode(subject),  # type: ignore[arg-type]
                IRI(predicate),
                decode(object_),
                rho,
                stored_place(place, crs),
                parse_time(time) if time else None,
                parse_time(reference) if reference else None,
            )
            yield Assertion(statement, mu_s, mu_o)


def vertices(dataset: Dataset, name: IRI | None) -> Iterator[tuple[Vertex, bool]]:
    """Every vertex, and whether it is in a statement."""
    for crs, row in _paged(dataset, name, "read/vertices"):
        encoded, mu, place, mu_stated, place_stated, connected = row
        term = decode(encoded)
        # A geometry literal's `place` property is its value, and not a place of the vertex.
        own = place if place_stated or not isinstance(term, Literal) else None
        yield Vertex(term, mu, stored_place(own, crs), mu_stated, place_stated), connected


@lru_cache(maxsize=4096)
def place_of(wkt: str, crs: str) -> Place:
    return parse_place(wkt, crs)


def stored_place(wkt: str | None, crs: str) -> Place | None:
    return place_of(wkt, crs) if wkt else None


def _paged(dataset: Dataset, name: IRI | None, statement: str) -> Iterator[tuple[str, list[Any]]]:
    entry = dataset.catalog().graphs.get(name)
    if entry is None:
        return
    for keys in key_lists(dataset.reader(), entry.id, _VERTICES_PER_PAGE):
        for (rows,) in dataset.reader().stream(
            cypher(statement), {"graph": entry.id, "keys": keys}
        ):
            for row in rows:
                yield entry.effective_crs, row
    current = dataset.catalog().graphs.get(name)
    if current is None or current.id != entry.id:
        raise QueryError(
            f"{graph_label(name)} was replaced or dropped while it was being read",
            hint="Read it again.",
        )
