"""A query with client steps evaluates its first parts more than once. This materializes those that
could come out differently each time. Right answers depend on it, so it is never left out.
"""

from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import physical
from fst_neo4j.compiler.algebra.analysis import VOLATILE_FUNCTIONS, calls, map_children, rewrite
from fst_neo4j.compiler.algebra.expressions import Call, Exists, Variable

# A sum of floats depends on the order of its terms, as the others do on that of the group.
_ORDER_DEPENDENT = ("SAMPLE", "GROUP_CONCAT", "SUM", "AVG")
_ROW_ID = Call("STRUUID")


def materialize_volatile(pattern: ops.Operator) -> ops.Operator:
    numbers = count(1)

    def materialized(node: Any, *, is_last: bool) -> Any:
        """`is_last` says that nothing is computed from the node's solutions."""
        passes_on = is_last and isinstance(node, ops.Slice | ops.Project | ops.Distinct)
        node = map_children(node, lambda part: materialized(part, is_last=passes_on))
        match node:
            case ops.OrderBy(operand, keys) if calls(keys, VOLATILE_FUNCTIONS):
                return ops.OrderBy(*drawn(operand, keys))
            case ops.LeftJoin(left, right, condition) if calls(condition, VOLATILE_FUNCTIONS):
                return ops.LeftJoin(left, *drawn(right, condition))
            case ops.Lateral(left, right) if calls(right, VOLATILE_FUNCTIONS):
                left, row = drawn(left, _ROW_ID)
                return ops.Lateral(left, rewrite(right, partial(_for_each, row)))
            case ops.Group(operand, keys, aggregates):
                operand, aggregates = drawn(operand, aggregates)
                grouped = ops.Group(operand, keys, aggregates)
                is_volatile = any(it.function in _ORDER_DEPENDENT for _, it in aggregates)
                return physical.Materialize(grouped) if is_volatile and not is_last else grouped
            case ops.Slice() if not is_last:
                return physical.Materialize(node)
            case ops.Extend(operand, _, expression) if calls(expression, VOLATILE_FUNCTIONS):
                operand, expression = drawn(operand, expression)
                extended = replace(node, operand=operand, expression=expression)
                return (
                    physical.Materialize(extended)
                    if calls(expression, {"BNODE"}) and not is_last
                    else extended
                )
            case ops.Filter(operand, condition) if calls(condition, VOLATILE_FUNCTIONS):
                return ops.Filter(*drawn(operand, condition))
        return node

    def drawn(operand: ops.Operator, expression: Any) -> tuple[ops.Operator, Any]:
        """Draws the expression's random values beforehand, into variables."""
        extended = operand

        def hoisted(part: Any) -> Any:
            nonlocal extended
            if isinstance(part, tuple):
                return tuple(map(hoisted, part))
            if (
                isinstance(part, Call)
                and part.function in VOLATILE_FUNCTIONS
                and not part.arguments
            ):
                extended = ops.Extend(extended, Variable(f".drawn{next(numbers)}"), part)
                return extended.variable
            if isinstance(part, Exists) and calls(part, VOLATILE_FUNCTIONS):
                return rewrite(part, partial(_for_each, hoisted(_ROW_ID)))
            return part if isinstance(part, Exists) else map_children(part, hoisted)

        expression = hoisted(expression)
        return operand if extended is operand else physical.Materialize(extended), expression

    result: ops.Operator = materialized(pattern, is_last=True)
    return result


def _for_each(row: Variable, node: Any) -> Any:
    """Takes the id of an outer solution down to the random values that are drawn for it."""
    match node:
        case ops.Project(operand, variables) if calls(operand, VOLATILE_FUNCTIONS):
            return ops.Project(operand, (*variables, row))
        case physical.Materialize(operand, rows) if calls(operand, VOLATILE_FUNCTIONS):
            return physical.Materialize(operand, (*rows, row))
    return node
