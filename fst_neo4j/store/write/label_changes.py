"""Keeps a graph in step with its stRDFS labels: paper 2's synchronous updates.

A write stores statements as they come, and notes what it touched. Before it ends, whatever takes
its place or time from a label is rewritten, so the order of arrival makes no difference.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from fst_neo4j.errors import quoted
from fst_neo4j.literals import labels
from fst_neo4j.literals.inheritance import detached, following
from fst_neo4j.literals.point_sets import is_point_set
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI, Literal, Term
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.keys import key, key_of
from fst_neo4j.store.pages import chunks, key_lists
from fst_neo4j.store.stored_labels import Labelled, StoredLabels, Triple, label_predicates
from fst_neo4j.store.write import transaction
from fst_neo4j.store.write.batches import Batch
from fst_neo4j.store.write.relabelling import Relabeller
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

_REMEMBERED_SUBJECTS = 200_000
_MOST_WARNINGS = 20


@dataclass
class LabelChanges:
    """What one operation did to one graph, as far as labels go."""

    subjects: set[str] = field(default_factory=set)
    """The keys of those whose labels changed."""
    everywhere: bool = False
    """Any label that the graph has may be new."""
    written: set[str] = field(default_factory=set)
    """The predicates that got statements."""
    marked: set[str] = field(default_factory=set)
    """Those among them whose statements came with inherited extents, as an export's do."""
    thinned: set[str] = field(default_factory=set)
    """The predicates that lost statements."""
    warnings: list[str] = field(default_factory=list)

    def notice(self, write: Write, batch: Batch) -> None:
        predicates = {it[1] for it in batch.statements}
        self.written.update(predicates)
        self.marked.update(batch.inheriting)
        # A vertex of degree 0 takes its labels with it.
        self.everywhere |= 0 in batch.stated_degrees.values()
        if labelling := set(filter(labels.label_namespace, predicates)):
            terms, namespaces = list(batch.vertices), write.catalog.strdfs_namespaces
            for subject, predicate, object_, place, time, _ in batch.statements:
                value = terms[object_]
                if predicate in labelling and labels.is_label(predicate, value, namespaces):
                    self._notice_label(key(terms[subject]), is_bare=not (place or time))
                    _check_label(write, predicate, value, batch.crs)
                elif predicate in labelling and labels.label_namespace(predicate) in namespaces:
                    self.warn(f"Some object of {quoted(predicate)} is no literal, and so no label.")

    def _notice_label(self, subject: str, *, is_bare: bool) -> None:
        if not is_bare:
            self.warn(
                f"A label of {quoted(subject)} has a place or time of its own, and so gives none."
            )
        elif len(self.subjects) < _REMEMBERED_SUBJECTS:
            self.subjects.add(subject)
        else:
            self.everywhere = True

    def warn(self, *messages: str) -> None:
        if messages and len(self.warnings) < _MOST_WARNINGS:
            self.warnings = list(dict.fromkeys((*self.warnings, *messages)))

    def concern(self, entry: GraphEntry) -> bool:
        return bool(self.subjects or self.marked or label_predicates(entry))

    def relabelled(self, entry: GraphEntry) -> set[str]:
        """The predicates whose labels are known to have changed."""
        candidates = filter(labels.can_be_labelled, entry.predicates if self.subjects else ())
        return {it for it in candidates if key_of(it) in self.subjects}


def relabelling_size(write: Write, entry: GraphEntry, predicates: Collection[str]) -> int:
    """The changes that new labels of those predicates take, as far as a transaction's limit."""
    stored = StoredLabels(write.reader, write.catalog, entry)
    # Each statement is deleted and created.
    return 2 * stored.count(predicates, transaction.CHANGES_PER_TRANSACTION)


def _check_label(write: Write, predicate: str, value: Term, crs: str) -> None:
    """A load may be restoring what an earlier release let in, so there the reader refuses."""
    if write.is_load or not (isinstance(value, Literal) and is_point_set(value)):
        return
    if labels.label_namespace(predicate) in write.catalog.strdfs_namespaces:
        labels.read_label(predicate, value, crs)


