"""Takes a stopped home to a server that answers. The caller holds the home's lock."""

import math
import os
import socket
import sys
import time
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

import neo4j
from neo4j.exceptions import AuthError, DriverError, Neo4jError

from fst_neo4j.errors import ServerError
from fst_neo4j.managed import processes
from fst_neo4j.managed.configuration import HEAP, idle_seconds, neo4j_settings
from fst_neo4j.managed.download import fetch_release
from fst_neo4j.managed.home import HOST, USERNAME, Home, State, write_private
from fst_neo4j.managed.java import find_java
from fst_neo4j.managed.password import prepare_password
from fst_neo4j.managed.releases import is_calendar_version
from fst_neo4j.resources import cypher

_PORT_ATTEMPTS = 3
# Replaying the log of a large interrupted write can take minutes.
_START_SECONDS = 600
_DATABASE_SECONDS = 60
_JAVA_OPTIONS = (
    "-XX:+UseParallelGC",
    # A server that ran out of memory is unsound. One that ended comes back at the next use.
    "-XX:+ExitOnOutOfMemoryError",
    "-Djava.awt.headless=true",
    # Cypher's toUpper and toLower would follow the user's language.
    "-Duser.language=en",
    "-Duser.country=US",
    "--add-opens=java.base/java.nio=ALL-UNNAMED",
    "--add-opens=java.base/java.io=ALL-UNNAMED",
    "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
)


def launch(home: Home, version: str) -> State:
    idle = idle_seconds()
    if adopted := _adopt(home):
        return adopted
    java = find_java()
    jars = fetch_release(version)
    prepare_password(home)
    print(f"Starting Neo4j {version}, with its data in {home.path}", file=sys.stderr, flush=True)
    for _ in range(_PORT_ATTEMPTS):
        state = State(*_free_ports(home.state()), version)
        home.save(state)
        pid = _start_neo4j(home, state, java, jars)
        _start_watcher(home, pid, idle)
        if ready := _await(home, state, pid):
            until = "" if idle == math.inf else f"it has been unused for {idle / 3600:g} h, or "
            print(
                f"Neo4j runs at {ready.uri} until {until}`fst-neo4j server stop`.", file=sys.stderr
            )
            return ready
        # Another program can take a port between our choosing it and Neo4j's binding it.
        if "already in use" not in _log(home):
            break
    raise ServerError(
        f"Neo4j ended while it was starting: {_cause(_log(home))}",
        hint=f"See {home.log}. Check the free disk space and memory, and any settings in "
        f"{home.settings_file}.",
    )


def _adopt(home: Home) -> State | None:
    """Take over from a process that was interrupted while it started or stopped the server."""
    if (pid := processes.find(home)) is None:
        return None
    if (state := home.state()) and home.password():
        return _await(home, state, pid)
    processes.end(pid, home)
    return None


def _free_ports(last: State | None) -> tuple[int, int]:
    """The ports of last time where they are free, so that bookmarks keep working."""
    ports = []
    with ExitStack() as held:
        for wanted in (last.bolt_port, last.http_port) if last else (0, 0):
            try:
                listener = socket.create_server((HOST, wanted))
            except OSError:
                listener = socket.create_server((HOST, 0))
            ports.append(held.enter_context(listener).getsockname()[1])
    return ports[0], ports[1]


def _start_neo4j(home: Home, state: State, java: Path, jars: Path) -> int:
    settings = neo4j_settings(home, state)
    folder = home.neo4j / "conf"
    folder.mkdir(exist_ok=True)
    lines = [f"# Written anew at each start. Your own settings go in {home.settings_file.name}."]
    lines += [f"{name}={value}" for name, value in settings.items()]
    write_private(folder / "neo4j.conf", "\n".join(lines) + "\n")
    home.log.write_bytes(b"")
    main = "Neo4jCommunity" if is_calendar_version(state.version) else "CommunityEntryPoint"
    command = [
        str(java),
        # Neo4j's own launcher would pass this on. Java knows 8g, but not Neo4j's 8GB or 8GiB.
        f"-Xmx{settings[HEAP].rstrip('iB')}",
        *_JAVA_OPTIONS,
        *("-cp", str(jars / "*")),
        f"org.neo4j.server.{main}",
        processes.home_argument(home),
        f"--config-dir={folder}",
        "--console-mode",
    ]
    # In the plain C locale, Java cannot open a path that has an accent in it.
    return processes.detach(command, home, {"LC_ALL": "C.UTF-8"} if sys.platform == "linux" else {})


def _start_watcher(home: Home, pid: int, idle: float) -> None:
    # The watcher must find this package even where it is not installed.
    paths = [os.environ.get("PYTHONPATH"), str(Path(__file__).parents[2])]
    processes.detach(
        [sys.executable, "-m", "fst_neo4j.managed.watcher", str(home.path), str(pid), str(idle)],
        home,
        {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
    )


def _await(home: Home, state: State, pid: int) -> State | None:
    """Wait until the server answers, and note that it does. None if it ends first."""
    limit = time.monotonic() + _START_SECONDS
    while time.monotonic() < limit:
        time.sleep(0.1)
        if not processes.serves(pid, home):
            return None
        home.mark_used()
        # HTTP is the last thing that Neo4j starts, and can still fail after Bolt is up.
        if not _listens(state.http_port):
            continue
        if answers(home, state):
            ready = replace(state, pid=pid)
            home.save(ready)
            home.mark_used()
            return ready
        limit = min(limit, time.monotonic() + _DATABASE_SECONDS)
    raise ServerError(
        "Neo4j is running, but its database has not come up",
        hint=f"See the logs in {home.log.parent}, and check the free disk space. Then wait and "
        "try again, or run `fst-neo4j server stop` first.",
    )


def _listens(port: int) -> bool:
    with suppress(OSError), socket.create_connection((HOST, port), timeout=1):
        return True
    return False


def answers(home: Home, state: State) -> bool:
    auth = (USERNAME, home.password() or "")
    try:
        with (
            neo4j.GraphDatabase.driver(state.uri, auth=auth, telemetry_disabled=True) as driver,
            driver.session() as session,
        ):
            session.run(cypher("server/greet")).consume()
    except AuthError:
        # It is up. Whoever connects is told about the password.
        return True
    except (DriverError, Neo4jError):
        return False
    return True


def _log(home: Home) -> str:
    return home.log.read_text(encoding="utf-8", errors="replace")


def _cause(log: str) -> str:
    """The line of Java's output that says the most: the innermost cause, or the first error."""
    lines = [line for line in log.splitlines() if line[:1].strip() and " INFO " not in line]
    lines = [line for line in lines if not line.startswith("Picked up ")]  # JAVA_TOOL_OPTIONS
    causes = [line for line in lines if line.startswith("Caused by: ")]
    errors = [line for line in lines if "ERROR" in line or "Exception" in line]
    telling = causes[-1:] or errors or lines or ["it gave no reason, and may have been killed"]
    return telling[0].removeprefix("Caused by: ")[:500]
