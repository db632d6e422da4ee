"""The driver, with our errors, retries and deadlines around it."""

import random
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.errors import FstError, QueryError, ServerError
from fst_neo4j.store.failures import interrupt_behind, translated

Parameters = Mapping[str, Any]
Row = tuple[Any, ...]
T = TypeVar("T")

_RETRY_DELAYS = (0.0, 0.05, 0.2, 0.5, 1.0, 2.0)
# A cluster may need this long to elect a leader.
_CLUSTER_RETRY_DELAYS = (*_RETRY_DELAYS, 4.0, 8.0, 16.0)


@dataclass(frozen=True)
class Address:
    uri: str
    auth: Any = field(default=None, repr=False)


class Runner(Protocol):
    """Runs statements, either all in one transaction or each in its own."""

    def run(self, text: str, parameters: Parameters) -> list[Row]: ...

    def stream(self, text: str, parameters: Parameters) -> Iterator[Row]: ...


class Connection:
    """`locate` gives the server's address. It is asked again when the server cannot be reached,
    so that a managed server can come back. `on_use` is called before each transaction.
    """

    def __init__(
        self,
        locate: Callable[[], Address],
        database: str | None,
        on_use: Callable[[], None] = lambda: None,
    ) -> None:
        self._locate, self._database, self._on_use = locate, database, on_use
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        self._relocating = threading.Lock()
        self._closed = False
        self._stale_drivers: list[neo4j.Driver] = []
        self._idle_readers: list[neo4j.Session] = []
        self.address = locate()
        self._driver = self._open_driver()

    def close(self) -> None:
        self._closed = True
        _close_all(self._idle_readers)
        for driver in (*self._stale_drivers, self._driver):
            driver.close()

    def reads(self, deadline: Deadline = NO_DEADLINE) -> "AutoCommit":
        return AutoCommit(self, neo4j.READ_ACCESS, deadline)

    def writes(self, deadline: Deadline = NO_DEADLINE) -> "AutoCommit":
        return AutoCommit(self, neo4j.WRITE_ACCESS, deadline)

    def begin(self, *, write: bool, deadline: Deadline = NO_DEADLINE) -> "Transaction":
        session = self.session(neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS)
        with self.using(session):
            begun = session.begin_transaction(timeout=deadline.remaining())
        return Transaction(self, session, begun, deadline, write)

    def session(self, access: str) -> neo4j.Session:
        if self._closed:
            raise ServerError("this connection is closed", hint="Call connect() again.")
        self._on_use()
        return self._driver.session(
            database=self._database,
            default_access_mode=access,
            bookmark_manager=self._bookmarks,
            fetch_size=4,  # Our records are columns of thousands of values.
        )

    def reader(self) -> tuple[neo4j.Session, Callable[[], None]]:
        """A session for reads, and how to give it back. A new one costs a tenth of a lookup."""
        idle = self._idle_readers
        try:
            session = idle.pop()
            self._on_use()
        except IndexError:
            session = self.session(neo4j.READ_ACCESS)

        def give_back() -> None:
            idle.append(session)
            if self._closed or idle is not self._idle_readers:
                _close_all(idle)

        return session, give_back

    @contextmanager
    def using(self, session: neo4j.Session, *, keep: bool = False) -> Iterator[None]:
        """Surrounds calls into the driver. A failure ends the session, unless it is to be kept."""
        earlier = sys.exception()
        try:
            yield
        except BaseException as error:
            ours = translated(error, self.address.uri)
            if interrupt := interrupt_behind(ours or error, earlier):
                _cancel(session)
                # The driver may have put a half-read connection back into its pool.
                with self._relocating:
                    self._renew_driver()
                raise interrupt from None
            if not keep:
                self.end(session)
            if ours:
                raise ours from error
            raise

    def end(self, session: neo4j.Session) -> None:
        if not isinstance(sys.exception(), Exception | None):
            # After Ctrl-C, or amid a stream, close() would wait for the statement.
            _cancel(session)
        # The failure that led here matters more than one on the way out.
        with suppress(FstError, OSError), self.using(session, keep=True):
            session.close()

    def retrying(self, attempt: Callable[[], T]) -> T:
        """Repeat work that is safe to repeat, while the driver calls its failure passing."""
        is_routed = self.address.uri.startswith("neo4j")
        for delay in _CLUSTER_RETRY_DELAYS if is_routed else _RETRY_DELAYS:
            try:
                return attempt()
            except ServerError as error:
                cause = error.__cause__
                if not (isinstance(cause, DriverError | Neo4jError) and cause.is_retryable()):
                    raise
                if isinstance(cause, DriverError):
                    self._relocate()
                time.sleep(delay * random.uniform(0.5, 1))
        return attempt()

    def _relocate(self) -> None:
        with self._relocating:
            if (address := self._locate()) != self.address:
                self.address = address
                self._renew_driver()

    def _renew_driver(self) -> None:
        if self._closed:
            return
        # Another thread may still be using the old driver, so it is closed only at the end.
        self._stale_drivers.append(self._driver)
        self._driver = self._open_driver()
        stale, self._idle_readers = self._idle_readers, []
        _close_all(stale)

    def _open_driver(self) -> neo4j.Driver:
        try:
            return neo4j.GraphDatabase.driver(
                self.address.uri,
                auth=self.address.auth,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
                connection_timeout=10,
                liveness_check_timeout=30,
            )
        except (DriverError, ValueError) as error:
            raise ServerError(
                "the Neo4j address or its credentials are not valid",
                hint="Write it as bolt://host:7687 or neo4j+s://host, with the password apart.",
            ) from error


