"""Keeps the bad rows of a load, as a CSV file that can be corrected and loaded the same way."""

import csv
from collections.abc import Sequence
from typing import IO

from fst_neo4j.errors import DataError
from fst_neo4j.formats.tables.headers import Body


class Rejects:
    def __init__(self, file: IO[str]) -> None:
        self._file = file
        self._columns: Sequence[str] | None = None
        self._delimiter = ","

    def begin(self, body: Body) -> None:
        if self._columns is None:
            self._columns, self._delimiter = body.columns, body.table.delimiter
            if body.has_header:
                self.add(body.columns)
        elif list(self._columns) != list(body.columns):
            raise DataError(
                "tables with different columns cannot share a file of rejected rows",
                hint="Load them one at a time.",
            )

    def add(self, cells: Sequence[str]) -> None:
        csv.writer(self._file, delimiter=self._delimiter, lineterminator="\n").writerow(cells)
