"""Loading and exporting: joins the formats to the store.

The formats are imported when they are first used, which a query need not wait for.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace as changed
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.report import ExportReport, LoadReport
from fst_neo4j.literals.inheritance import IS_LABEL
from fst_neo4j.literals.labels import label_namespace
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.statements import Assertion, Inheriting
from fst_neo4j.model.terms import IRI, Literal
from fst_neo4j.model.times import TICKS
from fst_neo4j.model.vocabulary import STRDFS
from fst_neo4j.schema.catalog import Catalog, GraphEntry, check_crs
from fst_neo4j.store import reading
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.stored_labels import StoredLabels, label_predicates
from fst_neo4j.store.write.ingest import add_all
from fst_neo4j.store.write.label_changes import follow_namespaces

if TYPE_CHECKING:
    from fst_neo4j.formats.content import Content


def load(
    dataset: Dataset,
    graph: IRI | None,
    source: Any,
    options: Mapping[str, Any],
    *,
    format: str | None = None,
    base: str | None = None,
    skip_bad: bool = False,
    replace: bool = False,
    rejects: str | os.PathLike[str] | None = None,
    reified: bool = False,
) -> LoadReport:
    """`options` are those that map a table."""
    from fst_neo4j.formats.importer import read_all
    from fst_neo4j.formats.load_context import LoadContext
    from fst_neo4j.formats.load_options import Options
    from fst_neo4j.formats.rejects import keeping_rejects

    chosen = Options.of(**options)
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if rejects is not None and not skip_bad:
        raise DataError("rejects needs skip_bad", hint="Set skip_bad (--skip-bad) as well.")
    with ExitStack() as resources:
        kept = resources.enter_context(keeping_rejects(rejects, sources))
        write = resources.enter_context(dataset.writing())
        write.is_load, before = True, write.catalog
        context = LoadContext(
            graph=graph,
            stored=write.graph,
            adopt=write.record,
            learn_strdfs=write.learn_strdfs,
            prefixes=write.catalog.prefixes,
            base=base,
            skip_bad=skip_bad,
            replacing=replace,
            reified=reified,
            options=chosen,
            rejects=kept,
        )
        additions = resources.enter_context(closing(read_all(sources, format, context, resources)))
        write.catalog, clashes = _with_prefixes(write.catalog, context.declared)
        context.report.warnings += clashes
        own = [graph] if graph or context.fills_own_graph else []
        emptied = list({*own, *context.named_graphs}) if replace else []
        for warning in add_all(write, additions, emptied):
            context.warn(warning)
        follow_namespaces(write, before)
    return context.report


def dry_run(
    dataset: Dataset,
    graph: IRI | None,
    sources: Sequence[Any],
    report: LoadReport,
    *,
    crs: str | None,
    format: str | None,
    base: str | None,
    skip_bad: bool,
    replace: bool,
    reified: bool,
    **options: Any,
) -> Iterator[str]:
    """Lines that show how a load would read the sources. `report` is filled in meanwhile."""
    from fst_neo4j.formats.load_context import LoadContext
    from fst_neo4j.formats.load_options import Options
    from fst_neo4j.formats.preview import preview

    catalog = dataset.catalog()
    if crs is not None:
        catalog = catalog.with_graph(GraphEntry(graph, crs=check_crs(crs)))
    context = LoadContext(
        graph=graph,
        stored=catalog.graph,
        prefixes=catalog.prefixes,
        base=base,
        skip_bad=skip_bad,
        replacing=replace,
        reified=reified,
        options=Options.of(**options),
        report=report,
    )
    for source in sources:
        yield from preview(source, format, context)


def export(
    dataset: Dataset, graph: IRI | None, path: Any, format: str | None, *, with_named: bool = False
) -> ExportReport:
    """`graph` becomes the file's default graph. `with_named` adds all the named graphs."""
    from fst_neo4j.formats.exporter import write
    from fst_neo4j.formats.io.target import opened, target_name
    from fst_neo4j.formats.kinds import format_to_write

    kind = format_to_write(target_name(path), format)
    catalog, report = dataset.catalog(), ExportReport()
    if graph and graph not in catalog.graphs:
        report.warnings.append(f"There is no graph {graph_label(graph)}.")
    contents = [_content(dataset, catalog, catalog.graph(graph), report)._replace(name=None)]
    for name in sorted(filter(None, catalog.graphs)) if with_named else ():
        if next(reading.vertices(dataset, name), None):
            contents.append(_content(dataset, catalog, catalog.graphs[name], report))
    with opened(path) as out:
        write(contents, kind, out, catalog.prefixes, report.warnings.append)
    return report


def _content(
    dataset: Dataset, catalog: Catalog, entry: GraphEntry, report: ExportReport
) -> "Content":
    from fst_neo4j.formats.content import Content
    from fst_neo4j.formats.io.progress import with_progress

    name, spaces = entry.name, catalog.strdfs_namespaces - {STRDFS}
    # Most formats have no prefixes, by which a reader could tell that these are labels.
    unusual = {it for it in label_predicates(entry) if label_namespace(it) in spaces}

    def assertions() -> Iterator[Assertion]:
        total = cache(lambda: reading.count(dataset, name) or 1)
        stream = reading.assertions(dataset, name)
        for assertion in with_progress(stream, graph_label(name), lambda done: done / total()):
            report.statements += 1
            _, predicate, object_, *_ = assertion.statement
            is_unusual = predicate in unusual and isinstance(object_, Literal)
            yield Inheriting.of(assertion, IS_LABEL) if is_unusual else assertion

    vertices = partial(reading.vertices, dataset, name, labels_state=False)
    inherits = bool(unusual or StoredLabels(dataset.reader(), catalog, entry).labelled_predicates())
    return Content(name, vertices, assertions, entry.effective_crs, entry.axis == TICKS, inherits)


def _with_prefixes(catalog: Catalog, declared: Mapping[str, str]) -> tuple[Catalog, list[str]]:
    """The papers give `strdfs:` no IRI, so the first file to declare it decides."""
    if "strdfs" in declared:
        catalog = changed(
            catalog, file_prefixes={"strdfs": declared["strdfs"], **catalog.file_prefixes}
        )
    return catalog.with_prefixes(declared)
