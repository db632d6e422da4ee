"""Runs the operations that build a graph from others, or compare two."""

from collections.abc import Callable
from functools import partial

from fst_neo4j.errors import QueryError, quoted, warn_caller
from fst_neo4j.graph_ops import by_extent, by_label, entailment
from fst_neo4j.graph_ops.building import build_into
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.snapshots import Snapshot
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

Operation = Callable[..., StagedGraph]
"""Takes the write, and then the entry of each operand."""

_SET_OPERATIONS: dict[str, dict[str, Operation]] = {
    "union": {"label": by_label.union, "extent": by_extent.union},
    "intersection": {"label": by_label.intersection, "extent": by_extent.intersection},
    "difference": {"label": by_label.difference, "extent": by_extent.difference},
}


def set_operation(name: str, by: str) -> Operation:
    if by not in ("label", "extent"):
        raise QueryError(
            f"statements cannot be compared by {quoted(by)}", hint="Use label or extent."
        )
    return _SET_OPERATIONS[name][by]


def build(
    dataset: Dataset,
    operation: Operation,
    operands: list[IRI | None],
    into: IRI | None,
    replace: bool,
) -> None:
    def change(write: Write) -> None:
        _warn_of_missing([it for it in operands if it != into], write.catalog)
        entries = list(map(write.graph, operands))
        build_into(write, into, partial(operation, write), entries, replacing=replace)

    doing = f"an operation into {graph_label(into)}"
    dataset.write(change, [into, *operands], doing, is_long=True)


def compare(dataset: Dataset, comparison: Callable[..., bool], names: list[IRI | None]) -> bool:
    """`comparison` takes a runner, and then the entry of each graph."""
    _warn_of_missing(names, dataset.catalog())

    def read(snapshot: Snapshot) -> bool:
        entries = list(map(snapshot.catalog.graph, names))
        snapshot.cover(lambda: entries)
        return comparison(snapshot.runner, *entries)

    return dataset.read(read, doing="a comparison of graphs")


def entails(dataset: Dataset, premises: IRI | None, claims: IRI | None, *, owl: bool) -> bool:
    """It is a write, because the closure is staged for as long as it is needed."""

    def check(write: Write) -> bool:
        _warn_of_missing([premises, claims], write.catalog)
        return entailment.entails(write, write.graph(premises), write.graph(claims), owl=owl)

    return dataset.write(check, [premises, claims], "a test of entailment", is_long=True)


def _warn_of_missing(names: list[IRI | None], catalog: Catalog) -> None:
    """A misspelt name would otherwise pass for an empty graph, in silence."""
    for name in names:
        if name and name not in catalog.graphs:
            warn_caller(f"There is no graph {graph_label(name)}.")
