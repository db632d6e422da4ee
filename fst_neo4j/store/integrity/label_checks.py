"""Compares what statements and vertices have inherited with what their stRDFS labels give."""

from collections.abc import Iterator, Sequence

from fst_neo4j.errors import FstError
from fst_neo4j.literals.inheritance import Extent, Marked, following
from fst_neo4j.store.stored_labels import StoredLabels, Triple, label_predicates


def outdated(stored: StoredLabels) -> Iterator[str | Triple]:
    """The keys of such vertices, and the triples of such statements."""
    if not label_predicates(stored.entry):
        return
    for keys, triples in stored.inheriting():
        for vertex in stored.of(keys):
            if not (place := vertex.labelled_place) or place.text != vertex.place:
                yield vertex.key
        extents = stored.extents_for(triples)
        for it in stored.statements(triples):
            if not _agree(it.statements, extents.get(it.first.statement.predicate, [])):
                yield it.triple


def _agree(statements: Sequence[Marked], extents: Sequence[Extent]) -> bool:
    """Those with no mark are passed by: the first release left some without their labels."""
    marked = [it for it in statements if it.inherited]
    try:
        expected = {it.statement[4:6] for it in following(marked, extents)}
    except FstError:
        return False
    return (
        {it.statement[4:6] for it in marked} <= expected <= {it.statement[4:6] for it in statements}
    )
