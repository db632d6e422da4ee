"""The predicates that say more in a file than their bare triples."""

from collections.abc import Mapping

from fst_neo4j.literals.labels import TRAJECTORY, label_namespace
from fst_neo4j.model.vocabulary import (
    CLAIM_PROPERTIES,
    FST,
    REIFIES,
    STRDFS,
)

_ONLY_IN_FILES = ("reifier", "inherited", "objectPlace")
PROPERTIES = CLAIM_PROPERTIES | {FST + it: it for it in _ONLY_IN_FILES}
STATING = tuple(it for it, name in PROPERTIES.items() if name in ("degree", "place", "placeBlur"))
"""On a resource these state its vertex. The others are ordinary predicates there."""


def gives_extent(predicate: str, prefixes: Mapping[str, str]) -> bool:
    """Whether the reader refuses a bad label of this predicate, unless it has an annotation.

    Trajectories are left to the store, which only warns: stRDF has some in other notations.
    """
    namespaces = STRDFS, prefixes.get("strdfs", STRDFS)
    return label_namespace(predicate) in namespaces and not predicate.endswith(TRAJECTORY)


def is_interpreted(predicate: str, prefixes: Mapping[str, str]) -> bool:
    return predicate == REIFIES or predicate in STATING or gives_extent(predicate, prefixes)
