"""Moves each condition down to the pattern that binds its variables, and so to the indexes."""

from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import (
    VOLATILE_FUNCTIONS,
    bindable,
    calls,
    certain,
    contains,
    in_scope,
    is_stable,
    mentioned,
    rewrite,
    walk,
)
from fst_neo4j.compiler.algebra.expressions import (
    DEGREE,
    Exists,
    Expression,
    Membership,
    conjunction,
    conjuncts,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.query_info import QueryInfo


def push_filters(pattern: Operator, info: QueryInfo) -> Operator:
    # A fuzzy condition lowers the degree, so moving it would change what DEGREE() sees on the way.
    reads_degree = any(calls(it, {DEGREE.function}) for it in _expressions_inside_patterns(pattern))
    # Or which matches of an OPTIONAL still reach the threshold.
    reads_degree = reads_degree or (info.query.logic.fades and contains(pattern, ops.LeftJoin))

    def pushed(node: Any) -> Any:
        if isinstance(node, ops.LeftJoin) and node.condition is not None:
            return _into_optional(node, conjuncts(node.condition))
        return _pushed(node, reads_degree) if isinstance(node, ops.Filter) else node

    return rewrite(pattern, pushed)


def _into_optional(join: ops.LeftJoin, conditions: list[Expression]) -> Operator:
    """What the right side alone decides is a filter of that side."""
    unsettled = set(in_scope(join.left)) - certain(join.right)
    right, staying = join.right, []
    for condition in conditions:
        is_crisp = is_stable(condition) and not contains(condition, Membership)
        if is_crisp and unsettled.isdisjoint(mentioned(condition)):
            right = _filtered(right, condition)
        else:
            staying.append(condition)
    return ops.LeftJoin(join.left, right, conjunction(staying) if staying else None)


def _expressions_inside_patterns(pattern: Operator) -> list[Expression | None]:
    return [
        it.expression if isinstance(it, ops.Extend) else it.condition
        for it in walk(pattern)
        if isinstance(it, ops.Extend | ops.Filter | ops.LeftJoin)
    ]


def _pushed(selection: ops.Filter, reads_degree: bool) -> Operator:
    operand = selection.operand
    staying: list[Expression] = []
    for condition in conjuncts(selection.condition):
        is_fixed = contains(condition, Exists) or calls(
            condition, {*VOLATILE_FUNCTIONS, DEGREE.function}
        )
        if is_fixed or (reads_degree and contains(condition, Membership)):
            staying.append(condition)
        else:
            operand = _filtered(operand, condition)
    if staying and isinstance(operand, ops.Filter):
        return ops.Filter(operand.operand, conjunction([*conjuncts(operand.condition), *staying]))
    return ops.Filter(operand, conjunction(staying)) if staying else operand


def _filtered(operator: Operator, condition: Expression) -> Operator:
    variables = set(mentioned(condition))

    def decides(operand: Operator, *others: Operator) -> bool:
        """Whether the others cannot change the value of any of the condition's variables."""
        return (variables - certain(operand)).isdisjoint(
            it for other in others for it in bindable(other)
        )

    match operator:
        case ops.Filter(operand, present):
            below = _filtered(operand, condition)
            if isinstance(below, ops.Filter) and not calls(present, {DEGREE.function}):
                return ops.Filter(
                    below.operand, conjunction([*conjuncts(present), *conjuncts(below.condition)])
                )
            return replace(operator, operand=below)
        case ops.Join(operands):
            for i, operand in enumerate(operands):
                if decides(operand, *operands[:i], *operands[i + 1 :]):
                    return ops.Join(
                        (*operands[:i], _filtered(operand, condition), *operands[i + 1 :])
                    )
        case ops.Union(operands):
            return ops.Union(tuple(_filtered(operand, condition) for operand in operands))
        case ops.LeftJoin(left, right) | ops.Lateral(left, right) if decides(left, right):
            return replace(operator, left=_filtered(left, condition))
        # It could not pass a LIMIT, and would only hide that from `plan_rankings`.
        case ops.Lateral(_, right) if not contains(right, ops.Slice):
            return replace(operator, right=_filtered(right, condition))
        case ops.Minus(left):
            return replace(operator, left=_filtered(left, condition))
        case ops.Extend(operand, variable) if variable not in variables:
            return replace(operator, operand=_filtered(operand, condition))
    return ops.Filter(operator, condition)
