"""Adds many batches to a staged graph, and looks up as little as it can."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from fst_neo4j.schema.storage import Columns
from fst_neo4j.store.pages import chunks, key_lists
from fst_neo4j.store.write import batch_insert
from fst_neo4j.store.write.batch_insert import Run, Vertices
from fst_neo4j.store.write.batches import Batch
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

# About 100 MB of Python's memory.
CACHED_VERTICES = 300_000

_SEEN_BITS = 1 << 29
_KEYS_PER_PAGE = 20_000


class Sending(NamedTuple):
    """Neo4j's part of a batch, which other threads may run."""

    new_vertices: Callable[[], None]
    """May run while earlier batches are still being written."""
    rest: Callable[[], None]
    """Comes after `new_vertices`, and after the `rest` of the batch before."""


class LoadCache:
    """What one load remembers of all it has written, in bounded memory."""

    def __init__(self) -> None:
        self.vertices: dict[str, dict[str, tuple[str, float]]] = {}
        """By graph and key: the element id, and the highest mention sent."""
        self.places: dict[str, dict[str, int | None]] = {}
        """By graph and key: a hash of the one place of an object's statements, or None if they
        have several. A graph is left out once there are too many to remember."""
        self._seen = np.zeros(_SEEN_BITS // 8, np.uint8)

    def make_room(self) -> None:
        if sum(map(len, self.vertices.values())) > CACHED_VERTICES:
            self.vertices.clear()

    def note_places(self, graph: str, placed: Iterable[tuple[str, str]]) -> None:
        """Takes the key of the object and the WKT of each statement."""
        if (places := self.places.get(graph)) is None:
            return
        for key, wkt in placed:
            if places.setdefault(key, place := hash(wkt)) != place:
                places[key] = None
        if sum(map(len, self.places.values())) > CACHED_VERTICES:
            del self.places[graph]

    def see(self, hashes: list[int]) -> list[int]:
        """Gives the positions of those that earlier calls may have seen. The others are new."""
        # With one bit for each, nearly every batch would have a false alarm to look up.
        whole = np.array(hashes, np.int64)
        bits = np.stack([whole, whole >> 32]) & (_SEEN_BITS - 1)
        places, masks = bits >> 3, (1 << (bits & 7)).astype(np.uint8)
        seen: list[int] = np.flatnonzero((self._seen[places] & masks).all(axis=0)).tolist()
        np.bitwise_or.at(self._seen, places, masks)
        return seen


class BulkInsert:
    """Caps and derived places wait for `finish`, so that it does not matter where a batch ends."""

    def __init__(
        self, write: Write, staged: StagedGraph, memory: LoadCache, source: str | None
    ) -> None:
        """`source` is the id of the graph that the staged one began as a copy of."""
        self.entry = staged.entry
        self.staged = staged
        self._write, self._memory, self._source = write, memory, source
        memory.places[staged.entry.id] = {}
        self._inherited = set(staged.entry.predicates)
        self._repeating: set[str] = set()
        self._needs_caps = self._touched = False
        self._created = 0
        self._raised: dict[str, bool] = {}
        """By element id: whether an earlier batch may have created the statement."""

    def prepare(self, batch: Batch) -> Sending:
        """Do Python's part, and give Neo4j's."""
        self.entry = batch.admitted_to(self.entry)
        vertices = Vertices.of(batch, self.entry)
        keys = vertices.keys(batch.vertices.values())
        doubtful, repeated = self._possibly_stored(batch, keys)
        self.entry = batch_insert.register(
            self._write, self.entry, batch.profiles(vertices.records)
        )
        columns = batch.columns(self.entry, self._write.catalog.types)
        placed = (
            (keys[object_], wkt)
            for _, _, object_, wkt, _, _ in batch.statements
            if wkt and vertices.is_resource(object_)
        )
        self._memory.note_places(self.entry.id, placed)
        return Sending(
            partial(self._create, vertices, self._certainly_new(keys)),
            partial(self._send, vertices, columns, doubtful, repeated),
        )

    def finish(self) -> StagedGraph:
        catalog, run = self._write.catalog, self.staged.run
        entry = batch_insert.with_repeats(self.entry, catalog, self._repeating)
        if self._needs_caps:
            for keys in self._all_keys():
                entry = batch_insert.cap_stored(run, entry, catalog, keys)
        for keys in self._possibly_placed():
            batch_insert.derive_places(run, keys)
        self._write.count(self._created + self._changed(), vertices=self._touched)
        self.staged.entry = entry
        return self.staged

    def _all_keys(self) -> Iterable[list[str]]:
        return key_lists(self.staged.reader, self.entry.id, _KEYS_PER_PAGE)

    def _possibly_placed(self) -> Iterable[list[str]]:
        """An object of statements in several places has none, but a copy of one may have had."""
        if (places := self._memory.places.get(self.entry.id)) is None:
            return self._all_keys()
        keys = sorted(key for key, place in places.items() if self._source or place is not None)
        return chunks(keys, _KEYS_PER_PAGE)

    def _changed(self) -> int:
        """A statement that a batch raised may be an earlier batch's, or have been capped again."""
        compared = partial(self.staged.read, "load/count_changed", source=self._source)
        unsure = [it for it, repeated in self._raised.items() if repeated or self._needs_caps]
        confirmed: int = sum(compared(batch={"ids": ids})[0][0] for ids in chunks(unsure))
        return len(self._raised) - len(unsure) + confirmed

    def _certainly_new(self, keys: list[str]) -> list[int]:
        """Those vertices, in the order of their keys, in which Neo4j fills its index faster."""
        if self._source:
            return []
        graph = self.entry.id
        seen = self._memory.see([hash((graph, key)) for key in keys])
        return sorted(set(range(len(keys))).difference(seen), key=keys.__getitem__)

    def _possibly_stored(self, batch: Batch, keys: list[str]) -> tuple[list[int], set[int]]:
        """Those rows, and the ones among them that an earlier batch may have held too."""
        graph, types = self.entry.id, self._write.catalog.types
        repeating = {
            predicate
            for predicate, profile in self.entry.predicates.items()
            if profile.repeats or types.get(predicate) in self._repeating
        }
        identities = batch.statements
        hashes = [hash((graph, keys[s], p, keys[o], wkt, t)) for s, p, o, wkt, t, _ in identities]
        repeated = set(self._memory.see(hashes))
        doubtful = set(repeated)
        # Until a predicate is known to repeat a triple, a sibling statement must be noticed.
        triples = {
            row: hash((graph, keys[s], p, keys[o]))
            for row, (s, p, o, _, _, _) in enumerate(identities)
            if p not in repeating
        }
        rows = list(triples)
        doubtful.update(rows[index] for index in self._memory.see(list(triples.values())))
        if self._inherited:
            doubtful.update(row for it, row in identities.items() if it[1] in self._inherited)
        return sorted(doubtful), repeated

    def _create(self, vertices: Vertices, new: list[int]) -> None:
        if new:
            with self.staged.one_transaction(only_new=True) as run:
                vertices.create(run, new)

    def _send(
        self, vertices: Vertices, columns: Columns, doubtful: list[int], repeated: set[int]
    ) -> None:
        with self.staged.one_transaction() as run:
            self._write_vertices(run, vertices)
            written = batch_insert.write_statements(run, vertices, columns, doubtful)
        self._repeating.update(written.repeating)
        self._created += len(written.created)
        self._touched |= vertices.touched
        if self._source and self._write.tally:
            for row, element in written.changed.items():
                self._raised.setdefault(element, row in repeated)
        self._needs_caps = self._needs_caps or any(cap < 1 for cap in vertices.caps.values())

    def _write_vertices(self, run: Run, vertices: Vertices) -> None:
        self._memory.make_room()
        known = self._memory.vertices.setdefault(self.staged.entry.id, {})
        keys, mentions = vertices.keys(range(len(vertices.ids))), vertices.batch.mentions
        sent = []
        for position, remembered in enumerate(map(known.get, keys)):
            if remembered and mentions[position] <= remembered[1]:
                vertices.ids[position] = remembered[0]
            else:
                sent.append(position)
        vertices.find(run, [position for position in sent if not vertices.ids[position]])
        vertices.complete(run)
        known.update((keys[i], (vertices.ids[i], mentions[i])) for i in sent)
