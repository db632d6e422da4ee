"""A process beside the server, which stops it once it has gone unused, and ends with it."""

import sys
import time

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from fst_neo4j.managed import processes
from fst_neo4j.managed.server import ManagedServer
from fst_neo4j.resources import cypher

_POLL_SECONDS = 1


def watch(server: ManagedServer, pid: int, idle_seconds: float) -> None:
    home, last_busy = server.home, time.time()

    def is_wanted() -> bool:
        recent = time.time() - max(home.last_used(), last_busy) < idle_seconds
        # By the time that we hold the lock, the home may have a new server with its own watcher.
        return recent or not processes.serves(pid, home)

    while processes.serves(pid, home):
        if not home.neo4j.is_dir():
            processes.end(pid, home)
        elif not is_wanted():
            if _is_busy(server):
                last_busy = time.time()
            else:
                server.stop(unless=is_wanted)
        time.sleep(_POLL_SECONDS)


def _is_busy(server: ManagedServer) -> bool:
    """A long transaction leaves no mark in the home, and neither do other tools."""
    if (state := server.home.state()) is None:
        return False
    try:
        with (
            neo4j.GraphDatabase.driver(
                state.uri, auth=server.auth(), telemetry_disabled=True
            ) as driver,
            driver.session() as session,
        ):
            return len(list(session.run(cypher("server/transactions")))) > 1
    except (DriverError, Neo4jError):
        return False


if __name__ == "__main__":
    watch(ManagedServer(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))
