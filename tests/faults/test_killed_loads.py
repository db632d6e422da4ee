"""A client that dies at any step leaves the graph as before or as after, and nothing to repair."""

import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support.store import entry, staged_graphs, vertex_count

CLIENT = Path(__file__).with_name("dying_client.py")
ROWS = 60
BEFORE = {("s0", 0.2), ("old", 1.0)}
LOADED = {(f"s{row}", 0.9) for row in range(ROWS)}


def content(graph):
    found = [(it.subject.rpartition("/")[2], it.degree) for it in graph.statements()]
    assert len(found) == len(set(found))
    return set(found)


@pytest.fixture
def start(db, server, tmp_path):
    """Starts a load into a graph that holds BEFORE."""
    db.graph("g").add("s0", "p", "o", 0.2, "POINT(1 2)")
    db.graph("g").add("old", "p", "o")
    file = tmp_path / "rows.csv"
    rows = (f"s{row},p,o,0.9,POINT(1 2)\n" for row in range(ROWS))
    file.write_text("subject,predicate,object,degree,place\n" + "".join(rows))
    clients = []

    def started(**options):
        client = subprocess.Popen(
            [sys.executable, CLIENT], stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        clients.append(client)
        where = {"server": server, "dataset": db._dataset.name, "file": str(file)}
        with client.stdin:
            json.dump(where | options, client.stdin)
        return client

    yield started
    for client in clients:
        client.kill()
        client.wait()


@pytest.mark.parametrize(
    ("signal_name", "size", "step", "occurrence", "happened"),
    [
        ("SIGKILL", "small", "catalog/lock", 1, False),
        ("SIGKILL", "small", "load/raise_statements", 1, False),
        ("SIGKILL", "small", "catalog/save", 1, False),
        ("SIGKILL", "small", "commit", 1, True),
        ("SIGINT", "small", "load/create_statements", 1, False),
        ("SIGINT", "small", "commit", 1, True),
        ("SIGKILL", "large", "staging/copy_vertices", 1, False),
        ("SIGKILL", "large", "load/create_statements", 2, False),
        ("SIGKILL", "large", "catalog/save", 1, False),
        ("SIGKILL", "large", "commit", 1, True),
        ("SIGKILL", "large", "staging/collect_statements", 1, True),
        ("SIGKILL", "replacing", "load/create_statements", 3, False),
        ("SIGKILL", "replacing", "commit", 1, True),
        ("SIGINT", "large", "load/create_statements", 2, False),
        ("SIGINT", "large", "catalog/save", 1, False),
        ("SIGINT", "large", "commit", 1, True),
    ],
)
def test_a_killed_load(db, cypher, start, signal_name, size, step, occurrence, happened):
    graph = db.graph("g")
    old_id = entry(graph).id
    client = start(
        large=size != "small",
        replace=size == "replacing",
        signal_name=signal_name,
        step=step,
        occurrence=occurrence,
    )
    assert client.wait(120) == -signal.Signals[signal_name]

    after = LOADED if size == "replacing" else LOADED | {("old", 1.0)}
    expected = after if happened else BEFORE
    assert content(graph) == expected

    leftovers = {old_id, *staged_graphs(cypher, db)} - {entry(graph).id}
    graph.add("next", "p", "o")
    assert content(graph) == expected | {("next", 1.0)}
    assert staged_graphs(cypher, db) == []
    assert vertex_count(cypher, list(leftovers)) == 0


@pytest.mark.parametrize("signal_name", ["SIGINT", "SIGKILL"])
def test_a_client_that_is_stopped_while_it_waits_for_neo4j_leaves_at_once(
    db, cypher, start, signal_name
):
    waiting = """SHOW TRANSACTIONS YIELD status, parameters
                 WHERE status STARTS WITH 'Blocked' AND parameters.dataset = $name RETURN status"""

    def wait_until(blocked):
        for _ in range(300):
            if bool(cypher(waiting, {"name": db._dataset.name})) == blocked:
                return
            time.sleep(0.1)
        pytest.fail(f"Neo4j never showed the client as {'waiting' if blocked else 'gone'}")

    with db.transaction():
        client = start(large=False, replace=False, signal_name="", step="commit", occurrence=0)
        wait_until(blocked=True)
        client.send_signal(signal.Signals[signal_name])
        # The lock is still held here, so a client that waited for its statement would hang.
        assert client.wait(15) == -signal.Signals[signal_name]
        wait_until(blocked=False)
    assert content(db.graph("g")) == BEFORE
