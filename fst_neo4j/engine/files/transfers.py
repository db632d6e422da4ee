"""Loading: joins the formats' readers to the store.

The formats are imported when they are first used, which a query need not wait for.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace as changed
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

from fst_neo4j.engine.graph_management import set_crs
from fst_neo4j.errors import DataError
from fst_neo4j.formats.report import LoadReport
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog, GraphEntry, check_crs
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.write.ingest import add_all
from fst_neo4j.store.write.label_changes import follow_namespaces
from fst_neo4j.store.write.transaction import Write

if TYPE_CHECKING:
    from fst_neo4j.formats.load_context import LoadContext

LONG_FROM = 2_000
"""A load of this many statements reserves its graphs, and lets the writers of others go on."""


def load(
    dataset: Dataset,
    graph: IRI | None,
    source: Any,
    options: Mapping[str, Any],
    *,
    crs: str | None = None,
    format: str | None = None,
    base: str | None = None,
    skip_bad: bool = False,
    replace: bool = False,
    rejects: str | os.PathLike[str] | None = None,
    reified: bool = False,
) -> LoadReport:
    """`options` are those that map a table. `crs` is chosen for the graph, in the same write."""
    from fst_neo4j.formats.importer import origins_in, rereadable
    from fst_neo4j.formats.load_context import LoadContext
    from fst_neo4j.formats.load_options import Options
    from fst_neo4j.formats.rejects import keeping_rejects

    chosen = Options.of(**options)
    sources = origins_in(source)
    if rejects is not None and not skip_bad:
        raise DataError("rejects needs skip_bad", hint="Set skip_bad (--skip-bad) as well.")

    def attempt() -> LoadReport:
        with keeping_rejects(rejects, sources) as kept:
            context = LoadContext(
                graph=graph,
                base=base,
                skip_bad=skip_bad,
                replacing=replace,
                reified=reified,
                options=chosen,
                rejects=kept,
            )
            return _load(dataset, opened, format, context, crs)

    with ExitStack() as resources:
        opened = [rereadable(it, resources) for it in sources]
        return dataset.repeating(attempt)


def _load(
    dataset: Dataset,
    sources: list[Any],
    format: str | None,
    context: "LoadContext",
    crs: str | None,
) -> LoadReport:
    """The files are opened, and their start is read, before any lock is taken."""
    from fst_neo4j.formats.importer import read_all

    known, adopted, namespaces = dataset.catalog(), list[GraphEntry](), set[str]()
    if crs is not None:
        known = known.with_graph(changed(known.graph(context.graph), crs=check_crs(crs)))
    context.stored, context.prefixes = known.graph, known.prefixes
    context.adopt, context.learn_strdfs = adopted.append, namespaces.add
    with ExitStack() as resources:
        additions = resources.enter_context(closing(read_all(sources, format, context, resources)))
        first = list(islice(additions, LONG_FROM))
        own = [context.graph] if crs or context.graph or context.fills_own_graph else []
        graphs = {*own, *context.named_graphs, *(name for name, _ in first)}
        graphs.update(it.name for it in adopted)
        doing = f"a load into {graph_label(min(graphs, key=str, default=None))}"
        # A new namespace for labels changes whichever graphs use it.
        held = graphs if namespaces <= known.strdfs_namespaces else None
        with dataset.writing(graphs=held, doing=doing, is_long=len(first) == LONG_FROM) as write:
            write.is_load, before = True, write.catalog
            context.stored, context.learn_strdfs = write.graph, write.learn_strdfs
            context.adopt = partial(_adopt, write)
            if crs is not None:
                if context.replacing:
                    write.drop(context.graph)
                set_crs(write, context.graph, crs)
            for namespace in namespaces:
                write.learn_strdfs(namespace)
            _adopt(write, *adopted)
            write.catalog, clashes = _with_prefixes(write.catalog, context.declared)
            context.report.warnings += clashes
            emptied = list({*own, *context.named_graphs}) if context.replacing else []
            for warning in add_all(write, chain(first, additions), emptied):
                context.warn(warning)
            if write.catalog.strdfs_namespaces != before.strdfs_namespaces:
                write.rejoin()
                follow_namespaces(write, before)
    return context.report


def _adopt(write: Write, *entries: GraphEntry) -> None:
    """The readers may have seen those graphs before another write changed them."""
    current = (write.graph(it.name).holding(crs=it.crs) for it in entries)
    write.catalog = write.catalog.with_graphs(current)


def dry_run(
    dataset: Dataset,
    graph: IRI | None,
    sources: Sequence[Any],
    report: LoadReport,
    options: Mapping[str, Any],
    *,
    crs: str | None = None,
    format: str | None = None,
    base: str | None = None,
    skip_bad: bool = False,
    replace: bool = False,
    reified: bool = False,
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


def _with_prefixes(catalog: Catalog, declared: Mapping[str, str]) -> tuple[Catalog, list[str]]:
    """The papers give `strdfs:` no IRI, so the first file to declare it decides."""
    if "strdfs" in declared:
        catalog = changed(
            catalog, file_prefixes={"strdfs": declared["strdfs"], **catalog.file_prefixes}
        )
    return catalog.with_prefixes(declared)
