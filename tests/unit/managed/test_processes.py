"""Real processes, read through a psutil that fails as it does on macOS."""

import subprocess
import sys

import psutil
import pytest

from fst_neo4j.managed import processes
from fst_neo4j.managed.home import Home

FAILURES = [
    OSError(0, "Undefined error: 0 (originated from sysctl(KERN_PROCARGS2))"),
    SystemError("<built-in function proc_cmdline> returned a result with an exception set"),
    psutil.AccessDenied(),
]
pytestmark = pytest.mark.parametrize("failure", FAILURES, ids=lambda it: type(it).__name__)


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path)


@pytest.fixture
def pid(home):
    arguments = ["org.neo4j.server.StandIn", processes.home_argument(home)]
    command = [sys.executable, "-c", "print(flush=True); input()", *arguments]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        yield process.pid
        process.kill()


def fail(monkeypatch, method, failure, when):
    real = getattr(psutil.Process, method)

    def failing(process):
        if when(process):
            raise failure
        return real(process)

    monkeypatch.setattr(psutil.Process, method, failing)


def test_other_processes_that_cannot_be_read_are_passed_over(home, pid, monkeypatch, failure):
    fail(monkeypatch, "cmdline", failure, lambda it: it.pid != pid)
    fail(monkeypatch, "name", failure, lambda it: it.pid != pid)
    assert processes.find(home) == pid
    assert not processes.serves(psutil.Process().pid, home)


def test_one_failed_reading_does_not_lose_the_server(home, pid, monkeypatch, failure):
    faults = []
    for method in ("cmdline", "status"):
        fail(monkeypatch, method, failure, lambda it: it.pid == pid and faults and faults.pop())
    monkeypatch.setattr(psutil.Process, "name", lambda it: "java" if it.pid == pid else "other")
    faults[:] = [True]
    assert processes.serves(pid, home)
    faults[:] = [True]
    assert processes.find(home) == pid
    faults[:] = [True, False, True]
    processes.end(pid, home)
    assert processes.find(home) is None
