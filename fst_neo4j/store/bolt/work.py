"""What each transaction says of itself in its metadata, and what Neo4j then lists as running.

Neo4j drops a transaction with its connection, so this needs no writes and no cleaning up.
"""

import math
import os
import re
import socket
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, NamedTuple

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.schema.catalog import new_id
from fst_neo4j.store.bolt.runners import Runner
from fst_neo4j.store.fixed_cypher import fixed

HEARTBEAT_SETTING = "FST_NEO4J_HEARTBEAT_SECONDS"
SILENCE_SECONDS = 30
PAUSE_PER_LISTING = 10
"""Neo4j counts every lock as it lists, which takes up to a second beside a large write. So whoever
lists again and again pauses this many times as long."""


class Role(StrEnum):
    LOCK = "lock"
    """It holds the dataset's lock, or waits for it."""
    ASIDE = "aside"
    """It belongs to a long write, which has only reserved its graphs."""
    HOLD = "hold"
    """A reader asks the writers of some graphs not to commit."""
    HEARTBEAT = "heartbeat"
    LISTING = "listing"


class Work(NamedTuple):
    """One request. It may take many transactions."""

    id: str
    dataset: str
    doing: str


class Client(NamedTuple):
    """One connection."""

    id: str
    process: str
    silence: float
    """For how many seconds it may send no heartbeat, or 0 for ever."""

    @staticmethod
    def new() -> "Client":
        process = f"process {os.getpid()} on {socket.gethostname()}"
        return Client(new_id(), process, seconds_set(HEARTBEAT_SETTING, SILENCE_SECONDS))

    def metadata(self, number: int, work: Work | None, more: Mapping[str, Any]) -> dict[str, Any]:
        said = {"fst": self.id, "number": number, **more}
        if work:
            said |= {"work": work.id, "dataset": work.dataset, "doing": work.doing}
            said |= {"process": self.process, "silence": self.silence}
        return said


@dataclass(frozen=True)
class Listed:
    """An open transaction in our database, whether this package began it or not."""

    id: str
    said: Mapping[str, Any]
    """Its metadata, which is empty unless this package wrote it."""
    user: str
    seconds: float
    since: datetime
    blockers: tuple[str, ...]
    """The ids of those whose locks it waits for."""
    locks: int
    silent: float
    """The seconds since its client began a transaction, by Neo4j's clock."""

    @property
    def is_hung(self) -> bool:
        return bool(0 < self.said.get("silence", 0) < self.silent)

    def has(self, dataset: str, role: Role) -> bool:
        return (self.said.get("dataset"), self.said.get("role")) == (dataset, role)

    def __str__(self) -> str:
        since = f"since {self.since:%Y-%m-%d %H:%M:%S} UTC ({self.seconds:,.0f} s)"
        if "work" not in self.said:
            return f"the transaction {self.id} of the Neo4j user {quoted(self.user)}, {since}"
        doing, process, work = (printable(self.said[it]) for it in ("doing", "process", "work"))
        return f"{doing} by {process}, {since}, with the id {work}"


def listing(runner: Runner, client: Client) -> list[Listed]:
    """Oldest first. `runner` says that it is listing. Other users' need a privilege to be seen."""
    rows = runner.run(fixed("server/work"), {})
    mine = (it[0] for it in rows if (it[2].get("fst"), it[2].get("role")) == (client.id, "listing"))
    database = next(mine, None)
    youngest: dict[str, float] = defaultdict(lambda: math.inf)
    for _, _, said, _, milliseconds, *_ in rows:
        youngest[said.get("fst")] = min(youngest[said.get("fst")], milliseconds / 1000)
    return [
        Listed(
            id,
            said,
            user,
            milliseconds / 1000,
            datetime.fromtimestamp(began, UTC),
            tuple(re.findall(r"[\w.\-]+-transaction-\d+", status)),
            locks,
            youngest[said.get("fst")],
        )
        for its_database, id, said, user, milliseconds, began, status, locks in rows
        if its_database == database and not status.startswith("Terminated")
    ]


def terminate(runner: Runner, doomed: Iterable[Listed]) -> None:
    if ids := [it.id for it in doomed]:
        runner.run(fixed("server/terminate"), {"ids": ids})


def seconds_set(setting: str, default: float) -> float:
    text = os.environ.get(setting, "").strip()
    if text and not re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", text):
        raise DataError(
            f"{quoted(text)} is not a number of seconds",
            hint=f"Give one such as {default}, or leave it unset.",
            where=setting,
        )
    return float(text or default)


def printable(text: object, most: int = 200) -> str:
    """On one line, and unable to steer a terminal."""
    line = " ".join(str(text)[: 4 * most].split())
    if not line.isprintable():
        line = "".join(it if it.isprintable() else "?" for it in line)
    return line if len(line) <= most else line[:most] + "…"
