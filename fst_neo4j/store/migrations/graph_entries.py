"""Stores what a migration has changed in the catalog."""

from collections.abc import Iterable

from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.catalog_codec import encode_graph
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed


def save_entries(runner: Runner, dataset: str, entries: Iterable[GraphEntry]) -> None:
    """Their graphs are stored already, and so need no first tick."""
    changes = {"properties": {}, "changed": list(map(encode_graph, entries)), "removed": []}
    runner.run(fixed("catalog/save"), {"dataset": dataset, "tick": None, **changes})
