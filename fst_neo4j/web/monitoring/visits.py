"""Follows each request from its first byte to its last."""

import itertools
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

Operation = Literal["query", "update", "explain"]

# No standard status says that the client left before it got one. This is nginx's.
_CLIENT_LEFT = 499
_KEY = "fst_neo4j.visit"


@dataclass
class Work:
    operation: Operation
    text: str
    began: float = field(default_factory=time.perf_counter)
    seconds: float = 0
    """Until the response began, so a slow client does not make a query slow."""


@dataclass
class Visit:
    id: int
    client: str
    method: str
    path: str
    status: int = 500
    bytes: int = 0
    seconds: float = 0
    is_complete: bool = False
    """Whether the whole response was handed to the network."""
    work: Work | None = None

    def is_slow(self, threshold: float) -> bool:
        return self.work is not None and self.work.seconds >= threshold


def begin_work(request: Request, operation: Operation, text: str) -> None:
    request.scope[_KEY].work = Work(operation, text)


class Visits:
    """Hands each request to the `recorders` when it has ended."""

    def __init__(self, app: ASGIApp, recorders: Sequence[Callable[[Visit], None]]) -> None:
        self._app, self._recorders, self._ids = app, recorders, itertools.count(1)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        client = (scope.get("client") or ("",))[0]
        visit = scope[_KEY] = Visit(next(self._ids), client, scope["method"], scope["path"])
        began, answered, has_left = time.perf_counter(), 0.0, False

        async def receiving() -> Message:
            nonlocal has_left
            message = await receive()
            has_left |= message["type"] == "http.disconnect"
            return message

        async def sending(message: Message) -> None:
            nonlocal answered
            is_start = message["type"] == "http.response.start"
            if is_start:
                answered = time.perf_counter()
                visit.status = _CLIENT_LEFT if has_left else message["status"]
            await send(message)
            if not (is_start or has_left):
                visit.bytes += 0 if visit.method == "HEAD" else len(message.get("body", b""))
                visit.is_complete = not message.get("more_body")

        try:
            await self._app(scope, receiving, sending)
        finally:
            ended = time.perf_counter()
            visit.seconds = ended - began
            if visit.work:
                visit.work.seconds = (answered or ended) - visit.work.began
            for record in self._recorders:
                record(visit)
