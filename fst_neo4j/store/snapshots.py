"""Makes a read see one committed state: it is checked against the clock, and run again if need be.

Nothing of a read may be handed out before it has returned from `Snapshots.read`.
"""

import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import QueryTimeout, ServerError
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.store.bolt.connection import Connection, Runner
from fst_neo4j.store.bolt.failures import Ended, Vanished, WriteRefused, is_disconnection
from fst_neo4j.store.bolt.work import PAUSE_PER_LISTING, SILENCE_SECONDS
from fst_neo4j.store.catalog_nodes import read_catalog
from fst_neo4j.store.locks import close_abandoned_clock
from fst_neo4j.store.signals.clock import Reading, Tick, are_untouched, read_clock
from fst_neo4j.store.signals.holds import HOLD_SETTING, hold_seconds, hold_writers

T = TypeVar("T")

_COLLISIONS_BEFORE_HOLDING = 2
_SECONDS_BEFORE_HOLDING = 0.25
_MOST_HELD_ATTEMPTS = 20
_MOST_VANISHINGS = 8
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.001, 0.05
_SUSPICIOUS_SECONDS = 0.25


class Collision(Exception):
    """A commit overlaps the read."""


class State(NamedTuple):
    tick: Tick
    catalog: Catalog
    """As the commits that were over at that tick left it."""
    epoch: int
    """That of the catalog."""


@dataclass
class Snapshot:
    """What one attempt at a read goes by."""

    connection: Connection
    dataset: str
    catalog: Catalog
    deadline: Deadline
    write: Runner | None = None
    """The write transaction that it runs in. That holds the lock, so nothing has to be checked."""
    tick: Tick = field(default_factory=Tick)
    is_current: bool = True
    """The tick was read for this attempt. Otherwise the catalog may be an old one."""
    is_confirmed: bool = False
    _covered: list[Callable[[], Iterable[GraphEntry]]] = field(default_factory=list)

    @property
    def runner(self) -> Runner:
        return self.write or self.connection.reads(self.deadline)

    @property
    def graphs(self) -> dict[str, GraphEntry]:
        """By id, all that it reads."""
        return {it.id: it for graphs in list(self._covered) for it in graphs()}

    def cover(self, graphs: Callable[[], Iterable[GraphEntry]]) -> None:
        """Say which graphs are about to be read. They are only asked for if the clock moves."""
        self._covered.append(graphs)
        if self.tick.is_open and not self.is_intact():
            raise Collision

    def in_one_transaction(self, read: Callable[[Runner], T]) -> T:
        if self.write:
            return read(self.write)

        def whole() -> T:
            with closing(self.connection.begin(write=False, deadline=self.deadline)) as transaction:
                return read(transaction)

        return self.connection.retrying(whole)

    def ends_at(self, tick: int | None, version: str | None) -> None:
        """What the read's last statement found after its rows, which spares another look."""
        is_same = (tick or 0, version) == (self.tick, self.catalog.version)
        self.is_confirmed = is_same and not self.tick.is_open

    def is_intact(self) -> bool:
        """Whether all that was read so far belongs to one state, no older than the read."""
        graphs = self.graphs.values()
        if not graphs and self.is_current:
            return True
        # An entry that the catalog does not hold stands for a graph that does not exist.
        stored = [it for it in graphs if self.catalog.graph(it.name).id == it.id]
        try:
            untouched, version = are_untouched(
                self.connection.reads(), self.dataset, stored, self.tick
            )
        except Vanished:
            return False
        return untouched and (self.is_current or version == self.catalog.version)


