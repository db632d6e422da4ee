"""The bytes to load, wherever they come from. They can be read again, and are never gzipped."""

import gzip
import io
import os
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from fst_neo4j.errors import DataError, quoted

CHUNK = 1 << 20
_KEPT_IN_MEMORY = 8 << 20


class Source:
    """A path, `-`, bytes or an open file. What it opens stays open until `resources` closes."""

    def __init__(self, origin: Any, resources: ExitStack) -> None:
        self.url: str | None = None
        self.path: Path | None = None
        self.decoded = False
        """It was given as text, and its bytes are UTF-8 whatever the text declares."""
        if isinstance(origin, str) and origin == "-":
            self.name = "standard input"
            self._file = self._copied(getattr(sys.stdin, "buffer", sys.stdin), resources)
        elif isinstance(origin, str | os.PathLike):
            self.name = os.fspath(origin)
            self._file = self._opened(Path(origin).expanduser(), resources)
        elif isinstance(origin, bytes) or hasattr(origin, "read"):
            name = getattr(origin, "name", None)
            self.name = name if isinstance(name, str) else "the input"
            stream = io.BytesIO(origin) if isinstance(origin, bytes) else origin
            self._file = self._copied(stream, resources)
        else:
            raise DataError(
                f"{quoted(origin)}, of type {type(origin).__name__}, cannot be loaded",
                hint="Give a path, an open file or a DataFrame.",
            )
        self.size = self._file.seek(0, os.SEEK_END)
        self._latest = _View(self._file)
        self.gzipped = self._latest.read(2) == b"\x1f\x8b"

    @property
    def suffix(self) -> str:
        return Path(self.name.lower().removesuffix(".gz")).suffix

    @property
    def fraction_read(self) -> float:
        return self._latest.tell() / (self.size or 1)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The content from its start. Several readers may be open at once."""
        outer = self._latest
        self._latest = _View(self._file)
        stream: Any = io.BufferedReader(self._latest, 1 << 16)
        try:
            yield gzip.GzipFile(fileobj=stream) if self.gzipped else stream  # type: ignore[misc]
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise DataError(
                f"the gzip data is damaged or cut short ({error})",
                hint="Copy or download the file again.",
                where=self.name,
            ) from None
        finally:
            self._latest = outer

    def head(self, size: int = 1 << 16) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def at(self, line: int | None) -> str:
        return f"{self.name}, line {line}" if line else self.name

    def _opened(self, path: Path, resources: ExitStack) -> IO[bytes]:
        try:
            file = resources.enter_context(path.open("rb"))
        except (OSError, ValueError) as error:
            remote = "://" in self.name
            raise DataError(
                f"cannot read {quoted(self.name, 200)}: {getattr(error, 'strerror', error)}",
                hint="Nothing is fetched: download the file first."
                if remote
                else "Give the path of a file that you may read.",
            ) from None
        self.path, self.url = path, path.absolute().as_uri()
        return file if file.seekable() else self._copied(file, resources)

    def _copied(self, stream: Any, resources: ExitStack) -> IO[bytes]:
        copy = resources.enter_context(tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY))  # noqa: SIM115
        try:
            self.decoded = isinstance(stream.read(0), str)
            if self.decoded:
                while text := stream.read(CHUNK):
                    copy.write(text.encode())
            else:
                shutil.copyfileobj(stream, copy, CHUNK)
        except (ValueError, EOFError, OSError) as error:
            raise DataError(
                f"cannot read {self.name}: {error}", hint="Open the file in binary mode."
            ) from None
        return copy


class _View(io.RawIOBase):
    """Reads a shared file from a position of its own."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._position = file, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._file.seek(self._position)
        self._position = self._file.seek(offset, whence)
        return self._position

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._position)
        data = self._file.read(len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)
