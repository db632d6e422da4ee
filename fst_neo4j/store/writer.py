"""Adds batches to one graph, and keeps ρ ≤ μ, the vertices' places and the catalog true."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from fst_neo4j.model.places import Place
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.facts import PredicateFacts
from fst_neo4j.schema.records import SRID, place_record, time_columns
from fst_neo4j.store.batches import Batch, Identity
from fst_neo4j.store.connection import Row
from fst_neo4j.store.drafts import Draft
from fst_neo4j.store.write import Write

_KEYS_PER_PAGE = 20_000
_NO_TIME = (None, None, None)


def write_in_place(write: Write, entry: GraphEntry, batch: Batch) -> GraphEntry:
    """Add one batch inside the write's own transaction."""
    writer = Writer(write, entry, lambda name, **values: write.change(entry, name, **values))
    writer.add(batch)
    write.record(writer.entry)
    return writer.entry


def identity_text(place: Place | None, time: Interval | None) -> str:
    """What tells the statements of one triple apart, as the Cypher in `load/` spells it."""
    return f"{time_columns(time)[0] if time else ''}|{place or ''}"


class Writer:
    def __init__(self, write: Write, entry: GraphEntry, run: Callable[..., list[Row]]) -> None:
        self.entry = entry
        self._write, self._run = write, run

    def add(self, batch: Batch) -> None:
        self.entry = batch.admitted_to(self.entry)
        ids, caps = self._merge_vertices(batch)
        self._cap(batch, caps)
        facts = batch.facts()
        self._write.catalog = self._write.catalog.with_types(facts)
        self._write.predicates.update(facts)
        doubtful = self._possibly_stored(batch)
        self.entry = self.entry.observing(facts)
        stored = self._raise_stored(batch, ids, doubtful) if doubtful else set()
        new = [identity for identity in batch.degrees if identity not in stored]
        if new:
            self._create(batch, ids, new)
        self._after_adding(batch, {identity.object for identity in new if identity.place})

    def _merge_vertices(self, batch: Batch) -> tuple[list[str], dict[int, float]]:
        """Gives the vertices' element ids, and the degrees that are stated for them."""
        [(ids, stated)] = self._run(
            "load/merge_vertices", records=batch.records, mus=batch.mentions
        )
        if batch.stated_degrees or batch.stated_places:
            self._run(
                "load/state_vertices",
                degrees=[[ids[i], degree] for i, degree in batch.stated_degrees.items()],
                places=[[ids[i], place_record(it)] for i, it in batch.stated_places.items()],
            )
        return ids, dict(stated) | batch.stated_degrees

    def _cap(self, batch: Batch, caps: dict[int, float]) -> None:
        if caps:
            for identity, degree in batch.degrees.items():
                ends = caps.get(identity.subject, 1.0), caps.get(identity.object, 1.0)
                batch.degrees[identity] = min(degree, *ends)

    def _possibly_stored(self, batch: Batch) -> Sequence[Identity]:
        return [it for it in batch.degrees if it.predicate in self.entry.predicates]

    def _after_adding(self, batch: Batch, placed_objects: set[int]) -> None:
        self._cap_stored([batch.records[i]["key"] for i in batch.stated_degrees])
        if placed_objects:
            self._run("load/derive_places", keys=[batch.records[i]["key"] for i in placed_objects])

    def _cap_stored(self, keys: list[str]) -> None:
        if keys:
            predicates = self._write.catalog.predicates
            lowered = self._run("load/cap_statements", keys=keys)
            self.entry = self.entry.observing(
                {predicates[name]: PredicateFacts.with_degrees(mus) for name, mus in lowered}
            )

    def _raise_stored(
        self, batch: Batch, ids: list[str], candidates: Sequence[Identity]
    ) -> set[Identity]:
        """Merge into the statements that are already there, and give those."""
        catalog = self._write.catalog
        triples: dict[tuple[int, str, int], dict[str, int]] = defaultdict(dict)
        for position, (subject, predicate, object_, place, time) in enumerate(candidates):
            triples[subject, predicate, object_][identity_text(place, time)] = position
        [(found, repeating)] = self._run(
            "load/raise_statements",
            triples=[[ids[s], catalog.types[p], ids[o], its] for (s, p, o), its in triples.items()],
            rhos=[batch.degrees[it] for it in candidates],
            references=[_instant(batch.references.get(it)) for it in candidates],
        )
        self.entry = self.entry.observing(
            {catalog.predicates[name]: PredicateFacts(repeats=True) for name in repeating}
        )
        return {candidates[position] for position in found}

    def _create(self, batch: Batch, ids: list[str], new: list[Identity]) -> None:
        types = self._write.catalog.types
        subjects, predicates, objects, places, times = zip(*new, strict=True)
        texts, starts, ends = zip(
            *(time_columns(it) if it else _NO_TIME for it in times), strict=True
        )
        self._run(
            "load/create_statements",
            vertices=ids,
            subjects=subjects,
            types=[types[predicate] for predicate in predicates],
            objects=objects,
            rhos=[batch.degrees[it] for it in new],
            places=[place and place.wkt for place in places],
            xs=[place and place.x for place in places],
            ys=[place and place.y for place in places],
            srid=SRID[self.entry.effective_crs],
            extents=[_extent(place) for place in places],
            times=texts,
            starts=starts,
            ends=ends,
            references=[_instant(batch.references.get(it)) for it in new],
        )


