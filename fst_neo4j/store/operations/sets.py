"""Union, intersection and difference by identity (paper 1, Definitions 7, 8 and 10), and cuts."""

from dataclasses import replace

from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.facts import PredicateFacts
from fst_neo4j.store.drafts import Draft
from fst_neo4j.store.operations.building import combined, derive_places
from fst_neo4j.store.write import Write

# Whether a statement is in the left graph, and in the right.
_BOTH, _LEFT_ONLY, _RIGHT_ONLY = [True, True], [True, False], [False, True]


def union(write: Write, left: GraphEntry, right: GraphEntry) -> Draft:
    entry = combined(left, right).observing(left.predicates).observing(right.predicates)
    # A triple may have one statement on each side, at different places or times.
    shared = left.predicates.keys() & right.predicates.keys()
    repeating = [it for it in shared if entry.predicates[it].placed or entry.predicates[it].timed]
    draft = write.draft(entry.observing(dict.fromkeys(repeating, PredicateFacts(repeats=True))))
    _combine_vertices(draft, left, right, shared=[True, False], higher=True)
    _combine_vertices(draft, right, left, shared=[False], higher=True)
    _combine_statements(draft, left, right, kept=[_BOTH, _LEFT_ONLY, _RIGHT_ONLY], higher=True)
    derive_places(draft, left, right)
    return draft


def intersection(write: Write, left: GraphEntry, right: GraphEntry) -> Draft:
    draft = shared_vertices(write, left, right)
    if draft.entry.predicates:
        _combine_statements(draft, left, right, kept=[_BOTH], higher=False)
    derive_places(draft, left, right)
    return draft


def difference(write: Write, left: GraphEntry, right: GraphEntry) -> Draft:
    draft = left_vertices(write, left, right)
    _combine_statements(draft, left, right, kept=[_LEFT_ONLY], higher=True)
    draft.over(draft.entry.id, "operations/prune_vertices")
    derive_places(draft, left)
    return draft


def cut(write: Write, source: GraphEntry, alpha: float) -> Draft:
    predicates = {}
    for predicate, facts in source.predicates.items():
        if facts.degrees is None:
            predicates[predicate] = replace(facts, weakest=max(facts.weakest, alpha))
        elif degrees := frozenset(degree for degree in facts.degrees if degree >= alpha):
            predicates[predicate] = replace(facts, weakest=min(degrees), degrees=degrees)
    draft = write.draft(replace(source, predicates=predicates))
    draft.over(source.id, "operations/cut_vertices", source=source.id, least=alpha)
    draft.over(source.id, "drafts/copy_statements", source=source.id, least=alpha)
    derive_places(draft, source)
    return draft


def shared_vertices(write: Write, left: GraphEntry, right: GraphEntry) -> Draft:
    """The start of an intersection."""
    predicates = {
        predicate: facts | right.predicates[predicate]
        for predicate, facts in left.predicates.items()
        if predicate in right.predicates
    }
    draft = write.draft(combined(left, right).observing(predicates))
    _combine_vertices(draft, left, right, shared=[True], higher=False)
    return draft


def left_vertices(write: Write, left: GraphEntry, right: GraphEntry) -> Draft:
    """The start of a difference."""
    combined(left, right)
    draft = write.draft(left)
    draft.over(left.id, "drafts/copy_vertices", source=left.id)
    return draft


def _combine_vertices(
    draft: Draft, source: GraphEntry, other: GraphEntry, *, shared: list[bool], higher: bool
) -> None:
    draft.over(
        source.id,
        "operations/combine_vertices",
        source=source.id,
        other=other.id,
        shared=shared,
        higher=higher,
    )


def _combine_statements(
    draft: Draft, left: GraphEntry, right: GraphEntry, *, kept: list[list[bool]], higher: bool
) -> None:
    draft.over(
        draft.entry.id,
        "operations/combine_statements",
        left=left.id,
        right=right.id,
        kept=kept,
        higher=higher,
    )
