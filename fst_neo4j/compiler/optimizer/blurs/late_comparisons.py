"""Keeps a plan generic where the expansion of a late-bound condition depends on its arguments.

The literals of the expansion, such as a widened time, become further parameters. Other arguments
are expanded again to find theirs, and the plan serves them if nothing but those literals differs.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra.analysis import (
    contains,
    late_bound,
    map_children,
    rewrite,
    substituted,
)
from fst_neo4j.compiler.algebra.blurred import is_fading
from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Exists,
    Expression,
    LateBound,
    Membership,
    Parameter,
    is_gradual,
)
from fst_neo4j.compiler.plan import NotGeneric
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.model.terms import Literal, Term


def expanded_late(
    late: LateBound, expand: Callable[[Expression], list[Expression]], info: QueryInfo
) -> tuple[list[Expression], QueryInfo]:
    """The conjuncts that take its place, and `info` with their parameters."""

    def expansion(arguments: tuple[Term, ...]) -> tuple[list[Expression], tuple[Term, ...]]:
        return _sealed(expand(substituted(late.condition.expression, arguments)), arguments)

    conditions, first = expansion(info.arguments)

    def extended(arguments: tuple[Term, ...]) -> tuple[Term, ...]:
        found, arguments = expansion(arguments)
        if found != conditions:
            raise NotGeneric
        return arguments

    info = replace(info, arguments=first, further_arguments=(*info.further_arguments, extended))
    return conditions, info


def _sealed(
    conditions: list[Expression], known: tuple[Term, ...]
) -> tuple[list[Expression], tuple[Term, ...]]:
    arguments = list(known)

    def lifted(node: Any) -> Any:
        if not isinstance(node, Literal):
            return node
        arguments.append(node)
        return Parameter(len(arguments) - 1, node.datatype)

    def sealed(condition: Expression) -> Expression:
        """The degrees stay in sight, since the rest of the plan depends on them."""
        match condition:
            case Membership(Call() as shortfall) if is_fading(condition):
                return replace(condition, operand=map_children(shortfall, sealed))
            case Call() if is_gradual(condition):
                return map_children(condition, sealed)
        if contains(condition, Membership) or contains(condition, Exists):
            raise NotGeneric
        return late_bound(rewrite(condition, lifted))

    return list(map(sealed, conditions)), tuple(arguments)
