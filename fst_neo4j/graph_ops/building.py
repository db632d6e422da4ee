"""What the operations that build a graph share: its operands, its name and the last touches."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fst_neo4j.errors import DataError
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.pages import key_lists
from fst_neo4j.store.profiling import profile_graph
from fst_neo4j.store.stored_labels import label_predicates
from fst_neo4j.store.write.label_changes import detach_unexplained
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write


def build_into(
    write: Write,
    name: IRI | None,
    build: Callable[..., StagedGraph],
    operands: Sequence[GraphEntry],
    *,
    replacing: bool,
) -> None:
    """Publish what `build` makes of the operands under a name, which may be one of theirs."""
    target = write.graph(name)
    if not replacing and write.read("read/any", graph=target.id):
        raise DataError(
            f"{graph_label(name)} already holds data",
            hint="Choose another graph, or pass replace=True (--replace) to overwrite it.",
        )
    staged = build(*operands)
    if any(map(label_predicates, operands)):
        detach_unexplained(write, staged)
    staged.entry = replace(staged.entry, name=name)
    if not replacing:
        target.holding(crs=staged.entry.crs)
    staged.entry = replace(staged.entry, crs=staged.entry.crs or target.crs)
    write.publish(staged)


def derive_places(staged: StagedGraph, *sources: GraphEntry) -> None:
    """Bring the places that were not stated in line with the staged graph's statements."""
    if any(profile.placed for source in sources for profile in source.predicates.values()):
        for keys in key_lists(staged.reader, staged.entry.id):
            staged.run("load/derive_places", batch={"keys": keys})


def record_profiles(write: Write, staged: StagedGraph) -> None:
    """For a staged graph whose profiles do not follow from those of its operands."""
    found = profile_graph(staged.reader, staged.entry.id)
    predicates = {write.catalog.predicates[name]: profile for name, profile in found.items()}
    staged.entry = replace(staged.entry, predicates=predicates)
