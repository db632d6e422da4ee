"""Tries a read again when it fails for a reason that another attempt can mend."""

from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple, TypeVar

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import DataError, QueryError, QuerySyntaxError
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.connection import Runner
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.failures import OutOfMemory, Overflow, Vanished

T = TypeVar("T")

_ATTEMPTS = 8


class Stale(Exception):
    """Another writer changed the catalog, or the rows, while they were being read."""


class Attempt(NamedTuple):
    dataset: Dataset
    deadline: Deadline
    catalog: Catalog
    safe_mode: bool = False
    """Whatever could fail in Cypher is left to client steps."""
    is_streamed: bool = False
    """Rows come one at a time, because Neo4j cannot hold them all at once."""
    write: Runner | None = None
    """The write transaction that it runs in. The catalog is then that write's own."""

    def confirm(self, version: str | None) -> None:
        """`version` is that of the stored catalog, as it was after some rows were read."""
        if not self.write and version != self.catalog.version:
            raise Stale

    def in_one_transaction(self, read: Callable[[Runner], T]) -> T:
        if self.write:
            return read(self.write)
        connection = self.dataset.connection

        def whole() -> T:
            with closing(connection.begin(write=False, deadline=self.deadline)) as transaction:
                return read(transaction)

        return connection.retrying(whole)


def with_retries(dataset: Dataset, deadline: Deadline, read: Callable[[Attempt], T]) -> T:
    """`read` plans for the attempt's catalog, and runs that plan."""
    if write := dataset.current_write:
        # A failure in Cypher would end the whole transaction, so there could be no second attempt.
        return read(
            Attempt(dataset, deadline, write.catalog, safe_mode=True, write=write.transaction)
        )

    def refreshed(attempt: Attempt) -> Attempt:
        return attempt._replace(catalog=dataset.catalog(deadline=deadline))

    attempt = Attempt(dataset, deadline, dataset.catalog(cached=True, deadline=deadline))
    for number in range(_ATTEMPTS):
        try:
            return read(attempt)
        except (Stale, Vanished):
            attempt = refreshed(attempt)
        except Overflow:
            attempt = attempt._replace(safe_mode=True)
        except OutOfMemory:
            if attempt.is_streamed:
                raise
            attempt = refreshed(attempt)._replace(is_streamed=True)
        except (QuerySyntaxError, QueryError, DataError):
            # A prefix or graph may be unknown only because our copy of the catalog is old.
            failed, attempt = attempt, attempt if number else refreshed(attempt)
            if failed.catalog.version == attempt.catalog.version:
                raise
    # Other writers keep changing what is read, so the read takes its turn among them.
    with dataset.writing(deadline):
        return with_retries(dataset, deadline, read)
