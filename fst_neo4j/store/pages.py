"""Cuts a graph into ranges of keys, so that no statement has to hold the whole of it."""

from collections.abc import Iterator
from typing import Any

from fst_neo4j.resources import cypher
from fst_neo4j.store.connection import Row, Runner, Transaction

VERTICES_PER_PAGE = 10_000

Page = dict[str, str]
"""The `first` and `last` key of some vertices, as a statement takes them."""

_EVERY_KEY = {"first": "", "last": "\x7f"}  # A key starts with an ASCII character.


def pages(runner: Runner, graph: str, size: int | None = None) -> Iterator[Page]:
    """Each page is found when it is asked for, so the earlier ones may have changed or gone."""
    if isinstance(runner, Transaction):
        # Uncommitted keys come in another order than the index's, and it holds all the work anyway.
        yield _EVERY_KEY
        return
    after, size = "", size or VERTICES_PER_PAGE
    wanted = size
    while True:
        parameters = {"graph": graph, "after": after, "count": wanted}
        [(first, last, count)] = runner.run(cypher("read/page"), parameters)
        # The index sorts by code point, but Neo4j takes a range that runs backwards in UTF-16
        # (from a ligature to an emoji, say) to be empty.
        if count and first.encode("utf-16-be") > last.encode("utf-16-be"):
            wanted = count // 2
            continue
        if count:
            yield {"first": first, "last": last}
        if count < wanted:
            return
        after, wanted = last, size


def read_pages(runner: Runner, paged: str, statement: str, /, **parameters: Any) -> Iterator[Row]:
    """The rows of a fixed statement for each page of the graph `paged`."""
    for page in pages(runner, paged):
        yield from runner.run(cypher(statement), parameters | page)
