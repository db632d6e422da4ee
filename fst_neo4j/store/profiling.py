"""Finds out from a graph's data what the catalog has to say about it."""

from typing import Any

from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema.profiles import MAX_LISTED_DEGREES, PredicateProfile, TermProfile, listed
from fst_neo4j.store.connection import Runner
from fst_neo4j.store.pages import read_pages


def profile_graph(runner: Runner, graph: str) -> dict[str, PredicateProfile]:
    """The narrowest profiles that are true, by relationship type."""
    found: dict[str, PredicateProfile] = {}
    rows = read_pages(runner, graph, "read/profile", graph=graph, listed=MAX_LISTED_DEGREES)
    for type_name, weakest, degrees, reaches, flags, (subjects, objects) in rows:
        few = PredicateProfile.with_degrees(degrees).degrees
        profile = PredicateProfile(
            _terms(subjects), _terms(objects), weakest, few, reaches=frozenset(reaches), **flags
        )
        found[type_name] = found.get(type_name, profile) | profile
    return found


def _terms(found: dict[str, Any]) -> TermProfile:
    kinds = frozenset(kind for kind in Kind if kind.value in found["kinds"])
    return TermProfile(**{**found, "kinds": kinds, "dimensions": listed(found["dimensions"])})
