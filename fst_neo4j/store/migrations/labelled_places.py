"""Marks the stated places that an stRDFS label gave, so that they follow it from now on."""

import json

from fst_neo4j.schema.catalog_codec import decode_catalog
from fst_neo4j.store import pages
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.stored_labels import StoredLabels, label_predicates


def mark_labelled_places(runner: Runner, dataset: str, cursor: str | None) -> str | None:
    """A page of vertices. The cursor is a graph's id, and the last key that is done in it."""
    [(node, graphs)] = runner.run(fixed("catalog/read"), {"dataset": dataset})
    catalog = decode_catalog(node, graphs)
    first, done = json.loads(cursor) if cursor else ("", "")
    waiting = [it for it in catalog.graphs.values() if it.id >= first and label_predicates(it)]
    for entry in sorted(waiting, key=lambda it: it.id):
        page, _ = pages.page_after(runner, entry.id, done if entry.id == first else "")
        if page:
            [(keys,)] = runner.run(fixed("read/keys"), {"graph": entry.id, **page})
            labelled = [
                it.key
                for it in StoredLabels(runner, catalog, entry).of(keys)
                if it.is_stated and (place := it.labelled_place) and place.wkt == it.place
            ]
            marks = {"graph": entry.id, "keys": labelled, "inherited": "place"}
            runner.run(fixed("labels/mark_places"), marks)
            return json.dumps([entry.id, page["last"]])
    return None
