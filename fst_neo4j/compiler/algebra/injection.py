"""Where the variables of LATERAL's left side reach in its right side (SEP-0006 and SEP-0007)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, map_children, mentioned, parts_below, walk
from fst_neo4j.compiler.algebra.expressions import Call, Exists, Variable
from fst_neo4j.compiler.algebra.operators import Operator

_MATCHING = ("POINT_SET_PLACE", "VERTEX_DEGREE", "OF_ROUTE")
"""A triple pattern binds variables through these, so they join and do not assign."""


def lateral(left: Operator, right: Operator) -> ops.Lateral:
    """Also marks the two operators for which injecting a value differs from substituting it."""

    def marked(node: Any, outer: Sequence[Variable]) -> Any:
        inside = _seen_by(node, outer)
        node = map_children(node, lambda part: marked(part, inside)) if inside else node
        match node:
            case ops.Minus(_, subtracted):
                reached = _seen_by(subtracted, inside)
            case ops.Path(subject, _, object_):
                reached = [it for it in inside if it in (subject, object_)]
            case _:
                return node
        return replace(node, injected=tuple(dict.fromkeys((*node.injected, *reached))))

    return ops.Lateral(left, marked(right, _offered(left)))


def reassigned(join: ops.Lateral) -> list[Variable]:
    """The left side's variables that the right side gives a value by AS or VALUES."""
    found: list[Variable] = []
    for node, outer in _reached(join.right, _offered(join.left), into_exists=False):
        match node:
            case ops.Extend(_, _, Call(function)) if function in _MATCHING:
                pass
            case ops.Extend(_, variable) if variable in outer:
                found.append(variable)
            case ops.Values(variables):
                found += [it for it in variables if it in outer]
    return found


def unprojected(pattern: Operator) -> list[Variable]:
    """The variables of a LATERAL's left side that a sub-select on its right uses and does not
    project. There they are other variables, which is seldom what was meant.
    """
    found = (
        variable
        for join in walk(pattern)
        if isinstance(join, ops.Lateral)
        for node, outer in _reached(join.right, _offered(join.left), into_exists=True)
        if isinstance(node, ops.Project)
        for variable in mentioned(node.operand)
        if variable in outer and variable not in node.variables
    )
    return list(dict.fromkeys(found))


def _offered(left: Operator) -> list[Variable]:
    return [it for it in in_scope(left) if not it.hidden]


def _seen_by(node: object, outer: Sequence[Variable]) -> Sequence[Variable]:
    """A sub-select sees only what it projects."""
    while isinstance(node, ops.Slice | ops.Distinct):
        node = node.operand
    return [it for it in outer if it in node.variables] if isinstance(node, ops.Project) else outer


def _reached(
    node: Any, outer: Sequence[Variable], *, into_exists: bool
) -> Iterator[tuple[Any, Sequence[Variable]]]:
    """The node and all below it, each with the outer variables that are seen around it."""
    yield node, outer
    if into_exists or not isinstance(node, Exists):
        inside = _seen_by(node, outer) if isinstance(node, ops.Project) else outer
        for part in parts_below(node):
            yield from _reached(part, inside, into_exists=into_exists)
