"""Loading and exporting."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any

from fst_neo4j.api.scope import Scope
from fst_neo4j.formats.report import LoadReport
from fst_neo4j.model.statements import Vertex
from fst_neo4j.store.loading import Addition, add_all


class Files(Scope):
    def load(
        self,
        source: Any,
        *,
        format: str | None = None,
        base: str | None = None,
        skip_bad: bool = False,
        replace: bool = False,
        **options: Any,
    ) -> LoadReport:
        """Add a file's statements, wholly or not at all."""
        from fst_neo4j.formats.load import Load
        from fst_neo4j.formats.options import Options
        from fst_neo4j.formats.reading import read

        chosen = Options.of(**options)
        with ExitStack() as resources, self._dataset.writing() as write:
            crs_of = lambda name: write.graph(name).effective_crs  # noqa: E731
            load = Load(self._name, crs_of, write.catalog.prefixes, base, skip_bad, chosen)
            sources = source if isinstance(source, list | tuple) else [source]
            readings = [read(it, format, load, resources) for it in sources]
            write.catalog, clashes = write.catalog.with_prefixes(load.declared)
            load.report.warnings += clashes
            additions = (it for reading in readings for it in reading.additions)
            replacing = list({self._name, *load.named_graphs}) if replace else []
            add_all(write, _counted(additions, load.report), replacing)
        return load.report


def _counted(additions: Iterable[Addition], report: LoadReport) -> Iterator[Addition]:
    for addition in additions:
        if type(addition[1]) is Vertex:
            report.vertices += 1
        else:
            report.statements += 1
        yield addition
