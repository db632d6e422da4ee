"""Keeps what can be read only once, such as a query's records, in a temporary file."""

import os
import pickle
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Generic, TypeVar

Item = TypeVar("Item")

_KEPT_IN_MEMORY = 8 << 20
_AT_ONCE = 500


def shelf_file(resources: ExitStack) -> IO[bytes]:
    return resources.enter_context(tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY))


class Shelf(Generic[Item]):
    """A list that only grows. Several may share a file, and several readers a shelf."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._length = file, 0
        self._positions: list[int] = []
        self._latest: list[Item] = []

    def append(self, item: Item) -> None:
        self._latest.append(item)
        self._length += 1
        if len(self._latest) == _AT_ONCE:
            self._positions.append(self._file.seek(0, os.SEEK_END))
            pickle.dump(self._latest, self._file, pickle.HIGHEST_PROTOCOL)
            self._latest = []

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Item]:
        for position in self._positions:
            self._file.seek(position)
            yield from pickle.load(self._file)
        yield from self._latest
