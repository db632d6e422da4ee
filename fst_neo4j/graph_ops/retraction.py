"""Erases all that one source has claimed in a graph."""

from fst_neo4j.graph_ops.construction import Changes
from fst_neo4j.graph_ops.erasure import Erasure
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.store.indexes import Indexes
from fst_neo4j.store.stored_claims import StoredClaims
from fst_neo4j.store.stored_labels import StoredLabels, label_types
from fst_neo4j.store.write.label_changes import relabelling_size
from fst_neo4j.store.write.transaction import Write

# A guess at the statements and vertices that go with one.
_CHANGES_PER_REIFIER = 6


def retract(write: Write, name: IRI | None, provenance: Term, indexes: Indexes) -> Changes:
    entry, catalog = write.graph(name), write.catalog
    if not (found := StoredClaims(write.reader, catalog, entry).sourced(provenance, indexes)):
        return Changes()
    size = sum(1 + _CHANGES_PER_REIFIER * it.reifiers for it in found)
    if {it.type for it in found}.intersection(label_types(catalog, entry)):
        labelled = StoredLabels(write.reader, catalog, entry).labelled_predicates()
        size += relabelling_size(write, entry, labelled)
    staged = write.editable(entry, size)
    if staged.entry.id != entry.id:
        found = StoredClaims(staged.reader, catalog, staged.entry).sourced(provenance, indexes)

    erasure = Erasure(write, staged)
    erasure.revise(
        [it.id for it in found], lambda it: [c for c in it.claims if c.provenance != provenance]
    )
    claims_removed = erasure.claims_removed
    erasure.forget_reifiers()
    erasure.renew_marks()
    erasure.finish()
    write.publish(staged)
    return Changes(
        vertices_changed=erasure.vertices_changed,
        vertices_removed=erasure.vertices_removed,
        statements_changed=erasure.changed.total() + erasure.relabelled,
        statements_removed=erasure.removed.total(),
        claims_removed=claims_removed,
    )
