"""Finds the reifiers in a pattern or a template, and the `fst:` properties said of them."""

from collections.abc import Iterable
from typing import TypeGuard

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.operators import Slot, Triple, TriplePattern
from fst_neo4j.compiler.algebra.paths import AnyExcept
from fst_neo4j.model.vocabulary import CLAIM_DEGREE, CLAIM_PROPERTIES, REIFIES


def triples_in(node: object) -> list[Triple]:
    return [it for it in walk(node) if isinstance(it, Triple)]


def is_claim_property(predicate: object) -> TypeGuard[Slot]:
    return isinstance(predicate, str) and predicate in CLAIM_PROPERTIES


def reifiers_in(triples: Iterable[Triple]) -> set[Slot]:
    return {it.subject for it in triples if it.predicate == REIFIES}


def asks_for_degrees(pattern: object) -> bool:
    """Whether it reads the `fst:degree` of a reifier, which makes a query graded."""
    reifiers = reifiers_in(triples := triples_in(pattern))
    return any(it.predicate == CLAIM_DEGREE and it.subject in reifiers for it in triples)


def as_quoted(triple: Triple) -> TriplePattern | None:
    """The object of `rdf:reifies` in an annotation of it."""
    if isinstance(triple.predicate, AnyExcept):
        return None
    return TriplePattern(triple.subject, triple.predicate, triple.object)
