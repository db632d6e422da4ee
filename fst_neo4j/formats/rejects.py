"""Keeps the bad rows of a load, as a table that can be corrected and loaded the same way."""

import codecs
import csv
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.io.target import opened


class Rejects:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = codecs.getwriter("utf-8")(file)
        self._columns: Sequence[str] | None = None
        self._delimiter = ","

    def begin(self, columns: Sequence[str], delimiter: str, *, has_header: bool) -> None:
        if self._columns is None:
            self._columns, self._delimiter = columns, delimiter
            if has_header:
                self.add(columns)
        elif list(self._columns) != list(columns):
            raise DataError(
                "tables with different columns cannot share a file of rejected rows",
                hint="Load them one at a time.",
            )

    def add(self, cells: Sequence[str]) -> None:
        csv.writer(self._file, delimiter=self._delimiter).writerow(cells)


@contextmanager
def keeping_rejects(path: Any, sources: Sequence[Any]) -> Iterator[Rejects | None]:
    """The file appears only if the block succeeds."""
    if path is None:
        yield None
        return
    paths = [Path(it).expanduser() for it in (path, *sources) if isinstance(it, str | os.PathLike)]
    if len({it.resolve() for it in paths[1:]} & {it.resolve() for it in paths[:1]}):
        raise DataError(
            f"the rejected rows would overwrite {quoted(path)}", hint="Give them another file."
        )
    if paths and paths[0].suffix.lower() in (".xlsx", ".parquet", ".jsonl"):
        raise DataError("rejected rows are written as CSV", hint="Name their file *.csv.")
    with opened(path) as file:
        yield Rejects(file)
