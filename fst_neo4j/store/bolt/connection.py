"""The driver, with our errors, retries and deadlines around it."""

import random
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar
from weakref import WeakSet

import neo4j

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.errors import FstError, QueryError, ServerError
from fst_neo4j.store.bolt import work
from fst_neo4j.store.bolt.failures import interrupt_behind, is_disconnection, is_passing, translated
from fst_neo4j.store.bolt.pool import Address, Pool
from fst_neo4j.store.bolt.runners import Parameters, Row, Runner
from fst_neo4j.store.bolt.watchdog import Watchdog, Watched
from fst_neo4j.store.bolt.work import Client, Listed, Role, Work
from fst_neo4j.store.fixed_cypher import fixed

__all__ = ["Address", "AutoCommit", "Connection", "Row", "Runner", "Transaction"]

T = TypeVar("T")

MOST_REQUESTS = 100
"""How many reads, and how many writes, may be under way at once. Others wait."""

_RETRY_DELAYS = (0.0, 0.05, 0.2, 0.5, 1.0, 2.0)
# A cluster may need this long to elect a leader.
_CLUSTER_RETRY_DELAYS = (*_RETRY_DELAYS, 4.0, 8.0, 16.0)
_POLL_SECONDS = 0.05


class Connection:
    """`locate` gives the server's address. It is asked again when the server cannot be reached,
    so that a managed server can come back. `on_use` is called before each transaction.
    """

    def __init__(
        self,
        locate: Callable[[], Address],
        database: str | None,
        on_use: Callable[[], None] = lambda: None,
        fetch_size: int = 4,  # Our records are columns of thousands of values.
    ) -> None:
        self._locate, self.database, self._on_use = locate, database, on_use
        self._fetch_size = fetch_size
        self.client = Client.new()
        self.watchdog = Watchdog(self)
        self._numbers = count(1)
        self._thread = threading.local()
        self._room = [threading.Semaphore(MOST_REQUESTS) for _ in ("reads", "writes")]
        self._given_up: WeakSet[FstError] = WeakSet()
        self._renewing = threading.RLock()
        self._closed = False
        self._pool = Pool(locate(), database, None, fetch_size)
        self._pools = [self._pool]

    @property
    def address(self) -> Address:
        return self._pool.address

    @property
    def work(self) -> Work | None:
        """The request that this thread is in the middle of."""
        return getattr(self._thread, "work", None)

    def close(self) -> None:
        self._closed = True
        self.watchdog.stop()
        with self._renewing:
            for pool in self._pools:
                pool.close()

    @contextmanager
    def working(
        self, dataset: str, doing: str, deadline: Deadline, *, writes: bool
    ) -> Iterator[None]:
        """Surrounds a request, whose transactions then say what they are for. Inner uses join."""
        if self.work:
            yield
            return
        room = self._room[writes]
        while not room.acquire(timeout=_POLL_SECONDS):
            deadline.remaining()
        try:
            id = f"{self.client.id[:6]}-{next(self._numbers)}"
            self._thread.work = Work(id, dataset, work.printable(doing))
            yield
        finally:
            self._thread.work = None
            room.release()

    def reads(self, deadline: Deadline = NO_DEADLINE) -> "AutoCommit":
        return AutoCommit(self, neo4j.READ_ACCESS, deadline)

    def writes(self, deadline: Deadline = NO_DEADLINE) -> "AutoCommit":
        return AutoCommit(self, neo4j.WRITE_ACCESS, deadline)

    def begin(
        self,
        *,
        write: bool,
        deadline: Deadline = NO_DEADLINE,
        says: Mapping[str, Any] | None = None,
        impatient: bool = False,
    ) -> "Transaction":
        """`says` goes into its metadata. An `impatient` one is `Ended` if it meets a lock."""
        lease = self.lease(neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS, deadline, says)
        lease.watched.is_impatient = impatient
        with lease.calling():
            begun = lease.session.begin_transaction(lease.metadata, lease.timeout())
        return Transaction(lease, begun, write)

    def lease(
        self, access: str, deadline: Deadline, says: Mapping[str, Any] | None = None
    ) -> "Lease":
        self._on_use()
        seconds, session = deadline.remaining(), None
        while session is None:
            if self._closed:
                raise ServerError("this connection is closed", hint="Call connect() again.")
            session = (pool := self._pool).lend(access, seconds)
        says, number = says or {}, next(self._numbers)
        watched = Watched(number, deadline, may_block=access == neo4j.WRITE_ACCESS)
        if says.get("role") not in (Role.HEARTBEAT, Role.LISTING):
            self.watchdog.watch(watched)
        is_reusable = access == neo4j.READ_ACCESS and seconds is None
        metadata = self.client.metadata(number, self.work, says)
        return Lease(self, pool, session, watched, metadata, is_reusable)

    def retrying(self, attempt: Callable[[], T], *, reconnect: bool = True) -> T:
        """Repeat work that is safe to repeat, while the driver calls its failure passing.

        Without `reconnect`, the loss of a single server is reported. That of a leader is not.
        """
        is_routed = self.address.is_routed
        for delay in (*(_CLUSTER_RETRY_DELAYS if is_routed else _RETRY_DELAYS), None):
            try:
                return attempt()
            except ServerError as error:
                is_lost = is_disconnection(error)
                if not is_passing(error) or (is_lost and not (reconnect or is_routed)):
                    raise
                if delay is None or error in self._given_up:
                    # Work that surrounds this has no reason to try again either.
                    self._given_up.add(error)
                    raise
                if is_lost:
                    self._relocate()
                time.sleep(delay * random.uniform(0.5, 1))
        raise AssertionError

    def listing(self) -> list[Listed]:
        return work.listing(self._at_the_leader(), self.client)

    def terminate(self, doomed: list[Listed]) -> None:
        work.terminate(self._at_the_leader(), doomed)

    def heartbeat(self) -> Callable[[], None]:
        return self.signal({"role": Role.HEARTBEAT}).close

    def signal(self, says: Mapping[str, Any]) -> "Transaction":
        """An empty transaction that writers can see, until it is closed."""
        transaction = self.begin(write=True, says=says)
        try:
            transaction.run(fixed("server/greet"), {})
        except BaseException:
            transaction.close()
            raise
        return transaction

    def renew(self, pool: Pool, address: Address | None = None) -> None:
        """Other threads may still be using that pool, so it is only retired."""
        with self._renewing:
            if pool is self._pool and not self._closed:
                self._pool = Pool(address or pool.address, self.database, pool, self._fetch_size)
                self._pools = [it for it in (*self._pools, self._pool) if not it.is_closed]
                pool.retire()

    def _relocate(self) -> None:
        with self._renewing:
            if (address := self._locate()) != self.address:
                self.renew(self._pool, address)

    def _at_the_leader(self) -> "AutoCommit":
        """Each member of a cluster lists only its own transactions."""
        return AutoCommit(self, neo4j.WRITE_ACCESS, NO_DEADLINE, {"role": Role.LISTING})


