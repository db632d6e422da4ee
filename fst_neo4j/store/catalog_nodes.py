"""Reads and writes a dataset's catalog."""

import json
from dataclasses import replace
from typing import Any

from fst_neo4j.errors import ServerError, quoted
from fst_neo4j.model.terms import IRI
from fst_neo4j.resources import cypher
from fst_neo4j.schema import FORMAT_VERSION
from fst_neo4j.schema.catalog import Catalog, GraphEntry, new_id
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.store.connection import Runner


def read_catalog(runner: Runner, dataset: str) -> Catalog:
    rows = runner.run(cypher("catalog/read"), {"dataset": dataset})
    if not rows:
        return Catalog()
    stored, graphs = rows[0]
    if stored["format"] != FORMAT_VERSION:
        raise ServerError(
            f"the dataset {quoted(dataset)} is stored in format {stored['format']}, "
            f"and this release reads format {FORMAT_VERSION}",
            hint="Upgrade fst-neo4j. Nothing was changed.",
        )
    return Catalog(
        stored.get("version"),
        {entry.name: entry for entry in map(_entry, graphs)},
        json.loads(stored.get("prefixes", "{}")),
        json.loads(stored.get("types", "{}")),
    )


def save_catalog(runner: Runner, dataset: str, old: Catalog, new: Catalog) -> Catalog:
    """Store what differs, under a new version. A catalog that holds nothing is removed."""
    if new == old and old.version:
        return old
    if not new.graphs and not new.file_prefixes:
        runner.run(cypher("catalog/remove"), {"dataset": dataset})
        return Catalog()
    new = replace(new, version=new_id())
    changed = [entry for name, entry in new.graphs.items() if old.graphs.get(name) != entry]
    runner.run(
        cypher("catalog/save"),
        {
            "dataset": dataset,
            "version": new.version,
            "prefixes": json.dumps(new.file_prefixes),
            "types": json.dumps(new.types),
            "changed": [_properties(entry) for entry in changed],
            "removed": [str(name or "") for name in old.graphs if name not in new.graphs],
        },
    )
    return new


def _properties(entry: GraphEntry) -> dict[str, Any]:
    return {
        "name": str(entry.name or ""),
        "id": entry.id,
        "crs": entry.crs,
        "axis": entry.axis,
        "vertex_shapes": entry.vertex_shapes,
        "predicates": json.dumps({iri: it.to_json() for iri, it in entry.predicates.items()}),
    }


def _entry(stored: dict[str, Any]) -> GraphEntry:
    predicates = json.loads(stored["predicates"])
    return GraphEntry(
        IRI(stored["name"]) if stored["name"] else None,
        stored["id"],
        stored.get("crs"),
        stored.get("axis"),
        {iri: PredicateProfile.from_json(profile) for iri, profile in predicates.items()},
        stored["vertex_shapes"],
    )
