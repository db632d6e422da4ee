"""Drops the connection of a client that has stopped reading.

An application cannot do that: uvicorn closes a connection only once all that was written is sent.
"""

import asyncio
import math
from typing import Any

from uvicorn.protocols.http.h11_impl import H11Protocol


def protocol_with_patience(seconds: float) -> type[asyncio.Protocol]:
    class Impatient(H11Protocol):
        _stall: asyncio.TimerHandle | None = None

        def connection_made(self, transport: Any) -> None:
            super().connection_made(transport)
            # Writing then counts as paused for as long as anything at all is unsent.
            transport.set_write_buffer_limits(0)

        def pause_writing(self) -> None:
            super().pause_writing()
            self._expect_progress(math.inf)

        def resume_writing(self) -> None:
            self._stop_expecting()
            super().resume_writing()

        def connection_lost(self, exc: Exception | None) -> None:
            self._stop_expecting()
            super().connection_lost(exc)

        def _expect_progress(self, unsent_before: float) -> None:
            if (unsent := self.transport.get_write_buffer_size()) < unsent_before:
                self._stall = self.loop.call_later(seconds, self._expect_progress, unsent)
            else:
                self.transport.abort()

        def _stop_expecting(self) -> None:
            if self._stall:
                self._stall.cancel()

    return H11Protocol if seconds == math.inf else Impatient
