"""The RDFS closure, with degrees, places and times (paper 3, Definition 4).

Cypher applies the rules until they add nothing. That ends, because a derived statement takes its
degree, its ends and its lists of places and times from finitely many that were given.
"""

from typing import Any

from fst_neo4j.graph_ops.building import derive_places, record_profiles
from fst_neo4j.graph_ops.by_extent import has_blurred_times, name_times, settle_places, settle_times
from fst_neo4j.graph_ops.merging import merge_derived, pool_equal
from fst_neo4j.graph_ops.strdfs_classes import (
    Class,
    add_hierarchy,
    add_members,
    classes_named,
    hierarchy,
)
from fst_neo4j.literals.labels import label_namespace
from fst_neo4j.model.vocabulary import FUZZY, OWL, RDF, RDFS
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import key_of
from fst_neo4j.store.pages import read_pages
from fst_neo4j.store.stored_labels import label_predicates
from fst_neo4j.store.write.label_changes import LabelChanges, detach_unexplained, follow_labels
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write
from fst_neo4j.store.write.type_budget import check_room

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
_OWL = {
    "equivalent_class": OWL + "equivalentClass",
    "equivalent_property": OWL + "equivalentProperty",
    "inverse": OWL + "inverseOf",
}
# What each of those says of its two ends, in both directions.
_MUTUAL = {
    "equivalent_class": "subclass",
    "equivalent_property": "subproperty",
    "inverse": "inverse",
}


def closure(write: Write, source: GraphEntry, *asking: GraphEntry, owl: bool) -> StagedGraph:
    """The stRDFS classes named in `source`, or in a graph `asking` about it, gain their parents."""
    staged = write.copy(source, source.name)
    named = classes_named(write, [source, *asking])
    if not _may_derive(source, named, owl):
        return staged
    graph = staged.entry.id
    found = read_pages(staged.reader, graph, "operations/closure_history", graph=graph)
    # Without one, pooling a derived claim with a given one is taking the higher.
    if has_history := any(it for (it,) in found):
        staged.over(graph, "operations/closure_givens")
    if hierarchy(named):
        add_hierarchy(write, staged, named)
        merge_derived(staged)
    predicates = {*source.predicates, *(_VOCABULARY[name] for name in _DERIVED)}
    _saturate(write, staged, predicates, owl)
    if any(map(label_namespace, predicates)):
        record_profiles(write, staged)  # Labels, and the use of a predicate, may have been derived.
        if add_members(write, staged):
            _saturate(write, staged, predicates, owl)
    if is_blurred := has_blurred_times(source):
        settle_times(staged)
    if staged.entry.crs or is_blurred:
        settle_places(staged)
        merge_derived(staged)
    name_times(write, staged)
    if has_history:
        staged.over(graph, "operations/closure_settle")
        pool_equal(write, staged)
    derive_places(staged, source)
    record_profiles(write, staged)
    if label_predicates(staged.entry):
        # A derived statement is under the labels of its predicate, like any other.
        detach_unexplained(write, staged)
        follow_labels(write, staged, LabelChanges(everywhere=True))
    return staged


def may_derive(write: Write, source: GraphEntry, *asking: GraphEntry, owl: bool) -> bool:
    """False if the closure is sure to be the graph itself."""
    return _may_derive(source, classes_named(write, [source, *asking]), owl)


def _may_derive(entry: GraphEntry, classes: set[Class], owl: bool) -> bool:
    schema = [_VOCABULARY[it] for it in ("subclass", "subproperty", "domain", "range", "truth")]
    has_schema = any(it in entry.predicates for it in (*schema, *(_OWL.values() if owl else ())))
    return has_schema or bool(hierarchy(classes) or label_predicates(entry))


def _saturate(write: Write, staged: StagedGraph, predicates: set[str], owl: bool) -> None:
    while True:
        rules = _rules(write, staged, predicates, owl)
        rows = staged.over(staged.entry.id, "operations/closure_step", **rules)
        if not any(count for (count,) in rows):
            return


def _rules(write: Write, staged: StagedGraph, predicates: set[str], owl: bool) -> dict[str, Any]:
    """The parameters of one step. `predicates` gains those that it may derive."""
    write.name_types(sorted(predicates))
    described: dict[str, str] = {}
    unseen = set(predicates)
    while True:
        is_ = {name: write.catalog.types.get(iri, "") for name, iri in _VOCABULARY.items()}
        is_ |= {name: write.catalog.types.get(iri, "") if owl else "" for name, iri in _OWL.items()}
        by_key = {key_of(predicate): predicate for predicate in unseen}
        [(found,)] = staged.read("operations/closure_schema", keys=list(by_key), **{"is": is_})
        described |= {by_key[key]: key for key, _ in found}
        if not (unseen := {iri for _, supers in found for iri in supers} - predicates):
            break
        predicates |= unseen
        check_room(write, sorted(unseen))
        write.name_types(sorted(unseen))
    types = write.catalog.types
    type_, subclass, subproperty = derived = [is_[name] for name in _DERIVED]
    return {
        "is": is_,
        "chains": {type_: subclass, subclass: subclass, subproperty: subproperty},
        "mutual": {is_[name]: is_[derived] for name, derived in _MUTUAL.items() if is_[name]},
        "encoded": {
            types[form]: plain
            for form, plain in zip(_FUZZY_FORMS, derived, strict=True)
            if form in types
        },
        "types": {key_of(predicate): types[predicate] for predicate in predicates},
        "properties": list(described.values()),
        "described": {types[predicate]: position for position, predicate in enumerate(described)},
    }
