"""Exporting: reads one state of some graphs, and then hands it to a format's writer."""

from collections.abc import Iterator
from functools import partial, reduce
from operator import or_
from typing import TYPE_CHECKING, Any

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.formats.report import ExportReport
from fst_neo4j.literals.inheritance import IS_LABEL
from fst_neo4j.literals.labels import label_namespace
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.statements import Assertion, Inheriting
from fst_neo4j.model.terms import IRI, Literal
from fst_neo4j.model.times import TICKS
from fst_neo4j.model.vocabulary import REIFIES, STRDFS
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.reading import STATEMENTS, VERTICES, Dump, dump
from fst_neo4j.store.snapshots import Snapshot
from fst_neo4j.store.stored_labels import StoredLabels, label_predicates

if TYPE_CHECKING:
    from fst_neo4j.formats.content import Content


def export(
    dataset: Dataset,
    graph: IRI | None,
    path: Any,
    format: str | None,
    *,
    with_named: bool = False,
    deadline: Deadline = NO_DEADLINE,
) -> ExportReport:
    """`graph` becomes the file's default graph. `with_named` adds all the named graphs."""
    from fst_neo4j.formats.exporter import write
    from fst_neo4j.formats.io.progress import with_progress
    from fst_neo4j.formats.io.target import opened, target_name
    from fst_neo4j.formats.kinds import format_to_write

    kind, report = format_to_write(target_name(path), format), ExportReport()

    def read(snapshot: Snapshot) -> tuple[Dump, list[GraphEntry], set[str]]:
        catalog = snapshot.catalog
        named = sorted(filter(None, catalog.graphs)) if with_named else []
        entries = list(map(catalog.graph, (graph, *named)))
        size = sum(it.count for entry in entries for it in entry.statistics.values()) or 1
        shown = partial(with_progress, title="reading", fraction=lambda done: done / size)
        found = dump(snapshot, entries, (VERTICES, STATEMENTS), shown)
        labels = (StoredLabels(snapshot.runner, catalog, it) for it in entries)
        return found, entries, {it.entry.id for it in labels if it.labelled_predicates()}

    with opened(path) as out:
        found, entries, labelled = dataset.read(read, deadline, "an export")
        if graph and graph not in found.catalog.graphs:
            report.warnings.append(f"There is no graph {graph_label(graph)}.")
        first, *others = (_content(found, it, it.id in labelled, report) for it in entries)
        contents = [first._replace(name=None), *others]
        write(contents, kind, out, found.catalog.prefixes, report.warnings.append)
    return report


def _content(found: Dump, entry: GraphEntry, is_labelled: bool, report: ExportReport) -> "Content":
    from fst_neo4j.formats.content import Content
    from fst_neo4j.formats.io.progress import with_progress

    name, spaces = entry.name, found.catalog.strdfs_namespaces - {STRDFS}
    # Most formats have no prefixes, by which a reader could tell that these are labels.
    unusual = {it for it in label_predicates(entry) if label_namespace(it) in spaces}

    def assertions() -> Iterator[Assertion]:
        total, stream = found.size(STATEMENTS, entry), found.assertions(entry)
        for assertion in with_progress(stream, graph_label(name), lambda done: done / total):
            report.statements += 1
            _, predicate, object_, *_ = assertion.statement
            is_unusual = predicate in unusual and isinstance(object_, Literal)
            yield Inheriting.of(assertion, IS_LABEL) if is_unusual else assertion

    vertices = partial(found.vertices, entry, labels_state=False)
    inherits = is_labelled or bool(unusual)
    crs, ticks, reifies = entry.effective_crs, entry.axis == TICKS, REIFIES in entry.predicates
    claim_terms = partial(found.claim_terms, entry)
    blurs = reduce(or_, (it.blurs for it in entry.predicates.values()), entry.vertex_blurs)
    return Content(name, vertices, assertions, crs, ticks, inherits, reifies, claim_terms, blurs)
