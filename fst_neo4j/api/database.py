"""A dataset: a default graph and any number of named graphs."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Self

from fst_neo4j.api.asking import Asking
from fst_neo4j.api.graph import Graph
from fst_neo4j.engine.transfers import Files
from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.names import graph_iri, graph_label
from fst_neo4j.model.places import PLANAR, WGS84
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.integrity.checker import check
from fst_neo4j.store.integrity.orphans import orphans


class Database(Asking, Files):
    """Made by `connect()`. It may be shared between threads."""

    def graph(self, name: str | None = None, *, crs: str | None = None) -> Graph:
        """A graph by its short name or IRI; with neither, the default graph.

        `crs` is `wgs84` or `planar`. Giving it creates the graph, which otherwise begins with its
        first write.
        """
        iri = graph_iri(name)
        if crs is not None:
            self._choose_crs(iri, crs)
        return Graph(self._dataset, iri)

    def graphs(self) -> list[Graph]:
        """The graphs that exist, the default graph first."""
        names = sorted(self._dataset.catalog().graphs, key=lambda name: name or "")
        return [Graph(self._dataset, name) for name in names]

    @contextmanager
    def transaction(self) -> Iterator[Self]:
        """Commit all that this thread changes inside the block together, or nothing."""
        with self._dataset.writing():
            yield self

    def check(self) -> list[str]:
        """Verify all that is stored for this dataset. Gives the problems: none if it is sound.

        Vertices that belong to no dataset at all draw a warning.
        """
        problems = check(self._dataset)
        # A damaged catalog cannot say what it owns.
        for warning in [] if problems else orphans(self._dataset):
            warnings.warn(warning, stacklevel=2)
        return problems

    def clear(self) -> None:
        """Remove every graph and prefix of this dataset."""
        with self._dataset.writing() as write:
            for name in list(write.catalog.graphs):
                write.drop(name)
            write.catalog = Catalog(write.catalog.version)

    def close(self) -> None:
        self._dataset.connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Database {self._dataset.name!r} at {self._dataset.connection.address.uri}>"

    def _choose_crs(self, name: IRI | None, crs: str) -> None:
        if crs not in (WGS84, PLANAR):
            raise DataError(f"{quoted(crs)} is not a graph's CRS", hint="Use wgs84 or planar.")
        stored = self._dataset.catalog().graphs.get(name)
        if stored and stored.crs == crs:
            return
        with self._dataset.writing() as write:
            entry = write.graph(name)
            if entry.crs not in (None, crs) and write.read("read/any", graph=entry.id):
                raise DataError(
                    f"{graph_label(name)} holds {entry.crs} data, and cannot become {crs}",
                    hint="Use another graph, or drop this one first.",
                )
            write.record(replace(entry, crs=crs))
