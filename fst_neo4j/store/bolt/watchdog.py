"""A thread that acts for those which are waiting for Neo4j, or are busy in Python.

It sends heartbeats, stops transactions whose time is up, says whom a writer is waiting for, and
ends a holder whose own heartbeats have stopped.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Protocol

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import FstError
from fst_neo4j.store.bolt.pool import Pool
from fst_neo4j.store.bolt.work import PAUSE_PER_LISTING, SILENCE_SECONDS, Client, Listed

_log = logging.getLogger("fst_neo4j")

THREAD_NAME = "fst-watchdog"
QUIET_SECONDS = 2
"""A shorter wait is not worth a word."""

_TICK_SECONDS = 0.1
_IDLE_TICKS = 20
_LOOK_SECONDS = 0.5
_MOST_PAUSE_SECONDS = 5
_BEATS_PER_SILENCE = 15
# A server that hangs must not keep a connection from closing.
_STOPPING_SECONDS = 2


@dataclass(eq=False)
class Watched:
    """One transaction of ours."""

    number: int
    deadline: Deadline
    may_block: bool
    """It can wait for a lock, and others can wait for it."""
    is_impatient: bool = False
    """It is ended rather than left to wait for a lock."""
    abandoned_in: Pool | None = None
    """Set once no thread will end it, so that it lasts as long as that pool."""
    began: float = 0
    calling_since: float | None = None
    waits_for: str | None = None


class Server(Protocol):
    client: Client

    def listing(self) -> list[Listed]: ...

    def terminate(self, doomed: list[Listed]) -> None: ...

    def heartbeat(self) -> Callable[[], None]:
        """Begins a transaction, whose age others can see. Gives the way to end it."""


class Watchdog:
    """Its thread runs only while there is something to watch."""

    def __init__(self, server: Server) -> None:
        self._server = server
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._stopped = threading.Event()
        self._watched: set[Watched] = set()
        self._checks: dict[Callable[[], None], float] = {}
        self._end_beat: Callable[[], None] | None = None
        self._beaten = self._next_look = 0.0
        self._suspects: dict[str, float] = {}

    def watch(self, it: Watched) -> None:
        it.began = time.monotonic()
        with self._lock:
            self._watched.add(it)
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name=THREAD_NAME, daemon=True)
                self._thread.start()

    def forget(self, it: Watched) -> None:
        with self._lock:
            self._watched.discard(it)

    def stop(self) -> None:
        """For good. The driver must not be closed while this thread is in one of its calls."""
        with self._lock:
            self._stopped.set()
            thread = self._thread
        if thread:
            thread.join(_STOPPING_SECONDS)

    @contextmanager
    def checking(self, check: Callable[[], None]) -> Iterator[None]:
        """Calls it twice a second, while the block's transactions run."""
        with self._lock:
            self._checks[check] = time.monotonic()
        try:
            yield
        finally:
            with self._lock:
                del self._checks[check]

    def end_if_hung(self, holder: Listed, listed: list[Listed]) -> None:
        """After Neo4j or the whole machine has stood still, all are silent. So it asks twice."""
        client, now = holder.said.get("fst", ""), time.monotonic()
        if not holder.is_hung:
            self._suspects.pop(client, None)
        elif now > self._suspects.setdefault(client, now) + 2 * _beat(holder.said["silence"]):
            self._suspects.pop(client, None)
            _log.warning("Ending %s: it has sent no heartbeat for %.0f s.", holder, holder.silent)
            self._server.terminate([it for it in listed if it.said.get("fst") == client])

    def _run(self) -> None:
        idle = 0
        while not self._stopped.wait(_TICK_SECONDS):
            with self._lock:
                self._watched -= {it for it in self._watched if _is_cut(it)}
                watched, checks = list(self._watched), dict(self._checks)
                idle = 0 if watched or checks else idle + 1
                if idle > _IDLE_TICKS:
                    self._thread = None
                    return
            # Whatever fails here also fails for the threads that are watched, which report it.
            with suppress(FstError):
                self._keep_beating([it for it in watched if it.may_block])
                self._run_checks(checks)
                self._look_after(watched)
        self._keep_beating([])

    def _keep_beating(self, holders: list[Watched]) -> None:
        earlier, now = self._end_beat, time.monotonic()
        beat = _beat(self._server.client.silence or SILENCE_SECONDS)
        if not holders:
            self._end_beat = None
        elif now > max(self._beaten, min(it.began for it in holders)) + beat:
            self._beaten = now
            self._end_beat = self._server.heartbeat()
        if earlier and earlier is not self._end_beat:
            earlier()

    def _run_checks(self, checks: dict[Callable[[], None], float]) -> None:
        now = time.monotonic()
        for check, last in checks.items():
            if now > last + _LOOK_SECONDS:
                with self._lock:
                    if check in self._checks:
                        self._checks[check] = now
                check()

    def _look_after(self, watched: list[Watched]) -> None:
        now = time.monotonic()
        overdue = {it for it in watched if it.abandoned_in or it.deadline.has_passed}
        waiting = {
            it: now - since for it in watched if it.may_block and (since := it.calling_since)
        }
        is_urgent = any(it.calling_since for it in overdue) or any(
            it.is_impatient for it in waiting
        )
        is_due = overdue or max(waiting.values(), default=0) > QUIET_SECONDS
        if not (is_urgent or (is_due and now > self._next_look)):
            return
        self._next_look = now + _LOOK_SECONDS
        listed, client = self._server.listing(), self._server.client
        self._next_look += min(PAUSE_PER_LISTING * (time.monotonic() - now), _MOST_PAUSE_SECONDS)
        by_id = {it.id: it for it in listed}
        ours = {it.said["number"]: it for it in listed if it.said.get("fst") == client.id}
        doomed = []
        for it in watched:
            if not (own := ours.get(it.number)):
                continue
            if it in overdue or (it.is_impatient and _is_blocked(own, waiting.get(it, 0))):
                doomed.append(own)
                continue
            for holder in filter(None, map(by_id.get, own.blockers[:1])):
                if waiting.get(it, 0) > QUIET_SECONDS and it.waits_for != holder.id:
                    it.waits_for = holder.id
                    tell_of_waiting(holder)
                self.end_if_hung(holder, listed)
        self._server.terminate(doomed)


def tell_of_waiting(holder: Listed) -> None:
    """Unless the program has set up logging, this goes to standard error."""
    _log.warning("Waiting for %s.", holder)


def _is_blocked(own: Listed, seconds: float) -> bool:
    """Neo4j does not say when a schema command waits. It then stays at its first lock."""
    return bool(own.blockers) or (own.locks == 1 and seconds > _TICK_SECONDS)


def _is_cut(it: Watched) -> bool:
    return it.abandoned_in is not None and it.abandoned_in.is_closed


def _beat(silence: float) -> float:
    return silence / _BEATS_PER_SILENCE
