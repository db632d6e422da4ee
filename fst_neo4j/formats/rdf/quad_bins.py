"""Sorts the quads of a file into bins on disk, so that all about one node comes together."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from fst_neo4j.formats.io.shelf import Shelf
from fst_neo4j.model.terms import Term
from fst_neo4j.spool import Spool

Item = TypeVar("Item")

QUADS_PER_BIN = 50_000
_AT_ONCE = 100


class Bins(Generic[Item]):
    """One kind of item. Those of a file share a spool, and put a node in the same position."""

    def __init__(self, spool: Spool, quads: int) -> None:
        self.count = quads // QUADS_PER_BIN + 1
        self._shelves = [Shelf[Any](spool, _AT_ONCE) for _ in range(self.count)]

    def add(self, node: Term, item: Item) -> None:
        self._shelves[hash(node) % self.count].append(item)

    def __getitem__(self, position: int) -> Iterator[Item]:
        return iter(self._shelves[position])
