"""Lets a read on any member of a cluster see this client's earlier writes."""

import threading
import time
from collections.abc import Callable, Collection

from neo4j.api import BookmarkManager

# No restore is quicker.
_TRUSTED_SECONDS = 2


class Bookmarks(BookmarkManager):
    """After a restore, Neo4j would wait in vain for the transaction that an old bookmark names.

    So those that no success has confirmed lately give way to `current`, which covers them.
    """

    def __init__(self, current: Callable[[], Collection[str]]) -> None:
        self._current = current
        self._lock = threading.Lock()
        self._held: set[str] = set()
        self._confirmed = 0.0

    def take_over(self, earlier: "Bookmarks") -> None:
        self._held, self._confirmed = earlier._held, earlier._confirmed

    def update_bookmarks(
        self, previous_bookmarks: Collection[str], new_bookmarks: Collection[str]
    ) -> None:
        if new_bookmarks:
            self._replace(previous_bookmarks, new_bookmarks)

    def get_bookmarks(self) -> Collection[str]:
        if (held := self._held) and time.monotonic() > self._confirmed + _TRUSTED_SECONDS:
            self._replace(held, self._current())
        return self._held

    def _replace(self, old: Collection[str], new: Collection[str]) -> None:
        with self._lock:
            self._held = self._held.difference(old).union(new)
            self._confirmed = time.monotonic()
