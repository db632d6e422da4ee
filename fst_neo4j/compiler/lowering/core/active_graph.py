"""The graphs that a pattern is matched in, and what the catalog knows of them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import or_

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, all_of, call, infix, is_not_null, prop
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Record, Value
from fst_neo4j.errors import QueryError
from fst_neo4j.literals.meanings import RESOURCES
from fst_neo4j.model.places import WGS84
from fst_neo4j.schema import VERTEX_LABEL
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.keys import KEY_LENGTH
from fst_neo4j.schema.profiles import PredicateProfile, TermProfile


@dataclass(frozen=True, eq=False)
class ActiveGraph:
    """One graph, the merge of several, or each of several in turn."""

    entries: tuple[GraphEntry, ...]
    turn: Expression | None = None
    """Under `GRAPH ?g`, the id of the graph whose turn it is."""

    @property
    def is_merge(self) -> bool:
        """In a merge, one term has a node in each graph, so patterns are joined by key."""
        return self.turn is None and len(self.entries) != 1

    @cached_property
    def selector(self) -> Expression:
        """The graph's id, or for a merge the list of ids."""
        ids = [entry.id for entry in self.entries]
        return self.turn or (
            Parameter("graphs", ids) if self.is_merge else Parameter("graph", ids[0])
        )

    @cached_property
    def predicates(self) -> list[str]:
        return list(dict.fromkeys(it for entry in self.entries for it in entry.predicates))

    def profile(self, predicates: Iterable[str]) -> PredicateProfile | None:
        """Those of all these predicates together. None if no statement has any of them."""
        wanted = list(predicates)
        per_graph = [
            reduce(or_, found)
            for entry in self.entries
            if (found := [entry.predicates[it] for it in wanted if it in entry.predicates])
        ]
        if not per_graph:
            return None
        profile = reduce(or_, per_graph)
        return replace(profile, repeats=True) if self.is_merge and per_graph[1:] else profile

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

    @property
    def crs(self) -> str:
        found = {entry.crs for entry in self.entries if entry.crs}
        if len(found) > 1:
            raise QueryError(
                "this pattern reads places from both wgs84 and planar graphs",
                hint="Name the graphs of one CRS with FROM or FROM NAMED.",
            )
        return found.pop() if found else WGS84

    def holds(self, value: Value) -> bool:
        """Whether the value is already a node of this graph."""
        return isinstance(value, Record) and value.home is self

    def vertex(self, name: Name, profile: TermProfile) -> Record:
        return Record(name, profile, home=None if self.is_merge else self)

    def node(self, name: Name, term: Value | None = None) -> tuple[tree.Node, Expression]:
        """The pattern and condition for a vertex of this graph: any, or that of a bound term."""
        properties: dict[str, Expression] = {}
        condition: Expression = TRUE
        if self.is_merge:
            condition = infix(prop(name, "graph"), "IN", self.selector)
        else:
            properties["graph"] = self.selector
        if isinstance(term, Constant):
            properties["key"] = term.facet("key")
        elif term and self.terms.long:
            # Cypher cannot compute the hash in a long term's key, but it can find the key's start.
            start = call("left", term.identity, KEY_LENGTH)
            condition = all_of(
                condition,
                infix(prop(name, "key"), "STARTS WITH", start),
                infix(Record(name, self.terms).identity, "=", term.identity),
            )
        elif term:
            properties["key"] = term.identity
        return tree.Node(name, VERTEX_LABEL, tuple(properties.items())), condition

    def every_vertex(self, name: Name) -> tuple[tree.Node, Expression]:
        """Like `node`, for a pattern with nothing else to start from. It can use the index."""
        node, condition = self.node(name)
        return node, all_of(condition, is_not_null(prop(name, "key")))

    def keeps_inside(self, start: tree.Node, end: tree.Node) -> Expression:
        """For two of its nodes. What leads from one graph of a merge to another is not ours."""
        assert start.name and end.name
        is_inside = infix(prop(start.name, "graph"), "=", prop(end.name, "graph"))
        return is_inside if self.is_merge else TRUE

    def find(self, value: Value) -> Expression:
        """A node of that term, or null. In a merge, one with a place comes first."""
        if self.holds(value):
            return value.carrier
        name = Name("vertex")
        node, condition = self.node(name, value)
        clauses: list[tree.Clause] = [tree.Match((node,), None if condition == TRUE else condition)]
        if self.is_merge:
            clauses.append(
                tree.With(order=((prop(name, "place"), False), (prop(name, "mu"), True)))
            )
        return call("head", tree.Subquery("COLLECT", (*clauses, tree.Return(((name, name),)))))
