"""Lends the driver's sessions, and gives up a driver whose connections cannot be trusted."""

import threading
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import neo4j
from neo4j.exceptions import DriverError

from fst_neo4j.errors import ServerError
from fst_neo4j.store.bolt.bookmarks import Bookmarks
from fst_neo4j.store.fixed_cypher import fixed

_CONNECTING_SECONDS = 10
_OPENING_SECONDS = 60


@dataclass(frozen=True)
class Address:
    uri: str
    auth: Any = field(default=None, repr=False)

    @property
    def is_routed(self) -> bool:
        return self.uri.lower().startswith("neo4j")


class Pool:
    """One driver. Once it is retired, it is closed as soon as no thread uses it."""

    def __init__(
        self, address: Address, database: str | None, earlier: "Pool | None", fetch_size: int
    ) -> None:
        self.address, self._database, self._fetch_size = address, database, fetch_size
        self._driver = _open_driver(address)
        self._bookmarks = Bookmarks(self._leaders_bookmarks)
        if earlier:
            self._bookmarks.take_over(earlier._bookmarks)
        self._lock = threading.Lock()
        self._lent = 0
        self._is_retired = self.is_closed = False
        self._idle_readers: list[neo4j.Session] = []

    def lend(self, access: str, seconds: float | None) -> neo4j.Session | None:
        """None if the pool is retired. `seconds` limits the wait for a connection."""
        with self._lock:
            if self._is_retired:
                return None
            self._lent += 1
            # A new session costs a tenth of a lookup.
            if access == neo4j.READ_ACCESS and seconds is None and self._idle_readers:
                return self._idle_readers.pop()
        return self._driver.session(
            database=self._database,
            default_access_mode=access,
            bookmark_manager=self._bookmarks,
            connection_acquisition_timeout=min(seconds or _OPENING_SECONDS, _OPENING_SECONDS),
            fetch_size=self._fetch_size,
        )

    def take_back(self, idle_reader: neo4j.Session | None = None) -> None:
        with self._lock:
            self._lent -= 1
            if idle_reader:
                self._idle_readers.append(idle_reader)
            is_done = self._is_retired and not self._lent
        if is_done:
            self.close()

    def retire(self) -> None:
        with self._lock:
            self._is_retired = True
            is_done = not self._lent
        if is_done:
            self.close()

    def close(self) -> None:
        """It cuts every connection, which stops that connection's work in Neo4j."""
        with self._lock:
            self._is_retired = self.is_closed = True
            idle, self._idle_readers = self._idle_readers, []
        for session in idle:
            session.close()
        # The buffers of an interrupted connection may refuse its farewell.
        with suppress(BufferError):
            self._driver.close()

    def _leaders_bookmarks(self) -> Collection[str]:
        """A single server needs none: it has applied a transaction before it confirms it."""
        if not self.address.is_routed:
            return ()
        with self._driver.session(database=self._database) as session:
            # Without a leader there are no writes, and a read should not fail for that.
            with suppress(DriverError):
                session.run(fixed("server/greet")).consume()
            return session.last_bookmarks().raw_values


def _open_driver(address: Address) -> neo4j.Driver:
    try:
        return neo4j.GraphDatabase.driver(
            address.uri,
            auth=address.auth,
            notifications_min_severity="OFF",
            telemetry_disabled=True,
            connection_timeout=_CONNECTING_SECONDS,
            liveness_check_timeout=30,
            # Requests are limited instead: one that has begun must never wait for a connection.
            max_connection_pool_size=-1,
        )
    except (DriverError, ValueError) as error:
        raise ServerError(
            "the Neo4j address or its credentials are not valid",
            hint="Write it as bolt://host:7687 or neo4j+s://host, with the password apart.",
        ) from error
