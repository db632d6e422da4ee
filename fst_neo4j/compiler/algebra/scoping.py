"""Finds the variables that an expression uses where they are not in scope."""

from collections.abc import Iterator
from typing import NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, parts_below
from fst_neo4j.compiler.algebra.expressions import Exists, Variable
from fst_neo4j.compiler.algebra.operators import Operator


class Stray(NamedTuple):
    variable: Variable
    operator: Operator
    """The one whose expression uses it."""


def strays(operator: Operator, outer: frozenset[Variable] = frozenset()) -> Iterator[Stray]:
    """`outer` are those that an enclosing EXISTS, LATERAL or quantifier may hand in."""
    parts = parts_below(operator)
    operands = [it for it in parts if isinstance(it, Operator)]
    for index, operand in enumerate(operands):
        sees_left = index and isinstance(operator, ops.Lateral | ops.Quantify)
        yield from strays(operand, outer.union(in_scope(operands[0])) if sees_left else outer)
    match operator:
        case ops.Filter(_, used) | ops.LeftJoin(_, _, used) | ops.Extend(_, _, used):
            expressions: list[object] = [used]
        case ops.Group(_, _, aggregates):
            expressions = [it for _, it in aggregates]
        case ops.OrderBy(_, keys):
            expressions = list(keys)
        case _:
            return
    seen = outer.union(*map(in_scope, operands))
    while expressions:
        part = expressions.pop()
        if isinstance(part, Exists):
            yield from strays(part.pattern, seen)
        elif isinstance(part, Variable) and part not in seen:
            yield Stray(part, operator)
        else:
            expressions += parts_below(part)
