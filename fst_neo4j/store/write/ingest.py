"""Adds a stream of statements and vertices to a dataset, wholly or not at all.

What fits one transaction is written in place. A graph that gets more is built as a staged graph.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import groupby, islice
from operator import itemgetter
from typing import TYPE_CHECKING

from fst_neo4j.errors import LimitError, quoted
from fst_neo4j.model.statements import Addition, Assertion, Vertex
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.python_gc import rare_collections
from fst_neo4j.store.write import lookahead
from fst_neo4j.store.write.batch_insert import write_in_place
from fst_neo4j.store.write.batches import Batch
from fst_neo4j.store.write.deletion import Deletion
from fst_neo4j.store.write.label_changes import (
    LabelChanges,
    follow_in_place,
    follow_labels,
    relabelling_size,
)
from fst_neo4j.store.write.lookahead import Lookahead
from fst_neo4j.store.write.parcels import parcels
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.thread_turns import short_turns
from fst_neo4j.store.write.track_warnings import malformed_tracks
from fst_neo4j.store.write.transaction import Write
from fst_neo4j.store.write.type_budget import vetted

if TYPE_CHECKING:
    from fst_neo4j.store.write.bulk_insert import BulkInsert, Sending

# So many spare a stored graph a staged copy. They take up to 11 kB each of Neo4j's memory.
IN_PLACE_LIMIT = 200_000
SURE_TO_FIT = 50_000
BATCH_SIZE = 10_000
# In bytes. It shares an index key of about 8,100 with the dataset's name.
_LONGEST_GRAPH_NAME = 7000


def add_all(
    write: Write,
    additions: Iterable[Addition],
    replacing: Sequence[IRI | None] = (),
    after: Iterable[Deletion] = (),
) -> list[str]:
    """Gives warnings. The graphs in `replacing` lose what they held, and keep their CRS.

    `after` is what the same operation has deleted, so that labels are followed once for both.
    """
    stream = iter(additions)
    faults: list[str] = []
    chunks = iter(lambda: list(islice(stream, max(1, BATCH_SIZE // 20))), [])
    with rare_collections(), short_turns(), ThreadPoolExecutor(max_workers=2) as background:
        load = _Load(write, replacing, background)
        for deletion in after:
            load.go_on_from(deletion)
        for chunk in vetted(write, chunks):
            faults = faults or list(islice(malformed_tracks(write, chunk), 1))
            load.take(chunk)
            write.added += len(chunk)
        load.finish()
    return faults + [warning for it in load.label_changes.values() for warning in it.warnings]


class _Load:
    """Python prepares a batch, and Neo4j creates its new vertices, while the last is written."""

    def __init__(self, write: Write, replacing: Sequence[IRI | None], background: Executor) -> None:
        self._write, self._background = write, background
        self._emptied = {name: GraphEntry(name, crs=write.graph(name).crs) for name in replacing}
        self._entries = dict(self._emptied)
        self._batches: dict[IRI | None, Batch] = {}
        self._held = 0
        """The weight of those batches."""
        is_careful = write.can_stage and not write.wager
        self._room = min(IN_PLACE_LIMIT, SURE_TO_FIT) if is_careful else IN_PLACE_LIMIT
        self._staged: set[IRI | None] = set()
        self._stored: dict[IRI | None, bool] = {}
        self._lookaheads: dict[IRI | None, Lookahead] = {}
        self._writer: BulkInsert | None = None
        self._pending: deque[Future[None]] = deque()
        self.label_changes: dict[IRI | None, LabelChanges] = defaultdict(LabelChanges)

    def go_on_from(self, deletion: Deletion) -> None:
        self.label_changes[deletion.name] = deletion.label_changes
        if deletion.copy:
            self._include(deletion.copy, self._write.graph(deletion.name).id)

    def take(self, additions: list[Addition]) -> None:
        by_graph: dict[IRI | None, list[Assertion | Vertex]] = defaultdict(list)
        for name, items in groupby(additions, itemgetter(0)):
            by_graph[name] += map(itemgetter(1), items)
        for name, own in by_graph.items():
            batch = self._batches.get(name) or self._new_batch(name)
            self._held -= batch.weight
            batch.extend(own)
            self._held += batch.weight
            if batch.weight >= BATCH_SIZE and (name in self._staged or not self._is_stored(name)):
                self._send([name])
            elif len(batch.vertices) >= lookahead.VERTICES_PER_LOOK:
                self._look_ahead(name, batch)
        if self._held > self._room:
            self._send(self._heaviest())

    def _look_ahead(self, name: IRI | None, batch: Batch) -> None:
        write = self._write
        if write.can_stage and name not in self._staged and self._is_stored(name):
            if name not in self._lookaheads:
                graph = self._entries[name].id
                self._lookaheads[name] = Lookahead(batch, graph, write.reader, self._background)
            self._lookaheads[name].keep_up()

    def _new_batch(self, name: IRI | None) -> Batch:
        if name not in self._entries:
            _check_name(name)
            self._entries[name] = self._write.graph(name)
        batch = self._batches[name] = Batch(self._entries[name].effective_crs)
        return batch

    def _heaviest(self) -> list[IRI | None]:
        """The graphs to send so that half the room is free. Those already staged go first."""
        names, held = [], self._held
        for name in sorted(
            self._batches, key=lambda it: (it not in self._staged, -self._batches[it].weight)
        ):
            names.append(name)
            if (held := held - self._batches[name].weight) <= self._room // 2:
                break
        return names

    def finish(self) -> None:
        write, label_changes = self._write, self.label_changes
        for name, batch in self._batches.items():
            if name not in self._staged:
                label_changes[name].notice(write, batch)
        self._send([it for it in self._batches if it in self._staged or self._relabels_much(it)])
        self._wait()
        for it in self._lookaheads.values():
            it.finish()
        if write.wager and self._held > SURE_TO_FIT:
            write.wager.is_made = True
        # Whatever can be refused is refused before the first change.
        rest = parcels((self._entries[name], batch) for name, batch in self._batches.items())
        staged_graphs = self._writer.finish() if self._writer else []
        for staged in staged_graphs:
            follow_labels(write, staged, label_changes[staged.entry.name])
        for name, entry in self._emptied.items():
            write.drop(name)
            write.record(entry)
        for parcel in rest:
            write_in_place(write, parcel)
        for name in label_changes.keys() - self._staged:
            follow_in_place(write, name, label_changes[name], self._batches.get(name))
        for staged in staged_graphs:
            write.publish(staged)

    def _relabels_much(self, name: IRI | None) -> bool:
        write, entry = self._write, self._entries[name]
        relabelled = self.label_changes[name].relabelled(entry)
        return bool(relabelled) and write.needs_copy(relabelling_size(write, entry, relabelled))

    def _is_stored(self, name: IRI | None) -> bool:
        """Whether a staged graph has to start as a copy."""
        if name in self._emptied or name not in self._write.catalog.graphs:
            return False
        if name not in self._stored:
            self._stored[name] = bool(self._write.read("read/any", graph=self._entries[name].id))
        return self._stored[name]

    def _send(self, names: list[IRI | None]) -> None:
        """Small batches travel together, in parcels of about one full batch."""
        together: dict[IRI | None, Batch] = {}
        weight = 0
        for number, name in enumerate(names, 1):
            if name not in self._staged:
                self._start_staging(name)
            batch = together[name] = self._batches.pop(name)
            self._held -= batch.weight
            self.label_changes[name].notice(self._write, batch)
            if (weight := weight + batch.weight) >= BATCH_SIZE or number == len(names):
                assert self._writer
                for sending in self._writer.prepare(together):
                    self._dispatch(sending)
                together, weight = {}, 0

    def _dispatch(self, sending: "Sending") -> None:
        if sending.is_inside:
            self._wait()
            sending.new_vertices()
            sending.rest()
            return
        self._wait(leaving=1)
        earlier = list(self._pending)

        def send() -> None:
            sending.new_vertices()
            for it in earlier:
                it.result()
            sending.rest()

        self._pending.append(self._background.submit(send))

    def _start_staging(self, name: IRI | None) -> None:
        entry = self._entries[name]
        self._lookaheads.pop(name, None)
        if self._is_stored(name):
            self._include(self._write.copy(entry, name), entry.id)
        else:
            self._include(self._write.stage(entry), None)

    def _include(self, staged: StagedGraph, source: str | None) -> None:
        # It imports NumPy, which a small write should not wait for.
        from fst_neo4j.store.write.bulk_insert import BulkInsert

        self._writer = self._writer or BulkInsert(self._write)
        self._writer.include(staged, source)
        self._staged.add(staged.entry.name)

    def _wait(self, leaving: int = 0) -> None:
        while len(self._pending) > leaving:
            self._pending.popleft().result()


def _check_name(name: IRI | None) -> None:
    if name and len(name.encode(errors="surrogatepass")) > _LONGEST_GRAPH_NAME:
        raise LimitError(
            f"the graph name {quoted(name)} is too long",
            hint=f"A graph's IRI may have at most {_LONGEST_GRAPH_NAME:,} bytes.",
        )
