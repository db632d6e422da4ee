"""Ends a read whose client has left."""

import asyncio
from collections.abc import Awaitable
from typing import TypeVar

import anyio
from starlette.requests import ClientDisconnect, Request

from fst_neo4j.deadlines import Deadline

T = TypeVar("T")


async def unless_client_leaves(request: Request, deadline: Deadline, work: Awaitable[T]) -> T:
    """Whatever is still unread of the request's body is thrown away."""
    waiting = anyio.CancelScope()

    async def watch() -> None:
        while (message := await request.receive())["type"] != "http.disconnect":
            request.state.body_is_read = not message.get("more_body")
        # The first stops work that has a thread, and the second work that waits for one.
        deadline.cancel()
        waiting.cancel()

    # A task group would wrap the work's errors in a group, which no handler knows.
    watcher = asyncio.create_task(watch())
    try:
        with waiting:
            return await work
    finally:
        watcher.cancel()
    raise ClientDisconnect
