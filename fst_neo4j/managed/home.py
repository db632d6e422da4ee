"""The folder that holds one managed server's data, password and state."""

import json
import os
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

HOST = "127.0.0.1"
USERNAME = "neo4j"

_SECONDS_BETWEEN_MARKS = 1


@dataclass(frozen=True)
class State:
    """Where the server was last started. `pid` is set only while it is meant to answer."""

    bolt_port: int
    http_port: int
    version: str
    pid: int | None = None

    @property
    def uri(self) -> str:
        return f"bolt://{HOST}:{self.bolt_port}"

    @property
    def browser_url(self) -> str:
        return f"http://{HOST}:{self.http_port}/browser/"


class Home:
    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.path = Path(path or _default_path()).expanduser().resolve()
        self.password_file = self.path / "password"
        self.settings_file = self.path / "settings.conf"
        self.neo4j = self.path / "neo4j"
        self.data = self.neo4j / "data"
        self.log = self.neo4j / "logs" / "console.log"
        self.lock_file = self.neo4j / "server.lock"
        self._state_file = self.neo4j / "server.json"
        self._use_file = self.neo4j / "last-used"
        self._next_mark = 0.0

    def create(self) -> None:
        for folder in (self.path, self.neo4j, self.log.parent):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)

    def state(self) -> State | None:
        try:
            return State(**json.loads(self._state_file.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def save(self, state: State) -> None:
        write_private(self._state_file, json.dumps(asdict(state)))

    def password(self) -> str | None:
        try:
            return self.password_file.read_text(encoding="utf-8").strip() or None
        except FileNotFoundError:
            return None

    def mark_used(self) -> None:
        """Called before every transaction, so it seldom goes to the disk."""
        if (now := time.monotonic()) >= self._next_mark:
            self._next_mark = now + _SECONDS_BETWEEN_MARKS
            with suppress(OSError):
                self._use_file.touch()

    def last_used(self) -> float:
        try:
            return self._use_file.stat().st_mtime
        except OSError:
            return 0.0


def write_private(path: Path, text: str) -> None:
    """Replace a file in one step, by one that only this user can read."""
    unfinished = path.with_name(f"{path.name}.new")
    unfinished.unlink(missing_ok=True)
    descriptor = os.open(unfinished, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with os.fdopen(descriptor, "w", encoding="utf-8", newline="\n") as file:
        file.write(text)
        file.flush()
        os.fsync(descriptor)
    unfinished.replace(path)


def _default_path() -> str:
    if chosen := os.environ.get("FST_NEO4J_HOME"):
        return chosen
    import platformdirs

    return platformdirs.user_data_dir("fst-neo4j", appauthor=False)
