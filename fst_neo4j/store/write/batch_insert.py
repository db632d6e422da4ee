"""Adds batches to their graphs, and keeps ρ ≤ μ, the vertices' places and the catalog true.

The statements in `load/` take their lists inside one map, `$batch`. Neo4j plans a statement anew
for each size of a list parameter, but does not look into a map. They work on `$graph`, unless the
list `graphs` gives each item a graph of its own.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fst_neo4j.model.evidence import capped
from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.schema.storage import MERGED_COLUMNS, Columns, place_record
from fst_neo4j.store.bolt.connection import Row
from fst_neo4j.store.write.crowded_triples import Sought, run_on_triples
from fst_neo4j.store.write.parcels import Parcel, Profiles, Vertex
from fst_neo4j.store.write.pooling import Entries, Pooler, Run
from fst_neo4j.store.write.transaction import Write
from fst_neo4j.store.write.type_budget import check_room


def write_in_place(write: Write, parcel: Parcel) -> None:
    """Add a parcel inside the write's own transaction."""
    before = dict(parcel.entries)
    run, *_ = (write.in_place(entry).run for entry in before.values())
    vertices = Vertices.of(parcel)
    vertices.find(run, [it for it in range(len(vertices.ids)) if it not in parcel.absent])
    old = {position for position, found in enumerate(vertices.ids) if found}
    vertices.complete(run)

    parcel.cap(vertices.caps)
    entries = register(write, parcel)
    columns = parcel.columns(write.catalog.types)
    doubtful = [
        row
        for row, (subject, predicate, object_, _, _, _) in enumerate(parcel.statements)
        if subject in old
        and object_ in old
        and predicate in before[parcel.graphs[subject]].predicates
    ]
    created, changed, repeating, unpooled = write_statements(
        run, vertices, columns, doubtful, write
    )
    pooler, rows = Pooler(write.catalog), {element: row for row, element in unpooled.items()}
    for it in pooler.add(run, {element: parcel.claims_of(row) for element, row in rows.items()}):
        changed[rows[it.id]] = it.id
    entries |= pooler.covering(entries)
    write.count(len(created) + len(changed), vertices=vertices.touched)
    _outdate(write, parcel, columns, (*created, *changed))
    entries |= with_repeats(entries, write.catalog, repeating)

    stated = parcel.vertices(old & parcel.stated_degrees.keys())
    entries |= cap_stored(run, entries, write.catalog, stated)
    _follow_places(run, parcel, created)
    write.catalog = write.catalog.with_graphs(entries.values())


def _follow_places(run: Run, parcel: Parcel, created: Iterable[int]) -> None:
    """A vertex that gets statements only at the place that it has need not look at the others."""
    placed: dict[int, str | None] = {}
    for _, _, object_, wkt, _, _ in map(parcel.statements.__getitem__, created):
        if wkt and parcel.is_resource(object_) and placed.setdefault(object_, wkt) != wkt:
            placed[object_] = None
    if placed:
        batch = keyed(parcel.vertices(placed)) | {"added": list(placed.values())}
        run("load/derive_places", batch=batch)


def _outdate(write: Write, parcel: Parcel, columns: Columns, rows: Iterable[int]) -> None:
    types: dict[str, list[str]] = defaultdict(list)
    for row in rows:
        types[parcel.graph_of(row)].append(columns["types"][row])
    stated = Counter(parcel.graphs[i] for i in (*parcel.stated_degrees, *parcel.stated_places))
    for graph, entry in parcel.entries.items():
        write.outdate(entry, types[graph], stated[graph])


@dataclass
class Vertices:
    """The vertices of a parcel on their way into their graphs, by position."""

    parcel: Parcel
    ids: list[str]
    """Neo4j's element ids; empty for a vertex that was not found or created yet."""
    caps: dict[int, float] = field(default_factory=dict)
    """The degrees that are stated, here or in the graph."""
    touched: bool = False
    """One that was there got a higher degree, or something was stated."""

    @staticmethod
    def of(parcel: Parcel) -> "Vertices":
        return Vertices(parcel, [""] * len(parcel.records))

    def find(self, run: Run, positions: Sequence[int]) -> None:
        """Look these up, and raise the degrees of those that are there."""
        if positions:
            keys = [self.parcel.records[i][storage.KEY] for i in positions]
            [(found, ids, stated, raised)] = run(
                "load/find_vertices", batch={"keys": keys, **self._columns(positions)}
            )
            self.touched |= raised > 0
            for index, element in zip(found, ids, strict=True):
                self.ids[positions[index]] = element
            self.caps.update((positions[index], mu) for index, mu in stated)

    def create(self, run: Run, new: Sequence[int]) -> None:
        """In the order of their keys, in which Neo4j fills its index faster."""
        every, graphs = self.parcel.records, self.parcel.graphs
        new = sorted(new, key=lambda i: (graphs[i], every[i][storage.KEY]))
        records = [every[i] for i in new]
        [(created,)] = run("load/create_vertices", batch={"records": records, **self._columns(new)})
        for position, element in zip(new, created, strict=True):
            self.ids[position] = element

    def _columns(self, positions: Sequence[int]) -> Columns:
        mentions = self.parcel.mentions
        return {"mus": [mentions[i] for i in positions], **self.parcel.graph_column(positions)}

    def complete(self, run: Run) -> None:
        """Create those that have no id, and store what the parcel states."""
        parcel, ids = self.parcel, self.ids
        if new := [position for position, found in enumerate(ids) if not found]:
            self.create(run, new)
        if parcel.stated_degrees or parcel.stated_places:
            degrees = [[ids[i], degree] for i, degree in parcel.stated_degrees.items()]
            places = [[ids[i], place_record(place)] for i, place in parcel.stated_places.items()]
            run("load/state_vertices", batch={"degrees": degrees, "places": places})
            self.caps |= parcel.stated_degrees
            self.touched = True


