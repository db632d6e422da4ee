"""Finds out from a graph's data what the catalog has to say about it."""

from typing import Any

from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema.blur_bounds import Blurs
from fst_neo4j.schema.profiles import MAX_LISTED_DEGREES, PredicateProfile, TermProfile, listed
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.page_groups import Group, page_groups, read_group

Found = dict[str, dict[str, PredicateProfile]]
"""By graph id and relationship type."""

_KINDS = {kind.value: kind for kind in Kind}


def profile_graph(runner: Runner, graph: str) -> dict[str, PredicateProfile]:
    """The narrowest profiles that are true, by relationship type."""
    found: Found = {graph: {}}
    for group in page_groups(runner, [graph]):
        add_profiles(found, runner, group)
    return found[graph]


def add_profiles(found: Found, runner: Runner, group: Group) -> None:
    [(rows,)] = read_group(runner, group, "read/profile", listed=MAX_LISTED_DEGREES)
    for graph, type_name, weakest, degrees, reaches, flags, sides in rows:
        few = PredicateProfile.with_degrees(degrees).degrees
        flags["blurs"] = Blurs.written(flags["blurs"])
        profile = PredicateProfile(
            _terms(sides[0]), _terms(*sides[1:]), weakest, few, reaches=frozenset(reaches), **flags
        )
        own = found[graph]
        own[type_name] = own[type_name] | profile if type_name in own else profile


def _terms(found: dict[str, Any], inner: dict[str, Any] | None = None) -> TermProfile:
    found = found | {"inner": inner and _terms(inner), "blurs": Blurs.written(found["blurs"])}
    kinds = frozenset(_KINDS[it] for it in found["kinds"] if isinstance(it, str) and it in _KINDS)
    return TermProfile(**{**found, "kinds": kinds, "dimensions": listed(found["dimensions"])})
