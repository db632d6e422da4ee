"""Cuts a graph into ranges of keys, so that no statement has to hold the whole of it."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

from fst_neo4j.store.bolt.connection import Row, Runner, Transaction
from fst_neo4j.store.fixed_cypher import fixed

T = TypeVar("T")

VERTICES_PER_PAGE = 10_000

Page = dict[str, str]
"""The bounds `first` and `last` of some vertices' keys, as a statement takes them."""

EVERY_KEY = {"first": "", "last": "\x7f"}  # A key starts with an ASCII character.
_HIGH_CHARACTER = re.compile(r"[^\0-\ud7fe]")


def pages(runner: Runner, graph: str, size: int | None = None) -> Iterator[Page]:
    """Each page is found when it is asked for, so the earlier ones may have changed or gone."""
    if isinstance(runner, Transaction) and runner.writes:
        # Uncommitted keys come in another order than the index's, and it holds all the work anyway.
        yield EVERY_KEY
        return
    after: str | None = ""
    while after is not None:
        page, count = page_after(runner, graph, after, size)
        if page:
            yield page
        after = page["last"] if page and count == (size or VERTICES_PER_PAGE) else None


def page_after(
    runner: Runner, graph: str, after: str, size: int | None = None
) -> tuple[Page | None, int]:
    """The page that follows a key, and how many keys were counted for it."""
    parameters = {"graph": graph, "after": after, "count": size or VERTICES_PER_PAGE}
    [(_, last, count)] = runner.run(fixed("read/page"), parameters)
    return {"first": after + "\0", "last": _sure_bound(last)} if count else None, count


def _sure_bound(key: str) -> str:
    """The key, or a text just above it that every key compares with in only one way.

    Neo4j's index sorts by code point, while its `<` may go by UTF-16 units, which put an emoji
    before a ligature. The two orders agree about a text that has no such high characters.
    """
    if high := _HIGH_CHARACTER.search(key):
        start = key[: high.start()]
        return start[:-1] + chr(ord(start[-1]) + 1)
    return key


def read_pages(runner: Runner, paged: str, statement: str, /, **parameters: Any) -> Iterator[Row]:
    """The rows of a fixed statement for each page of the graph `paged`."""
    for page in pages(runner, paged):
        yield from runner.run(fixed(statement), parameters | page)


def key_lists(runner: Runner, graph: str, size: int | None = None) -> Iterator[list[str]]:
    """A graph's keys, at most `size` at a time."""
    for page in pages(runner, graph, size):
        [(keys,)] = runner.run(fixed("read/keys"), {"graph": graph, **page})
        yield from chunks(keys, size)


def chunks(items: list[T], size: int | None = None) -> Iterator[list[T]]:
    """As many at a time as one statement should take."""
    size = size or VERTICES_PER_PAGE
    return (items[first : first + size] for first in range(0, len(items), size))
