"""A writer that holds a dataset or a graph is named, can be ended, and ends itself by hanging."""

import json
import logging
import os
import re
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import neo4j
import pytest

import fst_neo4j
from fst_neo4j import DataError, QueryTimeout, ServerError
from fst_neo4j.store.bolt import watchdog
from fst_neo4j.store.bolt.work import HEARTBEAT_SETTING
from tests.faults.scenes import (
    AFTER,
    BEFORE,
    assert_needs_no_repair,
    content,
    prepare,
    start_client,
)
from tests.support.pauses import paused_load

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

INSERT = "INSERT DATA { ex:b ex:p ex:o }"
HOLDER = rf"by process {os.getpid()} on \S+, since \d{{4}}-\d\d-\d\d \d\d:\d\d:\d\d UTC \(\d+ s\)"


@contextmanager
def open_transaction(db):
    """Another thread is in the middle of one. Gives the future of its end."""
    inside, go_on = threading.Event(), threading.Event()

    def hold():
        with db.transaction():
            db.graph("g").add("held", "p", "o")
            inside.set()
            go_on.wait(120)

    with ThreadPoolExecutor(1) as pool:
        ending = pool.submit(hold)
        try:
            assert inside.wait(60)
            yield ending
        finally:
            go_on.set()


@pytest.fixture
def other(db, open_dataset):
    with open_dataset(db._dataset.name) as connection:
        yield connection


@pytest.mark.parametrize(
    ("holding", "doing"), [(open_transaction, "a transaction"), (paused_load, "a load into .*g.*")]
)
def test_the_log_and_the_timeout_name_the_holder(db, other, caplog, holding, doing):
    with holding(other), caplog.at_level(logging.WARNING, "fst_neo4j"):
        with pytest.raises(QueryTimeout, match=f"{doing} {HOLDER}") as caught:
            db.graph("g").update(INSERT, timeout=6)
        assert "fst-neo4j work" in caught.value.hint
        assert re.search(f"Waiting for {doing} {HOLDER}", caplog.text)
    assert ("b", "p") not in content(db.graph("g"))


@pytest.mark.parametrize(
    ("holding", "state"),
    [(open_transaction, "holding the dataset"), (paused_load, "holding its graphs")],
)
def test_an_operator_lists_work_and_ends_it(db, other, cli, holding, state):
    def listed():
        return json.loads(cli("work", "--format", "json").stdout)

    prepare(db)
    with ThreadPoolExecutor(1) as pool, holding(other) as ending:
        waiter = pool.submit(db.graph("g").add, "b", "p", "o")
        while len(work := listed()) < 2:
            assert not waiter.done()
        holder, waiting = work
        assert (holder["state"], waiting["state"]) == (state, f"waiting for {holder['id']}")
        assert holder["process"].startswith(f"process {os.getpid()} on ")
        assert "Ended" in cli("work", "--end", holder["id"]).stderr
        waiter.result(60)
    with pytest.raises(ServerError, match="ended from outside, and nothing was changed"):
        ending.result()
    assert_needs_no_repair(db, BEFORE | {("b", "p")})
    assert listed() == []
    assert "no work with the id" in cli("work", "--end", holder["id"], status=1).stderr


def test_a_waiting_command_says_for_whom(db, other, cli):
    with open_transaction(other):
        complaint = cli("update", INSERT, "--timeout", 6, status=1).stderr
    assert re.search(f"Waiting for a transaction {HOLDER}", complaint)


@contextmanager
def halted(db, server, folder, *moment):
    with start_client(db, server, folder, "SIGSTOP", *moment) as client:
        try:
            assert os.WIFSTOPPED(os.waitpid(client.pid, os.WUNTRACED)[1]), client.stderr.read()
            yield client
        finally:
            client.kill()


