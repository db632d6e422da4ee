"""Union, intersection and difference by identity (paper 1, Definitions 7, 8 and 10), and cuts."""

from dataclasses import replace

from fst_neo4j.graph_ops.building import derive_places
from fst_neo4j.graph_ops.kept_claims import follow_claims
from fst_neo4j.graph_ops.merging import pool_equal
from fst_neo4j.model.vocabulary import REIFIES
from fst_neo4j.schema.catalog import GraphEntry, combined
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.store.pages import pages
from fst_neo4j.store.write.label_changes import LabelChanges, follow_labels
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

# Whether a statement is in the left graph, and in the right.
_BOTH, _LEFT_ONLY, _RIGHT_ONLY = [True, True], [True, False], [False, True]
_ALL = [_BOTH, _LEFT_ONLY, _RIGHT_ONLY]


def union(write: Write, left: GraphEntry, right: GraphEntry) -> StagedGraph:
    entry = combined(left, right).observing(left.predicates).observing(right.predicates)
    # A triple may have one statement on each side, at different places or times.
    shared = left.predicates.keys() & right.predicates.keys()
    repeating = [it for it in shared if entry.predicates[it].placed or entry.predicates[it].timed]
    staged = write.stage(entry.observing(dict.fromkeys(repeating, PredicateProfile(repeats=True))))
    _combine_vertices(staged, left, right, shared=[True, False], higher=True)
    _combine_vertices(staged, right, left, shared=[False], higher=True)
    _combine_statements(write, staged, left, right, kept=_ALL, higher=True)
    derive_places(staged, left, right)
    # Each side's labels now hold for the other's statements too.
    follow_labels(write, staged, LabelChanges(everywhere=True))
    return staged


def intersection(write: Write, left: GraphEntry, right: GraphEntry) -> StagedGraph:
    staged = shared_vertices(write, left, right)
    if staged.entry.predicates:
        _combine_statements(write, staged, left, right, kept=[_BOTH], higher=False)
        follow_claims(write, staged, left, right)
    derive_places(staged, left, right)
    return staged


def difference(write: Write, left: GraphEntry, right: GraphEntry) -> StagedGraph:
    staged = left_vertices(write, left, right)
    _combine_statements(write, staged, left, right, kept=[_LEFT_ONLY], higher=True)
    follow_claims(write, staged, left)
    staged.over(staged.entry.id, "operations/prune_vertices")
    derive_places(staged, left)
    return staged


def cut(write: Write, source: GraphEntry, alpha: float) -> StagedGraph:
    predicates = {}
    for predicate, profile in source.predicates.items():
        if profile.degrees is None:
            predicates[predicate] = replace(profile, weakest=max(profile.weakest, alpha))
        elif degrees := frozenset(degree for degree in profile.degrees if degree >= alpha):
            predicates[predicate] = replace(profile, weakest=min(degrees), degrees=degrees)
    staged = write.stage(replace(source, predicates=predicates))
    staged.over(source.id, "operations/cut_vertices", source=source.id, least=alpha)
    staged.over(source.id, "staging/copy_statements", source=source.id, least=alpha)
    follow_claims(write, staged, source)
    if REIFIES in source.predicates:
        staged.over(staged.entry.id, "operations/prune_vertices")
    derive_places(staged, source)
    return staged


def copy(write: Write, source: GraphEntry) -> StagedGraph:
    return write.copy(source, None)


def shared_vertices(write: Write, left: GraphEntry, right: GraphEntry) -> StagedGraph:
    """The start of an intersection."""
    predicates = {
        predicate: profile | right.predicates[predicate]
        for predicate, profile in left.predicates.items()
        if predicate in right.predicates
    }
    staged = write.stage(combined(left, right).observing(predicates))
    _combine_vertices(staged, left, right, shared=[True], higher=False)
    return staged


def left_vertices(write: Write, left: GraphEntry, right: GraphEntry) -> StagedGraph:
    """The start of a difference."""
    combined(left, right)
    staged = write.stage(left)
    staged.over(left.id, "staging/copy_vertices", source=left.id)
    return staged


def _combine_vertices(
    staged: StagedGraph, source: GraphEntry, other: GraphEntry, *, shared: list[bool], higher: bool
) -> None:
    staged.over(
        source.id,
        "operations/combine_vertices",
        source=source.id,
        other=other.id,
        shared=shared,
        higher=higher,
    )


def _combine_statements(
    write: Write,
    staged: StagedGraph,
    left: GraphEntry,
    right: GraphEntry,
    *,
    kept: list[list[bool]],
    higher: bool,
) -> None:
    for page in pages(staged.reader, staged.entry.id):
        [(unpooled,)] = staged.run(
            "operations/combine_statements",
            left=left.id,
            right=right.id,
            kept=kept,
            apart=kept == _ALL,
            higher=higher,
            **page,
        )
        if unpooled:
            pool_equal(write, staged, [page])
