"""Reads many graphs page by page, with the small ones sharing a statement."""

from collections.abc import Iterator, Sequence
from typing import Any

from fst_neo4j.store import pages
from fst_neo4j.store.bolt.connection import Row, Runner
from fst_neo4j.store.fixed_cypher import fixed

Group = list[dict[str, str]]
"""Pages, each with its `graph`, that together hold about as much as one may."""


def page_groups(runner: Runner, graphs: Sequence[str]) -> Iterator[Group]:
    for some in by_size(runner, graphs, pages.VERTICES_PER_PAGE) if graphs[1:] else graphs:
        if isinstance(some, str):
            yield from ([{"graph": some, **page}] for page in pages.pages(runner, some))
        else:
            yield [{"graph": graph, **pages.EVERY_KEY} for graph in some]


def by_size(runner: Runner, graphs: Sequence[str], most: int) -> Iterator[str | list[str]]:
    """A graph of `most` vertices or more by itself, and the others in lists of at most as many."""
    [(sizes,)] = runner.run(fixed("read/sizes"), {"batch": {"graphs": graphs, "most": most}})
    small: list[str] = []
    held = 0
    for graph, size in zip(graphs, sizes, strict=True):
        if size >= most:
            yield graph
            continue
        if held + size > most:
            yield small
            small, held = [], 0
        small.append(graph)
        held += size
    if small:
        yield small


def read_group(runner: Runner, group: Group, statement: str, /, **parameters: Any) -> list[Row]:
    """The statement takes `$batch.pages`, and begins each row with its graph."""
    return runner.run(fixed(statement), {"batch": {"pages": group}, **parameters})