def follow_labels(
    write: Write, staged: StagedGraph, changes: LabelChanges, batch: Batch | None = None
) -> Relabeller:
    """`batch` holds all that was written, if one batch does. The result says what changed."""
    relabeller = Relabeller(write, staged)
    if not changes.concern(staged.entry):
        return relabeller
    relabelled = changes.relabelled(staged.entry)
    touched = changes.written | changes.thinned
    extents = relabeller.stored.extents(
        staged.entry.predicates if changes.everywhere else touched | relabelled
    )
    if changes.everywhere:
        relabelled |= extents.keys()

    def triples(predicates: Collection[str], *, whole: bool) -> Iterator[list[Triple]]:
        if batch and not whole:
            return iter([_triples_in(write, batch, predicates)])
        return relabeller.stored.triples(sorted(predicates), paged=not staged.within)

    # Extents whose labels did not come along are not lost.
    unlabelled = {it for it in changes.marked if not extents.get(it)}
    written = changes.written & extents.keys()
    for predicates, rule in ((unlabelled, detached), (written, following)):
        for chunk in triples(predicates, whole=False):
            write.count(relabeller.rewrite(chunk, rule, extents), vertices=False)
    for chunk in triples(relabelled if batch else relabelled - written, whole=True):
        relabeller.rewrite(chunk, following, extents)

    keys = changes.subjects | {key_of(it) for it in touched if it in extents}
    everything = key_lists(staged.reader, staged.entry.id)
    for some in everything if changes.everywhere else chunks(sorted(keys)):
        relabeller.place(dict(_moved(relabeller.stored, some, changes)))
    return relabeller


def follow_in_place(
    write: Write, name: IRI | None, changes: LabelChanges, batch: Batch | None = None
) -> None:
    if changes.concern(write.graph(name)):
        staged = write.in_place(write.graph(name))
        follow_labels(write, staged, changes, batch)
        write.record(staged.entry)


def follow_namespaces(write: Write, earlier: Catalog) -> None:
    """What the graphs held may have become labels, under a namespace that was not known then."""
    new = write.catalog.strdfs_namespaces - earlier.strdfs_namespaces
    for entry in earlier.graphs.values() if new else ():
        if any(labels.label_namespace(it) in new for it in entry.predicates):
            follow_in_place(write, entry.name, LabelChanges(everywhere=True))


def detach_unexplained(write: Write, staged: StagedGraph) -> None:
    """Whatever the graph's labels no longer account for keeps its extent, as its own."""
    relabeller = Relabeller(write, staged)
    for keys, triples in relabeller.stored.inheriting():
        relabeller.rewrite(triples, detached, relabeller.stored.extents_for(triples))
        vertices = relabeller.stored.of(keys)
        relabeller.keep_places(it.key for it in vertices if it.place != _text(it.labelled_place))


def _triples_in(write: Write, batch: Batch, predicates: Collection[str]) -> list[Triple]:
    terms, types = list(batch.vertices), write.catalog.types
    found = (it[:3] for it in (batch.statements if predicates else ()) if it[1] in predicates)
    return list({(key(terms[s]), types[p], key(terms[o])) for s, p, o in found})


def _moved(
    stored: StoredLabels, keys: list[str], changes: LabelChanges
) -> Iterator[tuple[str, Place | None]]:
    """The vertices whose labels give another place than they have. A predicate is given none."""
    for vertex in stored.of(keys):
        place = vertex.labelled_place
        if place and (vertex.key in changes.written or stored.is_predicate(vertex.key)):
            place = None
        if vertex.key in changes.subjects:
            changes.warn(*_doubts(vertex, place))
        is_its_own = vertex.is_stated and not vertex.is_inherited
        if not is_its_own and _text(place) != (vertex.place if vertex.is_inherited else None):
            yield vertex.key, place


def _doubts(vertex: Labelled, place: Place | None) -> Iterator[str]:
    yield from (
        labels.gives_nothing(it.value) for it in vertex.labels if it.degree and not it.meaning
    )
    if place is None or place.text == vertex.place:
        return
    if vertex.is_stated and not vertex.is_inherited:
        yield (
            f"{quoted(vertex.key)} keeps the place that was stated for it, and not that of its "
            "label. To move it, use insert_vertex (insert-vertex)."
        )
    elif sum(any(it.place for it in label.meaning) for label in vertex.labels) > 1:
        yield f"{quoted(vertex.key)} has several geometries, which are united."


def _text(place: Place | None) -> str | None:
    return place.text if place else None
