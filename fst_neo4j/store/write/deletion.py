"""Deletes single statements, and the vertices that this leaves bare."""

from collections import defaultdict

from fst_neo4j.literals.inheritance import detached
from fst_neo4j.literals.labels import is_label
from fst_neo4j.model.statements import Statement
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.keys import key
from fst_neo4j.store.pages import chunks
from fst_neo4j.store.stored_labels import Triple
from fst_neo4j.store.write.batch_insert import derive_places
from fst_neo4j.store.write.label_changes import LabelChanges, relabelling_size
from fst_neo4j.store.write.relabelling import Relabeller
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

_EVERY_EXTENT = "*|*"


class Deletion:
    """Gathers the statements that one operation deletes from one graph."""

    def __init__(self, write: Write, name: IRI | None) -> None:
        self._write, self.name = write, name
        self._predicates = write.graph(name).predicates
        self._triples: dict[Triple, dict[str, bool]] = defaultdict(dict)
        self._deleted: dict[Triple, dict[str, float]] = defaultdict(dict)
        self._inserted: set[Triple] = set()
        self.label_changes = LabelChanges()
        """For the insertions of the same operation to follow."""
        self.copy: StagedGraph | None = None
        """Where it deletes, if more statements inherit from its labels than a transaction holds."""

    def include(self, statement: Statement, *, any_place: bool, any_time: bool) -> None:
        if statement.predicate in self._predicates:
            place = "*" if any_place else statement.place or ""
            time = "*" if any_time else statement.time or ""
            self._triples[self._triple(statement)][f"{time}|{place}"] = True
            self.label_changes.thinned.add(statement.predicate)
            if is_label(*statement[1:3], self._write.catalog.strdfs_namespaces):
                self.label_changes.subjects.add(key(statement.subject))

    def _triple(self, statement: Statement) -> Triple:
        type_name = self._write.catalog.types[statement.predicate]
        return key(statement.subject), type_name, key(statement.object)

    def prepare(self) -> None:
        """For before any change. The insertions of the same operation go on in the copy."""
        write, entry = self._write, self._write.graph(self.name)
        if write.needs_copy(relabelling_size(write, entry, self.label_changes.relabelled(entry))):
            self.copy = write.copy(entry, self.name)

    def carry_out(self, *, remember: bool) -> int:
        """Gives the number of statements deleted. `count_restored` needs them remembered."""
        if not self._triples:
            return 0
        write, deleted = self._write, 0
        staged = self.copy or write.in_place(write.graph(self.name))
        relabeller = Relabeller(write, staged)
        partly = [triple for triple, which in self._triples.items() if _EVERY_EXTENT not in which]
        extents = relabeller.stored.extents_for(partly)
        for chunk in chunks([[*triple, which] for triple, which in self._triples.items()]):
            [(types, placed_ends, listed)] = staged.run(
                "update/delete_statements", batch={"triples": chunk, "listed": remember}
            )
            deleted += len(types)
            write.outdate(staged.entry, types)
            for subject, type_name, object_, extent, degree in listed:
                self._deleted[subject, type_name, object_][extent] = degree
            derive_places(staged.run, placed_ends)
        # A label may give several times, of which only some were deleted.
        labelled = [it for it in partly if write.catalog.predicates[it[1]] in extents]
        relabeller.rewrite(labelled, detached, extents)
        if not self.copy:
            write.record(staged.entry)
        return deleted

    def notice(self, inserted: Statement) -> None:
        """The same operation inserts this."""
        could_restore = inserted.predicate in self._predicates
        if could_restore and (triple := self._triple(inserted)) in self._deleted:
            self._inserted.add(triple)

    def count_restored(self) -> int:
        """How many of the deleted statements the insertions put back just as they were."""
        graph = self._write.graph(self.name).id
        return sum(
            self._write.read("update/count_restored", graph=graph, batch={"triples": chunk})[0][0]
            for chunk in chunks([[*it, self._deleted[it]] for it in self._inserted])
        )

    def remove_bare_vertices(self) -> None:
        """For the end of the operation, when its insertions may have put a vertex back to use."""
        entry = self._write.graph(self.name)
        ends = sorted({end for subject, _, object_ in self._triples for end in (subject, object_)})
        for chunk in chunks(ends):
            if bare := self._write.read("update/bare_vertices", graph=entry.id, keys=chunk)[0][0]:
                self._write.change(entry, "operations/delete_vertices", keys=bare)
