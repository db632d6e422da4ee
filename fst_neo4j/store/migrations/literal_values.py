"""Gives stored literals the properties that a load would give them today."""

import json
from collections import defaultdict

from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import Catalog, GraphEntry, new_id
from fst_neo4j.schema.catalog_codec import decode_catalog
from fst_neo4j.schema.keys import decode
from fst_neo4j.schema.profiles import PredicateProfile, TermProfile
from fst_neo4j.schema.records import term_record
from fst_neo4j.schema.storage import Record
from fst_neo4j.store import pages
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.migrations.graph_entries import save_entries

# A literal's key starts with a quotation mark, which lies between these two.
_BEFORE_LITERALS, _AFTER_LITERALS = "!", "#"
_GRAPHS_PER_BATCH = 100


def recompute_literals(runner: Runner, dataset: str, cursor: str | None) -> str | None:
    """About a page of vertices. The cursor is a graph's id, and the last key that is done in it.

    The profiles cannot tell which graphs to skip, since a vertex may outlive its statements.
    """
    [(node, graphs)] = runner.run(fixed("catalog/read"), {"dataset": dataset})
    catalog = decode_catalog(node, graphs)
    first, done = json.loads(cursor) if cursor else ("", _BEFORE_LITERALS)
    entries = sorted((it for it in catalog.graphs.values() if it.id >= first), key=lambda it: it.id)
    room = pages.VERTICES_PER_PAGE
    for number, entry in enumerate(entries):
        after = done if entry.id == first else _BEFORE_LITERALS
        if number == _GRAPHS_PER_BATCH or not room:
            return json.dumps([entry.id, after])
        page, count = pages.page_after(runner, entry.id, after, room)
        if not page:
            continue
        if (widened := _recompute_page(runner, catalog, entry, page)) != entry:
            save_entries(runner, dataset, [widened])
        room -= count
        if not room and page["last"] < _AFTER_LITERALS:
            return json.dumps([entry.id, page["last"]])
    return None


def _recompute_page(
    runner: Runner, catalog: Catalog, entry: GraphEntry, page: pages.Page
) -> GraphEntry:
    """Gives the entry with profiles that allow for the new properties."""
    changed: dict[str, Record] = {}
    sides: dict[str, tuple[list[Record], list[Record]]] = defaultdict(lambda: ([], []))
    rows = runner.run(fixed("migrations/outdated_literals"), {"graph": entry.id, **page})
    for element, stored, *types in rows:
        term = decode(stored.get(storage.TERM) or stored[storage.KEY])
        record = term_record(term, entry.effective_crs)
        if not record.items() <= stored.items():
            changed[element] = record
        for side, names in enumerate(types):
            for name in names:
                sides[name][side].append(record)
    if changed:
        _renew(runner, changed)
    if any(storage.PLACE in record for record in changed.values()):
        entry = entry.holding(crs=entry.effective_crs)
    return entry.observing(
        {
            catalog.predicates[name]: PredicateProfile(
                TermProfile.of(subjects), TermProfile.of(objects)
            )
            for name, (subjects, objects) in sides.items()
            if name in catalog.predicates
        }
    )


def _renew(runner: Runner, records: dict[str, Record]) -> None:
    """By way of a load's own statement, so that only one turns records into native values."""
    batch = {"records": list(records.values()), "mus": []}
    [(fresh,)] = runner.run(fixed("load/create_vertices"), {"graph": new_id(), "batch": batch})
    runner.run(fixed("migrations/renew_vertices"), {"stored": list(records), "fresh": fresh})
