"""What a user should know about an answer, although it is right."""

import difflib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from fst_neo4j.compiler.algebra.analysis import mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import (
    Extend,
    Group,
    InGraph,
    Path,
    Triple,
    Unnest,
    Values,
)
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.errors import FstError
from fst_neo4j.model.names import graph_label, local_name, prefixed
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import FUZZY
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.keys import key_of
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed

_MOST_NAMES = 5


def notes_on(plan: Plan, dataset: Dataset) -> list[str]:
    """Some of them take a look at the data, so they are made only when they are asked for."""
    return [
        *_weaker_statements(plan, dataset),
        *_missing_graphs(plan),
        *_unknown_names(plan, dataset),
    ]


def notes_on_query(plan: Plan, dataset: Dataset, default: IRI | None) -> list[str]:
    """`default` is the graph that it was asked of."""
    catalog, parts = plan.catalog, list(walk(plan.query.pattern))
    matches = any(isinstance(it, Triple | Path) for it in parts)
    names_graphs = plan.query.sources or any(isinstance(it, InGraph) for it in parts)
    if not matches or names_graphs or default in catalog.graphs:
        notes = notes_on(plan, dataset)
    elif default:
        notes = notes_on(
            replace(plan, lookups=replace(plan.lookups, missing_graphs=(default,))), dataset
        )
    else:
        notes = notes_on(plan, dataset) or list(_empty_default(catalog))
    return [*notes, *_unbound_variables(parts)]


def _empty_default(catalog: Catalog) -> Iterator[str]:
    if names := [graph_label(name) for name in catalog.graphs][:_MOST_NAMES]:
        yield f"The default graph is empty. Name another with FROM, such as {', '.join(names)}."


def _unbound_variables(parts: list[object]) -> Iterator[str]:
    """SPARQL allows them, so a misspelt one gives an empty column, or a FILTER that drops all."""
    bound: set[Variable] = set()
    for part in parts:
        match part:
            case Triple() | Path() | Values():
                bound.update(mentioned(part))
            case Extend(_, target) | Unnest(_, target) | InGraph(_, target):
                bound.update(mentioned(target))
            case Group(_, _, aggregates):
                bound.update(variable for variable, _ in aggregates)
    unbound = dict.fromkeys(it for it in parts if isinstance(it, Variable) and it not in bound)
    names = sorted(it.name for it in bound if it.name.isidentifier())
    for variable in list(unbound)[:_MOST_NAMES]:
        close = difflib.get_close_matches(variable.name[:200], names, n=1)
        yield f"Nothing gives {variable} a value." + (
            f" Did you mean ?{close[0]}?" if close else ""
        )


def _weaker_statements(plan: Plan, dataset: Dataset) -> Iterator[str]:
    # An FSA-SPARQL pair sees statements of every degree.
    paired = {
        it.predicate for it in walk(plan.query.pattern) if isinstance(it, Triple) and it.crisp
    }
    catalog = plan.catalog
    suspects = {it: ids for it, ids in plan.lookups.passed_over.items() if it not in paired}
    if not suspects:
        return
    found: str | None = min(suspects)
    # The catalog may overstate. Where it can no longer be checked, it has the last word.
    with suppress(FstError):
        graphs = sorted(set().union(*suspects.values()))
        if set(graphs) <= {entry.id for entry in dataset.catalog(cached=True).graphs.values()}:
            parameters = {"graphs": graphs, "types": [catalog.types[it] for it in suspects]}
            rows = dataset.reader().run(fixed("notes/weaker"), parameters)
            found = catalog.predicates[rows[0][0]] if rows else None
    if found:
        yield (
            f"Statements of {_shown(found, catalog)} with a degree below 1 were passed over. "
            "Add WITH <0> to see them."
        )


def _missing_graphs(plan: Plan) -> Iterator[str]:
    existing = [graph_label(name) for name in plan.catalog.graphs if name]
    for name in map(graph_label, plan.lookups.missing_graphs):
        close = difflib.get_close_matches(name, existing, n=1)
        yield f"There is no graph {name}." + (f" Did you mean {close[0]}?" if close else "")


def _unknown_names(plan: Plan, dataset: Dataset) -> Iterator[str]:
    lookups, catalog = plan.lookups, plan.catalog
    # A pair looks for the encoding of paper 4 as well as for stored degrees, and one is enough.
    unknown = [it for it in lookups.unknown_predicates.items() if not it[0].startswith(FUZZY)]
    for predicate, graph in unknown[:_MOST_NAMES]:
        holders = [
            graph_label(name) for name, it in catalog.graphs.items() if predicate in it.predicates
        ]
        if holders and not lookups.missing_graphs:
            yield (
                f"{_shown(predicate, catalog)} does not occur in the graph that was asked, "
                f"but it does in {holders[0]}. Name that graph with FROM."
            )
        elif not holders and (graph.entries or not lookups.missing_graphs):
            yield _unknown(predicate, graph.predicates, catalog)

    names: dict[str, set[str]] = {}
    for name, ids in lookups.names.items():
        names.setdefault(str(plan.bound(name)), set()).update(ids)
    sought = [{"name": it, "key": key_of(it), "graphs": sorted(ids)} for it, ids in names.items()]
    if sought:
        with suppress(FstError):
            for name, candidates in dataset.reader().run(
                fixed("notes/unknown_names"), {"sought": sought}
            ):
                yield _unknown(name, candidates, catalog)


def _unknown(iri: str, candidates: list[str], catalog: Catalog) -> str:
    by_name = {
        local_name(it).lower(): it for it in sorted(candidates, key=lambda it: it[:20] == iri[:20])
    }
    close = difflib.get_close_matches(local_name(iri).lower()[:200], by_name, n=1)
    suggestion = f" Did you mean {_shown(by_name[close[0]], catalog)}?" if close else ""
    return f"{_shown(iri, catalog)} occurs nowhere in the graph.{suggestion}"


def _shown(iri: str, catalog: Catalog) -> str:
    return (prefixed(iri, catalog.prefixes) or f"<{iri}>")[:300]
