"""Neo4j's configuration: ours, sized to the machine, under whatever the user has set."""

import math
import os
from contextlib import suppress
from pathlib import Path

import psutil

from fst_neo4j.errors import ServerError, quoted
from fst_neo4j.managed.home import HOST, Home, State
from fst_neo4j.managed.releases import is_calendar_version

HEAP = "server.memory.heap.max_size"
PAGE_CACHE = "server.memory.pagecache.size"

_IDLE_VARIABLE = "FST_NEO4J_IDLE_HOURS"
_IDLE_HOURS = "4"
_MB, _GB = 1 << 20, 1 << 30
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")

# With telemetry off, Neo4j Browser still loads scripts from Segment and Canny, and Google's fonts.
# This is Neo4j's own policy without the outside hosts. Bolt is a WebSocket on another port.
_BROWSER_POLICY_SETTING = "dbms.security.http_static_content_security_policy_header"
_BROWSER_POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; object-src 'none'; frame-ancestors 'none'; connect-src 'self' ws: wss:"
)

_DEFAULTS = {
    # Without it, Cypher's LOAD CSV could read any file of the user's.
    "server.directories.import": "import",
    # Old logs serve only clusters and incremental backups, and would outgrow the data.
    "db.tx_log.rotation.retention_policy": "keep_none",
    "db.tx_log.preallocate": "false",
    # How late a timeout can be noticed. Neo4j's own default is two seconds.
    "db.transaction.monitor.check.interval": "200ms",
    # Otherwise a statement is planned again at its tenth run, for a compiler that only the
    # Enterprise Edition has.
    "internal.cypher.expression_recompilation_limit": "0",
    "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
}


def neo4j_settings(home: Home, state: State) -> dict[str, str]:
    fixed = {
        "server.default_listen_address": HOST,
        "server.default_advertised_address": HOST,
        "server.directories.data": "data",
        "dbms.security.auth_enabled": "true",
    }
    for connector, port in (("bolt", state.bolt_port), ("http", state.http_port)):
        fixed[f"server.{connector}.enabled"] = "true"
        fixed[f"server.{connector}.listen_address"] = f"{HOST}:{port}"
        fixed[f"server.{connector}.advertised_address"] = f"{HOST}:{port}"
    chosen = _user_settings(home.settings_file)
    if refused := sorted(chosen.keys() & fixed.keys()):
        raise ServerError(
            f"{refused[0]} cannot be changed on the managed server",
            where=str(home.settings_file),
            hint="Remove that line, or run a Neo4j of your own and set NEO4J_URI.",
        )
    ours = _DEFAULTS | silent_settings(state.version) | memory_settings(_machine_memory())
    return ours | chosen | fixed


def silent_settings(version: str) -> dict[str, str]:
    """Switch off all that reports to Neo4j's makers or announces the server on the network."""
    names = ["dbms.usage_report.enabled", "client.allow_telemetry", "server.bolt.telemetry.enabled"]
    if is_calendar_version(version):
        names += ["dbms.fleet_manager.enabled", "server.fleet_discovery.enabled"]
    return dict.fromkeys(names, "false") | {_BROWSER_POLICY_SETTING: _BROWSER_POLICY}


def memory_settings(total_bytes: int) -> dict[str, str]:
    """Both are ceilings: Neo4j takes the memory only as the data needs it."""
    heap = min(max(total_bytes // 4, 2 * _GB), total_bytes // 2, 16 * _GB)
    page_cache = min(total_bytes // 8, 8 * _GB)
    return {HEAP: f"{heap // _MB}m", PAGE_CACHE: f"{page_cache // _MB}m"}


def idle_seconds() -> float:
    """How long the server may go unused. Infinite if it is to run until it is stopped."""
    text = os.environ.get(_IDLE_VARIABLE) or _IDLE_HOURS
    with suppress(ValueError):
        if (hours := float(text)) >= 0:
            return hours * 3600 or math.inf
    raise ServerError(
        f"{_IDLE_VARIABLE} is {quoted(text)}, which is not a number of hours",
        hint="Give a number such as 0.5, or 0 to keep the server running.",
    )


def _machine_memory() -> int:
    limits = [psutil.virtual_memory().total]
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text(encoding="ascii")))
    return min(limits)


def _user_settings(file: Path) -> dict[str, str]:
    if not file.exists():
        return {}
    settings = {}
    lines = file.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    for number, line in enumerate(map(str.strip, lines), 1):
        if line and not line.startswith("#"):
            name, equals, value = line.partition("=")
            if not equals:
                raise ServerError(
                    "this is not a setting",
                    where=f"{file}, line {number}",
                    hint=f"Write name=value, as in {HEAP}=8g.",
                )
            settings[name.strip()] = value.strip()
    return settings
