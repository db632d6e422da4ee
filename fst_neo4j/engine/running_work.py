"""Lists the requests that are running on a Neo4j database, and ends them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from fst_neo4j.errors import QueryError, quoted
from fst_neo4j.store.bolt.connection import Connection
from fst_neo4j.store.bolt.work import Listed, Role, printable


@dataclass(frozen=True)
class RunningWork:
    id: str
    dataset: str
    state: str
    since: datetime
    seconds: float
    silent: float | None
    """The seconds since its process last gave a sign of life, if it has to give any."""
    process: str
    doing: str


def running_work(connection: Connection) -> list[RunningWork]:
    """That of every dataset and process, as far as this user may see it, oldest first."""
    listed = connection.listing()
    names = {it.id: printable(it.said.get("work", it.id)) for it in listed}
    return [_described(transactions, names) for transactions in _by_work(listed).values()]


def end_work(connection: Connection, id: str) -> RunningWork:
    """What it has not committed is undone, and its caller gets an error."""
    listed = connection.listing()
    if not (transactions := _by_work(listed).get(id)):
        raise QueryError(
            f"no work with the id {quoted(id)} is running",
            hint="It may have ended. `fst-neo4j work` lists what is running.",
        )
    connection.terminate(transactions)
    return _described(transactions, {})


def _by_work(listed: list[Listed]) -> dict[str, list[Listed]]:
    found = defaultdict(list)
    for it in listed:
        if "work" in it.said and it.said.get("role") != Role.LISTING:
            found[it.said["work"]].append(it)
    return found


def _described(transactions: list[Listed], names: dict[str, str]) -> RunningWork:
    first, roles = transactions[0], {it.said.get("role") for it in transactions}
    blockers = [blocker for it in transactions for blocker in it.blockers]
    if blockers:
        state = f"waiting for {names.get(blockers[0], blockers[0])}"
    elif Role.LOCK in roles:
        state = "holding the dataset"
    elif Role.ASIDE in roles:
        state = "holding its graphs"
    else:
        state = "holding up writers" if Role.HOLD in roles else "running"
    id, dataset, process, doing = (
        printable(first.said[it], 300) for it in ("work", "dataset", "process", "doing")
    )
    silent = first.silent if any(roles) else None
    return RunningWork(id, dataset, state, first.since, first.seconds, silent, process, doing)
