"""The four operations that change a graph in place (paper 1, Definitions 14 to 17)."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion, Statement, Vertex
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import key
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.schema.storage import place_of, time_columns
from fst_neo4j.store.connection import Row
from fst_neo4j.store.pages import chunks, read_pages
from fst_neo4j.store.write.ingest import add_all
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write


@dataclass(frozen=True, slots=True)
class Changes:
    """What an operation did to a graph. It is false if that was nothing.

    A statement changes with its degree, and a vertex with its degree or place.
    """

    vertices_added: int = 0
    vertices_changed: int = 0
    vertices_removed: int = 0
    statements_added: int = 0
    statements_changed: int = 0
    statements_removed: int = 0

    def __bool__(self) -> bool:
        return self != Changes()

    def __str__(self) -> str:
        parts = []
        for field in fields(self):
            things, verb = field.name.split("_")
            if count := getattr(self, field.name):
                one = "vertex" if things == "vertices" else "statement"
                parts.append(f"{count:,} {one if count == 1 else things} {verb}")
        return ", ".join(parts) or "nothing changed"


class _Found(NamedTuple):
    degree: float
    place: str | None
    stronger: int
    """How many of its statements are above the degree that was asked about."""


def insert_vertex(write: Write, name: IRI | None, vertex: Vertex) -> Changes:
    before = _find(write, write.graph(name), vertex.term, vertex.degree)
    add_all(write, [(name, vertex)])
    if before is None:
        return Changes(vertices_added=1)
    moved = vertex.place is not None and vertex.place.wkt != before.place
    changed = moved or vertex.degree != before.degree
    return Changes(vertices_changed=int(changed), statements_changed=before.stronger)


def insert_edge(write: Write, name: IRI | None, statement: Statement) -> Changes:
    subject, predicate, object_, degree, place, time, _ = statement
    entry = write.graph(name).holding(crs=place.crs if place else None, axis=_axis(time))
    start, end = _end(write, entry, subject), _end(write, entry, object_)
    rho = min(degree, start.degree, end.degree)
    if predicate in entry.predicates:
        stored = write.change(
            entry,
            "operations/set_degree",
            subject=key(subject),
            type=write.catalog.types[predicate],
            object=key(object_),
            place=place.wkt if place else "",
            time=str(time or ""),
            rho=rho,
        )
        if stored:
            write.record(entry.observing({predicate: PredicateProfile.with_degrees([rho])}))
            write.outdate(entry, [write.catalog.types[predicate]] * (stored[0][0] != rho))
            return Changes(statements_changed=int(stored[0][0] != rho))
    add_all(write, [(name, Assertion(statement._replace(degree=rho), start.degree, end.degree))])
    moved = place is not None and _end(write, write.graph(name), object_).place != end.place
    return Changes(statements_added=1, vertices_changed=int(moved))


def delete_terms(write: Write, name: IRI | None, terms: Iterable[Term]) -> Changes:
    return _delete_vertices(write, write.graph(name), sorted({key(term) for term in terms}))


def delete_within(write: Write, name: IRI | None, region: Place) -> Changes:
    from fst_neo4j.geometry.overlay import covers

    entry = write.graph(name)
    entry.holding(crs=region.crs)
    rows = read_pages(
        write.reader, entry.id, "operations/vertices_in_box", graph=entry.id, box=region.bounds
    )
    keys = [
        key
        for (candidates,) in rows
        for text, keys in candidates
        if covers(region, place_of(text, entry.effective_crs))
        for key in keys
    ]
    return _delete_vertices(write, entry, keys)


def delete_predicates(write: Write, name: IRI | None, predicates: Iterable[IRI]) -> Changes:
    entry = write.graph(name)
    doomed = entry.predicates.keys() & set(predicates)
    if not doomed:
        return Changes()
    kept = {it: profile for it, profile in entry.predicates.items() if it not in doomed}
    types = [write.catalog.types[predicate] for predicate in doomed]
    return _delete_statements(write, replace(entry, predicates=kept), types=types, ends=None)


def delete_during(write: Write, name: IRI | None, time: Interval) -> Changes:
    entry = write.graph(name)
    entry.holding(axis=_axis(time))
    return _delete_statements(write, entry, types=[], ends=time_columns(time)[1:])


def _delete_vertices(write: Write, entry: GraphEntry, keys: list[str]) -> Changes:
    size = sum(
        write.read("operations/count_attached", graph=entry.id, keys=chunk)[0][0]
        for chunk in chunks(keys)
    )
    if not size:
        return Changes()
    staged = write.editable(entry, size)
    deleted: list[Row] = []
    vertices = 0
    for chunk in chunks(keys):
        deleted += staged.run("operations/delete_attached", keys=chunk)
        vertices += staged.run("operations/delete_vertices", keys=chunk)[0][0]
    return replace(_finish(write, staged, deleted), vertices_removed=vertices)


def _delete_statements(write: Write, entry: GraphEntry, **selector: Any) -> Changes:
    counts = read_pages(
        write.reader, entry.id, "operations/count_selected", graph=entry.id, **selector
    )
    if not (size := sum(count for (count,) in counts)):
        return Changes()
    staged = write.editable(entry, size)
    deleted = staged.over(staged.entry.id, "operations/delete_selected", **selector)
    return _finish(write, staged, deleted)


def _finish(write: Write, staged: StagedGraph, deleted: list[Row]) -> Changes:
    """Each row has a type, how many of it were deleted, and the ends of the placed ones."""
    ends = sorted({key for _, _, keys in deleted for key in keys})
    moved = sum(staged.run("load/derive_places", keys=chunk)[0][0] for chunk in chunks(ends))
    write.publish(staged)
    for type_name, count, _ in deleted:
        write.outdate(staged.entry, {type_name: count})
    return Changes(statements_removed=sum(count for _, count, _ in deleted), vertices_changed=moved)


def _find(write: Write, entry: GraphEntry, term: Term, cap: float = 1.0) -> _Found | None:
    rows = write.read("operations/find_vertex", graph=entry.id, key=key(term), cap=cap)
    return _Found(*rows[0]) if rows else None


def _end(write: Write, entry: GraphEntry, term: Term) -> _Found:
    if found := _find(write, entry, term):
        return found
    raise DataError(
        f"{quoted(term)} is not a vertex of {graph_label(entry.name)}",
        hint="Insert the vertex first, or use add, which creates a statement's ends.",
    )


def _axis(time: Interval | None) -> str | None:
    return None if time is None else TICKS if time.ticks else DATES
