"""Removes the vertices of graphs that were dropped or replaced, or staged and never published."""

from contextlib import suppress

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import QueryTimeout, ServerError
from fst_neo4j.store.connection import Connection
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.pages import pages


def collect_garbage(connection: Connection, graphs: list[str], deadline: Deadline) -> None:
    """Remove retired graphs. What cannot be removed now stays marked for the next write."""
    runner = connection.writes(deadline)
    with suppress(ServerError, QueryTimeout):
        for graph in graphs:
            if not runner.run(fixed("staging/retire"), {"graph": graph}):
                continue
            for step in ("staging/collect_statements", "staging/collect_vertices"):
                for page in pages(runner, graph):
                    runner.run(fixed(step), {"graph": graph, **page})
            runner.run(fixed("staging/forget"), {"graph": graph})
