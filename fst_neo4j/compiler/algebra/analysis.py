"""Walks over the algebra, and what can be known about variables without running it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import is_dataclass, replace
from operator import is_
from typing import Any, TypeVar

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import physical
from fst_neo4j.compiler.algebra.expressions import (
    DEGREE,
    Call,
    Exists,
    Expression,
    LateBound,
    Parameter,
    Sealed,
    Variable,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.paths import Traced
from fst_neo4j.errors import Position
from fst_neo4j.model.terms import BlankNode, Literal, Term, TripleTerm

T = TypeVar("T")

VOLATILE_FUNCTIONS = frozenset({"RAND", "UUID", "STRUUID", "BNODE"})
_LEAVES = (str, Variable, Parameter, Sealed, Literal, BlankNode, TripleTerm, Position)


def walk(node: object) -> Iterator[Any]:
    """The node and all below it: operators, expressions, paths, variables and terms."""
    pending = [node]
    while pending:
        node = pending.pop()
        if isinstance(node, tuple):
            pending.extend(reversed(node))
        elif node is not None:
            yield node
            if names := _FIELDS[type(node)]:
                pending += [getattr(node, name) for name in reversed(names)]


def map_children(node: T, change: Callable[[Any], Any]) -> T:
    """The node with `change` applied to each part directly below it."""
    names = _FIELDS[type(node)]
    if not names or isinstance(node, ops.Values):
        return node
    parts = [getattr(node, name) for name in names]
    changed = _mapped(parts, change)
    return node if changed is parts else type(node)(*changed)


def parts_below(node: object) -> list[Any]:
    """Those that `map_children` changes."""
    parts: list[Any] = []

    def noted(part: Any) -> Any:
        parts.append(part)
        return part

    map_children(node, noted)
    return parts


def _mapped(parts: Sequence[Any], change: Callable[[Any], Any]) -> Sequence[Any]:
    """The very same sequence if nothing changed, as most rewrites leave most of a query."""
    changed = [
        _mapped(part, change)
        if isinstance(part, tuple)
        else part
        if _FIELDS[type(part)] is None
        else change(part)
        for part in parts
    ]
    return parts if all(map(is_, parts, changed)) else tuple(changed)


def rewrite(node: T, change: Callable[[Any], Any]) -> T:
    """Apply `change` to every node, from the leaves up."""

    def visit(part: Any) -> Any:
        return change(map_children(part, visit) if _FIELDS[type(part)] else part)

    changed: T = visit(node)
    return changed


def substituted(node: T, arguments: Sequence[Term]) -> T:
    """With each parameter's argument in its place."""
    return rewrite(node, lambda it: arguments[it.number] if isinstance(it, Parameter) else it)


class _Fields(dict[type, tuple[str, ...] | None]):
    """For each class, the names of its parts: none for a leaf, and None for what is no node."""

    def __missing__(self, kind: type) -> tuple[str, ...] | None:
        is_node = is_dataclass(kind) and kind is not Position
        names = () if issubclass(kind, _LEAVES) else getattr(kind, "__match_args__", ())
        return self.setdefault(kind, names if is_node else None)


_FIELDS = _Fields()


def mentioned(node: object) -> list[Variable]:
    return _unique(part for part in walk(node) if isinstance(part, Variable))


def late_bound(condition: Expression) -> LateBound:
    return LateBound(Sealed(condition), tuple(mentioned(condition)))


def is_intact(late: LateBound) -> bool:
    """False after a rewrite that replaced one of its variables, and so missed it inside."""
    return late.variables == tuple(mentioned(late.condition.expression))


def calls(node: object, functions: Iterable[str]) -> bool:
    return any(isinstance(part, Call) and part.function in functions for part in walk(node))


def contains(node: object, node_type: type) -> bool:
    return any(isinstance(part, node_type) for part in walk(node))


def patterns_tested(operator: Operator) -> list[Operator]:
    """Those of each EXISTS in the operator's own expressions."""

    def inside(node: object) -> list[Operator]:
        if isinstance(node, Exists):
            return [node.pattern]
        return [
            it
            for part in parts_below(node)
            if not isinstance(part, Operator)
            for it in inside(part)
        ]

    return inside(operator)


