"""The log: one JSON object a line, in printable ASCII, whatever a client has sent."""

import json
import os
import threading
from contextlib import suppress
from datetime import UTC, datetime
from queue import Full, Queue

from fst_neo4j.web.monitoring.visits import Visit
from fst_neo4j.web.settings import Settings

_STANDARD_ERROR = 2
_WAITING_LINES = 10_000
_LONGEST_NAME, _LONGEST_PATH, _LONGEST_TEXT = 50, 200, 2000


class Log:
    """A thread writes the lines, so that a pipe which no one reads cannot stop the server."""

    def __init__(self, settings: Settings) -> None:
        self.dropped = 0
        self._settings = settings
        # One may hold the other.
        tokens = (it for it in (settings.write_token, settings.read_token) if it)
        self._tokens = sorted(tokens, key=len, reverse=True)
        self._lines: Queue[bytes] = Queue(_WAITING_LINES)
        threading.Thread(target=self._write_lines, name="log", daemon=True).start()

    def record(self, visit: Visit) -> None:
        if self._settings.request_log:
            self._add(
                "request",
                id=visit.id,
                client=self._shown(visit.client, _LONGEST_NAME),
                method=self._shown(visit.method, _LONGEST_NAME),
                path=self._shown(visit.path, _LONGEST_PATH),
                status=visit.status,
                seconds=round(visit.seconds, 4),
                bytes=visit.bytes,
                complete=visit.is_complete,
            )
        if visit.work and visit.is_slow(self._settings.slow_query):
            self._add(
                "slow",
                id=visit.id,
                operation=visit.work.operation,
                status=visit.status,
                seconds=round(visit.work.seconds, 4),
                text=self._shown(visit.work.text, _LONGEST_TEXT),
            )

    def _shown(self, text: str, limit: int) -> str:
        for token in self._tokens:
            text = text.replace(token, "[token]")
        return text if len(text) <= limit else text[:limit] + "..."

    def _add(self, event: str, **members: object) -> None:
        now = datetime.now(UTC).isoformat(timespec="milliseconds")
        try:
            self._lines.put_nowait(
                f"{json.dumps({'time': now, 'event': event} | members)}\n".encode()
            )
        except Full:
            self.dropped += 1

    def _write_lines(self) -> None:
        while True:
            line = self._lines.get()
            # Blocked inside `sys.stderr`, this thread would hold a lock that Python needs to exit.
            with suppress(OSError):
                while line:
                    line = line[os.write(_STANDARD_ERROR, line) :]
            self.dropped += bool(line)
