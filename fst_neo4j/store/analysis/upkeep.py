"""Decides when one client stores its count of changes, and when it gathers statistics."""

from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import FstError
from fst_neo4j.schema.reaches import outliers
from fst_neo4j.store.analysis.gathering import Gathered, gather
from fst_neo4j.store.backlog import Backlog, Due, find_due, read_backlog, save_backlog
from fst_neo4j.store.bolt.connection import Connection
from fst_neo4j.store.write.transaction import Write

FEWEST_CHANGES = 100
"""Fewer are not worth a new version of the catalog, except after a load."""

_MOST_UNSAVED = 64
_READING_SECONDS = 120
# Whoever holds the lock for longer finds the same backlog, and takes the work over.
_SAVING_SECONDS = 10


class Upkeep:
    def __init__(
        self,
        connection: Connection,
        dataset: str,
        writing: Callable[[Deadline], AbstractContextManager[Write]],
    ) -> None:
        self._connection, self._dataset, self._writing = connection, dataset, writing
        self._unsaved: Backlog = defaultdict(Counter)
        self._unsaved_count = self._saved_count = 0
        self._failures = self._pause = 0

    def count(self, write: Write, *, is_catalog_new: bool) -> list[Due]:
        """Call it last in the write's transaction. Gives what to `renew` once that is committed.

        A small write mostly just remembers its changes, which spares it two round trips. A client
        never keeps more of them than it has stored, so one that ends loses at most half.
        """
        if not write.backlog:
            return []
        for graph, changes in write.backlog.items():
            self._unsaved[graph].update(changes)
            self._unsaved_count += changes.total()
        is_few = self._unsaved_count < min(self._saved_count, _MOST_UNSAVED)
        if is_few and not (is_catalog_new or write.is_load):
            return []
        unsaved, self._unsaved = self._unsaved, defaultdict(Counter)
        self._saved_count, self._unsaved_count = self._saved_count + self._unsaved_count, 0
        backlog = read_backlog(write.transaction, self._dataset)
        for graph, changes in unsaved.items():
            backlog[graph].update(changes)
        save_backlog(write.transaction, self._dataset, write.catalog, backlog)
        self._pause -= 1
        if self._pause >= 0 and not write.is_load:
            return []
        due = find_due(write.catalog, backlog)
        is_urgent = write.is_load or any(it.size is None for it in due)
        is_much = sum(sum(it.changes.values()) for it in due) >= FEWEST_CHANGES
        return due if is_urgent or is_much else []

    def renew(self, due: list[Due], deadline: Deadline, sizes: dict[str, int]) -> None:
        """Other writers go on while the data is read. After a failure, all stays due."""
        try:
            reader = self._connection.reads(deadline.part(_READING_SECONDS))
            if gathered := gather(reader, due, sizes):
                with self._writing(deadline.part(_SAVING_SECONDS)) as write:
                    self._save(write, due, gathered)
            self._failures = self._pause = 0
        except FstError:
            self._failures += 1
            self._pause = 2**self._failures - 2

    def _save(self, write: Write, due: list[Due], gathered: Gathered) -> None:
        catalog, graphs = write.catalog, dict(write.catalog.graphs)
        for name, entry in graphs.items():
            if found := gathered.get(entry.id):
                types = {p: catalog.types.get(p, "") for p in entry.predicates}
                fresh = {p: found[it] for p, it in types.items() if it in found}
                graphs[name] = replace(entry, statistics={**entry.statistics, **fresh})
                write.predicates.update(
                    p for p, it in fresh.items() if outliers(entry.predicates[p].reaches, it)
                )
        write.catalog = replace(catalog, graphs=graphs)
        backlog = read_backlog(write.transaction, self._dataset)
        for it in due:
            if it.entry.id in gathered:
                backlog[it.entry.id].subtract(it.changes)
        save_backlog(write.transaction, self._dataset, catalog, backlog)


def loaded_size(write: Write) -> dict[str, int]:
    """At most about how large the one graph is that a write loaded, which spares counting it."""
    entries = [it for it in write.catalog.graphs.values() if it.id in write.backlog]
    if len(entries) != 1 or not write.is_load:
        return {}
    return {entries[0].id: write.added + sum(it.count for it in entries[0].statistics.values())}
