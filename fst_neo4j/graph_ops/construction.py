"""The four operations that change a graph in place (paper 1, Definitions 14 to 17)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from itertools import zip_longest
from typing import Any, NamedTuple

from fst_neo4j.errors import DataError, quoted, warn_caller
from fst_neo4j.graph_ops.erasure import Erasure
from fst_neo4j.literals.inheritance import detached, inherit
from fst_neo4j.literals.labels import label_namespace
from fst_neo4j.model.evidence import Evidence, earliest
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Assertion, Statement, Vertex
from fst_neo4j.model.terms import IRI, BlankNode, Term
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import decode, key, key_of
from fst_neo4j.schema.storage import place_of, time_columns
from fst_neo4j.store.bolt.connection import Row
from fst_neo4j.store.pages import chunks, read_pages
from fst_neo4j.store.stored_claims import StoredClaims
from fst_neo4j.store.stored_labels import StoredLabels, label_types
from fst_neo4j.store.write.ingest import add_all
from fst_neo4j.store.write.label_changes import (
    LabelChanges,
    detach_unexplained,
    follow_labels,
    relabelling_size,
)
from fst_neo4j.store.write.relabelling import Relabeller
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write


@dataclass(frozen=True, slots=True)
class Changes:
    """What an operation did to a graph. It is false if that was nothing.

    A statement changes with its claims or with what it inherits, and a vertex with its degree or
    place.
    """

    vertices_added: int = 0
    vertices_changed: int = 0
    vertices_removed: int = 0
    statements_added: int = 0
    statements_changed: int = 0
    statements_removed: int = 0
    claims_removed: int = 0
    """Only `retract` counts these."""

    def __bool__(self) -> bool:
        return self != Changes()

    def __str__(self) -> str:
        parts = []
        for field in fields(self):
            things, verb = field.name.split("_")
            if count := getattr(self, field.name):
                one = "vertex" if things == "vertices" else things[:-1]
                parts.append(f"{count:,} {one if count == 1 else things} {verb}")
        return ", ".join(parts) or "nothing changed"


def _restore(changes: Changes, state: list[int]) -> None:
    """The first release pickled fewer fields."""
    for field, count in zip_longest(fields(changes), state, fillvalue=0):
        object.__setattr__(changes, field.name, count)  # type: ignore[union-attr]


# Not in the class, where some releases of Python let `dataclass` overwrite it.
Changes.__setstate__ = _restore  # type: ignore[attr-defined]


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
    moved = vertex.place is not None and vertex.place.text != before.place
    changed = moved or vertex.degree != before.degree
    return Changes(vertices_changed=int(changed), statements_changed=before.stronger)


def insert_edge(write: Write, name: IRI | None, statement: Statement) -> Changes:
    subject, predicate, object_, degree, place, time, _ = statement
    entry = write.graph(name).holding(crs=place.crs if place else None, axis=_axis(time))
    start, end = _end(write, entry, subject), _end(write, entry, object_)
    statement = statement._replace(degree=min(degree, start.degree, end.degree))
    extents = StoredLabels(write.transaction, write.catalog, entry).extents([predicate])
    meant, former = [statement], _ids(write, entry, [statement])
    if is_there := bool(former):
        [stored] = StoredClaims(write.transaction, write.catalog, entry).statements(former)
        # A source's reference goes with its claim.
        kept = earliest(it for it in stored.claims if it.is_plain)
        meant = [statement := statement._replace(reference=kept or statement.reference)]
    elif extents:
        meant = [it.statement for it in inherit(Assertion(statement), extents[predicate])]
        former = _ids(write, entry, meant)
    changes = Changes(statements_added=len(meant) - len(former))
    if former:
        staged = write.in_place(entry)
        erasure = Erasure(write, staged)
        claims = {it[4:6]: [Evidence(it.degree, it.reference)] for it in meant}
        erasure.revise(former, lambda it: claims[it.statement[4:6]])
        erasure.forget_reifiers()
        if extents:
            triple = key(subject), write.catalog.types[predicate], key(object_)
            Relabeller(write, staged).rewrite([triple], detached, extents)
        erasure.finish()
        write.record(staged.entry)
        changes = replace(
            changes,
            statements_changed=erasure.changed.total(),
            statements_removed=erasure.removed.total(),
            vertices_removed=erasure.vertices_removed,
        )
    # A label is added again, so that it is checked and draws its warnings.
    if not is_there or label_namespace(predicate):
        warn_caller(*add_all(write, [(name, Assertion(statement, start.degree, end.degree))]))
    may_move = any(it.place for it in meant) or label_namespace(predicate)
    ends = {subject: start, object_: end}.items() if may_move else ()
    entry = write.graph(name)
    moved = sum(_end(write, entry, it).place != was.place for it, was in ends)
    return replace(changes, vertices_changed=moved)


def _ids(write: Write, entry: GraphEntry, statements: list[Statement]) -> list[str]:
    """They are of one triple. Gives the element ids of those that are stored."""
    subject, predicate, object_, *_ = statements[0]
    if predicate not in entry.predicates:
        return []
    triple = {
        "subject": key(subject),
        "type": write.catalog.types[predicate],
        "object": key(object_),
    }
    extents = {
        "|".join(at.text if at else "" for at in (it.time, it.place)): True for it in statements
    }
    [(ids,)] = write.read("operations/find_statements", graph=entry.id, extents=extents, **triple)
    return list(ids)


def delete_terms(
    write: Write, name: IRI | None, terms: Iterable[Term], places: Iterable[Place]
) -> Changes:
    """Those terms, and the vertices that have just one of those places."""
    entry = write.graph(name)
    keys = {key(term) for term in terms}
    for place in places:
        keys.update(_keys_at(write, entry, place))
    return _delete_vertices(write, entry, sorted(keys))


def delete_within(write: Write, name: IRI | None, region: Place) -> Changes:
    from fst_neo4j.geometry.overlay import covers

    _refuse_blur(region)
    entry = write.graph(name)
    keys = [
        key
        for text, keys in _in_box(write, entry, region)
        if covers(region, place_of(text, entry.effective_crs))
        for key in keys
    ]
    return _delete_vertices(write, entry, keys)


def vertex_named(
    write: Write, name: IRI | None, term: IRI | BlankNode, place: Place | None
) -> IRI | BlankNode:
    """The term, or if the graph lacks it, the one resource at the place that the term spells."""
    entry = write.graph(name)
    if place and not _find(write, entry, term):
        match list(map(decode, _keys_at(write, entry, place))):
            case [IRI() | BlankNode() as resource]:
                return resource
    return term


def _keys_at(write: Write, entry: GraphEntry, place: Place) -> list[str]:
    return [
        key for text, keys in _in_box(write, entry, place) if text == place.text for key in keys
    ]


def _in_box(write: Write, entry: GraphEntry, region: Place) -> Iterator[tuple[str, list[str]]]:
    """Each place in the region's box, with the keys of its vertices."""
    entry.holding(crs=region.crs)
    rows = read_pages(
        write.reader, entry.id, "operations/vertices_in_box", graph=entry.id, box=region.bounds
    )
    return (candidate for (candidates,) in rows for candidate in candidates)


