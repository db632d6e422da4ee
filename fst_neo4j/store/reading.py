"""Reads graphs' statements and vertices back, a page of vertices at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from fst_neo4j.model.names import graph_label
from fst_neo4j.model.statements import Assertion, Vertex
from fst_neo4j.model.terms import IRI, Literal, Term
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.keys import decode, key
from fst_neo4j.schema.storage import claim_terms, decode_statement, stored_place
from fst_neo4j.spool import Spool
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.page_groups import by_size
from fst_neo4j.store.pages import chunks, key_lists
from fst_neo4j.store.python_gc import rare_collections
from fst_neo4j.store.snapshots import Snapshot

T = TypeVar("T")

STATEMENTS, VERTICES = "read/statements", "read/vertices"

_VERTICES_PER_PAGE = 5_000


@dataclass(frozen=True)
class Dump:
    """What some graphs held in one state. No later write affects it."""

    catalog: Catalog
    spool: Spool

    def size(self, part: str, entry: GraphEntry) -> int:
        return self.spool.size((part, entry.id))

    def assertions(self, entry: GraphEntry) -> Iterator[Assertion]:
        """Every statement, of any degree, with the degrees of its two ends."""
        predicates, crs = self.catalog.predicates, entry.effective_crs
        for row in self.spool.rows((STATEMENTS, entry.id)):
            if predicate := predicates.get(row[0]):
                yield decode_statement(row, predicate, crs)

    def claim_terms(self, entry: GraphEntry) -> set[str]:
        return {it for row in self.spool.rows((STATEMENTS, entry.id)) for it in claim_terms(row)}

    def vertices(
        self, entry: GraphEntry, *, labels_state: bool = True
    ) -> Iterator[tuple[Vertex, bool]]:
        """Every vertex, and whether it is in a statement.

        With `labels_state`, a place that an stRDFS label gives counts as stated.
        """
        for row in self.spool.rows((VERTICES, entry.id)):
            vertex, (*_, is_inherited, is_connected) = _vertex(row, entry.effective_crs), row
            if is_inherited and not labels_state:
                vertex = vertex._replace(place_stated=False)
            yield vertex, is_connected


def dump(
    snapshot: Snapshot,
    graphs: Sequence[GraphEntry],
    parts: Sequence[str],
    shown: Callable[[Iterator[Any]], Iterable[Any]] = iter,
) -> Dump:
    """`shown` is handed the statements' rows as they come, and passes them on."""
    snapshot.cover(lambda: graphs)

    def read(runner: Runner) -> Dump:
        spool = Spool()

        def rows() -> Iterator[Any]:
            for pages in _pages(runner, [it.id for it in graphs]):
                for part in parts:
                    for graph, chunk in runner.stream(fixed(part), {"batch": {"pages": pages}}):
                        spool.add(chunk, (part, graph))
                        yield from chunk if part == STATEMENTS else ()

        with rare_collections():
            for _ in shown(rows()):
                pass
        return Dump(snapshot.catalog, spool)

    return snapshot.in_one_transaction(read)


def read_graph(dataset: Dataset, name: IRI | None, read: Callable[[Snapshot, GraphEntry], T]) -> T:
    """A graph that does not exist is read as an empty one."""

    def covered(snapshot: Snapshot) -> T:
        entry = snapshot.catalog.graph(name)
        snapshot.cover(lambda: [entry])
        return read(snapshot, entry)

    return dataset.read(covered, doing=f"a read of {graph_label(name)}")


def count(dataset: Dataset, name: IRI | None) -> int:
    def read(snapshot: Snapshot, entry: GraphEntry) -> int:
        return int(snapshot.runner.run(fixed("read/count"), {"graph": entry.id})[0][0])

    return read_graph(dataset, name, read)


def assertions(dataset: Dataset, name: IRI | None) -> Iterator[Assertion]:
    """As the graph is when the first is asked for."""
    entry, found = read_graph(dataset, name, partial(_dump_of_one, STATEMENTS))
    yield from found.assertions(entry)


def vertices(dataset: Dataset, name: IRI | None) -> Iterator[tuple[Vertex, bool]]:
    entry, found = read_graph(dataset, name, partial(_dump_of_one, VERTICES))
    yield from found.vertices(entry)


def vertices_of(runner: Runner, entry: GraphEntry, terms: Iterable[Term]) -> Iterator[Vertex]:
    """Those of the terms that the graph holds."""
    return vertices_at(runner, entry, list(map(key, terms)))


def vertices_at(runner: Runner, entry: GraphEntry, wanted: list[str]) -> Iterator[Vertex]:
    """By their keys."""
    for keys in chunks(wanted):
        [(_, rows)] = runner.run(fixed(VERTICES), {"batch": {"pages": [[entry.id, keys]]}})
        yield from (_vertex(row, entry.effective_crs) for row in rows)


def assertions_by_id(
    runner: Runner, catalog: Catalog, graphs: Iterable[GraphEntry], ids: list[int]
) -> Iterator[tuple[int, str, Assertion]]:
    """Each statement, with its id and that of its graph."""
    crs = {entry.id: entry.effective_crs for entry in graphs}
    for chunk in chunks(ids):
        [(rows,)] = runner.run(fixed("read/statements_by_id"), {"batch": {"ids": chunk}})
        for number, graph, row in rows:
            yield number, graph, decode_statement(row, catalog.predicates[row[0]], crs[graph])


def _dump_of_one(part: str, snapshot: Snapshot, entry: GraphEntry) -> tuple[GraphEntry, Dump]:
    return entry, dump(snapshot, [entry], [part])


def _pages(runner: Runner, graphs: list[str]) -> Iterator[list[Any]]:
    """Lists of [graph, keys]. A large graph takes many, and small graphs share one."""
    for some in by_size(runner, graphs, _VERTICES_PER_PAGE):
        if isinstance(some, str):
            yield from ([[some, keys]] for keys in key_lists(runner, some, _VERTICES_PER_PAGE))
        else:
            yield runner.run(fixed("read/all_keys"), {"batch": {"graphs": some}})[0][0]


def _vertex(row: list[Any], crs: str) -> Vertex:
    encoded, mu, place, mu_stated, place_stated, *_ = row
    term = decode(encoded)
    # A geometry literal's `place` property is its value, and not a place of the vertex.
    own = place if place_stated or not isinstance(term, Literal) else None
    return Vertex(term, mu, stored_place(own, crs), mu_stated, place_stated)
