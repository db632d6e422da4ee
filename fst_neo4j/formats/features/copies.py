"""Makes the private copies of a file that GDAL reads."""

import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from fst_neo4j.errors import DataError
from fst_neo4j.formats.detection import SIGNATURES
from fst_neo4j.formats.io.source import CHUNK, Source
from fst_neo4j.formats.kinds import Format


def new_folder(resources: ExitStack) -> Path:
    return Path(resources.enter_context(tempfile.TemporaryDirectory(prefix="fst-neo4j-")))


def copy(stream: IO[bytes], path: Path) -> None:
    try:
        with path.open("wb") as file:
            shutil.copyfileobj(stream, file, CHUNK)
    except OSError as error:
        if error.errno is None:
            raise  # The stream is damaged, which its owner reports.
        raise DataError(
            f"cannot make a temporary copy of the file: {error.strerror}",
            hint="Make room, or set TMPDIR to another folder.",
        ) from None


def check_signature(head: bytes, kind: Format, title: str) -> None:
    if not SIGNATURES[kind].match(head):
        raise DataError(
            f"this is not {kind.title}",
            hint="Download it again, or set format (--format) if it is something else.",
            where=title,
        )


def copied(source: Source, kind: Format, resources: ExitStack) -> Path:
    check_signature(source.head(100), kind, source.name)
    path = new_folder(resources) / f"data{kind.extensions[0]}"
    with source.open() as stream:
        copy(stream, path)
    return path
