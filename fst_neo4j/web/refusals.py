"""Our errors as HTTP responses."""

from collections.abc import Mapping
from contextlib import suppress

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response

from fst_neo4j.errors import FstError, QueryTimeout, ServerError

_DRAINING_SECONDS = 2


class Refusal(FstError):
    """A request that is wrong as HTTP, whatever its query or data may be."""

    def __init__(
        self, status: int, message: str, hint: str, headers: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(message, hint=hint)
        self.status, self.headers = status, headers


def status_of(error: FstError) -> int:
    if isinstance(error, Refusal):
        return error.status
    if isinstance(error, QueryTimeout):
        return 504
    return 503 if isinstance(error, ServerError) else 400


async def refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        hint = "The addresses are /sparql, /store, /health, /metrics, and / for the workbench."
        if allowed := (error.headers or {}).get("Allow"):
            hint = f"Use one of {allowed}."
        error = Refusal(error.status_code, error.detail.lower(), hint, error.headers)
    if not isinstance(error, FstError):
        error = Refusal(400, "the request was cut short", "Send it again.")
    await _drain(request)
    status, headers = status_of(error), error.headers if isinstance(error, Refusal) else None
    if request.headers.get("accept") == "application/json":
        members = ("message", "hint", "where", "line", "column")
        return JSONResponse({it: getattr(error, it) for it in members}, status, headers)
    return PlainTextResponse(f"{error}\n".encode(errors="backslashreplace"), status, headers)


async def _drain(request: Request) -> None:
    """A client that is still sending would see a broken connection, and not our answer."""
    if "expect" in request.headers or getattr(request.state, "body_is_read", False):
        return
    with anyio.move_on_after(_DRAINING_SECONDS), suppress(ClientDisconnect):
        while (await request.receive()).get("more_body"):
            pass