def is_stable(expression: Expression) -> bool:
    """Whether it has the same value when it is evaluated earlier, or twice."""
    unstable = {*VOLATILE_FUNCTIONS, DEGREE.function}
    return not (calls(expression, unstable) or contains(expression, Exists))


def is_repeatable(pattern: Operator) -> bool:
    """Whether two evaluations give the same solutions."""
    unsteady = (
        it for it in walk(pattern) if isinstance(it, Call | ops.Slice | physical.Materialize)
    )
    return all(isinstance(it, Call) and is_stable(Call(it.function)) for it in unsteady)


def in_scope(operator: Operator) -> list[Variable]:
    """The variables that its solutions may bind, in the order of their first appearance."""
    match operator:
        case ops.Basic() | ops.Path() | physical.Located() | physical.TripleParts():
            return mentioned(operator)
        case ops.Values(variables) | ops.Project(_, variables):
            return list(variables)
        case ops.Join(operands) | ops.Union(operands):
            return _unique(variable for operand in operands for variable in in_scope(operand))
        case ops.LeftJoin(left, right) | ops.Lateral(left, right) | physical.IndexJoin(left, right):
            return _unique([*in_scope(left), *in_scope(right)])
        case ops.Minus(left):
            return in_scope(left)
        case ops.Extend(operand, variable) | ops.Unnest(operand, variable):
            return _unique([*in_scope(operand), variable])
        case ops.InGraph(operand, graph):
            return _unique([*mentioned(graph), *in_scope(operand)])
        case ops.Group(_, keys, aggregates):
            return [*keys, *(variable for variable, _ in aggregates)]
        case ops.Quantify(_, keys):
            return list(keys)
    assert isinstance(operator, ops.Unary)
    return in_scope(operator.operand)


def bindable(operator: Operator) -> list[Variable]:
    """`in_scope`, without the variables that a sub-select inside LATERAL only reads."""
    match operator:
        case ops.Slice(operand) | ops.Distinct(operand):
            return bindable(operand)
        case ops.Project(operand, variables):
            return [it for it in in_scope(operand) if it in variables]
    return in_scope(operator)


def certain(operator: Operator) -> set[Variable]:
    """The variables that all its solutions bind."""
    match operator:
        case ops.Basic(triples):
            return set(mentioned(tuple(replace(it, place=None, time=None) for it in triples)))
        case ops.Path(subject, path, object_, degree):
            # A route need not take a variable step.
            route = path.route if isinstance(path, Traced) else None
            return set(mentioned((subject, route, object_, degree)))
        case physical.Located() | physical.TripleParts():
            return set(mentioned(operator))
        case ops.Values(variables, rows):
            return {it for i, it in enumerate(variables) if all(row[i] for row in rows)}
        case ops.Join(operands):
            return set().union(*map(certain, operands))
        case ops.Union(operands):
            return set.intersection(*map(certain, operands))
        case ops.Lateral(left, right) | physical.IndexJoin(left, right):
            return certain(left) | certain(right)
        case ops.LeftJoin(left) | ops.Minus(left):
            return certain(left)
        case ops.InGraph(operand, graph):
            return certain(operand) | set(mentioned(graph))
        case ops.Project(operand, kept) | ops.Group(operand, kept) | ops.Quantify(operand, kept):
            return certain(operand) & set(kept)
    assert isinstance(operator, ops.Unary)
    return certain(operator.operand)


def most_solutions(operator: Operator) -> float:
    """Whatever the data is."""
    match operator:
        case ops.Group(_, ()):
            return 1
        case ops.Slice(operand, _, int(limit)):
            return min(limit, most_solutions(operand))
        case ops.Project() | ops.Extend() | ops.Filter() | ops.OrderBy() | ops.Distinct():
            return most_solutions(operator.operand)
    return math.inf


def _unique(variables: Iterable[Variable]) -> list[Variable]:
    return list(dict.fromkeys(variables))
