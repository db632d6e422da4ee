"""Counts the changes that a dataset's statistics do not reflect yet, and says which are due."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed

Backlog = defaultdict[str, Counter[str]]
"""By graph id, the changes under each relationship type, `ANY_TYPE` and `REBUILT`."""

ANY_TYPE = "?"
"""What was stated for a vertex may show under any predicate."""
REBUILT = "*"

DUE_SHARE = 0.2
# So that the predicates of one feed keep in step, and change the catalog together.
_NEARLY_DUE_SHARE = DUE_SHARE / 4


class Due(NamedTuple):
    """The statistics of one graph that should be gathered again."""

    entry: GraphEntry
    types: frozenset[str]
    changes: Mapping[str, int]
    """The part of the graph's backlog that this would settle."""
    size: int | None
    """At most about how many statements the graph has. None if nothing says so."""


def read_backlog(runner: Runner, dataset: str) -> Backlog:
    """A damaged one counts as empty."""
    backlog: Backlog = defaultdict(Counter)
    for (text,) in runner.run(fixed("statistics/backlog"), {"dataset": dataset}):
        with suppress(AttributeError, OverflowError, TypeError, ValueError):
            for graph, counts in json.loads(text).items():
                backlog[graph].update({name: int(count) for name, count in counts.items()})
    return backlog


def save_backlog(runner: Runner, dataset: str, catalog: Catalog, backlog: Backlog) -> None:
    """The caller holds the dataset's lock."""
    live = {entry.id for entry in catalog.graphs.values()}
    kept = {graph: left for graph, counts in backlog.items() if graph in live and (left := +counts)}
    text = json.dumps(kept, separators=(",", ":")) if kept else None
    runner.run(fixed("statistics/set_backlog"), {"dataset": dataset, "backlog": text})


def find_due(catalog: Catalog, backlog: Backlog) -> list[Due]:
    found = (
        _due(entry, catalog.types, backlog[entry.id])
        for entry in catalog.graphs.values()
        if entry.id in backlog or len(entry.statistics) < len(entry.predicates)
    )
    return [it for it in found if it]


def _due(entry: GraphEntry, types: Mapping[str, str], changes: Counter[str]) -> Due | None:
    listed = frozenset(types[it] for it in entry.predicates if it in types)
    counts = Counter({types[p]: it.count for p, it in entry.statistics.items() if p in types})
    if not listed:
        return None
    if changes[REBUILT] or listed - counts.keys() - changes.keys():
        return Due(entry, listed, changes, None)
    size = counts.total() + changes.total()

    def changed_by(share: float) -> frozenset[str]:
        return frozenset(it for it in listed if changes[it] > share * counts[it])

    if changes[ANY_TYPE] > DUE_SHARE * counts.total() / len(listed):
        return Due(entry, listed, changes, size)
    if changed_by(DUE_SHARE):
        due = changed_by(_NEARLY_DUE_SHARE)
        return Due(entry, due, {it: changes[it] for it in changes if it in due}, size)
    return None
