"""Reads a graph's stRDFS labels, and the statements that take their extents from them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fst_neo4j.literals import labels
from fst_neo4j.literals.inheritance import Extent, Marked
from fst_neo4j.literals.meanings import RESOURCES
from fst_neo4j.literals.point_sets import PointSet
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion
from fst_neo4j.model.terms import Literal
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.keys import decode, key_of
from fst_neo4j.schema.storage import decode_statement
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.pages import chunks, read_pages

Triple = tuple[str, str, str]
"""The subject's key, the relationship type and the object's key."""

_TYPES_PER_SCAN = 50


class Label(NamedTuple):
    predicate: str
    value: Literal
    degree: float
    meaning: tuple[PointSet, ...]
    """Empty if the label cannot be read, or has degree 0."""


class Labelled(NamedTuple):
    """A vertex that has labels, or has its place from some."""

    key: str
    place: str | None
    is_stated: bool
    is_inherited: bool
    labels: list[Label]

    @property
    def point_sets(self) -> list[PointSet]:
        return [it for label in self.labels for it in label.meaning]

    @property
    def labelled_place(self) -> Place | None:
        return labels.place_of_resource(self.point_sets)


class StoredTriple(NamedTuple):
    """All the statements of one triple. The ids are Neo4j's element ids."""

    triple: Triple
    end_ids: tuple[str, str]
    first: Assertion
    statement_ids: list[str]
    statements: list[Marked]


def label_predicates(entry: GraphEntry) -> list[str]:
    """Those that may hold labels. Most graphs have none, and then labels cost nothing."""
    return [
        predicate
        for predicate, profile in entry.predicates.items()
        if predicate.endswith(labels.NAMES) and profile.objects.kinds - RESOURCES
    ]


def label_types(catalog: Catalog, entry: GraphEntry) -> list[str]:
    return [catalog.types[it] for it in label_predicates(entry)]


@dataclass(frozen=True)
class StoredLabels:
    runner: Runner
    catalog: Catalog
    entry: GraphEntry

    def of(self, keys: Iterable[str]) -> Iterator[Labelled]:
        types = label_types(self.catalog, self.entry)
        for chunk in chunks(list(keys)):
            parameters = {"graph": self.entry.id, "batch": {"keys": chunk, "types": types}}
            [(rows,)] = self.runner.run(fixed("labels/read"), parameters)
            for key, place, stated, inherited, written in rows:
                found = list(filter(None, (self._label(*it) for it in written)))
                if found or inherited:
                    yield Labelled(key, place, stated, inherited, found)

    def _label(self, type_name: str, encoded: str, degree: float) -> Label | None:
        predicate, value = self.catalog.predicates[type_name], decode(encoded)
        if not labels.is_label(predicate, value, self.catalog.strdfs_namespaces):
            return None
        assert isinstance(value, Literal)
        meaning = labels.meaning_of_label(predicate, value, self.entry.effective_crs)
        return Label(predicate, value, degree, meaning if degree else ())

    def extents(self, predicates: Iterable[str]) -> dict[str, list[Extent]]:
        """For those of the predicates that have labels."""
        by_key = {key_of(it): it for it in predicates if labels.can_be_labelled(it)}
        return {
            by_key[it.key]: labels.extents_of_predicate(by_key[it.key], it.point_sets)
            for it in (self.of(by_key) if label_predicates(self.entry) else ())
        }

    def extents_for(self, triples: Iterable[Triple]) -> dict[str, list[Extent]]:
        return self.extents({self.catalog.predicates[name] for _, name, _ in triples})

    def labelled_predicates(self) -> list[str]:
        by_key = {key_of(it): it for it in self.entry.predicates if labels.can_be_labelled(it)}
        return [by_key[it.key] for it in self.of(by_key)] if label_predicates(self.entry) else []

    def count(self, predicates: Iterable[str], most: int) -> int:
        """Their statements. Counting may stop at `most`."""
        parameters = {"graph": self.entry.id, "most": most}
        scans = self._scans("labels/count", predicates)
        return sum(self.runner.run(text, parameters)[0][0] for text in scans)

    def is_predicate(self, key: str) -> bool:
        """Whether some statement has this vertex's term as its predicate."""
        return key in self.entry.predicates and bool(self.count([key], 1))

    def triples(self, predicates: Sequence[str], *, paged: bool) -> Iterator[list[Triple]]:
        """Paging reads the whole graph, and keeps the lists short."""
        graph = self.entry.id
        if paged and predicates:
            types = [self.catalog.types[it] for it in predicates]
            rows = read_pages(self.runner, graph, "labels/page", graph=graph, types=types)
        else:
            scans = self._scans("labels/triples", predicates)
            rows = (self.runner.run(text, {"graph": graph})[0] for text in scans)
        return (list(map(tuple, found)) for (found,) in rows)

    def inheriting(self) -> Iterator[tuple[list[str], list[Triple]]]:
        """For each page, the keys of the vertices and the triples that have inherited something."""
        rows = read_pages(self.runner, self.entry.id, "labels/inheriting", graph=self.entry.id)
        return ((keys, list(map(tuple, triples))) for keys, triples in rows)

    def statements(self, triples: list[Triple]) -> Iterator[StoredTriple]:
        crs = self.entry.effective_crs
        for chunk in chunks(triples):
            parameters = {"graph": self.entry.id, "batch": {"triples": list(map(list, chunk))}}
            [(rows,)] = self.runner.run(fixed("labels/statements"), parameters)
            for position, subject, object_, listed in rows:
                ids, marks, columns = zip(*listed, strict=True)
                predicate = self.catalog.predicates[chunk[position][1]]
                stored = [decode_statement(it, predicate, crs) for it in columns]
                marked = [
                    Marked(it.statement, mark, it.listed)
                    for it, mark in zip(stored, marks, strict=True)
                ]
                yield StoredTriple(
                    chunk[position], (subject, object_), stored[0], list(ids), marked
                )

    def _scans(self, statement: str, predicates: Iterable[str]) -> Iterator[str]:
        """Neo4j scans by type only if the text names it. A type has only word characters."""
        types = sorted(f"`{self.catalog.types[it]}`" for it in predicates)
        return (fixed(statement, type="|".join(it)) for it in chunks(types, _TYPES_PER_SCAN))
