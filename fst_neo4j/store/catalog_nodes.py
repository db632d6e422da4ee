"""Reads and writes a dataset's catalog."""

from dataclasses import replace

from fst_neo4j.schema.catalog import Catalog, new_id
from fst_neo4j.schema.catalog_codec import decode_catalog, encode_dataset, encode_graph
from fst_neo4j.store.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.migrations.migrator import is_current


def read_catalog(runner: Runner, dataset: str) -> Catalog | None:
    """None if the dataset has to be migrated first."""
    rows = runner.run(fixed("catalog/read"), {"dataset": dataset})
    if not rows:
        return Catalog()
    node, graphs = rows[0]
    return decode_catalog(node, graphs) if is_current(node) else None


def read_version(runner: Runner, dataset: str) -> str | None:
    rows = runner.run(fixed("catalog/version"), {"dataset": dataset})
    return rows[0][0] if rows else None


def read_last_writer(runner: Runner, dataset: str) -> str | None:
    """It changes with every write, even one that leaves the catalog and its version as they are."""
    rows = runner.run(fixed("catalog/last_writer"), {"dataset": dataset})
    return rows[0][0] if rows else None


def save_catalog(runner: Runner, dataset: str, old: Catalog, new: Catalog) -> Catalog:
    """Store what differs, under a new version. A catalog that holds nothing is removed."""
    if new == old and old.version:
        return old
    if not new.graphs and not new.file_prefixes:
        runner.run(fixed("catalog/remove"), {"dataset": dataset})
        return Catalog()
    new = replace(new, version=new_id())
    changed = [entry for name, entry in new.graphs.items() if old.graphs.get(name) != entry]
    runner.run(
        fixed("catalog/save"),
        {
            "dataset": dataset,
            "properties": encode_dataset(new),
            "changed": list(map(encode_graph, changed)),
            "removed": [str(name or "") for name in old.graphs if name not in new.graphs],
        },
    )
    return new
