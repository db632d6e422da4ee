"""Where an export goes. A file appears whole, or not at all."""

import codecs
import gzip
import io
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from fst_neo4j.errors import DataError, quoted


def target_name(target: Any) -> str:
    name = os.fspath(target) if isinstance(target, str | os.PathLike) else None
    return str(name or getattr(target, "name", ""))


@contextmanager
def opened(target: Any) -> Iterator[IO[bytes]]:
    """`target` is a path, `-` or an open file."""
    if isinstance(target, str) and target == "-":
        sys.stdout.flush()
        target = getattr(sys.stdout, "buffer", sys.stdout)
    if isinstance(target, str | os.PathLike):
        with _replacing(Path(target).expanduser()) as file:
            if target_name(target).lower().endswith(".gz"):
                with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                    yield packed  # type: ignore[misc]
            else:
                yield file
    elif hasattr(target, "write"):
        yield _Decoding(target) if _takes_text(target) else target  # type: ignore[misc]
    else:
        raise DataError(f"cannot write to {quoted(target)}", hint="Give a path or an open file.")


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    try:
        # A pipe or a device cannot be replaced.
        if path.exists() and not path.is_file():
            with path.open("wb") as file:
                yield file
            return
        path = path.resolve()
        unfinished = path.with_name(f".{path.name[:50]}.{secrets.token_hex(4)}.part")
        try:
            with unfinished.open("xb") as file:
                if path.exists():
                    shutil.copymode(path, unfinished)
                yield file
                file.flush()
                os.fsync(file.fileno())
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DataError(
            f"cannot write {quoted(path, 200)}: {error.strerror or error}",
            hint="Choose a file in a folder that exists, may be written to, and has room.",
        ) from None


def _takes_text(file: Any) -> bool:
    return isinstance(file, io.TextIOBase) or bool(getattr(file, "encoding", None))


class _Decoding(io.RawIOBase):
    """Hands UTF-8 to a file that was opened for text."""

    def __init__(self, file: Any) -> None:
        self._file, self._decoder = file, codecs.getincrementaldecoder("utf-8")()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        try:
            self._file.write(self._decoder.decode(data))
        except UnicodeError:
            raise DataError(
                "the open file cannot take this format as text", hint="Open it in binary mode."
            ) from None
        return len(data)
