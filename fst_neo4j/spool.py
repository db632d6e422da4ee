"""Keeps rows until they are used: a few in memory, the rest on disk."""

import os
import pickle
import tempfile
import threading
import weakref
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import IO, Any

from fst_neo4j.errors import LimitError

ROWS_IN_MEMORY = 50_000


class Spool:
    """Chunks of rows, in sections. Its file has no name, and goes when the spool does."""

    def __init__(self, *, on_disk: bool = False) -> None:
        """`on_disk` keeps no rows in memory, for those that may be of any size."""
        self._sections: dict[Hashable, list[Sequence[Any] | int]] = defaultdict(list)
        self._rows: dict[Hashable, int] = defaultdict(int)
        self._room = 0 if on_disk else ROWS_IN_MEMORY
        self._file: IO[bytes] | None = None
        self._reading = threading.Lock()

    def add(self, rows: Sequence[Any], section: Hashable = None) -> None:
        self._rows[section] += len(rows)
        self._room -= len(rows)
        self._sections[section].append(rows if self._room >= 0 else self._written(rows))

    def size(self, section: Hashable = None) -> int:
        return self._rows[section]

    def rows(self, section: Hashable = None) -> Iterator[Any]:
        for chunk in self.chunks(section):
            yield from chunk

    def chunks(self, section: Hashable = None) -> Iterator[Sequence[Any]]:
        """Those added so far. Several iterators may go on side by side, in any threads."""
        for chunk in self._sections[section]:
            if isinstance(chunk, int):
                assert self._file
                with self._reading:
                    self._file.seek(chunk)
                    rows = pickle.load(self._file)
                yield rows
            else:
                yield chunk

    def _written(self, rows: Sequence[Any]) -> int:
        try:
            if self._file is None:
                self._file = tempfile.TemporaryFile()  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            position = self._file.seek(0, os.SEEK_END)
            pickle.dump(rows, self._file, pickle.HIGHEST_PROTOCOL)
            self._file.flush()
        except OSError as error:
            raise LimitError(
                f"many rows have to wait in a temporary file, and cannot: {error.strerror}",
                hint="Free some space, set TMPDIR to a folder that has more, or use fewer rows.",
            ) from None
        return position
