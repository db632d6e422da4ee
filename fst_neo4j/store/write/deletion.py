"""Deletes single statements, and the vertices that this leaves bare."""

from collections import defaultdict

from fst_neo4j.model.statements import Statement
from fst_neo4j.model.terms import IRI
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
