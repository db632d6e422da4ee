"""Where an operation keeps only some claims, whatever else they say goes or stays with them."""

from collections.abc import Iterator

from fst_neo4j.graph_ops.building import record_profiles
from fst_neo4j.graph_ops.erasure import Erasure, Use, uses_among
from fst_neo4j.model.vocabulary import REIFIES
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import key_of
from fst_neo4j.store.pages import chunks, key_lists, read_pages
from fst_neo4j.store.write.batch_insert import cap_stored
from fst_neo4j.store.write.pooling import STATEMENTS_PER_STEP
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write


def follow_claims(write: Write, staged: StagedGraph, *sources: GraphEntry) -> None:
    """`sources` are the graphs that its claims come from. Deriving places is left to the caller."""
    reifying = [it for it in sources if REIFIES in it.predicates]
    copied = sum(_copy_kept(staged, it) for it in reifying)
    erasure = Erasure(write, staged)
    for source in reifying:
        for uses in _uses(staged, source):
            erasure.forget_reifiers(uses - uses_among(staged, (triple for _, triple in uses)))
    if copied:
        record_profiles(write, staged)
    # A vertex of two graphs may have the lower μ of one, and a higher claim of the other.
    if sources[1:] and (copied or any(it.sourced for it in staged.entry.predicates.values())):
        graph = staged.entry.id
        for keys in key_lists(staged.reader, graph):
            vertices, entries = [(graph, it) for it in keys], {graph: staged.entry}
            entries |= cap_stored(staged.run, entries, write.catalog, vertices, unstated=True)
            staged.entry = entries[graph]


def _copy_kept(staged: StagedGraph, source: GraphEntry) -> int:
    """What it copies may have claims with reifiers too, so it goes on until there are none."""
    total, is_nested = 0, True
    while is_nested:
        is_nested = False
        for uses in _uses(staged, source):
            kept = uses & uses_among(staged, (triple for _, triple in uses))
            if keys := sorted({reifier for reifier, _ in kept}):
                batch = {"keys": keys}
                [(copied, nested)] = staged.run(
                    "evidence/copy_about", source=source.id, batch=batch
                )
                total, is_nested = total + copied, is_nested or nested > 0
    return total


def _uses(staged: StagedGraph, source: GraphEntry) -> Iterator[set[Use]]:
    for (rows,) in read_pages(staged.reader, source.id, "evidence/reified", graph=source.id):
        found = [(key_of(it), tuple(triple)) for triple, reifiers in rows for it in reifiers if it]
        yield from map(set, chunks(found, STATEMENTS_PER_STEP))
