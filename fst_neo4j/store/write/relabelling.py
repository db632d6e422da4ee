"""Rewrites the statements and vertex places that stRDFS labels decide."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.inheritance import Extent, Marked
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import Term
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.schema.storage import place_record
from fst_neo4j.store.pages import chunks
from fst_neo4j.store.stored_labels import StoredLabels, StoredTriple, Triple
from fst_neo4j.store.write import batch_insert
from fst_neo4j.store.write.batches import Batch
from fst_neo4j.store.write.parcels import Parcel
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

Rule = Callable[[Sequence[Marked], Sequence[Extent]], list[Marked]]
"""Gives what the statements of one triple should be."""

_STATEMENTS_PER_BATCH = 10_000


@dataclass
class _Replacement:
    """Some triples as they should be, and how they differ from what is stored."""

    batch: Batch
    vertex_ids: dict[Term, str] = field(default_factory=dict)
    stale: list[str] = field(default_factory=list)
    new: list[int] = field(default_factory=list)
    placed_ends: set[str] = field(default_factory=set)

    def include(self, stored: StoredTriple, wanted: list[Marked]) -> None:
        kept = dict(zip(stored.statements, stored.statement_ids, strict=True))
        kept_ids = {kept[it] for it in wanted if it in kept}
        self.stale += [it for it in stored.statement_ids if it not in kept_ids]
        first = len(self.batch.degrees)
        self.new += [first + number for number, it in enumerate(wanted) if it not in kept]
        self.batch.extend(it.like(stored.first) for it in wanted)
        subject, _, object_, *_ = stored.first.statement
        self.vertex_ids.update(zip((subject, object_), stored.end_ids, strict=True))
        if any(it.statement.place for it in (*stored.statements, *wanted)):
            self.placed_ends.add(stored.triple[2])


class Relabeller:
    """It keeps the entry of `staged` up to date. Recording that is left to the caller."""

    def __init__(self, write: Write, staged: StagedGraph) -> None:
        self._write, self._staged = write, staged
        self.statements_changed = self.vertices_changed = 0

    @property
    def stored(self) -> StoredLabels:
        return StoredLabels(self._staged.reader, self._write.catalog, self._staged.entry)

    def rewrite(
        self, triples: list[Triple], rule: Rule, extents: Mapping[str, list[Extent]]
    ) -> int:
        """Gives by how many statements they grew, and how many of those became stronger."""
        gained, repeating = 0, set()
        replacement = self._replacement()
        for stored in self.stored.statements(triples):
            predicate = stored.first.statement.predicate
            wanted = rule(stored.statements, extents.get(predicate, []))
            if wanted[1:]:
                repeating.add(predicate)
            if len(wanted) != len(stored.statements) or set(wanted) != set(stored.statements):
                gained += _gain(stored.statements, wanted)
                replacement.include(stored, wanted)
            if replacement.batch.weight >= _STATEMENTS_PER_BATCH:
                self._replace(replacement)
                replacement = self._replacement()
        self._replace(replacement)
        repeats = dict.fromkeys(map(str, repeating), PredicateProfile(repeats=True))
        self._staged.entry = self._staged.entry.observing(repeats)
        return gained

    def place(self, places: Mapping[str, Place | None]) -> None:
        """By key. A vertex that is given none has the place that its statements share, if any."""
        staged = self._staged
        for place in filter(None, places.values()):
            staged.entry = staged.entry.holding(crs=place.crs).stating([place])
        for keys in chunks(list(places)):
            records = [place_record(it) if (it := places[key]) else None for key in keys]
            staged.run("labels/set_places", batch={"keys": keys, "places": records})
            batch_insert.derive_places(staged.run, [key for key in keys if not places[key]])
        self._write.outdate(staged.entry, (), len(places))
        self.vertices_changed += len(places)

    def keep_places(self, keys: Iterable[str]) -> None:
        """The places that these inherited become stated ones."""
        for chunk in chunks(list(keys)):
            self._staged.run("labels/mark_places", keys=chunk, inherited=None)

    def _replacement(self) -> _Replacement:
        return _Replacement(Batch(self._staged.entry.effective_crs))

    def _replace(self, replacement: _Replacement) -> None:
        if not (batch := replacement.batch).degrees:
            return
        write, staged = self._write, self._staged
        try:
            entry = batch.admitted_to(staged.entry)
        except DataError as error:
            names = ", ".join(map(quoted, sorted({it[1] for it in batch.statements})[:3]))
            error.hint = (
                f"They come from the stRDFS labels of {names}. Change those, or use another graph."
            )
            raise
        parcel = Parcel([(entry, batch)])
        staged.entry = entry = batch_insert.register(write, parcel)[entry.id]
        columns = parcel.columns(write.catalog.types)
        ids = [replacement.vertex_ids[term] for term in batch.vertices]
        with staged.one_transaction() as run:
            run("labels/delete", batch={"ids": replacement.stale})
            run(
                "load/create_statements",
                batch={**columns, "vertices": ids, "rows": replacement.new},
            )
            ends = sorted(replacement.placed_ends)
            self.vertices_changed += batch_insert.derive_places(run, ends)
        write.outdate(entry, (columns["types"][row] for row in replacement.new))
        self.statements_changed += len(replacement.new)


def _gain(stored: Sequence[Marked], wanted: Sequence[Marked]) -> int:
    before = {it.statement[4:6]: it[::2] for it in stored if it.inherited}
    stronger = [it for it in wanted if before.get(it.statement[4:6], it[::2]) != it[::2]]
    # A label that gives fewer times than before takes nothing back from what was inserted.
    return max(len(wanted), len(before)) - len(stored) + len(stronger)
