"""Starts, finds and ends the processes of a managed server."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

import psutil

from fst_neo4j.managed.home import Home

_SECRETS = ("NEO4J_", "FST_NEO4J_")
_PATIENCE_SECONDS = 120


def home_argument(home: Home) -> str:
    return f"--home-dir={home.neo4j}"


def serves(pid: int, home: Home) -> bool:
    """A process id alone proves nothing: after a reboot it belongs to something else."""
    try:
        arguments = psutil.Process(pid).cmdline()
    except psutil.Error:
        return False
    return home_argument(home) in arguments and any(
        argument.startswith("org.neo4j.server.") for argument in arguments
    )


def find(home: Home) -> int | None:
    """The home's server, even if whoever started it died before noting its id."""
    return next((pid for pid in psutil.pids() if serves(pid, home)), None)


def detach(command: Sequence[str], home: Home, environment: Mapping[str, str]) -> int:
    """Start a process that outlives this one and its terminal, and writes to the home's log."""
    inherited = {name: text for name, text in os.environ.items() if not name.startswith(_SECRETS)}
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
    with home.log.open("ab") as log:
        process = subprocess.Popen(
            command,
            cwd=home.neo4j,
            env=inherited | dict(environment),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            creationflags=flags,
        )
    # Otherwise it would stay a zombie for as long as we run.
    threading.Thread(target=process.wait, daemon=True).start()
    return process.pid


def end(pid: int, home: Home) -> None:
    """Ask, then insist. After a kill, which is all that Windows has, Neo4j replays its log."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        for signal in (process.terminate, process.kill):
            if serves(pid, home):
                signal()
            limit = time.monotonic() + _PATIENCE_SECONDS
            while time.monotonic() < limit:
                if not process.is_running() or process.status() == psutil.STATUS_ZOMBIE:
                    return
                time.sleep(0.05)
