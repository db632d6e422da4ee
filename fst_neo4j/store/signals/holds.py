"""How a read that keeps colliding with commits makes the writers wait for it.

The reader only opens an empty transaction that says so. That needs no right to write, never waits
for a writer, and ends with the reader's process.
"""

import time
from collections.abc import Collection
from contextlib import suppress

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import QueryTimeout, ServerError
from fst_neo4j.store.bolt.connection import Connection, Transaction
from fst_neo4j.store.bolt.watchdog import QUIET_SECONDS, tell_of_waiting
from fst_neo4j.store.bolt.work import PAUSE_PER_LISTING, Listed, Role, seconds_set

HOLD_SETTING = "FST_NEO4J_HOLD_SECONDS"
HOLD_SECONDS = 60

# A writer that has found no hold looks again after some time between these.
_NOTICE_SECONDS, _MOST_NOTICE_SECONDS = 0.1, 5
_POLL_SECONDS = 0.02
_MOST_NAMED = 50


def hold_seconds() -> float:
    """For how long this process's reads may hold up a write."""
    return seconds_set(HOLD_SETTING, HOLD_SECONDS)


def hold_writers(
    connection: Connection, graphs: Collection[str], deadline: Deadline
) -> Transaction:
    """Those of the graphs with these ids, or with none, all. It lasts until it is closed."""
    named = sorted(graphs) if len(graphs) <= _MOST_NAMED else []
    hold = connection.signal({"role": Role.HOLD, "graphs": named, "seconds": hold_seconds()})
    try:
        deadline.sleep(_NOTICE_SECONDS)
    except BaseException:
        hold.close()
        raise
    return hold


class Holds:
    """The writers' side."""

    def __init__(self, connection: Connection, dataset: str) -> None:
        self._connection, self._dataset = connection, dataset
        self._clear_until = 0.0

    def wait(self, graphs: Collection[str], deadline: Deadline) -> None:
        """For just before a commit that changes the graphs with these ids."""
        began, has_told = time.monotonic(), False
        while (now := time.monotonic()) > self._clear_until:
            if not (holds := self._listed()):
                pause = PAUSE_PER_LISTING * (time.monotonic() - now)
                self._clear_until = now + min(max(_NOTICE_SECONDS, pause), _MOST_NOTICE_SECONDS)
            waited = now - began
            ours = (it for it in holds if waited < it.said["seconds"] and _covers(it, graphs))
            if not (holder := next(ours, None)):
                return
            if waited > QUIET_SECONDS and not has_told:
                has_told = True
                tell_of_waiting(holder)
            try:
                deadline.sleep(min(max(_POLL_SECONDS, waited / 20), 10 * _POLL_SECONDS))
            except QueryTimeout as error:
                error.message += f", while it waited for {holder}"
                error.hint = "Nothing was changed. Try again, or allow more time."
                raise

    def _listed(self) -> list[Listed]:
        # A server that lists nothing still takes writes, and its readers try again.
        with suppress(ServerError):
            listed = self._connection.listing()
            return [it for it in listed if it.has(self._dataset, Role.HOLD) and not it.is_hung]
        return []


def _covers(hold: Listed, graphs: Collection[str]) -> bool:
    return not hold.said["graphs"] or any(it in graphs for it in hold.said["graphs"])