class Snapshots:
    """Those of one dataset, and the last state that this client knows. Threads may share it."""

    def __init__(
        self, connection: Connection, dataset: str, migrate: Callable[[Deadline], None]
    ) -> None:
        self._connection, self._dataset, self._migrate = connection, dataset, migrate
        self.state: State | None = None
        self._is_quiet = False
        """No other client has written lately, so a read may begin without a look at the clock."""
        self._abandoned: Tick | None = None

    def read(self, read: Callable[[Snapshot], T], deadline: Deadline, *, look: bool = False) -> T:
        """`read` must `cover` each graph before it reads that. `look` starts with the clock."""
        with ExitStack() as holding:
            contest = _Contest(self._connection, deadline, holding)
            while True:
                began, snapshot = time.monotonic(), None
                try:
                    snapshot = self._take(deadline, look=look or not self._is_quiet)
                    return self._attempt(read, snapshot)
                except Vanished:
                    # A scan by type also meets what is being deleted from other graphs.
                    contest.vanishings += 1
                    if contest.vanishings > _MOST_VANISHINGS:
                        raise
                except Collision:
                    self._is_quiet = False
                    deadline.remaining()
                    if snapshot is None or snapshot.is_current:
                        contest.lost(snapshot, time.monotonic() - began)
                        self._outwait_commit(deadline)
                look = True

    def _attempt(self, read: Callable[[Snapshot], T], snapshot: Snapshot) -> T:
        """What a torn read fails with, or how long it takes, is as unreliable as its answer."""
        is_overtaken = False

        def give_up_early() -> None:
            nonlocal is_overtaken
            if not is_overtaken and not snapshot.is_intact():
                is_overtaken = True
                snapshot.deadline.cancel()

        try:
            with self._connection.watchdog.checking(give_up_early):
                found = read(snapshot)
        except Collision:
            raise
        except Exception as error:
            is_final = isinstance(error, QueryTimeout | Ended) or is_disconnection(error)
            if is_overtaken or not (is_final or snapshot.is_intact()):
                raise Collision from None
            raise
        if not snapshot.is_confirmed:
            self._is_quiet = False
            if not snapshot.is_intact():
                raise Collision
        return found

    def _take(self, deadline: Deadline, *, look: bool) -> Snapshot:
        state = self.state
        if look or state is None or state.tick.is_open:
            earlier, look = state, True
            state = self.state = self._current(deadline)
            self._is_quiet = earlier is None or earlier.tick == state.tick
        return Snapshot(
            self._connection, self._dataset, state.catalog, deadline.part(), None, state.tick, look
        )

    def _current(self, deadline: Deadline) -> State:
        runner, known = self._connection.reads(deadline), self.state
        tick, version, _ = self._reading(runner)
        if known and (known.epoch, known.catalog.version) == (tick.epoch, version):
            return known._replace(tick=tick)
        if tick.changes_catalog:
            if known and known.epoch == tick.epoch - 1:
                return known._replace(tick=tick)
            raise Collision
        try:
            catalog = read_catalog(runner, self._dataset)
        except (AttributeError, KeyError, TypeError, ValueError):
            self._check_epoch(runner, tick)
            raise
        self._check_epoch(runner, tick)
        if catalog is None:
            self._migrate(deadline)
            return self._current(deadline)
        return State(tick, catalog, tick.epoch)

    def _check_epoch(self, runner: Runner, tick: Tick) -> None:
        if self._reading(runner).tick.epoch != tick.epoch:
            raise Collision

    def _reading(self, runner: Runner) -> Reading:
        reading = read_clock(runner, self._dataset)
        is_abandoned = reading.tick == self._abandoned
        return reading._replace(tick=Tick(reading.tick + 1)) if is_abandoned else reading

    def _outwait_commit(self, deadline: Deadline) -> None:
        """Until the one that is under way, if any, is over."""
        runner, pause = self._connection.reads(deadline), _FIRST_PAUSE_SECONDS
        first = now = self._reading(runner)
        began = suspected = time.monotonic()
        while first.tick.is_open and now.tick == first.tick:
            if time.monotonic() > suspected + _SUSPICIOUS_SECONDS:
                asked = time.monotonic()
                self._see_to_writer(now, deadline, asked - began)
                suspected = asked + PAUSE_PER_LISTING * (time.monotonic() - asked)
            deadline.sleep(pause)
            pause, now = min(2 * pause, _LONGEST_PAUSE_SECONDS), self._reading(runner)

    def _see_to_writer(self, clock: Reading, deadline: Deadline, waited: float) -> None:
        """It may have died or hung with the clock open."""
        listed = self._connection.listing()
        if writer := next((it for it in listed if it.said.get("work") == clock.work), None):
            self._connection.watchdog.end_if_hung(writer, listed)
            return
        try:
            with suppress(Ended):
                close_abandoned_clock(self._connection, self._dataset, deadline)
        except WriteRefused:
            # The writer may be another user's, which we cannot see. No commit takes this long.
            if waited > SILENCE_SECONDS:
                self._abandoned = clock.tick


class _Contest:
    """Counts the collisions of one read, and holds the writers up once there are too many."""

    def __init__(self, connection: Connection, deadline: Deadline, holding: ExitStack) -> None:
        self._connection, self._deadline, self._holding = connection, deadline, holding
        self._began = time.monotonic()
        self._collisions = self._held_attempts = self.vanishings = 0
        self._held: set[str] | None = None

    def lost(self, snapshot: Snapshot | None, seconds: float) -> None:
        """`seconds` is how long the attempt took."""
        self._collisions += 1
        if self._held is not None:
            self._held_attempts += 1
            if self._held_attempts > _MOST_HELD_ATTEMPTS:
                seconds = time.monotonic() - self._began
            if seconds > hold_seconds() / 2:
                raise ServerError(
                    "the graphs kept changing while they were read, although their writers were "
                    f"asked to wait for up to {hold_seconds():g} s",
                    hint=f"Raise {HOLD_SETTING}, or read inside db.transaction(). A writer with "
                    "another Neo4j user needs the privilege SHOW TRANSACTION to be asked.",
                )
        is_long = time.monotonic() > self._began + _SECONDS_BEFORE_HOLDING
        if self._collisions >= _COLLISIONS_BEFORE_HOLDING and is_long:
            # Without graphs it is the catalog that keeps changing, and every writer has to wait.
            graphs = set(snapshot.graphs) if snapshot else set()
            if self._held is None or (self._held and graphs != self._held):
                self._held = graphs if self._held is None else set()
                hold = hold_writers(self._connection, self._held, self._deadline)
                self._holding.callback(hold.close)
