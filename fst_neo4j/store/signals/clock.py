"""The clock by which a reader learns whether a commit has overlapped its read.

Neo4j applies a commit piece by piece, and a reader can see any part of it. A version that moves
within the commit is therefore no proof. So this is a seqlock: a transaction of its own makes the
tick odd before the commit, and another makes it even afterwards. A graph has the tick of the last
commit that changed it.

The tick also has an epoch, which a commit that changes the catalog begins anew. Both are in one
integer, since only a single property is read atomically.
"""

import secrets
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.bolt.connection import Connection, Runner
from fst_neo4j.store.bolt.failures import Vanished
from fst_neo4j.store.fixed_cypher import fixed

_TICKS_PER_EPOCH = 1_000_000


class Tick(int):
    """It is 0 where there is no clock."""

    @staticmethod
    def first() -> "Tick":
        """Random, so that a dataset that was cleared and filled again is not taken for the old."""
        return Tick((1 + secrets.randbelow(10**12)) * _TICKS_PER_EPOCH)

    @property
    def is_open(self) -> bool:
        return self % 2 == 1

    @property
    def epoch(self) -> int:
        return self // _TICKS_PER_EPOCH

    @property
    def changes_catalog(self) -> bool:
        return self % _TICKS_PER_EPOCH == 1

    @property
    def settled(self) -> int:
        """The commits up to this tick are over."""
        return self - self % 2

    def opened(self, *, changes_catalog: bool) -> "Tick":
        if changes_catalog or not self:
            return Tick(((self or Tick.first()).epoch + 1) * _TICKS_PER_EPOCH + 1)
        return Tick(self + 1)


class Reading(NamedTuple):
    tick: Tick
    version: str | None
    """That of the stored catalog."""
    work: str | None
    """The id of the write that last opened the clock."""


def read_clock(runner: Runner, dataset: str) -> Reading:
    [(tick, version, work)] = runner.run(fixed("clock/read"), {"dataset": dataset})
    return Reading(Tick(tick), version, work)


def open_clock(connection: Connection, dataset: str, tick: Tick, names: list[str]) -> None:
    """The caller holds the dataset's lock, and has not yet written to those graphs' nodes."""
    work = connection.work and connection.work.id
    parameters = {"dataset": dataset, "tick": int(tick), "work": work, "batch": {"names": names}}
    connection.writes().run(fixed("clock/open"), parameters)


def close_clock(connection: Connection, dataset: str, tick: Tick, version: str | None) -> Tick:
    """The caller has committed, or holds the lock that the tick's writer held.

    `version` is that of the stored catalog.
    """
    close = fixed("clock/close")
    parameters = {"dataset": dataset, "tick": int(tick), "empty": not version}
    with suppress(Vanished):
        # A writer and the next may both be closing it, and Neo4j may then undo one of them.
        connection.retrying(lambda: connection.writes().run(close, parameters), reconnect=False)
    return Tick(tick + 1)


def are_untouched(
    runner: Runner, dataset: str, graphs: Collection[GraphEntry], since: Tick
) -> tuple[bool, str | None]:
    """Whether no commit to them was under way at that tick, or has begun since.

    Also gives the version of the stored catalog.
    """
    batch = {"graphs": [[str(it.name or ""), it.id] for it in graphs]}
    parameters = {"dataset": dataset, "since": since.settled, "batch": batch}
    [(untouched, tick, version)] = runner.run(fixed("clock/untouched"), parameters)
    return tick == since.settled or untouched == len(graphs), version
