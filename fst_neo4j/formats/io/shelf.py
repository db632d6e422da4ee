"""Keeps what can be read only once, such as a query's records, until it is needed."""

from collections.abc import Iterator
from typing import Generic, TypeVar

from fst_neo4j.spool import Spool

Item = TypeVar("Item")


class Shelf(Generic[Item]):
    """A section of a spool that is filled an item at a time."""

    def __init__(self, spool: Spool, at_once: int = 500) -> None:
        self._spool, self._section, self._at_once = spool, object(), at_once
        self._latest: list[Item] = []

    def append(self, item: Item) -> None:
        self._latest.append(item)
        if len(self._latest) == self._at_once:
            self._spool.add(self._latest, self._section)
            self._latest = []

    def __len__(self) -> int:
        return self._spool.size(self._section) + len(self._latest)

    def __iter__(self) -> Iterator[Item]:
        yield from self._spool.rows(self._section)
        yield from self._latest
