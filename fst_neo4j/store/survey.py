"""Finds out from a graph's data what the catalog has to say about it."""

from typing import Any

from fst_neo4j.model.values import Kind
from fst_neo4j.schema.facts import MAX_LISTED_DEGREES, PredicateFacts, TermFacts
from fst_neo4j.store.connection import Runner
from fst_neo4j.store.pages import read_pages


def survey(runner: Runner, graph: str) -> dict[str, PredicateFacts]:
    """The narrowest facts that are true, by relationship type."""
    found: dict[str, PredicateFacts] = {}
    rows = read_pages(runner, graph, "operations/survey", graph=graph, listed=MAX_LISTED_DEGREES)
    for type_name, weakest, degrees, flags, (subjects, objects) in rows:
        listed = PredicateFacts.with_degrees(degrees).degrees
        facts = PredicateFacts(_terms(subjects), _terms(objects), weakest, listed, **flags)
        found[type_name] = found.get(type_name, facts) | facts
    return found


def _terms(found: dict[str, Any]) -> TermFacts:
    kinds = frozenset(kind for kind in Kind if kind.value in found["kinds"])
    return TermFacts(**{**found, "kinds": kinds})
