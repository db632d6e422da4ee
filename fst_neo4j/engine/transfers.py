"""Loading and exporting: joins the formats to the store."""

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import replace as changed
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from fst_neo4j.api.scope import Scope
from fst_neo4j.errors import DataError
from fst_neo4j.formats.report import ExportReport, LoadReport
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.statements import Assertion
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import TICKS, Catalog, GraphEntry
from fst_neo4j.store import reading
from fst_neo4j.store.write.ingest import add_all

if TYPE_CHECKING:
    from fst_neo4j.formats.content import Content


class Files(Scope):
    def load(
        self,
        source: Any,
        *,
        format: str | None = None,
        base: str | None = None,
        skip_bad: bool = False,
        replace: bool = False,
        rejects: str | os.PathLike[str] | None = None,
        **options: Any,
    ) -> LoadReport:
        """Add what a file holds, wholly or not at all.

        `source` is a path, `-`, an open file, bytes, a DataFrame, or a list of those. Graphs that
        it names keep their names. `replace` first empties the graphs that it is loaded into.
        `skip_bad` leaves bad rows out, and `rejects` is a CSV file to write them to.

        The other options map a table: a template such as `"{name}_{year}"` for any of `subject`,
        `predicate`, `object`, `degree`, `place`, `lat`, `lon`, `altitude`, `time`, `start`, `end`,
        `reference` and `graph`; `object_type`, `degree_range` and `time_format`; `header`,
        `encoding`, `delimiter`, `decimal` and `sheet`; or `mapping`, a TOML file of them.
        """
        from fst_neo4j.formats.importer import read_all
        from fst_neo4j.formats.load_context import Load
        from fst_neo4j.formats.load_options import Options
        from fst_neo4j.formats.tables.rejects import keeping_rejects

        chosen = Options.of(**options)
        sources = list(source) if isinstance(source, list | tuple) else [source]
        if rejects is not None and not skip_bad:
            raise DataError("rejects needs skip_bad", hint="Set skip_bad (--skip-bad) as well.")
        with ExitStack() as resources:
            kept = resources.enter_context(keeping_rejects(rejects, sources))
            write = resources.enter_context(self._dataset.writing())
            load = Load(
                graph=self._name,
                stored=write.graph,
                adopt=write.record,
                prefixes=write.catalog.prefixes,
                base=base,
                skip_bad=skip_bad,
                replacing=replace,
                options=chosen,
                rejects=kept,
            )
            additions = resources.enter_context(closing(read_all(sources, format, load, resources)))
            write.catalog, clashes = _with_prefixes(write.catalog, load.declared)
            load.report.warnings += clashes
            own = [self._name] if self._name or load.fills_own_graph else []
            add_all(write, additions, list({*own, *load.named_graphs}) if replace else [])
        return load.report

    def export(self, path: Any, *, format: str | None = None) -> ExportReport:
        """Write the statements of every degree to a path, to `-` or to an open file.

        A database writes all its graphs. A graph writes itself, as the file's default graph.
        """
        from fst_neo4j.formats.exporter import write
        from fst_neo4j.formats.io.target import opened, target_name
        from fst_neo4j.formats.kinds import format_to_write

        kind = format_to_write(target_name(path), format)
        catalog, report = self._dataset.catalog(), ExportReport()
        if self._name and self._name not in catalog.graphs:
            report.warnings.append(f"There is no graph {graph_label(self._name)}.")
        own = catalog.graphs.get(self._name) or GraphEntry(self._name)
        graphs = [self._content(own, report)._replace(name=None)]
        graphs += [self._content(catalog.graphs[it], report) for it in self._other_graphs(catalog)]
        with opened(path) as out:
            write(graphs, kind, out, catalog.prefixes, report.warnings.append)
        for warning in report.warnings:
            warnings.warn(warning, stacklevel=2)
        return report

    def _other_graphs(self, catalog: Catalog) -> list[IRI]:
        """Those that an export holds beside the default graph: a database's, and no graph's."""
        if not hasattr(self, "graphs"):
            return []
        named = sorted(name for name in catalog.graphs if name)
        return [it for it in named if next(iter(reading.vertices(self._dataset, it)), None)]

    def _content(self, entry: GraphEntry, report: ExportReport) -> "Content":
        from fst_neo4j.formats.content import Content
        from fst_neo4j.formats.io.progress import with_progress

        dataset, name = self._dataset, entry.name

        def assertions() -> Iterator[Assertion]:
            total = cache(lambda: reading.count(dataset, name) or 1)
            stream = reading.assertions(dataset, name)
            for assertion in with_progress(stream, graph_label(name), lambda done: done / total()):
                report.statements += 1
                yield assertion

        vertices = partial(reading.vertices, dataset, name)
        return Content(name, vertices, assertions, entry.effective_crs, entry.axis == TICKS)


def _with_prefixes(catalog: Catalog, declared: Mapping[str, str]) -> tuple[Catalog, list[str]]:
    """The papers give `strdfs:` no IRI, so the first file to declare it decides."""
    if "strdfs" in declared:
        catalog = changed(
            catalog, file_prefixes={"strdfs": declared["strdfs"], **catalog.file_prefixes}
        )
    return catalog.with_prefixes(declared)
