"""The writes of SPARQL Update that the other operations do not already cover."""

from collections import defaultdict
from dataclasses import replace

from fst_neo4j.compiler.algebra.forms import Clear, Create, Transfer
from fst_neo4j.errors import QueryError
from fst_neo4j.graph_ops import by_label
from fst_neo4j.graph_ops.building import build_into
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.statements import Statement
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import key
from fst_neo4j.store.pages import chunks
from fst_neo4j.store.write.transaction import Write


class Deletion:
    """Gathers the statements that one operation deletes from one graph."""

    def __init__(self, write: Write, name: IRI | None) -> None:
        self._write, self._name = write, name
        self._predicates = write.graph(name).predicates
        self._triples: dict[tuple[str, str, str], dict[str, bool]] = defaultdict(dict)

    def include(self, statement: Statement, *, any_place: bool, any_time: bool) -> None:
        if statement.predicate in self._predicates:
            type_name = self._write.catalog.types[statement.predicate]
            place = "*" if any_place else statement.place or ""
            time = "*" if any_time else statement.time or ""
            triple = key(statement.subject), type_name, key(statement.object)
            self._triples[triple][f"{time}|{place}"] = True

    def carry_out(self) -> int:
        """Gives the number of statements deleted."""
        entry, deleted = self._write.graph(self._name), 0
        for chunk in chunks([[*triple, which] for triple, which in self._triples.items()]):
            [(count, placed_ends)] = self._write.change(
                entry, "update/delete_statements", batch={"triples": chunk}
            )
            deleted += count
            if placed_ends:
                self._write.change(entry, "load/derive_places", keys=placed_ends)
        return deleted

    def remove_bare_vertices(self) -> None:
        """For the end of the operation, when its insertions may have put a vertex back to use."""
        entry = self._write.graph(self._name)
        ends = sorted({end for subject, _, object_ in self._triples for end in (subject, object_)})
        for chunk in chunks(ends):
            if bare := self._write.read("update/bare_vertices", graph=entry.id, keys=chunk)[0][0]:
                self._write.change(entry, "operations/delete_vertices", keys=bare)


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
        build_into(
            write,
            target,
            lambda: by_label.union(write, write.graph(target), source),
            replacing=True,
        )


def _existing(write: Write, name: IRI | None) -> GraphEntry:
    if name is not None and name not in write.catalog.graphs:
        raise QueryError(
            f"there is no graph {graph_label(name)}",
            hint="Check its name, or add SILENT to go on without it.",
        )
    return write.graph(name)
