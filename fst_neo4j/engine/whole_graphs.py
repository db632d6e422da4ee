"""The operations that build, compare or change whole graphs."""

import warnings
from collections.abc import Callable, Iterable
from functools import partial as bind
from typing import Literal, Self

from fst_neo4j.api.scope import Scope, split_cell
from fst_neo4j.errors import QueryError, quoted
from fst_neo4j.graph_ops import by_extent, by_label, construction, containment
from fst_neo4j.graph_ops.building import build_into
from fst_neo4j.graph_ops.closure import closure
from fst_neo4j.graph_ops.construction import Changes
from fst_neo4j.graph_ops.entailment import entails
from fst_neo4j.graph_ops.product import product
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.names import graph_iri, graph_label
from fst_neo4j.model.statements import Statement, Vertex
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.store.reading import read_consistently
from fst_neo4j.store.write.staging import StagedGraph

By = Literal["label", "extent"]


class Operations(Scope):
    """`other` and `into` are graphs of the same dataset, or their names.

    An operation with `into` returns that graph. It refuses one that holds data unless `replace` is
    true, and then `into` may be an operand.
    """

    def union(
        self, other: Self | str, into: Self | str | None, *, by: By = "label", replace: bool = False
    ) -> Self:
        """All vertices and statements, with the higher degree.

        `by="extent"` also merges the touching times of a triple with one place and degree.
        """
        return self._build(_by(by, by_label.union, by_extent.union), [other], into, replace)

    def intersection(
        self, other: Self | str, into: Self | str | None, *, by: By = "label", replace: bool = False
    ) -> Self:
        """The vertices and statements of both graphs, with the lower degree.

        `by="extent"` keeps a triple where and when it holds in both.
        """
        return self._build(
            _by(by, by_label.intersection, by_extent.intersection), [other], into, replace
        )

    def difference(
        self, other: Self | str, into: Self | str | None, *, by: By = "label", replace: bool = False
    ) -> Self:
        """The statements that `other` lacks, whatever their degree there, and their vertices.

        `by="extent"` keeps a statement while none of its triple in `other` covers its place.
        """
        return self._build(
            _by(by, by_label.difference, by_extent.difference), [other], into, replace
        )

    def product(
        self,
        other: Self | str,
        into: Self | str | None,
        *,
        replace: bool = False,
        allow_large: bool = False,
    ) -> Self:
        """The Cartesian product. More than a million vertices and statements need `allow_large`."""
        return self._build(bind(product, allow_large=allow_large), [other], into, replace)

    def cut(self, alpha: float, into: Self | str | None, *, replace: bool = False) -> Self:
        """The statements of degree `alpha` or more, and their vertices."""
        return self._build(bind(by_label.cut, alpha=as_degree(alpha)), [], into, replace)

    def copy(self, into: Self | str | None, *, replace: bool = False) -> Self:
        """Every vertex and statement, as it is."""
        return self._build(lambda write, source: write.copy(source, None), [], into, replace)

    def closure(self, into: Self | str | None, *, replace: bool = False) -> Self:
        """The graph with all that its subclasses, subproperties, domains and ranges derive."""
        return self._build(closure, [], into, replace)

    def is_subgraph(self, other: Self | str, partial: bool = False) -> bool:
        """Whether this graph lies in `other`. With `partial`, its degrees may be lower."""
        return self._compare(bind(containment.is_subgraph, partial=partial), other)

    def is_isomorphic(self, other: Self | str) -> bool:
        """Whether the two graphs are the same but for the labels of their blank nodes."""
        return self._compare(containment.is_isomorphic, other)

    def entails(self, other: Self | str) -> bool:
        """Whether the closure holds each statement of `other`, as strongly, widely and long."""
        name = self._name_of(other)
        with self._dataset.writing() as write:
            _warn_of_missing([self._name, name], write.catalog, stacklevel=2)
            return entails(write, write.graph(self._name), write.graph(name))

    def insert_vertex(self, term: object, degree: float = 1.0, place: object = None) -> Changes:
        """State a vertex's degree, which caps its statements, and its place if one is given."""
        prefix, term = split_cell(term)
        with self._dataset.writing() as write:
            stated = as_place(place, write.graph(self._name).effective_crs)
            mu = min(as_degree(degree), prefix)
            vertex = Vertex(self._cells().object(term), mu, stated, True, stated is not None)
            return construction.insert_vertex(write, self._name, vertex)

    def insert_edge(
        self,
        subject: object,
        predicate: object,
        object: object,
        degree: float = 1.0,
        place: object = None,
        time: object = None,
    ) -> Changes:
        """Set a statement's degree, up to those of its two ends, which must be vertices already."""
        prefixes, terms = zip(*map(split_cell, (subject, predicate, object)), strict=True)
        with self._dataset.writing() as write:
            cells = self._cells()
            statement = Statement(
                cells.subject(terms[0]),
                cells.predicate(terms[1]),
                cells.object(terms[2]),
                min(as_degree(degree), *prefixes),
                as_place(place, write.graph(self._name).effective_crs),
                as_time(time),
            )
            return construction.insert_edge(write, self._name, statement)

    def delete_vertices(
        self, terms: Iterable[object] | None = None, within: object = None
    ) -> Changes:
        """Remove the vertices in `terms`, or those `within` a place, with their statements."""
        with self._dataset.writing() as write:
            region = as_place(within, write.graph(self._name).effective_crs)
            _exactly_one(terms=terms, within=region)
            if region:
                return construction.delete_within(write, self._name, region)
            return construction.delete_terms(
                write, self._name, map(self._cells().object, _each(terms))
            )

    def delete_edges(
        self, predicates: Iterable[object] | None = None, during: object = None
    ) -> Changes:
        """Remove the statements of `predicates`, or those whose time lies `during` a time."""
        time = as_time(during)
        _exactly_one(predicates=predicates, during=time)
        with self._dataset.writing() as write:
            if time:
                return construction.delete_during(write, self._name, time)
            iris = map(self._cells().predicate, _each(predicates))
            return construction.delete_predicates(write, self._name, iris)

    def _build(
        self,
        operation: Callable[..., StagedGraph],
        others: list[object],
        into: object,
        replace: bool,
    ) -> Self:
        names, target = [self._name, *map(self._name_of, others)], self._name_of(into)
        with self._dataset.writing() as write:
            _warn_of_missing([it for it in names if it != target], write.catalog, stacklevel=3)
            build = bind(operation, write, *map(write.graph, names))
            build_into(write, target, build, replacing=replace)
        return type(self)(self._dataset, target)

    def _compare(self, comparison: Callable[..., bool], other: object) -> bool:
        names = [self._name, self._name_of(other)]
        _warn_of_missing(names, self._dataset.catalog(), stacklevel=3)

        def read(catalog: Catalog) -> bool:
            entries = [catalog.graphs.get(name) or GraphEntry(name) for name in names]
            return comparison(self._dataset.reader(), *entries)

        return read_consistently(self._dataset, names, read)

    def _name_of(self, graph: object) -> IRI | None:
        if graph is None or isinstance(graph, str):
            return graph_iri(graph)
        if not isinstance(graph, Operations):
            raise QueryError(
                f"{quoted(graph)} is not a graph", hint="Give db.graph(name), or just the name."
            )
        if graph._dataset is not self._dataset and not self._shares_catalog(graph):
            raise QueryError(
                f"{graph_label(graph._name)} belongs to another dataset",
                hint="Export it, and load it into this one.",
            )
        return graph._name

    def _shares_catalog(self, graph: "Operations") -> bool:
        """A catalog's version is random, so it tells datasets apart across servers too."""
        mine, theirs = self._dataset, graph._dataset
        return mine.name == theirs.name and mine.catalog().version == theirs.catalog().version


def _warn_of_missing(names: list[IRI | None], catalog: Catalog, stacklevel: int) -> None:
    """A misspelt name would otherwise pass for an empty graph, in silence."""
    for name in names:
        if name and name not in catalog.graphs:
            warnings.warn(f"There is no graph {graph_label(name)}.", stacklevel=stacklevel + 1)


def _by(
    by: str, label: Callable[..., StagedGraph], extent: Callable[..., StagedGraph]
) -> Callable[..., StagedGraph]:
    if by not in ("label", "extent"):
        raise QueryError(
            f"statements cannot be compared by {quoted(by)}", hint="Use label or extent."
        )
    return label if by == "label" else extent


def _exactly_one(**selectors: object) -> None:
    if sum(value is not None for value in selectors.values()) != 1:
        raise QueryError(
            f"a deletion takes exactly one of {' and '.join(selectors)}",
            hint="Delete twice for either of them, or use SPARQL's DELETE for both together.",
        )


def _each(cells: object) -> list[object]:
    """One term may stand for a list of one, so that a string is not taken letter by letter."""
    listed = cells if isinstance(cells, Iterable) and not isinstance(cells, str) else [cells]
    return [split_cell(cell)[1] for cell in listed]
