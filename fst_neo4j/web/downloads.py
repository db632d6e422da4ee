"""Sends a long answer in chunks, and lets go of it as soon as the sending ends."""

from collections.abc import AsyncIterator, Generator, Iterator, Mapping
from functools import partial

import anyio
from starlette.responses import Response, StreamingResponse
from starlette.types import Receive, Scope, Send

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import QueryTimeout
from fst_neo4j.web.settings import MEGABYTE
from fst_neo4j.web.threads import Threads

CHUNK = MEGABYTE // 4


async def download(
    pieces: Iterator[bytes],
    media_type: str,
    headers: Mapping[str, str],
    threads: Threads,
    deadline: Deadline,
) -> Response:
    """A failure in the first chunk gets its status. A later one breaks the connection, so that no
    client takes a part for the whole.
    """

    async def chunks(chunk: bytes) -> AsyncIterator[bytes]:
        while chunk:
            yield chunk
            chunk = await threads.run(partial(_next_chunk, pieces), deadline)

    first = await threads.run(partial(_next_chunk, pieces), deadline)
    headers = {"Vary": "Accept", **headers}
    if len(first) < CHUNK:
        return Response(first, headers=headers, media_type=media_type)
    response = _Download(chunks(first), headers=headers, media_type=media_type)
    response.pieces, response.deadline = pieces, deadline
    return response


def _next_chunk(pieces: Iterator[bytes]) -> bytes:
    chunk = bytearray()
    while len(chunk) < CHUNK and (piece := next(pieces, None)) is not None:
        chunk += piece
    return bytes(chunk)


class _Download(StreamingResponse):
    pieces: Iterator[bytes]
    deadline: Deadline

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            with anyio.move_on_after(self.deadline.remaining()):
                return await super().__call__(scope, receive, send)
            raise QueryTimeout("stopped at the timeout, before the client had read the answer")
        finally:
            # The collector runs seldom, and until then the answer would keep its temporary file.
            if isinstance(self.pieces, Generator) and not getattr(self.pieces, "gi_running", False):
                self.pieces.close()
