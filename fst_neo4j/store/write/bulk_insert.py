"""Adds many batches to a staged graph, and looks up as little as it can."""

from collections.abc import Callable
from functools import partial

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


class LoadCache:
    """What one load remembers of all it has written, in bounded memory."""

    def __init__(self) -> None:
        self.vertices: dict[str, dict[str, tuple[str, float]]] = {}
        """By graph and key: the element id, and the highest mention sent."""
        self.forgot = False
        self._seen = np.zeros(_SEEN_BITS // 8, np.uint8)

    def make_room(self) -> None:
        if sum(map(len, self.vertices.values())) > CACHED_VERTICES:
            self.vertices.clear()
            self.forgot = True

    def see(self, hashes: list[int]) -> list[int]:
        """Gives the positions of those that earlier calls may have seen. The others are new."""
        bits = np.array(hashes, np.int64) & (_SEEN_BITS - 1)
        places, masks = bits >> 3, (1 << (bits & 7)).astype(np.uint8)
        seen: list[int] = np.flatnonzero(self._seen[places] & masks).tolist()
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
        self._inherited = set(staged.entry.predicates)
        self._repeating: set[str] = set()
        self._needs_caps = self._needs_places = self._touched = False
        self._created = 0
        self._raised: dict[str, bool] = {}
        """By element id: whether an earlier batch may have created the statement."""

    def prepare(self, batch: Batch) -> Callable[[], None]:
        """Do Python's part, and give Neo4j's, which another thread may run in the same order."""
        self.entry = batch.admitted_to(self.entry)
        vertices = Vertices.of(batch, self.entry)
        doubtful, repeated = self._possibly_stored(batch, vertices)
        self.entry = batch_insert.register(
            self._write, self.entry, batch.profiles(vertices.records)
        )
        columns = batch.columns(self.entry, self._write.catalog.types)
        self._needs_places = self._needs_places or any(
            wkt and vertices.is_resource(object_) for _, _, object_, wkt, _ in batch.statements
        )
        return partial(self._send, vertices, columns, doubtful, repeated)

    def finish(self) -> StagedGraph:
        catalog, run = self._write.catalog, self.staged.run
        entry = batch_insert.with_repeats(self.entry, catalog, self._repeating)
        if self._needs_caps or self._needs_places:
            for keys in key_lists(self.staged.reader, entry.id, _KEYS_PER_PAGE):
                if self._needs_caps:
                    entry = batch_insert.cap_stored(run, entry, catalog, keys)
                if self._needs_places:
                    batch_insert.derive_places(run, keys)
        self._write.count(self._created + self._changed(), vertices=self._touched)
        self.staged.entry = entry
        return self.staged

    def _changed(self) -> int:
        """A statement that a batch raised may be an earlier batch's, or have been capped again."""
        compared = partial(self.staged.read, "load/count_changed", source=self._source)
        unsure = [it for it, repeated in self._raised.items() if repeated or self._needs_caps]
        confirmed: int = sum(compared(batch={"ids": ids})[0][0] for ids in chunks(unsure))
        return len(self._raised) - len(unsure) + confirmed

    def _possibly_stored(self, batch: Batch, vertices: Vertices) -> tuple[list[int], set[int]]:
        """Those rows, and the ones among them that an earlier batch may have held too."""
        keys = vertices.keys(batch.vertices.values())
        graph, types = self.entry.id, self._write.catalog.types
        repeating = {
            predicate
            for predicate, profile in self.entry.predicates.items()
            if profile.repeats or types.get(predicate) in self._repeating
        }
        identities = batch.statements
        hashes = [hash((graph, keys[s], p, keys[o], wkt, t)) for s, p, o, wkt, t in identities]
        repeated = set(self._memory.see(hashes))
        doubtful = set(repeated)
        # Until a predicate is known to repeat a triple, a sibling statement must be noticed.
        triples = {
            row: hash((graph, keys[s], p, keys[o]))
            for row, (s, p, o, _, _) in enumerate(identities)
            if p not in repeating
        }
        rows = list(triples)
        doubtful.update(rows[index] for index in self._memory.see(list(triples.values())))
        if self._inherited:
            doubtful.update(row for it, row in identities.items() if it[1] in self._inherited)
        return sorted(doubtful), repeated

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
        knows_all = not (self._source or self._memory.forgot)
        keys, mentions = vertices.keys(range(len(vertices.ids))), vertices.batch.mentions
        sent, uncertain = [], []
        for position, remembered in enumerate(map(known.get, keys)):
            if remembered and mentions[position] <= remembered[1]:
                vertices.ids[position] = remembered[0]
                continue
            sent.append(position)
            if remembered or not knows_all:
                uncertain.append(position)
        vertices.find(run, uncertain)
        vertices.complete(run)
        known.update((keys[i], (vertices.ids[i], mentions[i])) for i in sent)
