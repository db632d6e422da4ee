"""A dataset: a default graph and any number of named graphs."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from fst_neo4j.api.graph import Graph, Params
from fst_neo4j.api.result import Result
from fst_neo4j.engine import graph_management
from fst_neo4j.engine.core import Engine
from fst_neo4j.engine.explanation import Explanation
from fst_neo4j.engine.files import exports
from fst_neo4j.engine.updates import UpdateReport
from fst_neo4j.errors import warn_caller
from fst_neo4j.formats.report import ExportReport, LoadReport
from fst_neo4j.model.names import graph_iri
from fst_neo4j.store.integrity.checker import check


class Database:
    """Made by `connect()`. It may be shared between threads."""

    def __init__(self, engine: Engine) -> None:
        self._engine, self._dataset, self._default = engine, engine.dataset, Graph(engine)

    def graph(self, name: str | None = None, *, crs: str | None = None) -> Graph:
        """A graph by its short name or IRI; with neither, the default graph.

        `crs` is `wgs84` or `planar`. Giving it creates the graph, which otherwise begins with its
        first write.
        """
        iri = graph_iri(name)
        if crs is not None:
            graph_management.choose_crs(self._dataset, iri, crs)
        return Graph(self._engine, iri)

    def graphs(self) -> list[Graph]:
        """The graphs that exist, the default graph first."""
        names = sorted(self._dataset.catalog().graphs, key=lambda name: name or "")
        return [Graph(self._engine, name) for name in names]

    def query(
        self,
        text: str,
        params: Params = None,
        *,
        base: str | None = None,
        strict: bool = False,
        timeout: float | None = None,
        why: bool = False,
    ) -> Result:
        """Answer a SELECT, ASK, CONSTRUCT or DESCRIBE, as `Graph.query` of the default graph."""
        return self._default.query(text, params, base=base, strict=strict, timeout=timeout, why=why)

    def update(
        self,
        text: str,
        params: Params = None,
        *,
        base: str | None = None,
        strict: bool = False,
        timeout: float | None = None,
    ) -> UpdateReport:
        """Carry out all the operations of a SPARQL update, or none of them."""
        return self._default.update(text, params, base=base, strict=strict, timeout=timeout)

    def explain(
        self,
        text: str,
        params: Params = None,
        *,
        base: str | None = None,
        strict: bool = False,
        timeout: float | None = None,
        analyze: bool = False,
    ) -> Explanation:
        """The algebra, plan and Cypher of a query or an update.

        Only with `analyze` is its pattern run, to count and time each operator. Nothing is written.
        """
        return self._default.explain(
            text, params, base=base, strict=strict, timeout=timeout, analyze=analyze
        )

    def load(
        self,
        source: Any,
        *,
        format: str | None = None,
        base: str | None = None,
        skip_bad: bool = False,
        replace: bool = False,
        rejects: str | os.PathLike[str] | None = None,
        reified: bool = False,
        **options: Any,
    ) -> LoadReport:
        """Add what a file holds, wholly or not at all, as `Graph.load` of the default graph."""
        return self._default.load(
            source,
            format=format,
            base=base,
            skip_bad=skip_bad,
            replace=replace,
            rejects=rejects,
            reified=reified,
            **options,
        )

    def export(self, path: Any, *, format: str | None = None) -> ExportReport:
        """Write the statements of every graph and degree to a path, to `-` or to an open file."""
        report = exports.export(self._dataset, None, path, format, with_named=True)
        warn_caller(*report.warnings)
        return report

    @contextmanager
    def transaction(self) -> Iterator[Self]:
        """Commit all that this thread changes inside the block together, or nothing."""
        with self._dataset.writing():
            yield self

    def check(self) -> list[str]:
        """Verify all that is stored for this dataset. Gives the problems: none if it is sound.

        Vertices that belong to no dataset at all draw a warning.
        """
        return check(self._dataset)

    def clear(self) -> None:
        """Remove every graph and prefix of this dataset."""
        graph_management.drop_everything(self._dataset)

    def close(self) -> None:
        self._engine.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Database {self._dataset.name!r} at {self._dataset.connection.address.uri}>"
