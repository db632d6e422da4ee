"""stRDFS's classes: their hierarchy, and the members that labels give them (paper 2, section 3)."""

from collections.abc import Iterable, Iterator

from fst_neo4j.graph_ops.merging import merge_derived
from fst_neo4j.literals.labels import label_namespace
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import RDF, RDFS
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.records import term_record
from fst_neo4j.store.pages import key_lists
from fst_neo4j.store.stored_labels import Labelled, StoredLabels, label_predicates
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

_SUPERCLASSES = {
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

Class = tuple[str, str]
"""A namespace and a name."""


def classes_named(write: Write, entries: Iterable[GraphEntry]) -> set[Class]:
    spaces = write.catalog.strdfs_namespaces
    classes = {space + name: (space, name) for space in spaces for name in _SUPERCLASSES}
    return {
        classes[iri]
        for entry in entries
        for iri in write.read("operations/present", graph=entry.id, keys=list(classes))[0][0]
    }


def hierarchy(classes: Iterable[Class]) -> set[tuple[str, str]]:
    """Each class at or above those, with a direct superclass."""
    pending, pairs = list(classes), set()
    while pending:
        space, name = pending.pop()
        for parent in _SUPERCLASSES[name]:
            pairs.add((space + name, space + parent))
            pending.append((space, parent))
    return pairs


def add_hierarchy(write: Write, staged: StagedGraph, classes: Iterable[Class]) -> None:
    subclass, crs = RDFS + "subClassOf", staged.entry.effective_crs
    write.name_types([subclass])
    pairs = [[term_record(IRI(iri), crs) for iri in pair] for pair in sorted(hierarchy(classes))]
    staged.run("operations/closure_hierarchy", pairs=pairs, subclass=write.catalog.types[subclass])


def add_members(write: Write, staged: StagedGraph) -> bool:
    """Put each labelled resource in its classes. Gives whether that changed anything."""
    if not label_predicates(staged.entry):
        return False
    write.name_types([RDF + "type"])
    stored = StoredLabels(staged.reader, write.catalog, staged.entry)
    known: set[Class] = set()
    changed = 0
    for keys in key_lists(staged.reader, staged.entry.id):
        degrees: dict[tuple[str, Class], float] = {}
        for resource in (it for it in stored.of(keys) if not stored.is_predicate(it.key)):
            for class_, degree in _classes_of(resource, write.catalog):
                member = resource.key, class_
                degrees[member] = max(degrees.get(member, 0), degree)
        if new := {class_ for _, class_ in degrees} - known:
            add_hierarchy(write, staged, new)
            known |= new
        if members := [[key, "".join(class_), rho] for (key, class_), rho in degrees.items()]:
            parameters = {"batch": {"members": members}, "type": write.catalog.types[RDF + "type"]}
            changed += staged.run("operations/closure_classes", **parameters)[0][0]
    if known:
        merge_derived(staged)
    return bool(changed)


def _classes_of(resource: Labelled, catalog: Catalog) -> Iterator[tuple[Class, float]]:
    for predicate, _, degree, meaning in resource.labels:
        space = label_namespace(predicate)
        if space is None or space not in catalog.strdfs_namespaces:
            space = catalog.prefixes["strdfs"]
        if any(it.place for it in meaning):
            yield (space, "SpatialObject"), degree
        if any(it.times for it in meaning):
            yield (space, "TemporalObject"), degree
