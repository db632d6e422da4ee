"""Removes the vertices of graphs that were dropped or replaced, or staged and never published.

What is not removed stays marked, and later writes go on with it.
"""

from contextlib import closing, suppress

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import FstError
from fst_neo4j.store.bolt.connection import Connection
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.pages import chunks

FEWEST_COLLECTED = 250
"""Of what others left behind, a small write removes this many statements and as many vertices."""

_PER_STEP = 10_000
_GRAPHS_PER_STEP = 100


def collect_garbage(
    connection: Connection, graphs: list[str], deadline: Deadline, most: int | None = None
) -> None:
    """`most` limits the statements, and the vertices, that are removed."""
    with suppress(FstError):
        for some in chunks(graphs, _GRAPHS_PER_STEP):
            is_done = False
            while not is_done:
                size = _PER_STEP if most is None else min(most, _PER_STEP)
                is_done = _step(connection, some, deadline, size, whole=most is None)
                if most is not None and (most := most - size) <= 0:
                    return


def _step(
    connection: Connection, graphs: list[str], deadline: Deadline, size: int, *, whole: bool
) -> bool:
    """Whether that was all. Collectors take turns by the markers' locks."""
    with closing(connection.begin(write=True, deadline=deadline)) as transaction:
        parameters = {"batch": {"graphs": graphs}, "whole": whole}
        [(marked,)] = transaction.run(fixed("staging/retire"), parameters)
        batch = {"batch": {"graphs": marked, "most": size}}
        [(vertices, removed)] = transaction.run(fixed("staging/collect_statements"), batch)
        if removed < size:
            transaction.run(fixed("staging/collect_vertices"), {"batch": {"ids": vertices}})
        if is_done := max(removed, len(vertices)) < size:
            transaction.run(fixed("staging/forget"), batch)
        transaction.commit()
    return bool(is_done)
