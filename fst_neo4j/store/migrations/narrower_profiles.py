"""Finds in the data what earlier profiles left open: the dimensions of quantities, the axes of
intervals, and whether every statement has a place and a time.
"""

from dataclasses import replace

from fst_neo4j.schema.catalog_codec import decode_catalog, encode_graph
from fst_neo4j.store.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.profiling import profile_graph


def narrow_profiles(runner: Runner, dataset: str, cursor: str | None) -> str | None:
    """One graph that needs it. The cursor is the id of the last that is done."""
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
    if not waiting:
        return None
    entry = min(waiting, key=lambda it: it.id)
    found, predicates = profile_graph(runner, entry.id), dict(entry.predicates)
    for predicate, listed in entry.predicates.items():
        if actual := found.get(catalog.types[predicate]):
            objects = listed.objects
            if objects.dimensions is None and actual.objects.dimensions:
                objects = replace(objects, dimensions=actual.objects.dimensions)
            predicates[predicate] = replace(
                listed, objects=objects, unplaced=actual.unplaced, untimed=actual.untimed
            )
    changed = [encode_graph(replace(entry, predicates=predicates))]
    parameters = {"dataset": dataset, "properties": {}, "changed": changed, "removed": []}
    runner.run(fixed("catalog/save"), parameters)
    return entry.id if waiting[1:] else None
