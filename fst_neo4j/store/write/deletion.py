"""Deletes single statements, and the vertices that this leaves bare."""

from collections import defaultdict

from fst_neo4j.model.statements import Statement
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.keys import key
from fst_neo4j.store.pages import chunks
from fst_neo4j.store.write.transaction import Write

_Triple = tuple[str, str, str]
"""The subject's key, the relationship type and the object's key."""


class Deletion:
    """Gathers the statements that one operation deletes from one graph."""

    def __init__(self, write: Write, name: IRI | None) -> None:
        self._write, self._name = write, name
        self._predicates = write.graph(name).predicates
        self._triples: dict[_Triple, dict[str, bool]] = defaultdict(dict)
        self._deleted: dict[_Triple, dict[str, float]] = defaultdict(dict)
        self._inserted: set[_Triple] = set()

    def include(self, statement: Statement, *, any_place: bool, any_time: bool) -> None:
        if statement.predicate in self._predicates:
            place = "*" if any_place else statement.place or ""
            time = "*" if any_time else statement.time or ""
            self._triples[self._triple(statement)][f"{time}|{place}"] = True

    def _triple(self, statement: Statement) -> _Triple:
        type_name = self._write.catalog.types[statement.predicate]
        return key(statement.subject), type_name, key(statement.object)

    def carry_out(self, *, remember: bool) -> int:
        """Gives the number of statements deleted. `count_restored` needs them remembered."""
        entry, deleted = self._write.graph(self._name), 0
        for chunk in chunks([[*triple, which] for triple, which in self._triples.items()]):
            [(types, placed_ends, listed)] = self._write.change(
                entry, "update/delete_statements", batch={"triples": chunk, "listed": remember}
            )
            deleted += len(types)
            self._write.outdate(entry, types)
            for subject, type_name, object_, extent, degree in listed:
                self._deleted[subject, type_name, object_][extent] = degree
            if placed_ends:
                self._write.change(entry, "load/derive_places", keys=placed_ends)
        return deleted

    def notice(self, inserted: Statement) -> None:
        """The same operation inserts this."""
        could_restore = inserted.predicate in self._predicates
        if could_restore and (triple := self._triple(inserted)) in self._deleted:
            self._inserted.add(triple)

    def count_restored(self) -> int:
        """How many of the deleted statements the insertions put back just as they were."""
        graph = self._write.graph(self._name).id
        return sum(
            self._write.read("update/count_restored", graph=graph, batch={"triples": chunk})[0][0]
            for chunk in chunks([[*it, self._deleted[it]] for it in self._inserted])
        )

    def remove_bare_vertices(self) -> None:
        """For the end of the operation, when its insertions may have put a vertex back to use."""
        entry = self._write.graph(self._name)
        ends = sorted({end for subject, _, object_ in self._triples for end in (subject, object_)})
        for chunk in chunks(ends):
            if bare := self._write.read("update/bare_vertices", graph=entry.id, keys=chunk)[0][0]:
                self._write.change(entry, "operations/delete_vertices", keys=bare)
