"""Notes on graphs that are missing or empty."""

import difflib
from collections.abc import Iterator

from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.notes.note_text import MOST_NAMES
from fst_neo4j.model.names import graph_label
from fst_neo4j.schema.catalog import Catalog


def missing_graphs(plan: Plan) -> Iterator[str]:
    existing = [graph_label(name) for name in plan.catalog.graphs if name]
    for name in map(graph_label, plan.lookups.missing_graphs):
        close = difflib.get_close_matches(name, existing, n=1)
        yield f"There is no graph {name}." + (f" Did you mean {close[0]}?" if close else "")


def empty_default(catalog: Catalog) -> Iterator[str]:
    if names := [graph_label(name) for name in catalog.graphs][:MOST_NAMES]:
        yield f"The default graph is empty. Name another with FROM, such as {', '.join(names)}."