def register(write: Write, parcel: Parcel) -> Entries:
    """Give each predicate a relationship type. Gives the entries with the parcel's profiles."""
    observed = parcel.profiles()
    profiles = dict.fromkeys(predicate for it in observed.values() for predicate in it)
    check_room(write, profiles)
    write.name_types(profiles)
    write.predicates.update(profiles)
    return _observing(parcel.entries, observed)


def _observing(entries: Mapping[str, GraphEntry], observed: Profiles) -> Entries:
    return {graph: entries[graph].observing(it) for graph, it in observed.items()}


class Written(NamedTuple):
    created: list[int]
    """The rows that were new."""
    changed: dict[int, str]
    """For each row that changed a stored statement, that statement's element id."""
    repeating: set[tuple[str, str]]
    """The graphs and types in which a row shares its triple with a stored statement."""
    unpooled: dict[int, str]
    """For each row whose claims a `Pooler` has yet to add to a statement, its element id."""


def write_statements(
    run: Run,
    vertices: Vertices,
    columns: Columns,
    doubtful: Sequence[int],
    within: Write | None = None,
) -> Written:
    """Only the rows in `doubtful` can be stored already, or share a triple with a stored one.

    `within` is the write in whose own transaction `run` works.
    """
    if marks := columns.get("marks"):
        doubtful = [row for row in doubtful if not marks[row]]
    stored: set[int] = set()
    written = Written([], {}, set(), {})
    for found, repeating, changed, unpooled in _raise(run, vertices, columns, doubtful, within):
        stored.update(doubtful[index] for index in found)
        written.changed.update((doubtful[index], element) for index, element in changed)
        written.unpooled.update((doubtful[index], element) for index, element in unpooled)
        written.repeating.update(map(tuple, repeating))
    if new := [row for row in range(len(vertices.parcel.degrees)) if row not in stored]:
        run("load/create_statements", batch={**columns, "vertices": vertices.ids, "rows": new})
    return written._replace(created=new)


def _raise(
    run: Run, vertices: Vertices, columns: Columns, rows: Sequence[int], within: Write | None
) -> list[Row]:
    if not rows:
        return []
    subjects, types, objects = columns["subjects"], columns["types"], columns["objects"]
    times, places = columns.get("times"), columns.get("places")
    triples: dict[tuple[int, str, int], dict[str, int]] = defaultdict(dict)
    for index, row in enumerate(rows):
        text = f"{(times and times[row]) or ''}|{(places and places[row]) or ''}"
        triples[subjects[row], types[row], objects[row]][text] = index
    parcel, ids = vertices.parcel, vertices.ids
    records, statements = parcel.records, parcel.statements
    sought = [
        Sought(
            [records[s][storage.KEY], p, records[o][storage.KEY], its, parcel.graphs[s], ids[o]],
            [statements[rows[index]][4] for index in its.values()] if within else (),
        )
        for (s, p, o), its in triples.items()
    ]
    merged = {it: [columns[it][row] for row in rows] for it in columns.keys() & MERGED_COLUMNS}
    if lists := columns.get("lists"):
        merged["listed"] = [lists[row] and True for row in rows]
    entries = (within, parcel.entries) if within else None
    return run_on_triples(run, "load/raise_statements", sought, merged, entries)


def with_repeats(entries: Entries, catalog: Catalog, types: Iterable[tuple[str, str]]) -> Entries:
    """Takes graphs and types. Gives the entries of those graphs."""
    observed: Profiles = defaultdict(dict)
    for graph, name in types:
        observed[graph][catalog.predicates[name]] = PredicateProfile(repeats=True)
    return _observing(entries, observed)


def cap_stored(
    run: Run, entries: Entries, catalog: Catalog, vertices: list[Vertex], *, unstated: bool = False
) -> Entries:
    """Let no claim exceed the stated μ of those vertices, or with `unstated` any μ.

    Gives the entries in which something was lowered.
    """
    pooler, batch = Pooler(catalog), keyed(vertices) | {"unstated": unstated}
    caps: dict[str, float] = {}
    for graph, name, mus, listed in run("load/cap_statements", batch=batch) if vertices else ():
        pooler.observe(graph, name, mus)
        caps.update(listed)
    pooler.revise(run, list(caps), lambda it: capped(it.claims, caps[it.id]))
    return pooler.covering(entries)


def derive_places(run: Run, keys: list[str]) -> int:
    """For vertices of the graph that `run` works on. Gives the number whose place changed."""
    return run("load/derive_places", batch={"keys": keys})[0][0] if keys else 0


def derive_places_across(run: Run, vertices: list[Vertex]) -> None:
    if vertices:
        run("load/derive_places", batch=keyed(vertices))


def keyed(vertices: Sequence[Vertex]) -> Columns:
    return {"graphs": [graph for graph, _ in vertices], "keys": [key for _, key in vertices]}
