"""A server that is killed, or cannot write. Starting one is slow, so these tests share it."""

import os
import signal
import sys
import time
from contextlib import ExitStack

import psutil
import pytest

import fst_neo4j
from fst_neo4j import ServerError
from fst_neo4j.managed.server import ManagedServer
from tests.faults.scenes import (
    AFTER,
    BEFORE,
    assert_needs_no_repair,
    prepare,
    rows,
    start_client,
    table,
)
from tests.support.long_run import only_in_a_long_run

pytestmark = [
    pytest.mark.slow,
    only_in_a_long_run,
    pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals"),
]

# The work, its size, where its client is when the server dies, and whether it has then happened.
MOMENTS = [
    ("load", "small", "catalog/save", 1, False),
    ("load", "small", "commit", 1, True),
    ("load", "large", "staging/hold", 3, False),
    ("load", "large", "commit", 1, True),
    ("rename", "small", "update/delete_statements", 1, False),
    ("rename", "small", "commit", 1, True),
    ("extend", "large", "staging/copy_statements", 2, False),
    ("extend", "large", "staging/collect_statements", 1, True),
    ("delete", "small", "operations/delete_selected", 1, False),
    ("delete", "large", "catalog/save", 1, False),
    ("union", "large", "operations/combine_statements", 2, False),
    ("union", "large", "commit", 1, True),
]


@pytest.fixture(scope="module")
def managed(tmp_path_factory, short_lived_java):
    server = ManagedServer(tmp_path_factory.mktemp("fragile"))
    yield server
    server.stop()


@pytest.fixture(scope="module")
def crash(managed, tmp_path_factory):
    """Halts a client at each moment, kills the server once, and lets them all go on."""
    home, folder = managed.home.path, tmp_path_factory.mktemp("crash")
    with ExitStack() as stack:
        scenes = {}
        for moment in MOMENTS:
            db = stack.enter_context(fst_neo4j.connect(home=home, dataset=str(moment)))
            prepare(db)
            client = start_client(db, {"home": str(home)}, folder, "SIGSTOP", *moment[:4])
            stack.enter_context(client)
            stack.callback(client.kill)
            scenes[moment] = db, client
        for moment, (_, client) in scenes.items():
            status = os.waitpid(client.pid, os.WUNTRACED)[1]
            assert os.WIFSTOPPED(status), f"{moment} never came: {client.stderr.read()}"
        psutil.Process(managed.running().pid).kill()
        while managed.running():
            time.sleep(0.05)
        for _, client in scenes.values():
            client.send_signal(signal.SIGCONT)
        yield scenes


@pytest.mark.parametrize("moment", MOMENTS, ids=lambda it: "-".join(it[:3]))
def test_a_killed_server(crash, moment):
    (db, client), (work, *_, happened) = crash[moment], moment
    complaint = client.stderr.read()
    if happened:
        assert client.wait() == 0, complaint
    else:
        assert "\nfst_neo4j.errors.ServerError: " in complaint.rpartition("Traceback")[2]
    assert_needs_no_repair(db, AFTER[work] if happened else BEFORE)


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="needs Linux's prlimit")
def test_a_full_disk(managed):
    """A limit on the size of its files makes the server's writes fail, and needs no privileges."""
    with fst_neo4j.connect(home=managed.home.path, dataset="full") as db:
        prepare(db)
        log = max((managed.home.data / "transactions" / "neo4j").glob("neostore.transaction.db.*"))
        room = log.stat().st_size + 2_000
        psutil.Process(managed.running().pid).rlimit(psutil.RLIMIT_FSIZE, (room, room))
        with pytest.raises(ServerError, match="disk may be full"):
            db.graph("g").load(table(rows("new", "p")))
        assert_needs_no_repair(db, BEFORE)
