"""Managed Neo4j servers that last for one measurement, and the size of what they store."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import fst_neo4j
from benchmarks.peers import bytes_in
from benchmarks.peers.ours import table_file
from benchmarks.workloads import Workload
from fst_neo4j.managed.server import ManagedServer


def given_server(uri: str | None) -> dict[str, Any] | None:
    password = os.environ.get("NEO4J_PASSWORD")
    auth = (os.environ.get("NEO4J_USERNAME", "neo4j"), password) if password else None
    return {"uri": uri, "auth": auth} if uri else None


@contextmanager
def own_server(home: Path) -> Iterator[dict[str, Any]]:
    """Gives the keyword arguments of `connect`."""
    server = ManagedServer(home)
    try:
        yield {"uri": server.start().uri, "auth": server.auth()}
    finally:
        server.stop()


def bytes_per_statement(workload: Workload, home: Path) -> float:
    """How much a new store grows. Neo4j is stopped each time, so that all is on disk."""

    def stored() -> int:
        [databases] = home.rglob("databases")
        return bytes_in(databases / "neo4j")

    with own_server(home) as server, fst_neo4j.connect(**server) as db:
        db.graph("first").add("a", "p", "b")
    before = stored()
    with own_server(home) as server, fst_neo4j.connect(**server) as db:
        statements = db.load(table_file(workload, home)).statements
    return (stored() - before) / statements


@contextmanager
def scratch_dataset(uri: str | None) -> Iterator[tuple[fst_neo4j.Database, Path]]:
    """An empty dataset and a folder, which are removed afterwards. With no URI, on a new server."""
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        server = given_server(uri) or stack.enter_context(own_server(scratch / "home"))
        db = stack.enter_context(fst_neo4j.connect(**server, dataset=f"benchmark-{scratch.name}"))
        stack.callback(db.clear)
        yield db, scratch
