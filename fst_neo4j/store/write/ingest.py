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
from fst_neo4j.model.statements import Addition
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.python_gc import rare_collections
from fst_neo4j.store.write.batch_insert import write_in_place
from fst_neo4j.store.write.batches import Batch
from fst_neo4j.store.write.deletion import Deletion
from fst_neo4j.store.write.label_changes import (
    LabelChanges,
    follow_in_place,
    follow_labels,
    relabelling_size,
)
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.thread_turns import short_turns
from fst_neo4j.store.write.transaction import Write

if TYPE_CHECKING:
    from fst_neo4j.store.write.bulk_insert import BulkInsert, LoadCache

# One transaction holds this many with ease, which spares a stored graph a staged copy.
IN_PLACE_LIMIT = 50_000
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
    with rare_collections(), short_turns(), ThreadPoolExecutor(max_workers=2) as background:
        load = _Load(write, replacing, background)
        for deletion in after:
            load.go_on_from(deletion)
        while chunk := list(islice(stream, max(1, BATCH_SIZE // 20))):
            load.take(chunk)
            write.added += len(chunk)
        load.finish()
    return [warning for it in load.label_changes.values() for warning in it.warnings]


class _Load:
    """Python prepares a batch, and Neo4j creates its new vertices, while the last is written."""

    def __init__(self, write: Write, replacing: Sequence[IRI | None], background: Executor) -> None:
        self._write, self._background = write, background
        self._emptied = {name: GraphEntry(name, crs=write.graph(name).crs) for name in replacing}
        self._entries = dict(self._emptied)
        self._batches: dict[IRI | None, Batch] = {}
        self._writers: dict[IRI | None, BulkInsert] = {}
        self._stored: dict[IRI | None, bool] = {}
        self._memory: LoadCache | None = None
        self._pending: deque[Future[None]] = deque()
        self.label_changes: dict[IRI | None, LabelChanges] = defaultdict(LabelChanges)

    def go_on_from(self, deletion: Deletion) -> None:
        self.label_changes[deletion.name] = deletion.label_changes
        if deletion.copy:
            self._add_writer(deletion.copy, self._write.graph(deletion.name).id)

    def take(self, additions: list[Addition]) -> None:
        for name, items in groupby(additions, itemgetter(0)):
            if name not in self._batches:
                _check_name(name)
                entry = self._entries.setdefault(name, self._write.graph(name))
                self._batches[name] = Batch(entry.effective_crs)
            batch = self._batches[name]
            batch.extend(map(itemgetter(1), items))
            if batch.weight >= BATCH_SIZE and (name in self._writers or not self._is_stored(name)):
                self._send(name)
        held = sum(batch.weight for batch in self._batches.values())
        if held > IN_PLACE_LIMIT:
            for name in sorted(self._batches, key=lambda name: -self._batches[name].weight):
                held -= self._batches[name].weight
                self._send(name)
                if held <= IN_PLACE_LIMIT // 2:
                    break

    def finish(self) -> None:
        write, label_changes = self._write, self.label_changes
        for name, batch in list(self._batches.items()):
            if name not in self._writers:
                label_changes[name].notice(write, batch)
            if name in self._writers or self._relabels_too_many(name):
                self._send(name)
        self._wait()
        # Whatever can be refused is refused before the first change.
        for name, batch in self._batches.items():
            batch.admitted_to(self._entries[name])
        staged_graphs = [writer.finish() for writer in self._writers.values()]
        for staged in staged_graphs:
            follow_labels(write, staged, label_changes[staged.entry.name])
        for name, entry in self._emptied.items():
            write.drop(name)
            write.record(entry)
        for name, batch in self._batches.items():
            write_in_place(write, self._entries[name], batch)
        for name in label_changes.keys() - self._writers.keys():
            follow_in_place(write, name, label_changes[name], self._batches.get(name))
        for staged in staged_graphs:
            write.publish(staged)

    def _relabels_too_many(self, name: IRI | None) -> bool:
        write, entry = self._write, self._entries[name]
        relabelled = self.label_changes[name].relabelled(entry)
        return write.needs_copy(relabelling_size(write, entry, relabelled))

    def _is_stored(self, name: IRI | None) -> bool:
        """Whether a staged graph has to start as a copy."""
        if name in self._emptied or name not in self._write.catalog.graphs:
            return False
        if name not in self._stored:
            self._stored[name] = bool(self._write.read("read/any", graph=self._entries[name].id))
        return self._stored[name]

    def _send(self, name: IRI | None) -> None:
        writer = self._writers.get(name) or self._start_staging(name)
        batch = self._batches.pop(name)
        self.label_changes[name].notice(self._write, batch)
        sending = writer.prepare(batch)
        if writer.staged.within:
            self._wait()
            # A transaction belongs to one thread.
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

    def _start_staging(self, name: IRI | None) -> "BulkInsert":
        entry = self._entries[name]
        if self._is_stored(name):
            return self._add_writer(self._write.copy(entry, name), entry.id)
        return self._add_writer(self._write.stage(entry), None)

    def _add_writer(self, staged: StagedGraph, source: str | None) -> "BulkInsert":
        # It imports NumPy, which a small write should not wait for.
        from fst_neo4j.store.write.bulk_insert import BulkInsert, LoadCache

        self._memory = self._memory or LoadCache()
        writer = BulkInsert(self._write, staged, self._memory, source)
        self._writers[staged.entry.name] = writer
        return writer

    def _wait(self, leaving: int = 0) -> None:
        while len(self._pending) > leaving:
            self._pending.popleft().result()


def _check_name(name: IRI | None) -> None:
    if name and len(name.encode(errors="surrogatepass")) > _LONGEST_GRAPH_NAME:
        raise LimitError(
            f"the graph name {quoted(name)} is too long",
            hint=f"A graph's IRI may have at most {_LONGEST_GRAPH_NAME:,} bytes.",
        )
