"""Keeps Neo4j's planner from starting a pattern with a scan of all vertices.

It takes `(:FstVertex {graph: $graph})` for a rare thing, although often every vertex is one. A scan
of the predicate's statements reads far less. So where no index could find a vertex, its label and
graph are tested inside `coalesce`, which the planner does not look into. That also puts the test
after that of the statement's degree, which is cheaper.
"""

from dataclasses import replace
from itertools import takewhile

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import FALSE, TRUE, all_of, call, infix, prop
from fst_neo4j.compiler.cypher.tree import Clause, Name
from fst_neo4j.schema import storage


def avoid_vertex_scans(clauses: tuple[Clause, ...]) -> tuple[Clause, ...]:
    """Changes the MATCHes that open a statement. Later ones start from what those found."""
    opening = tuple(takewhile(lambda it: isinstance(it, tree.Match) and not it.optional, clauses))
    conditions = tuple(it.where for it in clauses if isinstance(it, tree.Match | tree.With))
    tested = {
        it.subject
        for it in walk(conditions if opening else None)
        if isinstance(it, tree.Property) and isinstance(it.subject, Name) and it.key != storage.RHO
    }
    changed = [_unlabelled(it, tested) for it in opening]
    match changed:
        case [
            tree.Match(
                (tree.Node(_, None), tree.Relationship() as link, tree.Node(_, None))
            ) as only
        ]:
            if len(link.types) == 1 and not link.quantifier and link.name not in tested:
                changed = [replace(only, scanned=link)]
    return (*changed, *clauses[len(opening) :])


def _unlabelled(clause: Clause, tested: set[Name]) -> Clause:
    match clause:
        case tree.Match((_, tree.Relationship(types=types, quantifier=""), _) as pattern):
            elements, tests = list(pattern), []
            for index, element in enumerate(pattern):
                match element:
                    case tree.Node(Name() as name, label, ((storage.GRAPH, graph),)) if (
                        name not in tested
                    ):
                        elements[index] = tree.Node(name)
                        tests.append(infix(prop(name, storage.GRAPH), "=", graph))
                        tests.append(tree.Postfix(name, f":{label}"))
            # With no type to scan, a vertex has to stay the start.
            has_start = types or any(isinstance(it, tree.Node) and it.label for it in elements)
            if tests and has_start:
                where = all_of(clause.where or TRUE, call("coalesce", all_of(*tests), FALSE))
                return replace(clause, pattern=tuple(elements), where=where)
    return clause
