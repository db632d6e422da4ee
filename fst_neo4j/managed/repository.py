"""The Maven repository that jars come from: the usual one, or the user's mirror."""

import base64
import ssl
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import unquote, urlsplit
from urllib.request import Request, urlopen
from urllib.response import addinfourl

import certifi

from fst_neo4j.errors import ServerError

MIRROR_VARIABLE = "FST_NEO4J_MAVEN_MIRROR"

_TIMEOUT_SECONDS = 30


class Repository:
    """`mirror` is a URL, which may hold `user:password@`, or a folder in Maven's layout."""

    def __init__(self, mirror: str | None) -> None:
        location = mirror or _default_url()
        if Path(location).is_dir():
            location = Path(location).resolve().as_uri()
        try:
            parts = urlsplit(location)
            credentials, _, host = parts.netloc.rpartition("@")
            # An unescaped `/` in a password would leave the rest of it in the path.
            spilled = "@" in parts.path + parts.query + parts.fragment
            valid = parts.scheme == "file" or (
                parts.scheme in ("http", "https") and parts.port != 0 and not spilled
            )
        except ValueError:
            valid = False
        if not valid:
            raise ServerError(
                f"{MIRROR_VARIABLE} is neither a folder nor an http(s) address",
                hint="Write it as https://host/path, and percent-encode a password in it.",
            )
        self._url = parts._replace(netloc=host).geturl().rstrip("/")
        self._basic = base64.b64encode(unquote(credentials).encode()).decode()
        # The system's authorities cover company proxies; certifi's cover a Python that has none.
        self._tls = ssl.create_default_context()
        self._tls.load_verify_locations(certifi.where())

    def __str__(self) -> str:
        return self._url

    def open(self, path: str) -> addinfourl:
        request = Request(f"{self._url}/{path}", headers={"User-Agent": "fst-neo4j"})
        if self._basic:
            request.add_unredirected_header("Authorization", f"Basic {self._basic}")
        response: addinfourl = urlopen(request, timeout=_TIMEOUT_SECONDS, context=self._tls)
        return response


def is_lasting(error: Exception) -> bool:
    """Whether asking again would fail in the same way."""
    if isinstance(error, HTTPError):
        passing = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
        return error.code < HTTPStatus.INTERNAL_SERVER_ERROR and error.code not in passing
    return isinstance(error, URLError) and isinstance(
        error.reason, FileNotFoundError | ssl.SSLCertVerificationError
    )


def asked_delay(error: Exception) -> float | None:
    """The seconds that a busy repository asks us to wait, in its `Retry-After` header."""
    busy = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.SERVICE_UNAVAILABLE)
    if not (isinstance(error, HTTPError) and error.code in busy):
        return None
    value = error.headers.get("Retry-After", "").strip()
    if value.isascii() and value.isdigit():
        return float(value)
    if (then := _http_date(value)) is None:
        return None
    # The repository's clock, since ours may differ from it.
    now = _http_date(error.headers.get("Date", "")) or datetime.now(UTC)
    return max(0, (then - now).total_seconds())


def _http_date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)


def _default_url() -> str:
    try:
        from jgo.constants import MAVEN_CENTRAL_URL
    except ImportError:
        raise ServerError(
            "this installation has no Maven client, so it cannot download Neo4j",
            hint=f"Set NEO4J_URI to a running Neo4j, or {MIRROR_VARIABLE} to a Maven repository.",
        ) from None
    return str(MAVEN_CENTRAL_URL)
