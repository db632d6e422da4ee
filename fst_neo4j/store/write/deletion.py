"""Deletes single statements, and the vertices that this leaves bare."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from fst_neo4j.literals.inheritance import detached
from fst_neo4j.literals.labels import is_label
from fst_neo4j.model.statements import Statement
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import key
from fst_neo4j.store.pages import chunks
from fst_neo4j.store.stored_labels import Triple
from fst_neo4j.store.write.batch_insert import keyed
from fst_neo4j.store.write.crowded_triples import Sought, run_on_triples
from fst_neo4j.store.write.label_changes import LabelChanges, relabelling_size
from fst_neo4j.store.write.relabelling import Relabeller
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

_EVERY_EXTENT = "*|*"


@dataclass
class Deletion:
    """The statements that one operation deletes from one graph."""

    name: IRI | None
    entry: GraphEntry
    """As it was before the operation."""
    triples: dict[Triple, dict[str, Interval | None]] = field(default_factory=dict)
    """For each `time|place` to delete, its time, unless that is none or any."""
    deleted: dict[Triple, dict[str, object]] = field(default_factory=dict)
    """For each `time|place` that was deleted, its claims."""
    inserted: set[Triple] = field(default_factory=set)
    label_changes: LabelChanges = field(default_factory=LabelChanges)
    """For the insertions of the same operation to follow."""
    copy: StagedGraph | None = None
    """Where it deletes, if more statements inherit from its labels than a transaction holds."""


class Deletions:
    """Those of one operation. The graphs that are changed in place share their round trips."""

    def __init__(self, write: Write) -> None:
        self._write = write
        self._by_name: dict[IRI | None, Deletion] = {}

    def __iter__(self) -> Iterator[Deletion]:
        return iter(self._by_name.values())

    def include(
        self, name: IRI | None, statement: Statement, *, any_place: bool, any_time: bool
    ) -> None:
        if not (deletion := self._by_name.get(name)):
            deletion = self._by_name[name] = Deletion(name, self._write.graph(name))
        if statement.predicate in deletion.entry.predicates:
            place = "*" if any_place else statement.place.text if statement.place else ""
            time = "*" if any_time else statement.time.text if statement.time else ""
            extents = deletion.triples.setdefault(self._triple(statement), {})
            extents[f"{time}|{place}"] = None if any_time else statement.time
            deletion.label_changes.thinned.add(statement.predicate)
            if is_label(*statement[1:3], self._write.catalog.strdfs_namespaces):
                deletion.label_changes.subjects.add(key(statement.subject))

    def _triple(self, statement: Statement) -> Triple:
        type_name = self._write.catalog.types[statement.predicate]
        return key(statement.subject), type_name, key(statement.object)

    def carry_out(self, *, remember: bool) -> int:
        """Gives the number of statements deleted. `count_restored` needs them remembered.

        It comes before any other change. The operation's insertions go on in the copies it makes.
        """
        write, deletions = self._write, [it for it in self if it.triples]
        for it in deletions:
            relabelled = it.label_changes.relabelled(it.entry)
            if relabelled and write.needs_copy(relabelling_size(write, it.entry, relabelled)):
                it.copy = write.copy(it.entry, it.name)
        deleted = sum(self._delete([(it, it.copy)], remember) for it in deletions if it.copy)
        if in_place := [(it, write.in_place(it.entry)) for it in deletions if not it.copy]:
            deleted += self._delete(in_place, remember)
            write.catalog = write.catalog.with_graphs(staged.entry for _, staged in in_place)
        return deleted

    def _delete(self, targets: list[tuple[Deletion, StagedGraph]], remember: bool) -> int:
        write, run = self._write, targets[0][1].run
        by_id = {staged.entry.id: it for it, staged in targets}
        entries = {staged.entry.id: staged.entry for _, staged in targets}
        within = None if targets[0][0].copy else (write, entries)
        labelled = [self._labelled(*it) for it in targets]
        sought = [
            Sought([*triple, dict.fromkeys(extents, True), graph], extents.values())
            for graph, it in by_id.items()
            for triple, extents in it.triples.items()
        ]
        types: dict[str, list[str]] = defaultdict(list)
        for chunk in chunks(sought):
            rows = run_on_triples(
                run, "update/delete_statements", chunk, {"listed": remember}, within
            )
            for deleted, placed_ends, listed in rows:
                for graph, type_name in deleted:
                    types[graph].append(type_name)
                for graph, subject, type_name, object_, extent, claims in listed:
                    by_id[graph].deleted.setdefault((subject, type_name, object_), {})[extent] = (
                        claims
                    )
                if placed_ends:
                    run("load/derive_places", batch={**keyed(placed_ends), "thinned": True})
        for graph, names in types.items():
            write.outdate(entries[graph], names)
        for detach in labelled:
            detach()
        return sum(map(len, types.values()))

    def _labelled(self, deletion: Deletion, staged: StagedGraph) -> Callable[[], object]:
        """A label may give several times, of which only some are deleted.

        This reads the labels, and gives what to do once the statements are gone.
        """
        relabeller, predicates = Relabeller(self._write, staged), self._write.catalog.predicates
        partly = [triple for triple, it in deletion.triples.items() if _EVERY_EXTENT not in it]
        extents = relabeller.stored.extents_for(partly)
        labelled = [it for it in partly if predicates[it[1]] in extents]
        return lambda: labelled and relabeller.rewrite(labelled, detached, extents)

    def notice(self, name: IRI | None, inserted: Statement) -> None:
        """The same operation inserts this."""
        deletion = self._by_name.get(name)
        could_restore = deletion and inserted.predicate in deletion.entry.predicates
        if deletion and could_restore and (triple := self._triple(inserted)) in deletion.deleted:
            deletion.inserted.add(triple)

    def count_restored(self) -> int:
        """How many of the deleted statements the insertions put back just as they were."""
        write = self._write
        now = [(it, write.graph(it.name)) for it in self if it.inserted]
        sought = [
            Sought([*triple, it.deleted[triple], entry.id], it.triples[triple].values())
            for it, entry in now
            for triple in it.inserted
        ]
        within = write, {entry.id: entry for _, entry in now}
        return sum(
            count
            for chunk in chunks(sought)
            for (count,) in run_on_triples(write.read, "update/count_restored", chunk, {}, within)
        )

    def remove_bare_vertices(self) -> None:
        """For the end of the operation, when its insertions may have put a vertex back to use."""
        write = self._write
        now = [(it, write.in_place(write.graph(it.name))) for it in self if it.triples]
        ends = {(to.entry.id, end) for it, to in now for s, _, o in it.triples for end in (s, o)}
        for chunk in chunks(sorted(ends)):
            now[0][1].run("update/delete_bare_vertices", batch=keyed(chunk))
