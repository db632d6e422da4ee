"""The graphs that a pattern is matched in, and the Cypher that finds their vertices."""

from dataclasses import dataclass
from functools import cached_property

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, all_of, call, infix, prop
from fst_neo4j.compiler.cypher.key_ranges import is_any, is_resource
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.values.constants import Argument, Constant
from fst_neo4j.compiler.lowering.values.facets import Record, Value
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.schema import storage
from fst_neo4j.schema.keys import KEY_LENGTH
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.storage import VERTEX_LABEL


@dataclass(frozen=True, eq=False)
class ActiveGraph(GraphSet):
    turn: Expression | None = None
    """Under `GRAPH ?g`, the id of the graph whose turn it is."""

    @cached_property
    def selector(self) -> Expression:
        """The graph's id, or for a merge the list of ids."""
        ids = [entry.id for entry in self.entries]
        return self.turn or (
            Parameter("graphs", ids) if self.is_merge else Parameter("graph", ids[0])
        )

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
            condition = infix(prop(name, storage.GRAPH), "IN", self.selector)
        else:
            properties[storage.GRAPH] = self.selector
        if isinstance(term, Constant | Argument):
            properties[storage.KEY] = term.facet(storage.KEY)
        elif term and self.terms.long:
            # Cypher cannot compute the hash in a long term's key, but it can find the key's start.
            start = call("left", term.identity, KEY_LENGTH)
            condition = all_of(
                condition,
                infix(prop(name, storage.KEY), "STARTS WITH", start),
                infix(Record(name, self.terms).identity, "=", term.identity),
            )
        elif term:
            properties[storage.KEY] = term.identity
        return tree.Node(name, VERTEX_LABEL, tuple(properties.items())), condition

    def every_vertex(self, name: Name) -> tuple[tree.Node, Expression]:
        """Like `node`, for a pattern with nothing else to start from. It can use the index."""
        node, condition = self.node(name)
        return node, all_of(condition, is_any(name))

    def every_subject(self, name: Name) -> tuple[tree.Node, Expression]:
        """Like `every_vertex`, but the index skips the literals, which are often most."""
        node, condition = self.node(name)
        return node, all_of(condition, is_resource(name))

    def keeps_inside(self, start: tree.Node, end: tree.Node) -> Expression:
        """For two of its nodes. What leads from one graph of a merge to another is not ours."""
        assert start.name and end.name
        is_inside = infix(prop(start.name, storage.GRAPH), "=", prop(end.name, storage.GRAPH))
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
                tree.With(
                    order=((prop(name, storage.PLACE), False), (prop(name, storage.MU), True))
                )
            )
        return call("head", tree.Subquery("COLLECT", (*clauses, tree.Return(((name, name),)))))
