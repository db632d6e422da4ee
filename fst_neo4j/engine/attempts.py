"""Tries a query again, in another way, when Neo4j cannot run it as it is."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from fst_neo4j.deadlines import Deadline
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.bolt.failures import MemoryInUse, OutOfMemory, Overflow
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.snapshots import Snapshot

T = TypeVar("T")


class Attempt(NamedTuple):
    dataset: Dataset
    snapshot: Snapshot
    safe_mode: bool
    """Whatever could fail in Cypher is left to client steps."""
    is_streamed: bool
    """Rows come one at a time, because Neo4j cannot hold them all at once."""

    @property
    def catalog(self) -> Catalog:
        return self.snapshot.catalog

    @property
    def deadline(self) -> Deadline:
        return self.snapshot.deadline


def with_retries(
    dataset: Dataset, deadline: Deadline, read: Callable[[Attempt], T], doing: str = "a query"
) -> T:
    """`read` plans for the attempt's catalog, and runs that plan."""
    # A failure in Cypher would end a write's transaction, so there could be no second attempt.
    safe_mode = is_in_write = dataset.current_write is not None
    is_streamed = False

    def attempt(snapshot: Snapshot) -> T:
        return read(Attempt(dataset, snapshot, safe_mode, is_streamed))

    while True:
        try:
            return dataset.read(attempt, deadline, doing)
        except Overflow:
            if safe_mode:
                raise
            safe_mode = True
        except (OutOfMemory, MemoryInUse):
            if is_streamed or is_in_write:
                raise
            is_streamed = True
