"""What every route shares: the dataset, the settings, and the threads that wait for Neo4j."""

import math
from collections.abc import AsyncIterator, Callable, Iterable, Iterator, Mapping
from typing import TypeVar
from urllib.parse import quote

from anyio import CapacityLimiter, to_thread
from starlette.responses import Response, StreamingResponse

from fst_neo4j.api.database import Database
from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine.core import Engine
from fst_neo4j.errors import quoted
from fst_neo4j.web.refusals import Refusal
from fst_neo4j.web.settings import MEGABYTE, Settings

T = TypeVar("T")

# Together fewer than the driver's 100 connections. Writers take turns anyway, and those that wait
# must not use up the readers' threads.
_READERS, _WRITERS = 64, 4
_CHUNK = MEGABYTE // 4
_LONGEST_NOTE = 2000
_PRINTABLE = "".join(map(chr, range(0x20, 0x7F))).replace("%", "")


class Service:
    def __init__(self, engine: Engine, graph: str | None, settings: Settings) -> None:
        self.engine, self.settings = engine, settings
        self.dataset, self.database = engine.dataset, Database(engine)
        self.graph = self.database.graph(graph)
        """The default graph of every request."""
        self._readers, self._writers = CapacityLimiter(_READERS), CapacityLimiter(_WRITERS)

    def deadline(self, asked: str | None = None) -> Deadline:
        """A client may shorten the server's timeout, and never lengthen it."""
        try:
            seconds = float(asked) if asked else math.inf
        except ValueError:
            raise Refusal(400, f"{quoted(asked)} is not a timeout", "Give it in seconds.") from None
        return Deadline(min(seconds, self.settings.timeout))

    async def read(self, work: Callable[[], T]) -> T:
        return await to_thread.run_sync(work, limiter=self._readers)

    async def write(self, work: Callable[[], T]) -> T:
        return await to_thread.run_sync(work, limiter=self._writers)

    async def stream(
        self, pieces: Iterator[bytes], media_type: str, headers: Mapping[str, str]
    ) -> Response:
        """A failure in the first chunk gets its status. A later one breaks the connection, so
        that no client takes a part for the whole.
        """

        def next_chunk() -> bytes:
            chunk = bytearray()
            while len(chunk) < _CHUNK and (piece := next(pieces, None)) is not None:
                chunk += piece
            return bytes(chunk)

        async def chunks(chunk: bytes) -> AsyncIterator[bytes]:
            while chunk:
                yield chunk
                chunk = await self.read(next_chunk)

        first, headers = await self.read(next_chunk), {"Vary": "Accept", **headers}
        if len(first) < _CHUNK:
            return Response(first, headers=headers, media_type=media_type)
        return StreamingResponse(chunks(first), headers=headers, media_type=media_type)


def note_header(notes: Iterable[str]) -> dict[str, str]:
    """Notes quote the user's text, so whatever is not printable ASCII is percent-encoded."""
    text = " ".join(" ".join(notes).split())
    encoded = quote(text, safe=_PRINTABLE, errors="replace")[:_LONGEST_NOTE].strip()
    return {"Fst-Note": encoded} if text else {}