@dataclass(frozen=True)
class AutoCommit:
    """Runs each statement in a transaction of its own."""

    connection: Connection
    access: str
    deadline: Deadline

    def run(self, text: str, parameters: Parameters) -> list[Row]:
        return list(self.stream(text, parameters))

    def stream(self, text: str, parameters: Parameters) -> Iterator[Row]:
        reading = self.access == neo4j.READ_ACCESS

        def start() -> tuple[neo4j.Session, neo4j.Result, Callable[[], None]]:
            if reading:
                session, finish = self.connection.reader()
            else:
                session = self.connection.session(self.access)
                finish = session.close
            with self.connection.using(session):
                query = neo4j.Query(text, timeout=self.deadline.remaining())
                result = session.run(query, dict(parameters))
                result.peek()
            return session, result, finish

        # A write whose answer was lost may have happened, so only its caller can repeat it.
        session, result, finish = self.connection.retrying(start) if reading else start()
        with self.connection.using(session):
            yield from result
            finish()


class Transaction:
    def __init__(
        self,
        connection: Connection,
        session: neo4j.Session,
        begun: neo4j.Transaction,
        deadline: Deadline,
        writes: bool,
    ) -> None:
        self._writes = writes
        self._connection, self._session, self._begun = connection, session, begun
        self._interrupted = False
        # Neo4j looks at timeouts only now and then, and would let a late transaction commit.
        self._deadline = deadline

    def run(self, text: str, parameters: Parameters) -> list[Row]:
        with self._calling():
            return list(self._begun.run(text, dict(parameters)))

    def stream(self, text: str, parameters: Parameters) -> Iterator[Row]:
        # A write's rows are fetched at once, because they may be read after it has been committed.
        return iter(self.run(text, parameters)) if self._writes else self._lazily(text, parameters)

    def _lazily(self, text: str, parameters: Parameters) -> Iterator[Row]:
        with self._calling():
            yield from self._begun.run(text, dict(parameters))

    def commit(self) -> None:
        with self._calling():
            self._begun.commit()

    def close(self) -> None:
        """Roll back whatever was not committed."""
        self._connection.end(self._session)

    @contextmanager
    def _calling(self) -> Iterator[None]:
        if self._interrupted:
            raise QueryError(
                "this transaction was interrupted, so nothing was changed",
                hint="Start a new transaction.",
            )
        self._deadline.remaining()
        try:
            with self._connection.using(self._session, keep=True):
                yield
        except (KeyboardInterrupt, SystemExit):
            self._interrupted = True
            raise


def _close_all(sessions: list[neo4j.Session]) -> None:
    # Other threads may be taking sessions from the list.
    with suppress(IndexError):
        while True:
            sessions.pop().close()


def _cancel(session: neo4j.Session) -> None:
    """Cuts its connection, which stops its work in Neo4j. The driver has no public way."""
    session._handle_cancellation()  # type: ignore[no-untyped-call]
