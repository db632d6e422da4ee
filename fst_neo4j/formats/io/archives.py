"""Opens zip archives."""

import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from fst_neo4j.errors import DataError
from fst_neo4j.formats.io.source import Source

_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeError)


def is_zip(source: Source) -> bool:
    return source.head(4) in (b"PK\x03\x04", b"PK\x05\x06")


@contextmanager
def open_zip(source: Source) -> Iterator[zipfile.ZipFile]:
    with source.open() as stream:
        try:
            yield zipfile.ZipFile(stream)
        # A password or an unknown compression gives a RuntimeError, and a wild offset the others.
        except (*_DAMAGE, RuntimeError, ValueError, OSError) as error:
            reason = "it has a password" if "password" in str(error) else error
            raise DataError(
                f"the zip archive cannot be unpacked: {reason}",
                hint="Download it again, or unpack it yourself and load what it holds.",
                where=source.name,
            ) from None


def files_of(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """Without folders, and without the shadow that macOS adds to each file."""
    paths = {PurePosixPath(it.filename.replace("\\", "/")): it for it in archive.infolist()}
    return {
        path: it
        for path, it in paths.items()
        if not it.filename.endswith("/") and not path.name.startswith("._")
    }
