"""Reads many graphs page by page, with the small ones sharing a statement."""

from collections.abc import Iterator, Sequence
from typing import Any

from fst_neo4j.store import pages
from fst_neo4j.store.connection import Row, Runner
from fst_neo4j.store.fixed_cypher import fixed

Group = list[dict[str, str]]
"""Pages, each with its `graph`, that together hold about as much as one may."""


def page_groups(runner: Runner, graphs: Sequence[str]) -> Iterator[Group]:
    most = pages.VERTICES_PER_PAGE
    sizes = [most] * len(graphs)
    if graphs[1:]:
        [(sizes,)] = runner.run(fixed("read/sizes"), {"batch": {"graphs": graphs, "most": most}})
    group: Group = []
    held = 0
    for graph, size in zip(graphs, sizes, strict=True):
        if size >= most:
            yield from ([{"graph": graph, **page}] for page in pages.pages(runner, graph))
            continue
        if held + size > most:
            yield group
            group, held = [], 0
        group.append({"graph": graph, **pages.EVERY_KEY})
        held += size
    if group:
        yield group


def read_group(runner: Runner, group: Group, statement: str, /, **parameters: Any) -> list[Row]:
    """The statement takes `$batch.pages`, and begins each row with its graph."""
    return runner.run(fixed(statement), {"batch": {"pages": group}, **parameters})
