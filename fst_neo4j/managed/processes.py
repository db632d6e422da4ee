"""Starts, finds and ends the processes of a managed server."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress

import psutil

from fst_neo4j.errors import ServerError
from fst_neo4j.managed.home import Home

_SECRETS = ("NEO4J_", "FST_NEO4J_")
_PATIENCE_SECONDS = 120
_READINGS, _PAUSE_SECONDS = 3, 0.05
# On macOS, reading a process fails now and then for no lasting reason. psutil reports that as a
# bare OSError up to 7.2.1, as a SystemError in 7.2.2, and as AccessDenied after that.
_UNREADABLE = (psutil.Error, OSError, SystemError, RuntimeError)


def home_argument(home: Home) -> str:
    return f"--home-dir={home.neo4j}"


def serves(pid: int, home: Home) -> bool:
    """A process id alone proves nothing: after a reboot it belongs to something else."""
    for _ in range(_READINGS):
        try:
            return _is_server(psutil.Process(pid).cmdline(), home)
        except psutil.NoSuchProcess:
            break
        except _UNREADABLE:
            # Taking a live server for dead would start a second one on its data.
            time.sleep(_PAUSE_SECONDS)
    return False


def find(home: Home) -> int | None:
    """The home's server, even if whoever started it died before noting its id."""
    for pid in psutil.pids():
        # Hundreds of processes are other users', so only a Java is worth a second reading.
        with suppress(*_UNREADABLE):
            process = psutil.Process(pid)
            with suppress(*_UNREADABLE):
                if not _is_server(process.cmdline(), home):
                    continue
                return pid
            if process.name().startswith("java") and serves(pid, home):
                return pid
    return None


def _is_server(arguments: Sequence[str], home: Home) -> bool:
    return home_argument(home) in arguments and any(
        argument.startswith("org.neo4j.server.") for argument in arguments
    )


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
    try:
        process = psutil.Process(pid)
        for signal in (process.terminate, process.kill):
            if serves(pid, home):
                signal()
            limit = time.monotonic() + _PATIENCE_SECONDS
            while time.monotonic() < limit:
                if _has_ended(process):
                    return
                time.sleep(_PAUSE_SECONDS)
    except psutil.NoSuchProcess:
        return
    except psutil.AccessDenied:
        raise ServerError(
            f"the Neo4j in {home.path} is process {pid}, which you may not end",
            hint="Stop it as the user who started it.",
        ) from None


def _has_ended(process: psutil.Process) -> bool:
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except _UNREADABLE as error:
        return isinstance(error, psutil.NoSuchProcess)