class DraftWriter(Writer):
    """Adds many batches to a draft.

    Caps and derived places wait for `finish`, so that it does not matter where a batch ends.
    """

    _SEEN_BITS = 1 << 29

    def __init__(self, write: Write, draft: Draft) -> None:
        super().__init__(write, draft.entry, draft.run)
        self._draft = draft
        self._inherited = set(draft.entry.predicates)
        self._seen = bytearray(self._SEEN_BITS // 8)
        self._needs_caps = self._needs_places = False

    def finish(self) -> Draft:
        if self._needs_caps or self._needs_places:
            for keys in self._key_pages():
                if self._needs_caps:
                    self._cap_stored(keys)
                if self._needs_places:
                    self._run("load/derive_places", keys=keys)
        self._draft.entry = self.entry
        return self._draft

    def _key_pages(self) -> Iterator[list[str]]:
        after = ""
        while keys := self._run("read/keys", after=after, count=_KEYS_PER_PAGE)[0][0]:
            yield keys
            after = keys[-1]

    def _cap(self, batch: Batch, caps: dict[int, float]) -> None:
        self._needs_caps = self._needs_caps or any(cap < 1 for cap in caps.values())

    def _after_adding(self, batch: Batch, placed_objects: set[int]) -> None:
        self._needs_places = self._needs_places or any(
            batch.records[i]["kind"] in ("iri", "blank") for i in placed_objects
        )

    def _possibly_stored(self, batch: Batch) -> Sequence[Identity]:
        """A bit per hash spares most statements the look-up: one that is not set proves them new."""
        keys = [record["key"] for record in batch.records]
        known = self.entry.predicates
        repeating = {predicate for predicate, facts in known.items() if facts.repeats}
        doubtful = []
        for identity in batch.degrees:
            subject, predicate, object_, place, time = identity
            triple = hash((keys[subject], predicate, keys[object_]))
            seen = self._see(hash((triple, place, time)))
            # Until a predicate is known to repeat a triple, a sibling statement must be noticed.
            if predicate not in repeating:
                seen = self._see(triple) or seen
            if seen or predicate in self._inherited:
                doubtful.append(identity)
        return doubtful

    def _see(self, digest: int) -> bool:
        index, bit = (digest % self._SEEN_BITS) >> 3, 1 << (digest & 7)
        before = self._seen[index]
        self._seen[index] = before | bit
        return bool(before & bit)


def _instant(reference: Interval | None) -> str | int | None:
    return time_columns(reference)[1] if reference else None


def _extent(place: Place | None) -> dict[str, Any] | None:
    """A place's box and altitude, which most places lack."""
    if not place or not (place.box or place.altitude):
        return None
    return {name: it for name, it in place_record(place).items() if name not in ("place", "point")}
