"""The graphs that a query reads, and what the catalog knows of them."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import map_children, walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.forms import Sources
from fst_neo4j.compiler.algebra.paths import AnyExcept
from fst_neo4j.errors import QueryError
from fst_neo4j.literals.labels import GIVING_TIMES
from fst_neo4j.literals.meanings import RESOURCES, Kind
from fst_neo4j.model.names import local_name
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.blur_bounds import Blurs
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.profiles import PredicateProfile, TermProfile, united

UNREAD = frozenset({Kind.STRING, Kind.OTHER})
"""Terms of these kinds may spell a place or an empty geometry, but hold no `point`."""


@dataclass(frozen=True, eq=False)
class GraphSet:
    """One graph, the merge of several, or under `GRAPH ?g` each of several in turn."""

    entries: tuple[GraphEntry, ...]
    in_turn: bool = False

    @property
    def is_merge(self) -> bool:
        """In a merge, one term has a node in each graph, so patterns are joined by key."""
        return not self.in_turn and len(self.entries) != 1

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(entry.id for entry in self.entries)

    @cached_property
    def predicates(self) -> list[str]:
        return list(dict.fromkeys(it for entry in self.entries for it in entry.predicates))

    @cached_property
    def _profiles(self) -> dict[tuple[str, ...], PredicateProfile | None]:
        return {}

    def holders(self, predicates: Collection[str]) -> list[GraphEntry]:
        """The graphs that have any of these."""
        wanted = dict.fromkeys(predicates).keys()
        return [it for it in self.entries if not wanted.isdisjoint(it.predicates.keys())]

    def profile(self, predicates: Iterable[str]) -> PredicateProfile | None:
        """Those of all these predicates together. None if no statement has any of them."""
        wanted = tuple(predicates)
        if wanted not in self._profiles:
            names = dict.fromkeys(wanted).keys()
            per_graph = [found for it in self.entries if (found := it.profile_of(names))]
            profile = united(per_graph)
            if profile and self.is_merge and per_graph[1:]:
                profile = replace(profile, repeats=True)
            self._profiles[wanted] = profile
        return self._profiles[wanted]

    def shares_any(self, predicates: Iterable[str]) -> bool:
        """Whether several graphs of a merge may hold the same statement of one of these."""
        if not self.is_merge:
            return False
        holders = Counter(it for entry in self.entries for it in entry.predicates)
        return any(holders[it] > 1 for it in predicates)

    @cached_property
    def terms(self) -> TermProfile:
        """Those of every vertex that is in a statement."""
        profile = self.profile(self.predicates)
        return profile.subjects | profile.objects if profile else TermProfile()

    @cached_property
    def vertex_shapes(self) -> bool:
        """Whether a vertex's place, or a geometry literal, may be more than a point."""
        return self.terms.shapes or any(
            entry.vertex_shapes
            or any(it.shapes and it.objects.kinds & RESOURCES for it in entry.predicates.values())
            for entry in self.entries
        )

    @cached_property
    def vertex_blurs(self) -> Blurs:
        """Those of the vertices' places, be they stated, taken from statements or their own."""
        found = self.terms.blurs
        for entry in self.entries:
            found |= entry.vertex_blurs
            for it in entry.predicates.values():
                if it.blurs and it.objects.kinds & RESOURCES:
                    found |= it.blurs
        return found.of_places

    @cached_property
    def time_predicates(self) -> AnyExcept | None:
        """stRDFS's predicates that give a resource its times, in any namespace, if it has any."""
        endings = tuple(GIVING_TIMES)
        giving = {
            it for it in self.predicates if it.endswith(endings) and local_name(it) in GIVING_TIMES
        }
        if not giving:
            return None
        return AnyExcept(tuple(IRI(it) for it in self.predicates if it not in giving))

    @cached_property
    def axes(self) -> frozenset[str]:
        return frozenset(entry.axis for entry in self.entries if entry.axis)

    @cached_property
    def crs(self) -> str:
        found = {entry.crs for entry in self.entries if entry.crs}
        if len(found) > 1:
            raise QueryError(
                "this pattern reads places from both wgs84 and planar graphs",
                hint="Name the graphs of one CRS with FROM or FROM NAMED.",
            )
        return found.pop() if found else WGS84


@dataclass(frozen=True)
class QueryDataset:
    """SPARQL's RDF dataset: the default graph and the named graphs that a query can reach."""

    catalog: Catalog
    default: GraphSet
    named: Mapping[IRI, GraphEntry]
    chosen: tuple[IRI, ...]
    """Those that FROM and FROM NAMED ask for, whether they exist or not."""

    @staticmethod
    def of(catalog: Catalog, sources: Sources | None, graph: IRI | None) -> "QueryDataset":
        default, named = (sources.default, sources.named) if sources else ((graph,), None)
        wanted = set(named or ())
        return QueryDataset(
            catalog,
            GraphSet(tuple(catalog.graphs[name] for name in default if name in catalog.graphs)),
            {
                name: entry
                for name, entry in catalog.graphs.items()
                if name is not None and (named is None or name in wanted)
            },
            tuple(filter(None, (*default, *(named or ())))) if sources else (),
        )

    @cached_property
    def _in_turn(self) -> GraphSet:
        return GraphSet(tuple(self.named.values()), in_turn=True)

    def under(self, graph: IRI | Variable) -> GraphSet:
        """What the pattern of a `GRAPH` is matched in."""
        if isinstance(graph, Variable):
            return self._in_turn
        return GraphSet((self.named[graph],) if graph in self.named else ())

    def rewrite(
        self, pattern: ops.Operator, change: Callable[[Any, GraphSet], Any]
    ) -> ops.Operator:
        """Apply `change` to every node and the graph that it is matched in, from the leaves up."""

        def visit(node: Any, graph: GraphSet) -> Any:
            inside = self.under(node.graph) if isinstance(node, ops.InGraph) else graph
            return change(map_children(node, lambda part: visit(part, inside)), graph)

        changed: ops.Operator = visit(pattern, self.default)
        return changed

    def read_by(self, pattern: ops.Operator) -> list[GraphEntry]:
        """The graphs in which some triple or path is matched. They settle the CRS and time axis."""
        parts = list(walk(pattern))
        scopes = [it for it in parts if isinstance(it, ops.InGraph)]
        read = [entry for scope in scopes for entry in self.under(scope.graph).entries]
        inside = {id(it) for scope in scopes for it in walk(scope.operand)}
        reads_default = any(
            isinstance(it, ops.Triple | ops.Path) and id(it) not in inside for it in parts
        )
        return [*read, *self.default.entries] if reads_default or not scopes else read

    def missing(self, pattern: ops.Operator) -> tuple[IRI, ...]:
        """The graphs that the query names and the catalog lacks."""
        visited = (it.graph for it in walk(pattern) if isinstance(it, ops.InGraph))
        named = dict.fromkeys(it for it in (*self.chosen, *visited) if isinstance(it, IRI))
        return tuple(it for it in named if it not in self.catalog.graphs)
