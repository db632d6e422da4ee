"""Finds the conditions that could throw on a value which the profiles rule out.

Neo4j may test a condition before the rest of its MATCH, and so on a vertex or a statement of
another predicate, graph or dataset.
"""

from collections.abc import Iterable

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.tree import Expression, Name

_ARITHMETIC = ("+", "-", "*", "/", "%", "^")
_TAKING_ANYTHING = ("coalesce", "elementId", "id", "type", "point.withinBBox", "point.distance")


def may_fail(condition: Expression, matches: Iterable[tree.Match]) -> bool:
    """Whether it computes with something that these clauses have yet to find."""
    found = {
        it.name
        for match in matches
        for it in match.pattern
        if isinstance(it, tree.Relationship) or it.label
    }
    inputs = (it for part in walk(condition) if _is_choosy(part) for it in walk(part))
    return bool(found) and any(isinstance(it, Name) and it in found for it in inputs)


def _is_choosy(part: object) -> bool:
    match part:
        case tree.Call("isNaN", (tree.Call("point.distance"),)):
            return False
        case tree.Call(function):
            return function not in _TAKING_ANYTHING
        case tree.Infix(operator):
            return operator in _ARITHMETIC
        case tree.Property(subject) | tree.Item(subject):
            return not isinstance(subject, Name | tree.Parameter)
    return False
