"""A dataset in Neo4j: the way into its reads and writes."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import TypeVar

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.errors import FstError
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.analysis.upkeep import Upkeep
from fst_neo4j.store.backlog import find_due, read_backlog
from fst_neo4j.store.bolt.connection import Connection, Runner
from fst_neo4j.store.bolt.failures import MemoryInUse, OutOfMemory
from fst_neo4j.store.catalog_nodes import read_catalog
from fst_neo4j.store.indexes import Indexes
from fst_neo4j.store.migrator import migrate
from fst_neo4j.store.signals.reservations import Names
from fst_neo4j.store.snapshots import Snapshot, Snapshots
from fst_neo4j.store.write.garbage import collect_garbage
from fst_neo4j.store.write.transaction import Wager, Write
from fst_neo4j.store.writers import Writers

T = TypeVar("T")

_log = logging.getLogger("fst_neo4j")


class Dataset:
    """`doing` says what a read or write is for, to those who wait for it or list it."""

    def __init__(self, connection: Connection, name: str) -> None:
        self.connection = connection
        self.name = name
        self.indexes = Indexes(connection)
        self._snapshots = Snapshots(connection, name, self._migrate)
        self._upkeep = Upkeep(connection, name, self._writing_catalog)
        self._writers = Writers(
            connection, name, self._snapshots, self.indexes, self._upkeep, self._migrate
        )
        self._thread = threading.local()

    @property
    def current_write(self) -> Write | None:
        """The write that this thread is in the middle of."""
        write: Write | None = getattr(self._thread, "write", None)
        return write

    def catalog(self, *, cached: bool = False, deadline: Deadline = NO_DEADLINE) -> Catalog:
        """A `cached` one may be old. An earlier format is migrated first, within the deadline."""
        if cached and not self.current_write and (state := self._snapshots.state):
            return state.catalog
        return self.read(lambda it: it.catalog, deadline, "a look at the catalog", look=True)

    def read(
        self,
        read: Callable[[Snapshot], T],
        deadline: Deadline = NO_DEADLINE,
        doing: str = "a read",
        *,
        look: bool = False,
    ) -> T:
        """It sees one committed state, and this thread's own changes. It may be run again."""
        if write := self.current_write:
            own = write.transaction
            return read(Snapshot(self.connection, self.name, write.catalog, deadline, own))
        with self.connection.working(self.name, doing, deadline, writes=False):
            return self._snapshots.read(read, deadline, look=look)

    def reader(self, deadline: Deadline = NO_DEADLINE) -> Runner:
        """For a look that only gives hints, and so may see a part of a commit."""
        write = self.current_write
        return write.transaction if write else self.connection.reads(deadline)

    @contextmanager
    def writing(
        self,
        deadline: Deadline = NO_DEADLINE,
        graphs: Names | None = None,
        doing: str = "a transaction",
        *,
        is_long: bool = False,
    ) -> Iterator[Write]:
        """All changes made inside are committed together, or none. Inner uses join the outer.

        `graphs` are all that it may change, and None stands for any. With `is_long` it reads no
        others either, and their writers go on meanwhile.
        """
        if outer := self.current_write:
            with _as_part_of(outer):
                yield outer
            return
        with (
            self.connection.working(self.name, doing, deadline, writes=True),
            self._writers.writing(deadline, graphs, is_long) as write,
        ):
            self._thread.write, write.wager = write, getattr(self._thread, "wager", None)
            try:
                yield write
            finally:
                self._thread.write = None

    def write(
        self,
        change: Callable[[Write], T],
        graphs: Names | None,
        doing: str,
        deadline: Deadline = NO_DEADLINE,
        *,
        is_long: bool = False,
    ) -> T:
        """As `writing`, for a change that can be run again."""

        def attempt() -> T:
            with self.writing(deadline, graphs, doing, is_long=is_long) as write:
                return change(write)

        return self.repeating(attempt)

    def repeating(self, write: Callable[[], T]) -> T:
        """Run a write again if it was undone for a passing reason, such as a change of leader.

        It also runs again, in smaller transactions, if it has lost a wager on Neo4j's memory.
        """
        if self.current_write:
            return write()
        wager = self._thread.wager = Wager()
        try:
            return self.connection.retrying(write, reconnect=False)
        except (OutOfMemory, MemoryInUse):
            if not wager.is_made:
                raise
        finally:
            self._thread.wager = None
        _log.warning("Neo4j lacks the memory to add this in place. Adding it to a copy instead.")
        return self.connection.retrying(write, reconnect=False)

    def migrate(self) -> bool:
        """Whether it was in an earlier format. Also does all the chores that were put off."""
        is_outdated = read_catalog(self.connection.reads(), self.name) is None
        if (catalog := self.catalog()).version:
            if not is_outdated:
                self._catch_up(NO_DEADLINE)
            with suppress(FstError):
                with self._writing_catalog(NO_DEADLINE) as write:
                    garbage = write.garbage
                collect_garbage(self.connection, garbage, NO_DEADLINE)
                self.indexes.complete(catalog)
        return is_outdated

    def is_same(self, other: "Dataset") -> bool:
        """A catalog's version is random, so it tells datasets apart across servers too."""
        if other is self or self.name != other.name:
            return other is self
        while True:
            ours, theirs = self.catalog().version, other.catalog().version
            if ours == theirs or ours == self.catalog().version:
                return ours == theirs

    def _writing_catalog(self, deadline: Deadline) -> AbstractContextManager[Write]:
        return self.writing(deadline, (), "the upkeep of the catalog")

    def _migrate(self, deadline: Deadline) -> None:
        migrate(self.connection, self.name, deadline)
        self._catch_up(deadline)

    def _catch_up(self, deadline: Deadline) -> None:
        """Gather whatever statistics are missing or due."""
        with suppress(FstError):
            catalog = self.catalog(deadline=deadline)
            backlog = read_backlog(self.connection.reads(deadline), self.name)
            self._upkeep.renew(find_due(catalog, backlog), deadline, {})


@contextmanager
def _as_part_of(write: Write) -> Iterator[None]:
    changes, catalog = write.changes, write.catalog
    try:
        yield
    except BaseException:
        write.failed = write.failed or write.changes != changes
        write.catalog = catalog
        raise
