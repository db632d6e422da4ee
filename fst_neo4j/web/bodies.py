"""Reads what a request carries, strictly and within limits."""

import gzip
import io
import zlib
from email import policy
from email.message import Message
from email.parser import BytesParser
from urllib.parse import parse_qsl

from starlette.datastructures import ImmutableMultiDict
from starlette.requests import Request

from fst_neo4j.errors import quoted
from fst_neo4j.web.refusals import Refusal

Fields = ImmutableMultiDict[str, str]

_GZIP = b"\x1f\x8b"
_MOST_FIELDS = 10_000


def content_type(request: Request) -> Message:
    header = Message()
    header.set_default_type("")
    if "/" in (value := request.headers.get("content-type", "")):
        header["Content-Type"] = value
    return header


async def read_body(request: Request, limit: int) -> bytes:
    if (coding := request.headers.get("content-encoding", "identity")) not in ("identity", "gzip"):
        raise Refusal(415, f"{quoted(coding)} is not a known encoding", "Use gzip, or none.")
    check_size(int(request.headers.get("content-length", 0)), limit)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        check_size(len(body), limit)
    request.state.body_is_read = True
    return unpacked(bytes(body), limit)


def unpacked(data: bytes, limit: int) -> bytes:
    """Gzip is undone here, where the limit applies. The loader would undo it without one."""
    if not data.startswith(_GZIP):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    except (OSError, EOFError, zlib.error):
        raise Refusal(400, "the gzip data is damaged or cut short", "Send it again.") from None
    check_size(len(data), limit)
    if data.startswith(_GZIP):
        raise Refusal(415, "the data is compressed twice", "Compress it once.")
    return data


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise Refusal(
            413,
            f"the request is larger than {limit:,} bytes",
            "Send it in parts. The server's --max-body sets the limit for updates and uploads.",
        )


def text_of(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeError:
        raise _not_utf8() from None


def fields_of(*encoded: bytes) -> Fields:
    """The parameters of query strings and forms. Starlette's reader would replace bad bytes."""
    try:
        text = b"&".join(encoded).decode()
        pairs = parse_qsl(
            text, keep_blank_values=True, errors="strict", max_num_fields=_MOST_FIELDS
        )
    except UnicodeError:
        raise _not_utf8() from None
    except ValueError:
        raise Refusal(413, f"there are over {_MOST_FIELDS:,} parameters", "Send fewer.") from None
    return Fields(pairs)


def single(fields: Fields, name: str) -> str | None:
    if len(fields.getlist(name)) > 1:
        raise Refusal(400, f"the parameter `{name}` is given more than once", "Give it once.")
    return fields.get(name)


def parts_of(header: Message, body: bytes) -> list[tuple[Message, bytes]]:
    """The files of a multipart form."""
    head = f"Content-Type: {header['Content-Type']}\r\n\r\n".encode("latin-1")
    form = BytesParser(policy=policy.compat32).parsebytes(head + body)
    parts = [(part, part.get_payload(decode=True)) for part in form.walk() if part is not form]
    files = [(part, data) for part, data in parts if isinstance(data, bytes)]
    if form.defects or not files or len(files) < len(parts):
        raise Refusal(400, "the multipart form is malformed or cut short", "Send it again.")
    return files


def _not_utf8() -> Refusal:
    return Refusal(400, "the request is not in UTF-8", "Encode it as UTF-8.")
