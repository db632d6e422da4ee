"""Joins the batches of several graphs, so that they share their round trips to Neo4j."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from fst_neo4j.model.evidence import Evidence, capped, degree_of, earliest, pooled
from fst_neo4j.model.places import Place
from fst_neo4j.model.times import TICKS, Interval
from fst_neo4j.schema import storage
from fst_neo4j.schema.blur_bounds import Blurs
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.claim_lists import encode_lists, fitted, too_many_claims
from fst_neo4j.schema.profiles import PredicateProfile, TermProfile
from fst_neo4j.schema.reaches import reach_of
from fst_neo4j.schema.records import vertex_record
from fst_neo4j.schema.storage import Columns, Record, encode_statements
from fst_neo4j.store.write.batches import Batch, Identity

Vertex = tuple[str, str]
"""Its graph's id and its key."""
Profiles = dict[str, dict[str, PredicateProfile]]
"""By graph id and predicate."""


class Parcel:
    """The vertices and statements of some batches, each numbered through.

    A term has a position for each graph that it is in, so a statement's ends tell its graph.
    """

    def __init__(self, batches: Iterable[tuple[GraphEntry, Batch]]) -> None:
        """Each entry has admitted its batch, and all have one `encoding`."""
        self.entries: dict[str, GraphEntry] = {}
        """By id."""
        self.graphs: list[str] = []
        """The id of each vertex's graph."""
        self.records: list[Record] = []
        self.mentions: list[float] = []
        self.absent: set[int] = set()
        self.stated_degrees: dict[int, float] = {}
        self.stated_places: dict[int, Place] = {}
        self.statements: list[Identity] = []
        self.degrees: list[float] = []
        self.places: list[Place | None] = []
        self.claims: dict[int, tuple[Evidence, ...]] = {}
        """Pooled. A single plain claim need not be here."""
        self._references: dict[int, Interval] = {}
        self._inherits = False
        for entry, batch in batches:
            self._append(entry, batch)

    def _append(self, entry: GraphEntry, batch: Batch) -> None:
        first, first_row, crs = len(self.records), len(self.degrees), entry.effective_crs
        self.entries[entry.id] = entry
        self.graphs += [entry.id] * len(batch.vertices)
        self.records += [vertex_record(term, crs) for term in batch.vertices]
        self.mentions += batch.mentions
        self.absent.update(first + i for i in batch.absent)
        self.stated_degrees.update((first + i, it) for i, it in batch.stated_degrees.items())
        self.stated_places.update((first + i, it) for i, it in batch.stated_places.items())
        self.statements += (
            [(first + s, p, first + o, wkt, t, mark) for s, p, o, wkt, t, mark in batch.statements]
            if first
            else batch.statements
        )
        self.degrees += batch.degrees
        self.places += batch.places
        self._references.update((first_row + i, it) for i, it in batch.references.items())
        self._inherits |= bool(batch.inheriting)
        for row, claims in batch.claims.items():
            self._rest_on(first_row + row, claims)

    def _rest_on(self, row: int, claims: Iterable[Evidence]) -> None:
        if not (found := fitted(pooled(claims))):
            subject, predicate, object_, *_ = self.statements[row]
            (_, first), (_, last) = self.vertices((subject, object_))
            raise too_many_claims((first, predicate, last))
        self.claims[row], self.degrees[row] = found, degree_of(found)
        if reference := earliest(found):
            self._references[row] = reference

    def claims_of(self, row: int) -> tuple[Evidence, ...]:
        return self.claims.get(row) or (Evidence(self.degrees[row], self._references.get(row)),)

    def graph_of(self, row: int) -> str:
        return self.graphs[self.statements[row][0]]

    def vertices(self, positions: Iterable[int]) -> list[Vertex]:
        graphs, records = self.graphs, self.records
        return [(graphs[i], records[i][storage.KEY]) for i in positions]

    def is_resource(self, position: int) -> bool:
        return self.records[position][storage.KIND] in ("iri", "blank")

    def graph_column(self, positions: Iterable[int]) -> Columns:
        """The graphs of those vertices. A statement that gets no such column works on `$graph`."""
        return {"graphs": [self.graphs[i] for i in positions]} if len(self.entries) > 1 else {}

    def cap(self, caps: dict[int, float]) -> None:
        """Lower the claims to the degrees stated for their ends."""
        if caps:
            for row, (subject, _, object_, *_) in enumerate(self.statements):
                cap = min(caps.get(subject, 1.0), caps.get(object_, 1.0))
                self.degrees[row] = min(self.degrees[row], cap)
                if cap < 1 and row in self.claims:
                    self._rest_on(row, capped(self.claims[row], cap))

    def columns(self, types: Mapping[str, str]) -> Columns:
        """What `load/create_statements` reads."""
        if not self.statements:
            return {}
        subjects, predicates, objects, _, times, marks = map(
            list, zip(*self.statements, strict=True)
        )
        triples = {
            "subjects": subjects,
            "types": [types[it] for it in predicates],
            "objects": objects,
            **self.graph_column(subjects),
        }
        if self._inherits:
            triples["marks"] = marks
        if self.claims:
            each = map(self.claims.get, range(len(subjects)))
            triples["lists"] = [it and encode_lists(it) for it in each]
        crs, ticks = encoding(next(iter(self.entries.values())))
        return triples | encode_statements(
            self.degrees, self.places, times, self._references, crs, ticks=ticks
        )

    def profiles(self) -> Profiles:
        grouped: dict[tuple[str, str], list[int]] = defaultdict(list)
        identities, graphs, records = self.statements, self.graphs, self.records
        for row, identity in enumerate(identities):
            grouped[graphs[identity[0]], identity[1]].append(row)
        profiles: Profiles = {graph: {} for graph in self.entries}
        for (graph, predicate), rows in grouped.items():
            own = [identities[row] for row in rows]
            subjects, _, objects, wkts, times, _ = zip(*own, strict=True)
            places = [self.places[row] for row in rows]
            profiles[graph][str(predicate)] = PredicateProfile.with_degrees(
                [self.degrees[row] for row in rows],
                [it for row in rows for it in self.claims.get(row, ())] if self.claims else (),
                subjects=TermProfile.of([records[i] for i in set(subjects)]),
                objects=TermProfile.of([records[i] for i in set(objects)]),
                placed=any(wkts),
                shapes=any(place.box for place in places if place),
                timed=any(times),
                unplaced=not all(wkts),
                untimed=not all(times),
                repeats=len(set(zip(subjects, objects, strict=True))) < len(rows),
                reaches=frozenset(filter(None, map(reach_of, filter(None, set(times))))),
                blurs=Blurs.of(it.blur for it in filter(None, (*places, *times))),
            )
        return profiles


def encoding(entry: GraphEntry) -> tuple[str, bool]:
    """The CRS, and whether times are ticks. One set of columns has one of each."""
    return entry.effective_crs, entry.axis == TICKS


def parcels(batches: Iterable[tuple[GraphEntry, Batch]]) -> list[Parcel]:
    """As few as can hold the batches. Refuses what a graph cannot take."""
    alike: dict[tuple[str, bool], list[tuple[GraphEntry, Batch]]] = defaultdict(list)
    for entry, batch in batches:
        admitted = batch.admitted_to(entry)
        alike[encoding(admitted)].append((admitted, batch))
    return list(map(Parcel, alike.values()))
