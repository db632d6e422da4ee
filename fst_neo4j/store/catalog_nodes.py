"""Reads and writes a dataset's catalog."""

from dataclasses import replace

from fst_neo4j.schema.catalog import Catalog, new_id
from fst_neo4j.schema.catalog_codec import decode_catalog, encode_dataset, encode_graph
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.migrator import is_current


def read_catalog(runner: Runner, dataset: str) -> Catalog | None:
    """None if the dataset has to be migrated first."""
    rows = runner.run(fixed("catalog/read"), {"dataset": dataset})
    if not rows:
        return Catalog()
    node, graphs = rows[0]
    return decode_catalog(node, graphs) if is_current(node) else None


def changes_stored(old: Catalog, new: Catalog) -> bool:
    """Whether `save_catalog` would leave another catalog than the old one."""
    return new != old if old.version else bool(new.graphs or new.file_prefixes)


def save_catalog(
    runner: Runner, dataset: str, old: Catalog, new: Catalog, tick: int, *, keep: bool
) -> Catalog:
    """Store what differs, under a new version. New graphs get the commit's tick.

    A catalog that holds nothing is removed, unless other writes need it kept.
    """
    if old.version and new == old:
        return old
    if not (new.graphs or new.file_prefixes or (keep and old.version)):
        runner.run(fixed("catalog/remove"), {"dataset": dataset})
        return Catalog()
    new = replace(new, version=new_id())
    changed = [entry for name, entry in new.graphs.items() if old.graphs.get(name) != entry]
    runner.run(
        fixed("catalog/save"),
        {
            "dataset": dataset,
            "tick": int(tick),
            "properties": encode_dataset(new),
            "changed": list(map(encode_graph, changed)),
            "removed": [str(name or "") for name in old.graphs if name not in new.graphs],
        },
    )
    return new
