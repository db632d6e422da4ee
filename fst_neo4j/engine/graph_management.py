"""Creates, empties, drops, copies and moves graphs."""

from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra.forms import Clear, Create, Transfer
from fst_neo4j.errors import DataError, QueryError
from fst_neo4j.graph_ops import by_label
from fst_neo4j.graph_ops.building import build_into
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog, GraphEntry, check_crs
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.summary import Summary, summarise_all
from fst_neo4j.store.write.transaction import Write


def choose_crs(dataset: Dataset, name: IRI | None, crs: str) -> None:
    """It creates the graph, if that does not exist."""
    check_crs(crs)
    stored = dataset.catalog().graphs.get(name)
    if not (stored and stored.crs == crs):
        doing = f"setting the CRS of {graph_label(name)}"
        dataset.write(lambda write: set_crs(write, name, crs), [name], doing)


def set_crs(write: Write, name: IRI | None, crs: str) -> None:
    entry = write.graph(name)
    if entry.crs not in (None, crs) and write.read("read/any", graph=entry.id):
        raise DataError(
            f"{graph_label(name)} holds {entry.crs} data, and cannot become {crs}",
            hint="Use another graph, or drop this one first.",
        )
    write.record(replace(entry, crs=crs))


def describe_graphs(dataset: Dataset) -> list[tuple[IRI | None, str, Summary]]:
    """Each with its CRS."""
    return [(entry.name, entry.effective_crs, it) for entry, it in summarise_all(dataset)]


def drop(dataset: Dataset, *names: IRI | None) -> None:
    def change(write: Write) -> None:
        for name in names:
            write.drop(name)

    dataset.write(change, names, f"dropping {', '.join(map(graph_label, names))}")


def drop_everything(dataset: Dataset) -> None:
    """Every graph and prefix."""

    def change(write: Write) -> None:
        for name in list(write.catalog.graphs):
            write.drop(name)
        write.catalog = Catalog(write.catalog.version)

    dataset.write(change, None, "clearing the dataset")


def clear(write: Write, operation: Clear) -> None:
    if isinstance(operation.target, IRI):
        names: list[IRI | None] = [_existing(write, operation.target).name]
    else:
        wanted = {"DEFAULT": [False], "NAMED": [True], "ALL": [False, True]}[operation.target]
        names = [name for name in write.catalog.graphs if (name is not None) in wanted]
    for name in names:
        crs = write.graph(name).crs
        write.drop(name)
        if not operation.drop:
            write.record(GraphEntry(name, crs=crs))


def create(write: Write, operation: Create) -> None:
    if operation.graph in write.catalog.graphs:
        raise QueryError(
            f"the graph {graph_label(operation.graph)} already exists", hint="Use CREATE SILENT."
        )
    write.record(GraphEntry(operation.graph))


def transfer(write: Write, operation: Transfer) -> None:
    source, target = _existing(write, operation.source), operation.target
    if source.name == target:
        return
    if operation.verb == "MOVE":
        # No vertex knows its graph's name, so none has to change.
        write.drop(target)
        write.catalog = write.catalog.without_graph(source.name)
        write.record(replace(source, name=target))
    elif operation.verb == "COPY":
        write.publish(write.copy(source, target))
    else:
        operands = write.graph(target), source
        build_into(write, target, partial(by_label.union, write), operands, replacing=True)


def _existing(write: Write, name: IRI | None) -> GraphEntry:
    if name is not None and name not in write.catalog.graphs:
        raise QueryError(
            f"there is no graph {graph_label(name)}",
            hint="Check its name, or add SILENT to go on without it.",
        )
    return write.graph(name)
