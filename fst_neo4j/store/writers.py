"""The course of a write: its turn, its commit, and the chores that follow."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.errors import FstError, QueryError, QueryTimeout
from fst_neo4j.store.analysis.upkeep import Upkeep, loaded_size
from fst_neo4j.store.backlog import Due
from fst_neo4j.store.bolt.connection import Connection
from fst_neo4j.store.catalog_nodes import changes_stored, save_catalog
from fst_neo4j.store.indexes import INDEXED_FROM, Indexes
from fst_neo4j.store.signals.clock import close_clock, open_clock
from fst_neo4j.store.signals.holds import Holds
from fst_neo4j.store.signals.reservations import Names, Reservation, outwait
from fst_neo4j.store.snapshots import Snapshots, State
from fst_neo4j.store.turns import Turn
from fst_neo4j.store.write.garbage import FEWEST_COLLECTED, collect_garbage
from fst_neo4j.store.write.transaction import Write

# After Ctrl-C or a timeout, whatever takes longer is left to later writes.
_COLLECTION_SECONDS_IN_A_HURRY = 2
_ADDED_PER_COLLECTED = 4
_SECONDS_BETWEEN_LOOKS_AT_A_RESERVATION = 10


class Writers:
    """Those of one dataset on one connection."""

    def __init__(
        self,
        connection: Connection,
        dataset: str,
        snapshots: Snapshots,
        indexes: Indexes,
        upkeep: Upkeep,
        migrate: Callable[[Deadline], None],
    ) -> None:
        self._connection, self._dataset, self._migrate = connection, dataset, migrate
        self._snapshots, self._indexes, self._upkeep = snapshots, indexes, upkeep
        self._holds = Holds(connection, dataset)
        self._seen_alive: dict[str, float] = {}

    @contextmanager
    def writing(self, deadline: Deadline, graphs: Names | None, is_long: bool) -> Iterator[Write]:
        self._indexes.prepare()
        state = self._snapshots.state
        turn = Turn(
            self._connection,
            self._dataset,
            deadline,
            graphs,
            is_long=is_long,
            known=state.catalog if state else None,
            migrate=self._migrate,
        )
        write, began = Write(turn), time.monotonic()
        try:
            with closing(turn):
                yield write
                dead, due = self._commit(write, turn)
        except BaseException as error:
            # A staged graph whose marker is gone was published after all, and is not collected.
            is_hurried = isinstance(error, QueryTimeout) or not isinstance(error, Exception)
            patience = _COLLECTION_SECONDS_IN_A_HURRY if is_hurried else None
            collect_garbage(self._connection, write.staged_graphs, Deadline(patience))
            raise
        seconds = time.monotonic() - began
        self._indexes.resample(write.added)
        collect_garbage(self._connection, dead, NO_DEADLINE)
        self._clean_up_after_others(write, turn)
        if due:
            self._upkeep.renew(due, deadline, loaded_size(write))
        if state := self._snapshots.state:
            waiting = seconds if write.added >= INDEXED_FROM else 0
            self._indexes.cover(state.catalog, write.predicates, waiting)

    def _commit(self, write: Write, turn: Turn) -> tuple[list[str], list[Due]]:
        """Gives the graphs that it has retired, and the statistics that are due."""
        if write.failed:
            raise QueryError(
                "an operation in this transaction failed midway, so nothing was changed",
                hint="Let its error leave the `with` block, and start a new transaction.",
            )
        if turn.is_aside:
            # Other graphs' writers need not wait for the readers of ours.
            self._holds.wait({it.id for it in write.touched}, write.deadline)
        write.rejoin()
        before, tick, touched = turn.stored, turn.lock.tick, write.touched
        dead = write.settle_markers()
        is_catalog_new = changes_stored(before, write.catalog)
        due = self._upkeep.count(write, is_catalog_new=is_catalog_new)
        if touched or is_catalog_new:
            self._holds.wait({it.id for it in touched}, write.deadline)
            tick = tick.opened(changes_catalog=is_catalog_new)
            open_clock(self._connection, self._dataset, tick, [it.name or "" for it in touched])
        saved = save_catalog(
            write.transaction, self._dataset, before, write.catalog, tick, keep=bool(turn.others)
        )
        write.transaction.commit()
        if tick.is_open:
            # The write has happened. If this fails, the next reader or writer closes the clock.
            with suppress(FstError):
                tick = close_clock(self._connection, self._dataset, tick, saved.version)
        self._snapshots.state = State(tick, saved, tick.epoch)
        return dead, due

    def _clean_up_after_others(self, write: Write, turn: Turn) -> None:
        """A share that suits the write's own size."""
        most = max(FEWEST_COLLECTED, write.added // _ADDED_PER_COLLECTED)
        collect_garbage(self._connection, write.garbage, write.deadline, most)
        if turn.others:
            with suppress(FstError):
                self._remove_dead(turn.others, write.deadline)

    def _remove_dead(self, reservations: list[Reservation], deadline: Deadline) -> None:
        """Until a reservation is gone, so is nothing that its holder has staged."""
        now, seen = time.monotonic(), self._seen_alive
        doubtful = [it for it in reservations if seen.get(it.id, 0) < now]
        later = now + _SECONDS_BETWEEN_LOOKS_AT_A_RESERVATION
        self._seen_alive = {it.id: later if it in doubtful else seen[it.id] for it in reservations}
        running = {it.said.get("work") for it in self._connection.listing()} if doubtful else ()
        for reservation in doubtful:
            if reservation.work not in running:
                outwait(self._connection, self._dataset, reservation.id, deadline, impatient=True)
