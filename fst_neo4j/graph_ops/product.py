"""The Cartesian product (paper 1, Definition 9)."""

import string
from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import quote

from fst_neo4j.errors import LimitError
from fst_neo4j.graph_ops.building import derive_places, record_profiles
from fst_neo4j.graph_ops.merging import merge_derived
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.vocabulary import FST
from fst_neo4j.schema.catalog import GraphEntry, combined
from fst_neo4j.schema.keys import KEY_LENGTH, key_of
from fst_neo4j.store.pages import Page, pages
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

PAIR_NAMESPACE = FST + "pair:"
LARGE_PRODUCT = 1_000_000
"""Vertices and statements together."""

_PAIRS_PER_PAGE = 10_000
# Escaping the percent sign first keeps the later escapes from being escaped again.
_ESCAPED = "% " + "".join(it for it in string.punctuation if it not in "%-._~")


def product(write: Write, left: GraphEntry, right: GraphEntry, *, allow_large: bool) -> StagedGraph:
    entry = replace(combined(left, right), vertex_shapes=False)
    counts = [write.read("read/count_vertices", graph=it.id)[0][0] for it in (left, right)]
    if not allow_large:
        _refuse_large(write, left, right, counts)
    staged = write.stage(entry)
    naming = {
        "namespace": PAIR_NAMESPACE,
        "key_length": KEY_LENGTH,
        "escapes": _escapes(staged, left, right),
    }
    for one, two in _page_pairs(staged, left, right, counts[1]):
        staged.run("operations/product_vertices", left=one, right=two, **naming)
    for one, two in _page_pairs(staged, left, right, counts[1]):
        step = "operations/product_statements"
        staged.run(step, moving=one, fixed=two, moving_is_left=True, **naming)
        staged.run(step, moving=two, fixed=one, moving_is_left=False, **naming)
    # Cypher has no hash function, and a long term's key ends in a hash.
    while long := staged.read("operations/product_long_pairs")[0][0]:
        staged.run("operations/product_rekey", keys=[[key, key_of(iri)] for key, iri in long])
    if left.predicates.keys() & right.predicates.keys():
        # A loop on each side gives the same loop on their pair.
        merge_derived(staged)
    derive_places(staged, left, right)
    record_profiles(write, staged)
    return staged


def _refuse_large(write: Write, left: GraphEntry, right: GraphEntry, counts: list[int]) -> None:
    edges = [write.read("read/count", graph=it.id)[0][0] for it in (left, right)]
    vertices, statements = counts[0] * counts[1], counts[0] * edges[1] + counts[1] * edges[0]
    if vertices + statements > LARGE_PRODUCT:
        raise LimitError(
            f"the product of {graph_label(left.name)} and {graph_label(right.name)} would have "
            f"{vertices:,} vertices and {statements:,} statements, "
            f"which is more than {LARGE_PRODUCT:,} together",
            hint="If that is what you mean, pass allow_large=True (--allow-large).",
        )


def _escapes(staged: StagedGraph, *sources: GraphEntry) -> list[list[str]]:
    """The characters of the terms that a pair's IRI holds percent-encoded, each with its code."""
    odd = {
        character
        for source in sources
        for (terms,) in staged.over(source.id, "operations/product_odd_terms", source=source.id)
        for character in "".join(terms)
        if not character.isalnum() and not " " <= character <= "~"
    }
    return [[character, quote(character, safe="")] for character in (*_ESCAPED, *sorted(odd))]


def _page_pairs(
    staged: StagedGraph, left: GraphEntry, right: GraphEntry, right_count: int
) -> Iterator[tuple[Page, Page]]:
    """Every page of the left with every page of the right, sized so that their pairs are few."""
    rights = list(pages(staged.reader, right.id, _PAIRS_PER_PAGE))
    for one in pages(staged.reader, left.id, max(1, _PAIRS_PER_PAGE // max(1, right_count))):
        for two in rights:
            yield {**one, "graph": left.id}, {**two, "graph": right.id}
