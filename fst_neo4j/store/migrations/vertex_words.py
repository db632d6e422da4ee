"""Gives each name and each text the words by which it is found."""

import json

from fst_neo4j.schema.catalog_codec import decode_catalog
from fst_neo4j.schema.records import SEARCHED_KINDS
from fst_neo4j.schema.words import words_of
from fst_neo4j.store import pages
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed

_GRAPHS_PER_BATCH = 100


def add_words(runner: Runner, dataset: str, cursor: str | None) -> str | None:
    """About a page of vertices. The cursor is a graph's id, and the last key that is done in it."""
    [(node, graphs)] = runner.run(fixed("catalog/read"), {"dataset": dataset})
    first, done = json.loads(cursor) if cursor else ("", "")
    ids = sorted(it.id for it in decode_catalog(node, graphs).graphs.values() if it.id >= first)
    room = pages.VERTICES_PER_PAGE
    for number, graph in enumerate(ids):
        after = done if graph == first else ""
        if number == _GRAPHS_PER_BATCH:
            return json.dumps([graph, after])
        page, count = pages.page_after(runner, graph, after, room)
        if not page:
            continue
        parameters = {"graph": graph, "kinds": sorted(SEARCHED_KINDS), **page}
        [(rows,)] = runner.run(fixed("migrations/wordless_vertices"), parameters)
        words = [[it, words_of(name, is_iri=kind == "iri")] for it, name, kind in rows]
        runner.run(fixed("migrations/set_words"), {"batch": {"words": words}})
        if not (room := room - count):
            return json.dumps([graph, page["last"]])
    return None