def delete_predicates(write: Write, name: IRI | None, predicates: Iterable[IRI]) -> Changes:
    entry = write.graph(name)
    doomed = entry.predicates.keys() & set(predicates)
    if not doomed:
        return Changes()
    types = [write.catalog.types[predicate] for predicate in doomed]
    if changes := _delete_statements(write, entry, types=types, ends=None):
        entry = write.graph(name)
        kept = {it: profile for it, profile in entry.predicates.items() if it not in doomed}
        statistics = {it: known for it, known in entry.statistics.items() if it in kept}
        write.record(replace(entry, predicates=kept, statistics=statistics))
    return changes


def delete_during(write: Write, name: IRI | None, time: Interval) -> Changes:
    _refuse_blur(time)
    entry = write.graph(name)
    entry.holding(axis=_axis(time))
    return _delete_statements(write, entry, types=[], ends=time_columns(time)[1:])


def _refuse_blur(extent: Place | Interval) -> None:
    if extent.blur:
        raise DataError(
            f"a deletion needs a sharp edge, and {quoted(extent.text)} is blurred",
            hint="Leave the blur out, or use SPARQL's DELETE with a threshold.",
        )


def _delete_vertices(write: Write, entry: GraphEntry, keys: list[str]) -> Changes:
    size = sum(
        write.read("operations/count_attached", graph=entry.id, keys=chunk)[0][0]
        for chunk in chunks(keys)
    )
    if not size:
        return Changes()
    # A label goes with its predicate's vertex, and with its literal.
    has_literals, doomed = any(it.startswith('"') for it in keys), set(keys)
    unlabelled = [it for it in _labelled(write, entry) if has_literals or key_of(it) in doomed]
    staged = write.editable(entry, size + relabelling_size(write, entry, unlabelled))
    deleted: list[Row] = []
    vertices, labels = 0, label_types(write.catalog, entry)
    for chunk in chunks(keys):
        deleted += staged.run("operations/delete_attached", keys=chunk, labels=labels)
        vertices += staged.run("operations/delete_vertices", keys=chunk)[0][0]
    return replace(_finish(write, staged, deleted), vertices_removed=vertices)


def _delete_statements(write: Write, entry: GraphEntry, **selector: Any) -> Changes:
    counts = read_pages(
        write.reader, entry.id, "operations/count_selected", graph=entry.id, **selector
    )
    if not (size := sum(count for (count,) in counts)):
        return Changes()
    labels = label_types(write.catalog, entry)
    if set(labels) & set(selector["types"]):
        size += relabelling_size(write, entry, _labelled(write, entry))
    staged = write.editable(entry, size)
    deleted = staged.over(staged.entry.id, "operations/delete_selected", labels=labels, **selector)
    if labels and selector["ends"]:
        # A label may give several times, of which only some were deleted.
        detach_unexplained(write, staged)
    return _finish(write, staged, deleted)


def _labelled(write: Write, entry: GraphEntry) -> list[str]:
    return StoredLabels(write.reader, write.catalog, entry).labelled_predicates()


def _finish(write: Write, staged: StagedGraph, deleted: list[Row]) -> Changes:
    """A row has a type, how many were deleted, the placed ones' ends and the labels' subjects."""
    ends = sorted({key for _, _, keys, _ in deleted for key in keys})
    moved = sum(
        staged.run("load/derive_places", batch={"keys": chunk})[0][0] for chunk in chunks(ends)
    )
    changes = LabelChanges(
        subjects={key for *_, keys in deleted for key in keys},
        thinned={write.catalog.predicates[type_name] for type_name, *_ in deleted},
    )
    relabelled = follow_labels(write, staged, changes)
    write.publish(staged)
    for type_name, count, *_ in deleted:
        write.outdate(staged.entry, {type_name: count})
    return Changes(
        statements_removed=sum(count for _, count, *_ in deleted),
        statements_changed=relabelled.statements_changed,
        vertices_changed=moved + relabelled.vertices_changed,
    )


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
