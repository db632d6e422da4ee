"""Gives each statement its graph's id and its time's reach, and lists those in the profiles."""

import json

from fst_neo4j.schema.catalog_codec import decode_catalog
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.schema.reaches import REACHES
from fst_neo4j.store import pages
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.migrations.graph_entries import save_entries

# A page of few vertices may have more statements than a transaction holds.
STATEMENTS_PER_BATCH = 50_000
_GRAPHS_PER_BATCH = 100


def complete_statements(runner: Runner, dataset: str, cursor: str | None) -> str | None:
    """About a page of vertices. The cursor is a graph's id, and the last key that is done in it."""
    [(node, graphs)] = runner.run(fixed("catalog/read"), {"dataset": dataset})
    catalog = decode_catalog(node, graphs)
    first, done = json.loads(cursor) if cursor else ("", "")
    waiting = [it for it in catalog.graphs.values() if it.id >= first]
    vertices, statements = pages.VERTICES_PER_PAGE, STATEMENTS_PER_BATCH
    for number, entry in enumerate(sorted(waiting, key=lambda it: it.id)):
        after = done if entry.id == first else ""
        if number == _GRAPHS_PER_BATCH:
            return json.dumps([entry.id, after])
        page, count = pages.page_after(runner, entry.id, after, vertices)
        if not page:
            continue
        parameters = {"graph": entry.id, "count": statements, "reaches": REACHES, **page}
        rows = runner.run(fixed("migrations/complete_statements"), parameters)
        found = {
            catalog.predicates[name]: PredicateProfile(reaches=frozenset(reaches))
            for name, reaches, _ in rows
            if name in catalog.predicates
        }
        if (widened := entry.observing(found)) != entry:
            save_entries(runner, dataset, [widened])
        vertices, statements = vertices - count, statements - sum(row[2] for row in rows)
        if not (vertices and statements):
            return json.dumps([entry.id, page["last"] if statements else after])
    return None
