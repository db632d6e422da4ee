"""Finds vertices that no graph owns, as when a catalog node was deleted by hand.

A vertex does not say which dataset it came from, so they are nobody's damage in particular.
"""

from fst_neo4j.errors import quoted
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed

_FURTHER_LOOKS = 2


def orphans(dataset: Dataset) -> list[str]:
    """A warning for each graph id. Only reads, unless there is something to confirm."""

    def look() -> dict[str, int]:
        rows = dataset.connection.reads().run(fixed("check/orphans"), {})
        return {str(graph): vertices for graph, vertices in rows}

    found = look()
    # The writers of other datasets do not wait for us, and one look may see half of a commit.
    # A read that follows a commit of our own sees the whole of all earlier ones.
    for _ in range(_FURTHER_LOOKS):
        if found:
            with dataset.writing(graphs=(), doing="a check"):
                pass
            found = {graph: count for graph, count in look().items() if graph in found}
    return [
        f"The database has vertices of no dataset's graph: {count:,} with the graph id "
        f"{quoted(graph)}. No query sees them, and no write removes them."
        for graph, count in found.items()
    ]
