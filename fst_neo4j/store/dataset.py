"""A dataset in Neo4j: its cached catalog, and the way into its reads and writes.

Writers of one dataset take turns, by a lock on its catalog node. That rules out duplicates and
deadlocks between them, and Neo4j frees the lock of a writer that dies. Readers never wait.
"""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager

from fst_neo4j.errors import QueryError, QueryTimeout
from fst_neo4j.resources import cypher
from fst_neo4j.schema import FORMAT_VERSION
from fst_neo4j.schema.catalog import Catalog, new_id
from fst_neo4j.store.catalog_nodes import read_catalog, save_catalog
from fst_neo4j.store.connection import NO_DEADLINE, Connection, Deadline, Runner
from fst_neo4j.store.failures import Vanished
from fst_neo4j.store.indexes import Indexes
from fst_neo4j.store.write.staging import collect_garbage
from fst_neo4j.store.write.transaction import Write

# After Ctrl-C or a timeout, whatever takes longer is left to the next write.
_COLLECTION_SECONDS_IN_A_HURRY = 2


class Dataset:
    def __init__(self, connection: Connection, name: str) -> None:
        self.connection = connection
        self.name = name
        self._catalog: Catalog | None = None
        self._indexes = Indexes(connection)
        self._thread = threading.local()

    @property
    def current_write(self) -> Write | None:
        """The write that this thread is in the middle of."""
        return getattr(self._thread, "write", None)

    def catalog(self, *, cached: bool = False) -> Catalog:
        """A caller that accepts a cached one must compare its version with the stored version."""
        if write := self.current_write:
            return write.catalog
        if self._catalog is None or not cached:
            self._catalog = read_catalog(self.connection.reads(), self.name)
        return self._catalog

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
        self._indexes.cover(saved, write.predicates)

    def _lock(self, deadline: Deadline) -> Write:
        while True:
            transaction = self.connection.begin(write=True, deadline=deadline)
            try:
                parameters = {"dataset": self.name, "format": FORMAT_VERSION, "writer": new_id()}
                transaction.run(cypher("catalog/lock"), parameters)
                if held := transaction.run(cypher("catalog/confirm_lock"), parameters):
                    version, leftovers = held[0]
                    catalog = self._catalog
                    if catalog is None or version is None or catalog.version != version:
                        catalog = read_catalog(transaction, self.name)
                    write = Write(self.connection, self.name, transaction, catalog, deadline)
                    write.retired.extend(leftovers)
                    return write
            except BaseException as error:
                if not isinstance(error, Vanished):
                    transaction.close()
                    raise
            # The dataset was cleared while we waited, and the node that we locked is gone.
            transaction.close()


@contextmanager
def _as_part_of(write: Write) -> Iterator[None]:
    changes, catalog = write.changes, write.catalog
    try:
        yield
    except BaseException:
        write.failed = write.failed or write.changes != changes
        write.catalog = catalog
        raise
