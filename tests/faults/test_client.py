"""Updates and graph operations whose client dies, is interrupted or runs out of time."""

import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from fst_neo4j import QueryTimeout
from tests.faults.scenes import (
    AFTER,
    BEFORE,
    assert_needs_no_repair,
    content,
    prepare,
    start_client,
)

# 61 to the sixth rows, which Neo4j would never finish counting.
ENDLESS = " . ".join(f"?s{it} ?p{it} ?o{it}" for it in range(6))
COUNT = f"SELECT (COUNT(*) AS ?n) {{ {ENDLESS} }}"
STORE_COUNT = f"INSERT {{ ex:a ex:n ?n }} WHERE {{ {COUNT} }}"


@pytest.mark.parametrize(
    ("signal_name", "work", "size", "step", "occurrence", "happened"),
    [
        ("SIGKILL", "rename", "small", "update/delete_statements", 1, False),
        ("SIGKILL", "rename", "large", "catalog/save", 1, False),
        ("SIGKILL", "rename", "small", "commit", 1, True),
        ("SIGKILL", "extend", "large", "staging/copy_statements", 2, False),
        ("SIGKILL", "extend", "large", "staging/retire", 1, True),
        ("SIGKILL", "move", "large", "staging/settle", 1, False),
        ("SIGKILL", "union", "large", "operations/combine_statements", 2, False),
        ("SIGKILL", "union", "large", "staging/collect_vertices", 1, True),
        ("SIGKILL", "delete", "small", "operations/delete_selected", 1, False),
        ("SIGKILL", "delete", "large", "catalog/save", 1, False),
        ("SIGINT", "rename", "small", "update/delete_statements", 1, False),
        ("SIGINT", "union", "large", "operations/combine_vertices", 2, False),
    ],
)
def test_a_killed_client(db, server, tmp_path, signal_name, work, size, step, occurrence, happened):
    prepare(db)
    with start_client(db, server, tmp_path, signal_name, work, size, step, occurrence) as client:
        assert client.wait(120) == -signal.Signals[signal_name], client.stderr.read()
    assert_needs_no_repair(db, AFTER[work] if happened else BEFORE)


@pytest.fixture
def wait_until_neo4j(db, cypher):
    """Waits until it is, or is no longer, busy with the endless pattern on this dataset."""

    def wait(*, busy):
        graph = db._dataset.catalog().graphs[db.graph("g").name].id
        for _ in range(600):
            running = cypher(
                "SHOW TRANSACTIONS YIELD currentQuery, currentQueryStatus, parameters "
                "WHERE currentQueryStatus = 'running' AND currentQuery CONTAINS 's5' "
                "RETURN parameters"
            )
            if (graph in str(running)) == busy:
                return
            time.sleep(0.1)
        pytest.fail(f"Neo4j never became {'busy' if busy else 'idle'}")

    return wait


@pytest.mark.parametrize(
    ("command", "text"),
    [("query", COUNT), ("update", f"DROP GRAPH <urn:fst:graph:h> ; {STORE_COUNT}")],
    ids=["query", "update"],
)
def test_ctrl_c_stops_the_command_and_neo4j(
    db, server_env, wait_until_neo4j, monkeypatch, command, text
):
    prepare(db)
    for name, value in server_env.items():
        monkeypatch.setenv(name, value)
    where = ["--dataset", db._dataset.name, "--graph", "g"]
    with subprocess.Popen(
        [sys.executable, "-m", "fst_neo4j", command, *where, text],
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background would pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as client:
        try:
            wait_until_neo4j(busy=True)
            client.send_signal(signal.SIGINT)
            assert client.wait(30) == 130
        finally:
            client.kill()
        assert "Traceback" not in client.stderr.read()
    wait_until_neo4j(busy=False)
    assert_needs_no_repair(db, BEFORE)


def test_a_timeout_stops_an_update_in_neo4j_and_undoes_it(db, wait_until_neo4j):
    prepare(db)
    with pytest.raises(QueryTimeout):
        db.graph("g").update(f"INSERT DATA {{ ex:a ex:p ex:b }} ; {STORE_COUNT}", timeout=2)
    wait_until_neo4j(busy=False)
    assert_needs_no_repair(db, BEFORE)


def test_a_timeout_covers_the_wait_for_another_writer(db):
    prepare(db)
    with ThreadPoolExecutor() as pool, db.transaction():
        waiting = pool.submit(db.graph("g").update, "CLEAR ALL", timeout=2)
        assert isinstance(waiting.exception(60), QueryTimeout)
        assert "another writer" in str(waiting.exception())
    assert content(db.graph("g")) == BEFORE


@pytest.mark.parametrize(
    "endless",
    [
        'REGEX(?text, "^(a|aa)+\\\\1$")',
        'REPLACE(?text, "(a|aa)+\\\\1$", "$1") = ""',
    ],
    ids=["regex", "replace"],
)
def test_a_timeout_covers_client_steps(db, endless):
    db.graph().add("s", "p", '"' + "a" * 200 + '!"')
    query = f"SELECT * {{ ?s ex:p ?text FILTER({endless}) }}"
    assert db.explain(query).client_steps
    with pytest.raises(QueryTimeout):
        list(db.query(query, timeout=2))
