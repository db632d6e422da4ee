"""Adds a batch to a graph, and keeps ρ ≤ μ, the vertices' places and the catalog true.

The statements in `load/` take their lists inside one map, `$batch`. Neo4j plans a statement anew
for each size of a list parameter, but does not look into a map.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.schema.records import term_record
from fst_neo4j.schema.storage import MERGED_COLUMNS, Columns, Record, place_record
from fst_neo4j.store.connection import Row
from fst_neo4j.store.write.batches import Batch
from fst_neo4j.store.write.transaction import Write

Run = Callable[..., list[Row]]
"""Runs a fixed statement, given by its name, on one graph."""


def write_in_place(write: Write, entry: GraphEntry, batch: Batch) -> GraphEntry:
    """Add one batch inside the write's own transaction."""
    known = entry.predicates
    entry = batch.admitted_to(entry)
    run = partial(write.change, entry)
    vertices = Vertices.of(batch, entry)
    vertices.find(run, range(len(vertices.ids)))
    old = {position for position, found in enumerate(vertices.ids) if found}
    vertices.complete(run)

    batch.cap(vertices.caps)
    entry = register(write, entry, batch.profiles(vertices.records))
    columns = batch.columns(entry, write.catalog.types)
    doubtful = [
        row
        for (subject, predicate, object_, _, _, _), row in batch.statements.items()
        if subject in old and object_ in old and predicate in known
    ]
    created, changed, repeating = write_statements(run, vertices, columns, doubtful)
    write.count(len(created) + len(changed), vertices=vertices.touched)
    stated = len(batch.stated_degrees) + len(batch.stated_places)
    write.outdate(entry, (columns["types"][row] for row in (*created, *changed)), stated)
    entry = with_repeats(entry, write.catalog, repeating)

    entry = cap_stored(run, entry, write.catalog, vertices.keys(old & batch.stated_degrees.keys()))
    placed = {columns["objects"][row] for row in created if batch.places[row]}
    derive_places(run, vertices.keys(filter(vertices.is_resource, placed)))
    write.record(entry)
    return entry


@dataclass
class Vertices:
    """The vertices of a batch on their way into a graph, by position."""

    batch: Batch
    records: list[Record]
    ids: list[str]
    """Neo4j's element ids; empty for a vertex that was not found or created yet."""
    caps: dict[int, float] = field(default_factory=dict)
    """The degrees that are stated, here or in the graph."""
    touched: bool = False
    """One that was there got a higher degree, or something was stated."""

    @staticmethod
    def of(batch: Batch, entry: GraphEntry) -> "Vertices":
        crs = entry.effective_crs
        records = [term_record(term, crs) for term in batch.vertices]
        return Vertices(batch, records, [""] * len(records))

    def keys(self, positions: Iterable[int]) -> list[str]:
        return [self.records[position][storage.KEY] for position in positions]

    def is_resource(self, position: int) -> bool:
        return storage.DATATYPE not in self.records[position]

    def find(self, run: Run, positions: Sequence[int]) -> None:
        """Look these up, and raise the degrees of those that are there."""
        if positions:
            mus = [self.batch.mentions[position] for position in positions]
            [(found, ids, stated, raised)] = run(
                "load/find_vertices", batch={"keys": self.keys(positions), "mus": mus}
            )
            self.touched |= raised > 0
            for index, element in zip(found, ids, strict=True):
                self.ids[positions[index]] = element
            self.caps.update((positions[index], mu) for index, mu in stated)

    def create(self, run: Run, new: Sequence[int]) -> None:
        records, mus = [self.records[i] for i in new], [self.batch.mentions[i] for i in new]
        [(created,)] = run("load/create_vertices", batch={"records": records, "mus": mus})
        for position, element in zip(new, created, strict=True):
            self.ids[position] = element

    def complete(self, run: Run) -> None:
        """Create those that have no id, and store what the batch states."""
        batch, ids = self.batch, self.ids
        if new := [position for position, found in enumerate(ids) if not found]:
            self.create(run, new)
        if batch.stated_degrees or batch.stated_places:
            degrees = [[ids[i], degree] for i, degree in batch.stated_degrees.items()]
            places = [[ids[i], place_record(place)] for i, place in batch.stated_places.items()]
            run("load/state_vertices", batch={"degrees": degrees, "places": places})
            self.caps |= batch.stated_degrees
            self.touched = True


def register(write: Write, entry: GraphEntry, profiles: dict[str, PredicateProfile]) -> GraphEntry:
    """Give each predicate a relationship type, and the entry its profiles."""
    write.catalog = write.catalog.with_types(profiles)
    write.predicates.update(profiles)
    return entry.observing(profiles)


class Written(NamedTuple):
    created: list[int]
    """The rows that were new."""
    changed: dict[int, str]
    """For each row that changed a stored statement, that statement's element id."""
    repeating: list[str]
    """The types in which a row shares its triple with a stored statement."""


def write_statements(
    run: Run, vertices: Vertices, columns: Columns, doubtful: Sequence[int]
) -> Written:
    """Only the rows in `doubtful` can be stored already, or share a triple with a stored one."""
    if marks := columns.get("marks"):
        doubtful = [row for row in doubtful if not marks[row]]
    stored, changed, repeating = (
        _raise(run, vertices, columns, doubtful) if doubtful else (set(), {}, [])
    )
    new = [row for row in range(len(vertices.batch.degrees)) if row not in stored]
    if new:
        run("load/create_statements", batch={**columns, "vertices": vertices.ids, "rows": new})
    return Written(new, changed, repeating)


def _raise(
    run: Run, vertices: Vertices, columns: Columns, rows: Sequence[int]
) -> tuple[set[int], dict[int, str], list[str]]:
    subjects, types, objects = columns["subjects"], columns["types"], columns["objects"]
    times, places = columns.get("times"), columns.get("places")
    triples: dict[tuple[int, str, int], dict[str, int]] = defaultdict(dict)
    for index, row in enumerate(rows):
        text = f"{(times and times[row]) or ''}|{(places and places[row]) or ''}"
        triples[subjects[row], types[row], objects[row]][text] = index
    records, ids = vertices.records, vertices.ids
    batch = {
        "triples": [
            [records[s][storage.KEY], p, ids[o], its] for (s, p, o), its in triples.items()
        ],
    }
    for name in columns.keys() & MERGED_COLUMNS:
        batch[name] = [columns[name][row] for row in rows]
    [(found, repeating, changed)] = run("load/raise_statements", batch=batch)
    return {rows[index] for index in found}, {rows[index]: it for index, it in changed}, repeating


def with_repeats(entry: GraphEntry, catalog: Catalog, types: Iterable[str]) -> GraphEntry:
    repeats = PredicateProfile(repeats=True)
    return entry.observing({catalog.predicates[name]: repeats for name in types})


def cap_stored(run: Run, entry: GraphEntry, catalog: Catalog, keys: list[str]) -> GraphEntry:
    """Restore ρ ≤ μ around those vertices."""
    lowered = run("load/cap_statements", keys=keys) if keys else []
    return entry.observing(
        {catalog.predicates[name]: PredicateProfile.with_degrees(mus) for name, mus in lowered}
    )


def derive_places(run: Run, keys: list[str]) -> None:
    if keys:
        run("load/derive_places", keys=keys)
