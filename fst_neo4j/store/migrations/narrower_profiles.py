"""Finds in the data what earlier profiles left open: the dimensions of quantities, the axes of
intervals, and whether every statement has a place and a time.
"""

from dataclasses import replace

from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.catalog_codec import decode_catalog
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.migrations.graph_entries import save_entries
from fst_neo4j.store.profiling import profile_graph

_GRAPHS_PER_BATCH = 100


def narrow_profiles(runner: Runner, dataset: str, cursor: str | None) -> str | None:
    """Some graphs that need it. The cursor is the id of the last that is done."""
    [(node, graphs)] = runner.run(fixed("catalog/read"), {"dataset": dataset})
    catalog = decode_catalog(node, graphs)
    waiting = [
        entry
        for entry in catalog.graphs.values()
        if entry.id > (cursor or "")
        and any(
            it.objects.dimensions is None or it.placed or it.timed
            for it in entry.predicates.values()
        )
    ]
    batch = sorted(waiting, key=lambda it: it.id)[:_GRAPHS_PER_BATCH]
    if batch:
        save_entries(runner, dataset, [_narrowed(runner, catalog, it) for it in batch])
    return batch[-1].id if len(waiting) > len(batch) else None


def _narrowed(runner: Runner, catalog: Catalog, entry: GraphEntry) -> GraphEntry:
    found, predicates = profile_graph(runner, entry.id), dict(entry.predicates)
    for predicate, listed in entry.predicates.items():
        if actual := found.get(catalog.types[predicate]):
            objects = listed.objects
            if objects.dimensions is None and actual.objects.dimensions:
                objects = replace(objects, dimensions=actual.objects.dimensions)
            predicates[predicate] = replace(
                listed, objects=objects, unplaced=actual.unplaced, untimed=actual.untimed
            )
    return replace(entry, predicates=predicates)
