"""Keeps Neo4j's planner from starting a pattern with a scan of all vertices.

It takes `(:FstVertex {graph: $graph})` for a rare thing, although often every vertex is one. A scan
of the predicate's statements reads far less. So where no index could find a vertex, the statement
is asked for its graph instead. That reads one property in the place of three, and leaves the
planner far less to weigh.
"""

from dataclasses import replace
from itertools import takewhile

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import all_of, call, infix, is_not_null, parts_of, prop
from fst_neo4j.compiler.cypher.tree import Clause, Expression, Name
from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import Catalog

_INDEXED = (storage.KEY, storage.POINT, storage.START, storage.REACH)


def avoid_vertex_scans(clauses: tuple[Clause, ...], _: Catalog) -> tuple[Clause, ...]:
    return _changed(clauses)


def graph_test(node: tree.Node) -> Expression | None:
    """What the pattern asks of a vertex, if that is only to be in one graph."""
    match node:
        case tree.Node(Name() as name, storage.VERTEX_LABEL, ((storage.GRAPH, graph),)):
            is_ours = tree.Postfix(name, f":{storage.VERTEX_LABEL}")
            return all_of(infix(prop(name, storage.GRAPH), "=", graph), is_ours)
    return None


def indexed(conditions: object) -> set[Name]:
    """The vertices and statements that an index may find by these conditions."""
    return {
        it.subject
        for it in walk(conditions)
        if isinstance(it, tree.Property) and isinstance(it.subject, Name) and it.key in _INDEXED
    }


def _sought(clauses: tuple[Clause, ...], index: int) -> set[Name]:
    """What an index may find, by the conditions that Neo4j plans together with that clause."""
    later = takewhile(_is_planned_along, clauses[index:])
    return indexed(tuple(it.where for it in later if isinstance(it, tree.Match | tree.With)))


def _is_planned_along(clause: Clause) -> bool:
    return isinstance(clause, tree.Match) or (isinstance(clause, tree.With) and not clause.skip)


def _changed(clauses: tuple[Clause, ...]) -> tuple[Clause, ...]:
    changed = [_unlabelled(_inside(it), _sought(clauses, i)) for i, it in enumerate(clauses)]
    sought = _sought(clauses, 0)
    match tuple(takewhile(lambda it: isinstance(it, tree.Match) and not it.optional, clauses)):
        case [tree.Match((tree.Node() as a, tree.Relationship() as link, tree.Node() as b))]:
            is_free = all(graph_test(it) and it.name not in sought for it in (a, b))
            if is_free and len(link.types) == 1 and not link.quantifier and link.name not in sought:
                assert isinstance(changed[0], tree.Match)
                changed[0] = replace(changed[0], scanned=link)
    return tuple(changed)


def _inside(clause: Clause) -> Clause:
    """With its subqueries changed."""
    match clause:
        case tree.CallSubquery(branches):
            return replace(clause, branches=tuple(map(_changed, branches)))
        case tree.Match() | tree.With() if clause.where:
            return replace(clause, where=_in_condition(clause.where))
    return clause


def _in_condition(condition: Expression) -> Expression:
    match condition:
        case tree.Infix("AND" | "OR", operands):
            return replace(condition, operands=tuple(map(_in_condition, operands)))
        case tree.Not(operand):
            return tree.Not(_in_condition(operand))
        case tree.Subquery(_, clauses):
            return replace(condition, clauses=_changed(clauses))
    return condition


def _unlabelled(clause: Clause, sought: set[Name]) -> Clause:
    match clause:
        case tree.Match(
            (tree.Node() as a, tree.Relationship(Name(), quantifier="") as link, tree.Node() as b)
        ):
            free = [it for it in (a, b) if it.name not in sought and graph_test(it)]
            # With no type to scan, a vertex has to stay the start.
            if free and (link.types or len(free) == 1):
                first, last = (tree.Node(it.name) if it in free else it for it in (a, b))
                assert link.name
                has_degree = is_not_null(prop(link.name, storage.RHO))
                others = [it for it in parts_of(clause.where) if it != has_degree]
                [(_, graph)] = free[0].properties
                is_ours = infix(prop(link.name, storage.GRAPH), "=", graph)
                # Inside `coalesce`, it is tested after the query's conditions, which reject more.
                where = all_of(*others, call("coalesce", is_ours, False)) if others else is_ours
                return replace(clause, pattern=(first, link, last), where=where)
    return clause
