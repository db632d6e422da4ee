"""The places and times that stRDFS's geometry triples give (papers 2 and 3)."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import product

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.memo import Memo
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.point_sets import PointSet, is_point_set, parse_point_set
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.statements import Addition, Statement, Vertex
from fst_neo4j.model.terms import IRI, Literal, Term


class Extents:
    """Those of one file. Add them all before applying any."""

    def __init__(self, load: LoadContext) -> None:
        self._load = load
        self._given: dict[Term, dict[PointSet, None]] = defaultdict(dict)
        self._placed: dict[tuple[IRI | None, Term], Vertex] = {}
        self._combined = Memo(self._combine)

    def add(self, graph: IRI | None, subject: Term, predicate: IRI, value: Term) -> None:
        if not isinstance(value, Literal):
            return
        extent = self._read(value, predicate, self._load.crs_of(graph))
        self._given[subject][extent] = None
        if extent.place:
            self._placed[graph, subject] = Vertex(subject, place=extent.place, place_stated=True)

    def vertices(self, predicates: Collection[str]) -> Iterator[Addition]:
        """The resources that have a place."""
        for (graph, subject), vertex in self._placed.items():
            if subject not in predicates:
                if len({it.place for it in self._given[subject] if it.place}) > 1:
                    self._load.warn(f"{subject} has several geometries. Its place is the last.")
                yield graph, vertex

    def apply(self, statement: Statement) -> list[Statement]:
        """A statement for each place and time of its predicate. What it has of its own stays."""
        if statement.predicate not in self._given:
            return [statement]
        filled = (
            statement._replace(
                place=statement.place or extent.place,
                time=statement.time or time,
                reference=statement.reference or extent.reference,
            )
            for extent in self._combined[statement.predicate]
            for time in extent.times or (None,)
        )
        return list(dict.fromkeys(filled))

    def _combine(self, predicate: IRI) -> list[PointSet]:
        """A place and a time that were given apart hold together."""
        given = self._given[predicate]
        whole = [it for it in given if it.place and it.times]
        places = [it for it in given if it.place and not it.times]
        times = [it for it in given if not it.place and (it.times or it.reference)]
        if not places or not times:
            return whole + places + times or [PointSet()]
        return whole + [
            PointSet(where.place, when.times, when.reference or where.reference)
            for where, when in product(places, times)
        ]

    def _read(self, value: Literal, predicate: IRI, crs: str) -> PointSet:
        try:
            return parse_point_set(value.lexical, crs, self._load.warn)
        except DataError:
            if is_point_set(value):
                raise
        try:
            if predicate.endswith("TimeSlice"):
                return PointSet(times=tuple(filter(None, [as_time(value)])))
            return PointSet(as_place(value, crs, self._load.warn))
        except DataError:
            self._load.warn(f"{quoted(value)} is stored, but gives no place or time.")
            return PointSet()
