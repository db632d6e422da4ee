"""Keeps Neo4j's planner from starting a pattern with a scan of all vertices.

It takes `(:FstVertex {graph: $graph})` for a rare thing, although often every vertex is one. A scan
of the predicate's statements reads far less. So a vertex that no index could find loses its label,
and its graph is tested in a way that the planner makes no guess about.
"""

from dataclasses import replace
from itertools import takewhile

from fst_neo4j.algebra.analysis import walk
from fst_neo4j.emit import tree
from fst_neo4j.emit.build import FALSE, TRUE, all_of, call, infix, prop
from fst_neo4j.emit.tree import Clause


def without_vertex_scans(clauses: tuple[Clause, ...]) -> tuple[Clause, ...]:
    """Changes the MATCHes that open a statement. Later ones start from what those found."""
    opening = tuple(takewhile(lambda it: isinstance(it, tree.Match) and not it.optional, clauses))
    conditions = tuple(it.where for it in clauses if isinstance(it, tree.Match | tree.With))
    tested = {
        it.subject
        for it in walk(conditions if opening else None)
        if isinstance(it, tree.Property) and isinstance(it.subject, tree.Name)
    }
    return (*(_unlabelled(it, tested) for it in opening), *clauses[len(opening) :])


def _unlabelled(clause: Clause, tested: set[tree.Name]) -> Clause:
    match clause:
        case tree.Match((_, tree.Relationship(types=types, quantifier=""), _) as pattern) if types:
            elements, tests = list(pattern), []
            for index, element in enumerate(pattern):
                match element:
                    case tree.Node(tree.Name() as name, _, (("graph", graph),)) if (
                        name not in tested
                    ):
                        elements[index] = tree.Node(name)
                        is_inside = infix(prop(name, "graph"), "=", graph)
                        tests.append(call("coalesce", is_inside, FALSE))
            if tests:
                where = all_of(clause.where or TRUE, *tests)
                return replace(clause, pattern=tuple(elements), where=where)
    return clause
