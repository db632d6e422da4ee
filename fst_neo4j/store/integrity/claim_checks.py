"""Compares a statement's lists of claims with each other, and with its degree and reference."""

from collections.abc import Iterator, Sequence
from typing import Any

from fst_neo4j.errors import FstError
from fst_neo4j.model.evidence import degree_of, earliest, is_single_and_plain, pooled
from fst_neo4j.model.terms import IRI, BlankNode
from fst_neo4j.model.times import TICKS
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.claim_lists import hashes
from fst_neo4j.schema.storage import decode_claims


def claim_problems(
    entry: GraphEntry, mu: Any, shapes: Sequence[Any], row: Sequence[Any]
) -> Iterator[str]:
    """`shapes` has for each of `storage.CLAIM_PROPERTIES` the size of a list, or else a text."""
    (size, *sizes, sources), (rho, reference, lists) = shapes, row
    if type(size) is not int or not size or any(it not in (None, size) for it in sizes):
        yield "its lists of claims differ in length"
        return
    try:
        claims = decode_claims(row)
        [summary] = decode_claims([rho, reference, None])
        if not all(0 <= it.degree <= 1 for it in claims):
            raise ValueError
        if not all(isinstance(it.reifier, IRI | BlankNode | None) for it in claims):
            raise ValueError
    except (FstError, AttributeError, IndexError, TypeError, ValueError):
        yield "its claims cannot be read"
        return
    if pooled(claims) != claims:
        yield "its claims are out of order, or repeated"
    elif degree_of(claims) != rho:
        yield "the degree is not the one that its claims give"
    if earliest(claims) != summary.reference:
        yield "the reference is not the earliest of its claims"
    if is_single_and_plain(claims) or any(it and not any(it) for it in lists[1:]):
        yield "it has a list of claims that says nothing"
    if isinstance(mu, float | int) and any(it.degree > mu for it in claims):
        yield "a claim's degree is above that of an end"
    if any(it.reference.ticks != (entry.axis == TICKS) for it in claims if it.reference):
        yield "a claim's reference is not on the graph's time axis"
    if (sources or "") != hashes(lists[2]):
        yield "its provenances do not agree with its claim_sources"
