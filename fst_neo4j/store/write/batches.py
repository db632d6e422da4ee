"""Gathers the statements and vertices that one round of writes sends to Neo4j."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.meanings import PLACE_DATATYPES, Kind, meaning
from fst_neo4j.model.evidence import Evidence, capped
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion, Inheriting, Vertex
from fst_neo4j.model.terms import IRI, Literal, Term, TripleTerm, innermost
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.schema.catalog import GraphEntry

Identity = tuple[int, IRI, int, str | None, Interval | None, str | None]
"""Subject, predicate, object, place, time and what is inherited. The ends are positions among the
batch's vertices. Statements that differ only in the last are merged when labels are followed."""

# A text of this length weighs as much as one more statement.
_CHARACTERS_PER_ITEM = 1000


@dataclass
class Batch:
    """Holds each vertex and statement once, merged by the rules of a union.

    `vertices` and `statements` give positions, by which all the other fields go.
    """

    crs: str
    weight: int = 0
    """Roughly the memory that it takes, in statements."""
    vertices: dict[Term, int] = field(default_factory=dict)
    mentions: list[float] = field(default_factory=list)
    stated_degrees: dict[int, float] = field(default_factory=dict)
    stated_places: dict[int, Place] = field(default_factory=dict)
    statements: dict[Identity, int] = field(default_factory=dict)
    degrees: list[float] = field(default_factory=list)
    places: list[Place | None] = field(default_factory=list)
    references: dict[int, Interval] = field(default_factory=dict)
    claims: dict[int, list[Evidence]] = field(default_factory=dict)
    """Yet to be pooled. For these statements, `degrees` and `references` are not kept up."""
    inheriting: set[str] = field(default_factory=set)
    """The predicates of the statements that have inherited something."""
    absent: list[int] = field(default_factory=list)
    """Vertices that the graph is known not to hold."""
    _geometries: list[Literal] = field(default_factory=list)
    _crs_of_places: set[str] = field(default_factory=set)
    _reference_axes: set[bool] = field(default_factory=set)

    def extend(self, items: Iterable[Assertion | Vertex]) -> None:
        mention, statements, degrees = self._mention, self.statements, self.degrees
        references, claims = self.references, self.claims
        for item in items:
            self.weight += 1
            if isinstance(item, Vertex):
                self._state(item)
                continue
            (subject, predicate, object_, degree, place, time, reference), mu_s, mu_o, listed = item
            degree = min(degree, mu_s, mu_o)
            wkt = self._note(place) if place else None
            mark = None
            if type(item) is Inheriting:
                mark = item.inherited
                self.inheriting.add(predicate)
            identity = mention(subject, mu_s), predicate, mention(object_, mu_o), wkt, time, mark
            row = statements.setdefault(identity, len(degrees))
            if row == len(degrees):
                degrees.append(degree)
                self.places.append(place)
                if listed:
                    claims[row] = []
                    self._claim(row, item)
                elif reference:
                    references[row] = reference
                    self._reference_axes.add(reference.ticks)
            elif listed or row in claims or reference != references.get(row):
                self._claim(row, item)
            elif degree > degrees[row]:
                degrees[row] = degree

    def _claim(self, row: int, item: Assertion) -> None:
        if row not in self.claims:
            self.claims[row] = [Evidence(self.degrees[row], self.references.get(row))]
        claims = capped(item.claims, min(item.subject_degree, item.object_degree))
        self.claims[row] += claims
        self.weight += len(claims) - 1
        self._reference_axes.update(it.reference.ticks for it in claims if it.reference)

    def _mention(self, term: Term, degree: float) -> int:
        position = self.vertices.setdefault(term, len(self.mentions))
        if position == len(self.mentions):
            self.mentions.append(degree)
            if isinstance(term, TripleTerm):
                term = innermost(term)
            if isinstance(term, Literal):
                self.weight += len(term.lexical) // _CHARACTERS_PER_ITEM
                if term.datatype in PLACE_DATATYPES:
                    self._geometries.append(term)
        elif degree > self.mentions[position]:
            self.mentions[position] = degree
        return position

    def _note(self, place: Place) -> str:
        self._crs_of_places.add(place.crs)
        if place.box:
            self.weight += len(place.wkt) // _CHARACTERS_PER_ITEM
        return place.text

    def _state(self, vertex: Vertex) -> None:
        position = self._mention(vertex.term, vertex.degree)
        if vertex.degree_stated:
            self.stated_degrees[position] = vertex.degree
        if vertex.place_stated and vertex.place:
            if meaning(vertex.term, vertex.place.crs).kind is Kind.PLACE:
                raise DataError(
                    f"the geometry literal {quoted(vertex.term)} cannot be given a place",
                    hint="It is its own place; state the place on a resource instead.",
                )
            self._note(vertex.place)
            self.stated_places[position] = vertex.place

    def admitted_to(self, entry: GraphEntry) -> GraphEntry:
        """The entry with the CRS and axis of this batch. Refuses what the graph cannot take."""
        for crs in sorted(self._crs_of_places):
            entry = entry.holding(crs=crs)
        if entry.crs is None:
            entry = entry.holding(crs=self._crs_of_geometries())
        axes = {time.ticks for _, _, _, _, time, _ in self.statements if time}
        axes |= self._reference_axes
        for ticks in sorted(axes):
            entry = entry.holding(axis=TICKS if ticks else DATES)
        return entry.stating(self.stated_places.values())

    def _crs_of_geometries(self) -> str | None:
        """A geometry literal that names a CRS settles it for those that name none."""
        meanings = (meaning(term, self.crs) for term in self._geometries)
        found: set[str] = {value.crs for kind, value in meanings if kind is Kind.PLACE}
        return min(found - {self.crs} or found, default=None)