@dataclass
class Lease:
    """A session, for one transaction."""

    connection: Connection
    pool: Pool
    session: neo4j.Session
    watched: Watched
    metadata: dict[str, Any]
    is_reusable: bool
    is_over: bool = False

    def timeout(self) -> float:
        """To Neo4j, 0 means none, while None means its own default."""
        return self.watched.deadline.remaining() or 0

    @contextmanager
    def calling(self, *, keep: bool = False) -> Iterator[None]:
        """Surrounds calls into the driver. A failure ends the lease, unless it is to be kept."""
        earlier, self.watched.calling_since = sys.exception(), time.monotonic()
        try:
            yield
        except BaseException as error:
            ours = translated(error, self.pool.address.uri, self.watched.deadline)
            if interrupt := interrupt_behind(ours or error, earlier):
                self._abandon()
                raise interrupt from None
            if not keep:
                self.end()
            if ours:
                raise ours from error
            raise
        finally:
            self.watched.calling_since = None

    def end(self, *, is_idle: bool = False) -> None:
        """Rolls back whatever was not committed."""
        is_kept = is_idle and self.is_reusable
        if not (self.is_over or is_kept):
            # The failure that led here matters more than one on the way out.
            with suppress(FstError, OSError), self.calling(keep=True):
                self.session.close()
        if not self.is_over:
            self.is_over = True
            self.connection.watchdog.forget(self.watched)
            self.pool.take_back(self.session if is_kept else None)

    def _abandon(self) -> None:
        """After Ctrl-C, closing the session would wait for its statement, and the driver may hold
        a half-read connection. The watchdog stops the work if the pool cannot be closed yet.
        """
        if not self.is_over:
            self.is_over, self.watched.abandoned_in = True, self.pool
            self.connection.renew(self.pool)
            self.pool.take_back()


@dataclass(frozen=True)
class AutoCommit:
    """Runs each statement in a transaction of its own."""

    connection: Connection
    access: str
    deadline: Deadline
    says: Mapping[str, Any] = field(default_factory=dict)

    def run(self, text: str, parameters: Parameters) -> list[Row]:
        return list(self.stream(text, parameters))

    def stream(self, text: str, parameters: Parameters) -> Iterator[Row]:
        def start() -> tuple[Lease, neo4j.Result]:
            lease = self.connection.lease(self.access, self.deadline, self.says)
            with lease.calling():
                query = neo4j.Query(text, lease.metadata, lease.timeout())
                result = lease.session.run(query, dict(parameters))
                result.peek()
            return lease, result

        # A write whose answer was lost may have happened, so only its caller can repeat it.
        is_read = self.access == neo4j.READ_ACCESS
        lease, result = self.connection.retrying(start) if is_read else start()
        with lease.calling():
            yield from result
        lease.end(is_idle=True)


class Transaction:
    def __init__(self, lease: Lease, begun: neo4j.Transaction, writes: bool) -> None:
        self.writes = writes
        self._lease, self._begun = lease, begun

    def run(self, text: str, parameters: Parameters) -> list[Row]:
        with self._calling():
            return list(self._begun.run(text, dict(parameters)))

    def stream(self, text: str, parameters: Parameters) -> Iterator[Row]:
        # A write's rows are fetched at once, because they may be read after it has been committed.
        return iter(self.run(text, parameters)) if self.writes else self._lazily(text, parameters)

    def _lazily(self, text: str, parameters: Parameters) -> Iterator[Row]:
        with self._calling():
            yield from self._begun.run(text, dict(parameters))

    def commit(self) -> None:
        with self._calling():
            self._begun.commit()

    def close(self) -> None:
        """Roll back whatever was not committed."""
        self._lease.end()

    @contextmanager
    def _calling(self) -> Iterator[None]:
        if self._lease.is_over:
            raise QueryError(
                "this transaction was interrupted, so nothing was changed",
                hint="Start a new transaction.",
            )
        # Neo4j looks at timeouts only now and then, and would let a late transaction commit.
        self._lease.watched.deadline.remaining()
        with self._lease.calling(keep=True):
            yield