@pytest.mark.parametrize(
    "moment",
    [("load", "small", "load/create_statements", 1), ("load", "large", "staging/hold", 3)],
    ids=["small", "large"],
)
def test_a_writer_whose_process_stands_still_is_ended(db, server, tmp_path, monkeypatch, moment):
    prepare(db)
    monkeypatch.setenv(HEARTBEAT_SETTING, "1.5")
    with halted(db, server, tmp_path, *moment) as client:
        db.graph("g").update(INSERT, timeout=60)
        client.send_signal(signal.SIGCONT)
        assert "ended from outside" in client.stderr.read()
    assert_needs_no_repair(db, BEFORE | {("b", "p")})


@pytest.mark.parametrize("holding", [open_transaction, paused_load])
def test_a_writer_that_is_only_slow_is_not(db, open_dataset, monkeypatch, holding):
    monkeypatch.setenv(HEARTBEAT_SETTING, "3")
    with open_dataset(db._dataset.name) as slow, ThreadPoolExecutor(1) as pool:
        with holding(slow) as ending:
            waiter = pool.submit(db.graph("g").add, "b", "p", "o")
            time.sleep(7)
            assert not waiter.done()
        assert (ending.exception(), waiter.exception()) == (None, None)
    assert {("held", "p"), ("b", "p")} <= content(db.graph("g"))


@pytest.mark.parametrize("fate", ["SIGKILL", "SIGSTOP"])
@pytest.mark.parametrize(("step", "expected"), [("clock/open", BEFORE), ("commit", AFTER["load"])])
def test_readers_get_past_a_writer_that_is_lost_while_it_commits(
    db, server, tmp_path, monkeypatch, fate, step, expected
):
    prepare(db)
    monkeypatch.setenv(HEARTBEAT_SETTING, "1.5")
    with halted(db, server, tmp_path, "load", "small", step, 1) as client:
        client.send_signal(signal.Signals[fate])
        assert content(db.graph("g")) == expected
    assert_needs_no_repair(db, expected)


@pytest.mark.parametrize("writes", [False, True], ids=["reader", "writer"])
def test_the_next_client_gets_past_a_writer_that_is_lost_just_after_a_clear(
    db, server, cypher, tmp_path, writes
):
    """It makes the dataset's node anew, and so must close the clock without seeking that."""
    prepare(db)
    with start_client(db, server, tmp_path, "SIGKILL", "clear", "small", "commit", 1) as client:
        assert client.wait(120) == -signal.SIGKILL, client.stderr.read()
    if writes:
        db.update(INSERT, timeout=60)
    found = db.query("SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }", timeout=60)
    assert len(list(found)) == writes
    clocks = cypher("MATCH (it:FstClock {dataset: $name}) RETURN it", {"name": db._dataset.name})
    assert len(clocks) == writes


def test_a_setting_that_is_no_number(server, monkeypatch):
    monkeypatch.setenv(HEARTBEAT_SETTING, "soon")
    with pytest.raises(DataError, match=f"{HEARTBEAT_SETTING}.*not a number of seconds"):
        fst_neo4j.connect(**server)


def test_closing_waits_for_a_heartbeat_that_is_under_way(db, open_dataset, monkeypatch):
    """Two threads on one of the driver's connections corrupt its buffers."""
    monkeypatch.setenv(HEARTBEAT_SETTING, "3")
    beating, steps = threading.Event(), []
    run, close = neo4j.Transaction.run, neo4j.Driver.close

    def slow_beat(transaction, *args):
        if threading.current_thread().name == watchdog.THREAD_NAME and not beating.is_set():
            beating.set()
            while "closing" not in steps:
                time.sleep(0.01)
            time.sleep(0.1)
            steps.append("beat")
        return run(transaction, *args)

    monkeypatch.setattr(neo4j.Transaction, "run", slow_beat)
    monkeypatch.setattr(neo4j.Driver, "close", lambda it: (steps.append("closed"), close(it)))
    with open_dataset(db._dataset.name) as writer:
        try:
            with writer.transaction():
                writer.update(INSERT)
                assert beating.wait(60)
        finally:
            steps.append("closing")
    assert steps[:3] == ["closing", "beat", "closed"]
