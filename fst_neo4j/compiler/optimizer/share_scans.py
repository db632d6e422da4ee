"""Keeps `GRAPH ?g` from scanning a predicate's statements once for each graph.

A relationship type, and each of its indexes, serves all graphs together. So a pattern that begins
the graph's turn is matched once, and each statement says whose turn it is. Any other pattern with
nothing to start from begins at the graph's own vertices, if that reads less.
"""

from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra.analysis import contains, map_children, walk
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import all_of, call, is_not_null, item, parts_of, prop
from fst_neo4j.compiler.cypher.key_ranges import is_any, is_resource
from fst_neo4j.compiler.cypher.tree import Clause, Expression, Name, Parameter
from fst_neo4j.compiler.optimizer.avoid_vertex_scans import indexed
from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import Catalog

_UNKNOWN_COUNT = 1000
_VERTEX_COST = 3
"""Reaching a statement through the index of vertices, in scanned statements."""


def share_scans(clauses: tuple[Clause, ...], catalog: Catalog) -> tuple[Clause, ...]:
    if not any(isinstance(it, tree.Node) and _turn_of(it) for it in walk(clauses)):
        return clauses

    def visit(node: Any) -> Any:
        match node:
            case tree.CallSubquery(branches):
                return replace(node, branches=tuple(map(changed, branches)))
            case tree.Subquery(_, inner):
                return replace(node, clauses=changed(inner))
        return map_children(node, visit) if contains(node, tree.Subquery) else node

    def changed(clauses: tuple[Clause, ...]) -> tuple[Clause, ...]:
        done: list[Clause] = []
        for clause in map(visit, clauses):
            if not (isinstance(clause, tree.Match) and (turn := _free_in(clause))):
                done.append(clause)
            elif done and (once := _matched_once(done[-1], clause, turn)):
                done[-1:] = once
            else:
                done += _from_vertices(clause, catalog)
        return tuple(done)

    return changed(clauses)


def _turn_of(node: tree.Node) -> Expression | None:
    """The id of the graph in turn, if to lie there is all that the pattern asks of a vertex."""
    match node.properties:
        case ((storage.GRAPH, graph),) if not isinstance(graph, Parameter):
            return graph
    return None


def _free_in(match: tree.Match) -> Expression | None:
    """The graph in turn, if Neo4j could only start the pattern from its types."""
    match match.pattern:
        case (tree.Node() as a, tree.Relationship(quantifier="") as link, tree.Node() as b):
            is_free = _turn_of(b) or b == tree.Node()
            is_keyed = any(_seeks_key(it, (a.name, b.name)) for it in parts_of(match.where))
            if is_free and link.types and not (is_keyed or match.optional or match.seek):
                return _turn_of(a)
    return None


def _seeks_key(condition: Expression, ends: tuple[Name | None, ...]) -> bool:
    match condition:
        case tree.Infix("=" | "IN" | "STARTS WITH", (tree.Property(end, storage.KEY), value)):
            return end in ends and not any(it in ends for it in walk(value) if type(it) is Name)
    return False


def _matched_once(before: Clause, match: tree.Match, graph: Expression) -> list[Clause] | None:
    """In the place of both clauses, if the first one gives each graph its turn."""
    match before, match.pattern:
        case (
            tree.Unwind(Parameter(_, list(turns)), turn),
            (tree.Node() as a, tree.Relationship(Name() as statement) as link, tree.Node() as b),
        ) if graph == prop(turn, "id") and b.name:
            pass
        case _:
            return None
    by_id = Parameter("graphs", {it["id"]: it for it in turns})
    # Someone else's relationship may have any value there.
    its_turn = item(by_id, call("toStringOrNull", prop(statement, storage.GRAPH)))
    later = [it for it in parts_of(match.where) if any(part is turn for part in walk(it))]
    own = [it for it in parts_of(match.where) if it not in later]
    sought = indexed(tuple(own))
    first, last = (tree.Node(it.name, it.label if it.name in sought else None) for it in (a, b))
    return [
        tree.Match((first, link, last), all_of(is_not_null(its_turn), *own)),
        tree.With(((its_turn, turn),), where=all_of(*later) if later else None),
    ]


def _from_vertices(match: tree.Match, catalog: Catalog) -> list[Clause]:
    start, link, end = match.pattern
    assert isinstance(start, tree.Node) and start.name and isinstance(link, tree.Relationship)
    graphs = [entry for name, entry in catalog.graphs.items() if name]
    wanted = [catalog.predicates[it] for it in link.types]
    scanned = sum(
        entry.statistics[it].count if it in entry.statistics else _UNKNOWN_COUNT
        for entry in catalog.graphs.values()
        for it in wanted
        if it in entry.predicates
    )
    listed = sum(it.count for entry in graphs for it in entry.statistics.values())
    if len(graphs) * scanned <= _VERTEX_COST * listed:
        return [match]
    listing = is_resource if link.direction == "->" else is_any
    seek = tree.IndexHint(start.name, storage.VERTEX_LABEL, (storage.GRAPH, storage.KEY))
    return [
        tree.Match((start,), listing(start.name), seek=seek),
        tree.With(skip=tree.Constant(0)),
        replace(match, pattern=(tree.Node(start.name), link, end)),
    ]
