"""Gathers statements and vertices into the columns that one round of writes sends to Neo4j."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion, Vertex
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.catalog import DATES, TICKS, GraphEntry
from fst_neo4j.schema.facts import PredicateFacts, TermFacts
from fst_neo4j.schema.records import Record, term_record


class Identity(NamedTuple):
    """A statement, with its ends as positions among the batch's vertices."""

    subject: int
    predicate: IRI
    object: int
    place: Place | None
    time: Interval | None


@dataclass
class Batch:
    """Holds each vertex and statement once, merged by the rules of a union."""

    crs: str
    records: list[Record] = field(default_factory=list)
    mentions: list[float] = field(default_factory=list)
    stated_degrees: dict[int, float] = field(default_factory=dict)
    stated_places: dict[int, Place] = field(default_factory=dict)
    degrees: dict[Identity, float] = field(default_factory=dict)
    references: dict[Identity, Interval] = field(default_factory=dict)
    _positions: dict[Term, int] = field(default_factory=dict)

    def extend(self, items: Iterable[Assertion | Vertex]) -> None:
        for item in items:
            if isinstance(item, Vertex):
                self._state(item)
                continue
            (subject, predicate, object_, degree, place, time, reference), mu_s, mu_o = item
            identity = Identity(
                self._mention(subject, mu_s), predicate, self._mention(object_, mu_o), place, time
            )
            self.degrees[identity] = max(min(degree, mu_s, mu_o), self.degrees.get(identity, 0.0))
            if reference:
                earlier = self.references.get(identity, reference)
                self.references[identity] = min(earlier, reference, key=lambda it: it.start or 0)

    def _mention(self, term: Term, degree: float) -> int:
        position = self._positions.get(term)
        if position is None:
            position = self._positions[term] = len(self.records)
            self.records.append(term_record(term, self.crs))
            self.mentions.append(degree)
        elif degree > self.mentions[position]:
            self.mentions[position] = degree
        return position

    def _state(self, vertex: Vertex) -> None:
        position = self._mention(vertex.term, vertex.degree)
        if vertex.degree_stated:
            self.stated_degrees[position] = vertex.degree
        if vertex.place_stated and vertex.place:
            if self.records[position]["kind"] == "place":
                raise DataError(
                    f"the geometry literal {quoted(vertex.term)} cannot be given a place",
                    hint="It is its own place; state the place on a resource instead.",
                )
            self.stated_places[position] = vertex.place

    def admitted_to(self, entry: GraphEntry) -> GraphEntry:
        """The entry with the CRS and axis of this batch. Refuses those that the graph cannot take."""
        places = [*self.stated_places.values(), *(it.place for it in self.degrees if it.place)]
        times = [*self.references.values(), *(it.time for it in self.degrees if it.time)]
        for crs in sorted({place.crs for place in places}):
            entry = entry.holding(crs=crs)
        if any(record["kind"] == "place" for record in self.records):
            entry = entry.holding(crs=entry.crs or self.crs)
        for ticks in {time.ticks for time in times}:
            entry = entry.holding(axis=TICKS if ticks else DATES)
        shapes = entry.vertex_shapes or any(place.box for place in self.stated_places.values())
        return replace(entry, vertex_shapes=shapes)

    def facts(self) -> dict[str, PredicateFacts]:
        by_predicate: dict[str, list[Identity]] = defaultdict(list)
        for identity in self.degrees:
            by_predicate[identity.predicate].append(identity)
        return {
            str(predicate): PredicateFacts.with_degrees(
                map(self.degrees.__getitem__, statements),
                subjects=TermFacts.of(self.records[i] for i in {it.subject for it in statements}),
                objects=TermFacts.of(self.records[i] for i in {it.object for it in statements}),
                placed=any(it.place for it in statements),
                shapes=any(it.place and it.place.box for it in statements),
                timed=any(it.time for it in statements),
                repeats=len({(it.subject, it.object) for it in statements}) < len(statements),
            )
            for predicate, statements in by_predicate.items()
        }
