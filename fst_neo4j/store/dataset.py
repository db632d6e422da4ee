"""A dataset in Neo4j: its cached catalog, and the way into its reads and writes."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.errors import FstError, QueryError, QueryTimeout
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.analysis.upkeep import Upkeep, loaded_size
from fst_neo4j.store.backlog import find_due, read_backlog
from fst_neo4j.store.catalog_nodes import read_catalog, save_catalog
from fst_neo4j.store.connection import Connection, Runner
from fst_neo4j.store.indexes import Indexes
from fst_neo4j.store.locks import lock_dataset
from fst_neo4j.store.migrations import history
from fst_neo4j.store.migrations.migrator import migrate
from fst_neo4j.store.write.garbage import collect_garbage
from fst_neo4j.store.write.transaction import Write

# After Ctrl-C or a timeout, whatever takes longer is left to the next write.
_COLLECTION_SECONDS_IN_A_HURRY = 2


class Dataset:
    def __init__(self, connection: Connection, name: str) -> None:
        self.connection = connection
        self.name = name
        self._catalog: Catalog | None = None
        self._indexes = Indexes(connection)
        self._upkeep = Upkeep(connection, name, self.writing)
        self._thread = threading.local()

    @property
    def current_write(self) -> Write | None:
        """The write that this thread is in the middle of."""
        return getattr(self._thread, "write", None)

    def catalog(self, *, cached: bool = False, deadline: Deadline = NO_DEADLINE) -> Catalog:
        """A caller that accepts a cached one must compare its version with the stored version.

        A dataset in an earlier format is migrated first, within the deadline.
        """
        if write := self.current_write:
            return write.catalog
        if cached and self._catalog is not None:
            return self._catalog
        while (catalog := read_catalog(self.connection.reads(), self.name)) is None:
            self._migrate(deadline)
        self._catalog = catalog
        return catalog

    def migrate(self) -> bool:
        """Whether there was anything to do."""
        is_outdated = read_catalog(self.connection.reads(), self.name) is None
        self.catalog()
        if not is_outdated:
            self._catch_up(NO_DEADLINE)
        return is_outdated

    def is_same(self, other: "Dataset") -> bool:
        """A catalog's version is random, so it tells datasets apart across servers too."""
        return other is self or (
            self.name == other.name and self.catalog().version == other.catalog().version
        )

    def reader(self, deadline: Deadline = NO_DEADLINE) -> Runner:
        """Runs reads, which see this thread's uncommitted changes."""
        write = self.current_write
        return write.transaction if write else self.connection.reads(deadline)

    @contextmanager
    def writing(self, deadline: Deadline = NO_DEADLINE) -> Iterator[Write]:
        """All changes made inside are committed together, or none. Inner uses join the outer."""
        if outer := self.current_write:
            with _as_part_of(outer):
                yield outer
            return
        self._indexes.prepare()
        try:
            write = self.connection.retrying(lambda: self._lock(deadline))
        except QueryTimeout as error:
            error.message += ", before it could begin: another writer may hold the dataset"
            error.hint = "Nothing was changed. Try again, or allow more time."
            raise
        before, self._thread.write = write.catalog, write
        try:
            with closing(write.transaction):
                yield write
                if write.failed:
                    raise QueryError(
                        "an operation in this transaction failed midway, so nothing was changed",
                        hint="Let its error leave the `with` block, and start a new transaction.",
                    )
                dead = write.settle_markers()
                saved = save_catalog(write.transaction, self.name, before, write.catalog)
                due = self._upkeep.count(write, is_catalog_new=saved is not before)
                write.transaction.commit()
        except BaseException as error:
            # A staged graph whose marker is gone was published after all, and is not collected.
            is_hurried = isinstance(error, QueryTimeout) or not isinstance(error, Exception)
            patience = _COLLECTION_SECONDS_IN_A_HURRY if is_hurried else None
            collect_garbage(self.connection, write.staged_graphs, Deadline(patience))
            raise
        finally:
            self._thread.write = None
        self._catalog = saved
        self._indexes.resample(write.added)
        collect_garbage(self.connection, dead, NO_DEADLINE)
        if due:
            self._upkeep.renew(due, deadline, loaded_size(write))
        self._indexes.cover(self._catalog, write.predicates)

    def _lock(self, deadline: Deadline) -> Write:
        while True:
            lock = lock_dataset(self.connection, self.name, len(history.MIGRATIONS), deadline)
            with ExitStack() as release:
                release.callback(lock.transaction.close)
                catalog = self._catalog
                if catalog is None or lock.version is None or catalog.version != lock.version:
                    catalog = read_catalog(lock.transaction, self.name)
                if catalog is not None:
                    write = Write(self.connection, self.name, lock.transaction, catalog, deadline)
                    write.retired.extend(lock.garbage)
                    release.pop_all()
                    return write
            self._migrate(deadline)

    def _migrate(self, deadline: Deadline) -> None:
        migrate(self.connection, self.name, deadline)
        self._catch_up(deadline)

    def _catch_up(self, deadline: Deadline) -> None:
        """Gather whatever statistics are missing or due."""
        with suppress(FstError):
            reader = self.connection.reads(deadline)
            if catalog := read_catalog(reader, self.name):
                self._upkeep.renew(find_due(catalog, read_backlog(reader, self.name)), deadline, {})


@contextmanager
def _as_part_of(write: Write) -> Iterator[None]:
    changes, catalog = write.changes, write.catalog
    try:
        yield
    except BaseException:
        write.failed = write.failed or write.changes != changes
        write.catalog = catalog
        raise
