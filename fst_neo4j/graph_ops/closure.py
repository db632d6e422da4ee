"""The RDFS closure, with degrees, places and times (paper 3, Definition 4).

Cypher applies the rules until they add nothing. That ends, because a derived statement takes its
degree, its ends and its list of places from finitely many that were given.
"""

from collections.abc import Iterable
from typing import Any

from fst_neo4j.graph_ops.building import derive_places, record_profiles
from fst_neo4j.graph_ops.by_extent import name_times, settle_places
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import FUZZY, RDF, RDFS, STRDFS
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import key_of
from fst_neo4j.schema.records import term_record
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

_VOCABULARY = {
    "type": RDF + "type",
    "subclass": RDFS + "subClassOf",
    "subproperty": RDFS + "subPropertyOf",
    "domain": RDFS + "domain",
    "range": RDFS + "range",
    "truth": FUZZY + "truth",
    "item": FUZZY + "item",
}
_DERIVED = ("type", "subclass", "subproperty")
# What leads to an FSA-SPARQL helper node, in place of each of those.
_FUZZY_FORMS = (FUZZY + "type", FUZZY + "subClassOf", FUZZY + "subPropertyOf")
_STRDFS_SUPERCLASSES = {
    "SpatialGeometry": ("SpatialObject", "SpatiotemporalGeo"),
    "SpatialFeature": ("SpatialObject",),
    "TimeSlice": ("TemporalObject", "SpatiotemporalGeo"),
    "TemporalFeature": ("TemporalObject",),
    "SpatialObject": ("SpatiotemporalObject",),
    "TemporalObject": ("SpatiotemporalObject",),
    "SpatiotemporalObject": (),
    "SpatiotemporalGeo": (),
    "SemiLinearPointSet": (),
}


def closure(write: Write, source: GraphEntry, *asking: GraphEntry) -> StagedGraph:
    """The stRDFS classes named in `source`, or in a graph `asking` about it, gain their parents."""
    staged = write.copy(source, source.name)
    if hierarchy := _hierarchy(write, [source, *asking]):
        _add_hierarchy(write, staged, hierarchy)
    elif not _has_schema(source):
        return staged
    predicates = {*source.predicates, *(_VOCABULARY[name] for name in _DERIVED)}
    while True:
        rules = _rules(write, staged, predicates)
        rows = staged.over(staged.entry.id, "operations/closure_step", **rules)
        if not any(count for (count,) in rows):
            break
    if staged.entry.crs:
        settle_places(staged)
        staged.over(staged.entry.id, "operations/merge_equal")
    name_times(write, staged)
    derive_places(staged, source)
    record_profiles(write, staged)
    return staged


def may_derive(write: Write, source: GraphEntry, *asking: GraphEntry) -> bool:
    """False if the closure is sure to be the graph itself."""
    return _has_schema(source) or bool(_hierarchy(write, [source, *asking]))


def _has_schema(entry: GraphEntry) -> bool:
    names = ("subclass", "subproperty", "domain", "range", "truth")
    return any(_VOCABULARY[name] in entry.predicates for name in names)


def _rules(write: Write, staged: StagedGraph, predicates: set[str]) -> dict[str, Any]:
    """The parameters of one step. `predicates` gains the superproperties that it may derive."""
    write.catalog = write.catalog.with_types(sorted(predicates))
    described: dict[str, str] = {}
    unseen = set(predicates)
    while True:
        is_ = {name: write.catalog.types.get(iri, "") for name, iri in _VOCABULARY.items()}
        by_key = {key_of(predicate): predicate for predicate in unseen}
        [(found,)] = staged.read("operations/closure_schema", keys=list(by_key), **{"is": is_})
        described |= {by_key[key]: key for key, _ in found}
        if not (unseen := {iri for _, supers in found for iri in supers} - predicates):
            break
        predicates |= unseen
        write.catalog = write.catalog.with_types(sorted(unseen))
    types = write.catalog.types
    type_, subclass, subproperty = derived = [is_[name] for name in _DERIVED]
    return {
        "is": is_,
        "chains": {type_: subclass, subclass: subclass, subproperty: subproperty},
        "encoded": {
            types[form]: plain
            for form, plain in zip(_FUZZY_FORMS, derived, strict=True)
            if form in types
        },
        "types": {key_of(predicate): types[predicate] for predicate in predicates},
        "properties": list(described.values()),
        "described": {types[predicate]: position for position, predicate in enumerate(described)},
    }


def _hierarchy(write: Write, entries: Iterable[GraphEntry]) -> set[tuple[str, str]]:
    """Each stRDFS class at or above those that the graphs name, with a direct superclass."""
    namespaces = {STRDFS, write.catalog.file_prefixes.get("strdfs", STRDFS)}
    classes = {space + name: (space, name) for space in namespaces for name in _STRDFS_SUPERCLASSES}
    pending = [
        classes[iri]
        for entry in entries
        for iri in write.read("operations/present", graph=entry.id, keys=list(classes))[0][0]
    ]
    pairs = set()
    while pending:
        space, name = pending.pop()
        for parent in _STRDFS_SUPERCLASSES[name]:
            pairs.add((space + name, space + parent))
            pending.append((space, parent))
    return pairs


def _add_hierarchy(write: Write, staged: StagedGraph, pairs: set[tuple[str, str]]) -> None:
    subclass, crs = _VOCABULARY["subclass"], staged.entry.effective_crs
    write.catalog = write.catalog.with_types([subclass])
    staged.run(
        "operations/closure_hierarchy",
        pairs=[[term_record(IRI(iri), crs) for iri in pair] for pair in sorted(pairs)],
        subclass=write.catalog.types[subclass],
    )
    staged.over(staged.entry.id, "operations/merge_equal")
