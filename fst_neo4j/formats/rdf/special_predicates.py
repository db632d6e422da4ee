"""The predicates that say more in a file than their bare triples."""

from collections.abc import Mapping

from fst_neo4j.model.vocabulary import FST, RDF, STRDFS

REIFIES = RDF + "reifies"
_NAMES = ("degree", "place", "time", "reference", "subjectDegree", "objectDegree", "objectPlace")
PROPERTIES = {FST + name: name for name in _NAMES}
_GEOMETRIC = ("SpatialGeometry", "hasGeometry", "TimeSlice", "SpatiotemporalGeo")


def gives_extent(predicate: str, prefixes: Mapping[str, str]) -> bool:
    """The papers give `strdfs:` no IRI, so whichever is bound to that prefix counts too."""
    return predicate.endswith(_GEOMETRIC) and any(
        predicate.startswith(namespace) and predicate[len(namespace) :] in _GEOMETRIC
        for namespace in (STRDFS, prefixes.get("strdfs", STRDFS))
    )


def is_interpreted(predicate: str, prefixes: Mapping[str, str]) -> bool:
    return predicate == REIFIES or predicate in PROPERTIES or gives_extent(predicate, prefixes)
