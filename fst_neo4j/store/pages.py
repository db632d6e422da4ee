"""Cuts a graph into ranges of keys, so that no statement has to hold the whole of it."""

from collections.abc import Iterator
from typing import Any

from fst_neo4j.resources import cypher
from fst_neo4j.store.connection import Row, Runner

VERTICES_PER_PAGE = 10_000

Page = dict[str, str]
"""The `first` and `last` key of some vertices, as a statement takes them."""


def pages(runner: Runner, graph: str, size: int | None = None) -> Iterator[Page]:
    """Each page is found when it is asked for, so the earlier ones may have changed or gone."""
    wanted: dict[str, Any] = {"graph": graph, "after": "", "count": size or VERTICES_PER_PAGE}
    while True:
        [(first, last, count)] = runner.run(cypher("read/page"), wanted)
        if count:
            yield {"first": first, "last": last}
        if count < wanted["count"]:
            return
        wanted["after"] = last


def read_pages(runner: Runner, paged: str, statement: str, /, **parameters: Any) -> Iterator[Row]:
    """The rows of a fixed statement for each page of the graph `paged`."""
    for page in pages(runner, paged):
        yield from runner.run(cypher(statement), parameters | page)
