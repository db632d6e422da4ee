"""The ends of a path, and the relationships between them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_
from typing import LiteralString

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Slot
from fst_neo4j.compiler.algebra.paths import Hop, Inverse, predicate_of
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, all_of, call, infix, prop
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.triples import Link, end_node, find_link
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.schema import storage
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.storage import VERTEX_LABEL


@dataclass(frozen=True)
class End:
    slot: Slot
    known: Value | None
    """The value that it is sure to have."""

    def name(self) -> Name:
        return Name(self.slot.name if isinstance(self.slot, Variable) else "vertex")


@dataclass(frozen=True)
class Way:
    """The relationships that some hops may follow, all in one pattern."""

    link: Link
    direction: LiteralString

    @property
    def sources(self) -> TermProfile:
        return self._terms("->")

    @property
    def targets(self) -> TermProfile:
        return self._terms("<-")

    def _terms(self, of_subjects: str) -> TermProfile:
        profile = self.link.profile
        if self.direction == "-":
            return profile.subjects | profile.objects
        return profile.subjects if self.direction == of_subjects else profile.objects

    def reversed(self) -> "Way":
        return Way(self.link, {"->": "<-", "<-": "->"}.get(self.direction, "-"))

    def relationship(
        self, context: Context, name: Name, quantifier: LiteralString = "", also: Expression = TRUE
    ) -> tree.Relationship:
        test = all_of(self.link.admits(context, name), also)
        return tree.Relationship(
            name, self.link.types, self.direction, None if test == TRUE else test, quantifier
        )


def find_way(context: Context, hops: Iterable[Hop]) -> Way | None:
    """None if no statement can match any of them."""
    found = [(hop, link) for hop in hops if (link := find_link(context, predicate_of(hop)))]
    if not found:
        return None
    links = [link for _, link in found]
    types = dict.fromkeys(it for link in links for it in link.types)
    profile = reduce(or_, (link.profile for link in links))
    backwards = {isinstance(hop, Inverse) for hop, _ in found}
    link = Link((), profile, context.threshold)
    if all(it.types for it in links):
        link = replace(link, types=tuple(types))
    elif all(it.types or it.among for it in links):
        listed = [*types, *(name for it in links if it.among for name in it.among.value)]
        link = replace(link, among=Parameter("types", dict.fromkeys(listed, True)))
    return Way(link, "-" if len(backwards) > 1 else "<-" if backwards.pop() else "->")


def is_in_graph(context: Context, node: Expression) -> Expression:
    """Others may have joined nodes of their own to ours."""
    graph = context.graph
    is_ours = tree.Postfix(node, f":{VERTEX_LABEL}")
    relation = "IN" if graph.is_merge else "="
    return all_of(is_ours, infix(prop(node, storage.GRAPH), relation, graph.selector))


def is_inside(statement: Name) -> Expression:
    """Whether a relationship has both its ends in one graph, as all of ours do."""
    start, end = (call(it, statement) for it in ("startNode", "endNode"))
    are_ours = (tree.Postfix(it, f":{VERTEX_LABEL}") for it in (start, end))
    return all_of(*are_ours, infix(prop(start, storage.GRAPH), "=", prop(end, storage.GRAPH)))


def match_known(context: Context, block: Block, end: End, profile: TermProfile) -> Name:
    """The node of an end that is known. A row whose term is not in the graph is dropped."""
    node, condition, _ = end_node(context, end.slot, end.known, profile)
    if node.label:
        block.add(tree.Match((node,)))
        block.where(condition)
    assert node.name
    return node.name


def match_starts(context: Context, block: Block, start: End, way: Way) -> Name:
    """The start's node or, if it is not known, each vertex that the way leaves."""
    if start.known:
        return match_known(context, block, start, way.sources)
    name = start.name()
    node, condition = (context.graph.node if way.link.types else context.graph.every_vertex)(name)
    pattern = (node, way.relationship(context, Name("r")), tree.Node())
    match = tree.Match(pattern, None if condition == TRUE else condition)
    block.add(tree.CallSubquery(((match, tree.Return(((name, name),), distinct=True)),)))
    return name


def match_goal(
    context: Context, block: Block, start: End, source: Name, finish: End, way: Way
) -> Name | None:
    """The node that the routes from `source` must arrive at, if that is settled."""
    if start.slot == finish.slot:
        return source
    return match_known(context, block, finish, way.targets) if finish.known else None


def bound_nodes(
    context: Context, way: Way, start: tuple[End, Name], finish: tuple[End, Name]
) -> dict[Variable, Value]:
    """The values of those ends that are variables."""
    return {
        end.slot: context.graph.vertex(node, profile)
        for (end, node), profile in ((start, way.sources), (finish, way.targets))
        if isinstance(end.slot, Variable)
    }
