"""Finds a file's encoding, and reads it as text."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.io.source import CHUNK, Source

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.\-]+)""")
_HINT = "Set encoding (--encoding) to the file's own, such as cp1252, or save it as UTF-8."


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes give away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2].count(0), head[1:400:2].count(0)
    if max(even, odd) > min(len(head), 400) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(head)
    # A declaration that reads as ASCII is not in UTF-16, whatever it says.
    return declared[1].decode() if declared and declared[1].lower() != b"utf-16" else None


def find_encoding(source: Source, chosen: str | None, warn: Callable[[str], None] | None) -> str:
    """An encoding in which the whole file can be read. Without `warn`, none is guessed."""
    known = "utf-8" if source.decoded else chosen or marked_encoding(source.head(1024))
    encoding = _codec(known or "utf-8")
    fault = _first_fault(source, encoding)
    if fault is None:
        return encoding
    if warn and not known:
        from fst_neo4j.formats.io.code_pages import guess_code_page

        if (guess := guess_code_page(source)) and _first_fault(source, guess[0]) is None:
            warn(
                f"{source.name} is not UTF-8. It was read as {guess[0]}, which gives "
                f"{quoted(guess[1])}. If that is wrong, set encoding (--encoding)."
            )
            return guess[0]
    raise DataError(
        f"the bytes here are not {known or 'UTF-8'} text", hint=_HINT, where=source.at(fault)
    )


@contextmanager
def open_text(source: Source, encoding: str, newline: str | None = "") -> Iterator[IO[str]]:
    with source.open() as stream:
        yield io.TextIOWrapper(stream, encoding, newline=newline)


def _codec(name: str) -> str:
    try:
        "".encode(name)
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        raise DataError(f"{quoted(name)} is not an encoding", hint=_HINT) from None
    return "utf-8-sig" if codec == "utf-8" else codec


def _first_fault(source: Source, encoding: str) -> int | None:
    """The first line that cannot be decoded."""
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    with source.open() as stream:
        try:
            while chunk := stream.read(CHUNK):
                line += decoder.decode(chunk).count("\n")
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            return line + error.object[: error.start].count(b"\n")
        except UnicodeError:
            return line
    return None
