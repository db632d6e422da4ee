"""One graph of a dataset, and the subgraphs that match a pattern in it."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace as changed
from functools import partial as bind
from typing import TYPE_CHECKING, Any, Literal, Self, overload

from fst_neo4j.api.result import Result
from fst_neo4j.compiler.request import Request
from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine import (
    edits,
    graph_management,
    pattern_matching,
    whole_graphs,
)
from fst_neo4j.engine.core import Engine
from fst_neo4j.engine.explanation import Explanation
from fst_neo4j.engine.files import exports, transfers
from fst_neo4j.engine.pattern_matching import Matched
from fst_neo4j.engine.search import finding
from fst_neo4j.engine.subgraphs import Match
from fst_neo4j.engine.updates import UpdateReport
from fst_neo4j.engine.whole_graphs import Operation, set_operation
from fst_neo4j.errors import QueryError, quoted, warn_caller
from fst_neo4j.formats.report import ExportReport, LoadReport
from fst_neo4j.graph_ops import by_label, containment
from fst_neo4j.graph_ops.closure import closure
from fst_neo4j.graph_ops.construction import Changes
from fst_neo4j.graph_ops.product import product
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.names import graph_iri, graph_label
from fst_neo4j.model.statements import Claim, Statement, Vertex
from fst_neo4j.model.terms import IRI
from fst_neo4j.store import reading
from fst_neo4j.store.summary import Summary, summarise

if TYPE_CHECKING:
    import networkx

Params = Mapping[str, object] | None
By = Literal["label", "extent"]


class Graph:
    """Made by `Database.graph()`. It holds no data itself, so it is never out of date.

    `other` and `into` are graphs of the same dataset, or their names. An operation with `into`
    returns that graph. It refuses one that holds data unless `replace` is true, and then `into`
    may be an operand.

    A pattern is the inside of a WHERE group, after any PREFIX and DEFINE lines. Its different
    variables take different vertices. `threshold` is the lowest degree that counts, and `timeout`
    is in seconds.
    """

    def __init__(self, engine: Engine, name: IRI | None = None) -> None:
        self._engine, self._dataset, self._name = engine, engine.dataset, name

    @property
    def name(self) -> IRI | None:
        """The graph's IRI; None for the default graph."""
        return self._name

    @property
    def crs(self) -> str:
        return self._dataset.catalog().graph(self._name).effective_crs

    # Queries and updates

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
        """Answer a SELECT, ASK, CONSTRUCT or DESCRIBE.

        `params` binds variables to values, and there a string is text. `strict` turns the
        extensions off. `timeout` is in seconds. With `why`, each row has `row.why`.
        """
        request = Request.of(text, params, base, strict, self._name, why=why)
        return Result(self._engine.query(request, Deadline(timeout)))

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
        request = Request.of(text, params, base, strict, self._name)
        return self._engine.update(request, Deadline(timeout))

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
        request = Request.of(text, params, base, strict, self._name)
        return self._engine.explain(request, Deadline(timeout), analyze=analyze)

    # Its contents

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
        """Add what a file holds, wholly or not at all.

        `source` is a path, `-`, an open file, bytes, a DataFrame, an iterable of mappings, or a
        list of those. Graphs that it names keep their names. `replace` first empties the graphs
        that it is loaded into.
        `skip_bad` leaves bad rows out, and `rejects` is a CSV file to write them to. `reified`
        reads the `rdf:Statement` nodes of an RDF file as statements.

        The other options map a table: a template such as `"{name}_{year}"` for any of `subject`,
        `predicate`, `object`, `degree`, `place`, `lat`, `lon`, `altitude`, `place_blur`, `time`,
        `start`, `end`, `time_blur`, `reference` and `graph`; `object_type`, `degree_range` and
        `time_format`; `header`, `encoding`, `delimiter`, `decimal` and `sheet`; or `mapping`, a
        TOML file of them.
        `columns`, `"all"` or a list, makes a statement of each cell of a wide table. `lookup` gives
        a table of names for each column of keys.
        """
        return transfers.load(
            self._dataset,
            self._name,
            source,
            options,
            format=format,
            base=base,
            skip_bad=skip_bad,
            replace=replace,
            rejects=rejects,
            reified=reified,
        )

    def import_neo4j(
        self,
        uri: str | None = None,
        *,
        auth: Any = None,
        database: str | None = None,
        labels: str | Iterable[str] | None = None,
        key: str | Mapping[str, str] | None = None,
        replace: bool = False,
        base: str | None = None,
        skip_bad: bool = False,
        **options: Any,
    ) -> LoadReport:
        """Add a copy of a Neo4j property graph, wholly or not at all. The source is only read.

        With no `uri`, that is the other data in this database. `labels` chooses the nodes, and the
        property `key`, or one for each label, names them. The other options are those of `load` for
        the predicate, degree, place and time, with templates over properties.
        """
        from fst_neo4j.engine.files.imports import property_graph

        source = property_graph(
            self._dataset, options, uri=uri, auth=auth, database=database, labels=labels, key=key
        )
        return self.load(source, base=base, skip_bad=skip_bad, replace=replace, **options)

    def export(self, path: Any, *, format: str | None = None) -> ExportReport:
        """Write the statements of every degree to a path, to `-` or to an open file.

        The graph becomes the file's default graph.
        """
        report = exports.export(self._dataset, self._name, path, format)
        warn_caller(*report.warnings)
        return report

    def add(
        self,
        subject: object,
        predicate: object,
        object: object,
        degree: float | None = 1.0,
        place: object = None,
        time: object = None,
        reference: object = None,
        *,
        provenance: object = None,
        place_blur: object = None,
        time_blur: object = None,
    ) -> None:
        """Add one statement. A string is read as a table's cell is: `0.9/65 kg`, `live in`.

        `provenance` is who claims it: any term, read as an object is. A blur is a text such as
        `0.4 km`, `30 nmi..120 nmi` or `10 d`, a quantity, a `timedelta`, or a pair of those.
        """
        triple, extent = (
            (subject, predicate, object),
            edits.Extent(place, place_blur, time, time_blur),
        )
        edits.add(self._dataset, self._name, triple, degree, extent, reference, provenance)

    def statements(self) -> Iterator[Statement]:
        """Every statement, of any degree, streamed."""
        return (it.statement for it in reading.assertions(self._dataset, self._name))

    def claims(self, *, provenance: object = None) -> Iterator[Claim]:
        """What the statements rest on, superseded claims too, streamed. Or only one source's."""
        return edits.claims(self._dataset, self._name, provenance)

    def vertices(self) -> Iterator[Vertex]:
        return (vertex for vertex, _ in reading.vertices(self._dataset, self._name))

    def to_networkx(self) -> "networkx.MultiDiGraph":
        """Each vertex as a node, and each statement as an edge with its degree, place and time."""
        from fst_neo4j.results.networks import multi_digraph

        return multi_digraph(self.statements(), self.vertices())

    def find(self, text: str, *, limit: int = finding.USUAL_LIMIT) -> list[Vertex]:
        """The vertices whose name or label has the words of `text`, best first.

        Letter case, accents, underscores and punctuation do not matter.
        """
        return [it.vertex for it in finding.find(self._dataset, self._name, text, limit)]

    def summary(self) -> Summary:
        """The numbers of statements and vertices, and the extents of degrees, places and times."""
        return summarise(self._dataset, self._name)

    def drop(self) -> None:
        """Remove the graph and all that it holds."""
        graph_management.drop(self._dataset, self._name)

    def __len__(self) -> int:
        return reading.count(self._dataset, self._name)

    def __repr__(self) -> str:
        return f"<Graph {graph_label(self._name) if self._name else 'DEFAULT'}>"

    # Operations on whole graphs

    def union(
        self, other: Self | str, into: Self | str | None, *, by: By = "label", replace: bool = False
    ) -> Self:
        """All vertices and statements, with the higher degree.

        `by="extent"` also merges the touching times of a triple with one place and degree.
        """
        return self._build(set_operation("union", by), [other], into, replace)

    def intersection(
        self, other: Self | str, into: Self | str | None, *, by: By = "label", replace: bool = False
    ) -> Self:
        """The vertices and statements of both graphs, with the lower degree.

        `by="extent"` keeps a triple where and when it holds in both.
        """
        return self._build(set_operation("intersection", by), [other], into, replace)

    def difference(
        self, other: Self | str, into: Self | str | None, *, by: By = "label", replace: bool = False
    ) -> Self:
        """The statements that `other` lacks, whatever their degree there, and their vertices.

        `by="extent"` keeps a statement while none of its triple in `other` covers its place.
        """
        return self._build(set_operation("difference", by), [other], into, replace)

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
        return self._build(by_label.copy, [], into, replace)

    def closure(self, into: Self | str | None, *, replace: bool = False, owl: bool = False) -> Self:
        """The graph with all that its subclasses, subproperties, domains and ranges derive.

        `owl` adds `owl:equivalentClass`, `owl:equivalentProperty` and `owl:inverseOf`.
        """
        return self._build(bind(closure, owl=owl), [], into, replace)

    def is_subgraph(self, other: Self | str, partial: bool = False) -> bool:
        """Whether this graph lies in `other`. With `partial`, its degrees may be lower."""
        comparison = bind(containment.is_subgraph, partial=partial)
        return whole_graphs.compare(self._dataset, comparison, [self._name, self._name_of(other)])

    def is_isomorphic(self, other: Self | str) -> bool:
        """Whether the two graphs are the same but for the labels of their blank nodes."""
        names = [self._name, self._name_of(other)]
        return whole_graphs.compare(self._dataset, containment.is_isomorphic, names)

    def entails(self, other: Self | str, *, owl: bool = False) -> bool:
        """Whether the closure holds each statement of `other`, as strongly, widely and long."""
        return whole_graphs.entails(self._dataset, self._name, self._name_of(other), owl=owl)

    # Construction

    def insert_vertex(
        self, term: object, degree: float = 1.0, place: object = None, *, place_blur: object = None
    ) -> Changes:
        """State a vertex's degree, which caps its statements, and its place if one is given.

        A term such as `coordinate(23.1, 84)` is a name that gives its own place.
        """
        return edits.insert_vertex(self._dataset, self._name, term, degree, place, place_blur)

    def insert_edge(
        self,
        subject: object,
        predicate: object,
        object: object,
        degree: float = 1.0,
        place: object = None,
        time: object = None,
        *,
        place_blur: object = None,
        time_blur: object = None,
    ) -> Changes:
        """Set a statement's degree, up to those of its two ends, which must be vertices already.

        One claim with no provenance replaces all that it had.
        """
        triple, extent = (
            (subject, predicate, object),
            edits.Extent(place, place_blur, time, time_blur),
        )
        return edits.insert_edge(self._dataset, self._name, triple, degree, extent)

    def delete_vertices(
        self, terms: Iterable[object] | None = None, within: object = None
    ) -> Changes:
        """Remove the vertices in `terms`, or those `within` a place, with their statements.

        A term such as `coordinate(22.5, 83.4)` stands for every vertex with just that place.
        """
        return edits.delete_vertices(self._dataset, self._name, terms, within)

    def delete_edges(
        self, predicates: Iterable[object] | None = None, during: object = None
    ) -> Changes:
        """Remove the statements of `predicates`, or those whose time lies `during` a time."""
        return edits.delete_edges(self._dataset, self._name, predicates, during)

    def retract(self, provenance: object) -> Changes:
        """Erase a source's claims, what else they said, and the statements left with no claim."""
        return edits.retract(self._dataset, self._name, provenance)

    # Pattern operations

    def select(
        self, pattern: str, threshold: float = 0, *, timeout: float | None = None
    ) -> "Matches":
        """The subgraphs that match, each with its degree, best first."""
        found = pattern_matching.select(self._dataset, self._name, pattern, threshold, timeout)
        return Matches(found, self._save)

    def project(
        self,
        pattern: str,
        keep: Iterable[str],
        threshold: float = 0,
        *,
        timeout: float | None = None,
    ) -> "Matches":
        """The matches, cut down to the variables in `keep` and the statements between them.

        The two ends of a path keep its route, and a predicate variable its statement. An empty
        `keep` keeps the whole match.
        """
        found = pattern_matching.project(
            self._dataset, self._name, pattern, keep, threshold, timeout
        )
        return Matches(found, self._save)

    def join(
        self,
        other: "Graph | str | None",
        left_pattern: str,
        right_pattern: str,
        threshold: float = 0,
        *,
        timeout: float | None = None,
    ) -> "Matches":
        """Pairs of a match here and one in `other`, with the lower degree.

        A variable of both patterns has the same term in both, and the same place or none.
        """
        graphs, patterns = (self._name, self._name_of(other)), (left_pattern, right_pattern)
        found = pattern_matching.join(self._dataset, graphs, patterns, threshold, timeout)
        return Matches(found, self._save)

    def left_join(
        self,
        other: "Graph | str | None",
        left_pattern: str,
        right_pattern: str,
        threshold: float = 0,
        *,
        timeout: float | None = None,
    ) -> "Matches":
        """The pairs of `join`, and the matches here that are in no pair."""
        graphs, patterns = (self._name, self._name_of(other)), (left_pattern, right_pattern)
        found = pattern_matching.join(
            self._dataset, graphs, patterns, threshold, timeout, keep_unpaired=True
        )
        return Matches(found, self._save)

    def _save(self, matched: Matched, into: object, replace: bool) -> "Graph":
        name = self._name_of(into)
        pattern_matching.save(self._dataset, matched, name, replacing=replace)
        return type(self)(self._engine, name)

    def _build(
        self, operation: Operation, others: list[object], into: object, replace: bool
    ) -> Self:
        operands, target = [self._name, *map(self._name_of, others)], self._name_of(into)
        whole_graphs.build(self._dataset, operation, operands, target, replace)
        return type(self)(self._engine, target)

    def _name_of(self, graph: object) -> IRI | None:
        if graph is None or isinstance(graph, str):
            return graph_iri(graph)
        if not isinstance(graph, Graph):
            raise QueryError(
                f"{quoted(graph)} is not a graph", hint="Give db.graph(name), or just the name."
            )
        if not self._dataset.is_same(graph._dataset):
            raise QueryError(
                f"{graph_label(graph._name)} belongs to another dataset",
                hint="Export it, and load it into this one.",
            )
        return graph._name


class Matches(Sequence[Match]):
    """Best first. A slice of them can be saved too."""

    def __init__(self, matched: Matched, save: Callable[[Matched, object, bool], Graph]) -> None:
        self._matched, self._save = matched, save
        self.variables = matched.variables
        """The names that `bindings` may hold."""

    @property
    def notes(self) -> list[str]:
        """What may explain a surprising answer, such as a misspelt name."""
        return self._matched.notes()

    def save(self, into: Graph | str | None, *, replace: bool = False) -> Graph:
        """Write the union of the subgraphs, as they were matched, and return that graph.

        A graph that holds data is refused unless `replace` is true.
        """
        return self._save(self._matched, into, replace)

    @overload
    def __getitem__(self, index: int) -> Match: ...

    @overload
    def __getitem__(self, index: slice) -> "Matches": ...

    def __getitem__(self, index: int | slice) -> "Match | Matches":
        if isinstance(index, slice):
            return Matches(changed(self._matched, matches=self._matched.matches[index]), self._save)
        return self._matched.matches[index]

    def __len__(self) -> int:
        return len(self._matched.matches)

    def __repr__(self) -> str:
        return f"<{len(self):,} {'match' if len(self) == 1 else 'matches'}>"
