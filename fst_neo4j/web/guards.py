"""Who may reach the server, read and write."""

import base64
import hmac
import re
from collections.abc import Sequence

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fst_neo4j.errors import quoted
from fst_neo4j.web.refusals import Refusal, refuse
from fst_neo4j.web.settings import READ_TOKEN, WRITE_TOKEN, Settings

LOOPBACK = ("localhost", "127.0.0.1", "::1")

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._\-]+?)\.?)(?::[0-9]{1,5})?")


def host_name(authority: str) -> str | None:
    found = _HOST.fullmatch(authority.lower())
    return (found[1] or found[2]) if found else None


class Perimeter:
    """Refuses foreign `Host` names, which DNS rebinding relies on, and confines every page."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._hosts = {*LOOPBACK, *(host_name(it) or it.lower() for it in settings.hosts)}
        images = " ".join(filter(None, ("'self'", settings.tile_origin)))
        self._headers = {
            "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
            f"img-src {images}; connect-src 'self'; base-uri 'none'; form-action 'none'; "
            "frame-ancestors 'none'; require-trusted-types-for 'script'",
            "X-Content-Type-Options": "nosniff",
            "Referrer-Policy": "strict-origin",
            "Cache-Control": "private, no-cache",
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def confined(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        request, app = Request(scope, receive), self._app
        host = request.headers.get("host", "")
        if host_name(host) not in {*self._hosts, scope["server"][0]}:
            hint = "If that is its name, start it with --allow-host and the name."
            app = await refuse(request, Refusal(400, f"this server is not {quoted(host)}", hint))
        await app(scope, receive, confined)


def allow_reading(request: Request, settings: Settings) -> None:
    if settings.read_token and not _holds(request, (settings.read_token, settings.write_token)):
        raise _unauthorized(request, "reading", READ_TOKEN)


def allow_writing(request: Request, settings: Settings) -> None:
    # A browser repeats Basic credentials by itself, also for a form on another site.
    if _is_cross_site(request):
        raise Refusal(403, "a page of another site may not write", "Send it from a program.")
    if not settings.write_token:
        raise Refusal(403, "this server is read-only", f"Start it with {WRITE_TOKEN} set.")
    if not _holds(request, (settings.write_token,)):
        raise _unauthorized(request, "writing", WRITE_TOKEN)


def _is_cross_site(request: Request) -> bool:
    if request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        return True
    origin = request.headers.get("origin")
    return bool(origin and origin.lower().partition("://")[2] != request.headers["host"].lower())


def _holds(request: Request, tokens: Sequence[str | None]) -> bool:
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    given = credentials.strip().encode("latin-1")
    if scheme.lower() == "basic":
        try:
            given = base64.b64decode(given).partition(b":")[2]
        except ValueError:
            return False
    elif scheme.lower() != "bearer":
        return False
    return any(hmac.compare_digest(given, token.encode()) for token in tokens if token)


def _unauthorized(request: Request, action: str, variable: str) -> Refusal:
    challenge = 'Bearer realm="fst-neo4j"'
    # A page's script asks for the token itself. A Basic challenge would add the browser's dialog.
    if request.headers.get("sec-fetch-dest") != "empty":
        challenge = f'Basic realm="fst-neo4j", charset="UTF-8", {challenge}'
    return Refusal(
        401,
        f"{action} needs the token in the server's {variable}",
        "Send it as `Authorization: Bearer <token>`, or as the password of Basic authentication.",
        {"WWW-Authenticate": challenge},
    )
