"""Drops the search for a triple's best statement where equal solutions are merged anyway."""

from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import VOLATILE_FUNCTIONS, calls, map_children
from fst_neo4j.compiler.algebra.expressions import DEGREE, Exists
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.algebra.paths import Traced
from fst_neo4j.compiler.query_info import QueryInfo

_IGNORE_DUPLICATES = ("MIN", "MAX", "SAMPLE")


def allow_repeats(pattern: ops.Operator, info: QueryInfo) -> ops.Operator:
    marked: ops.Operator = _marked(pattern, info, merged=False)
    return marked


def _marked(node: Any, info: QueryInfo, *, merged: bool) -> Any:
    """`merged` says that above the node, only the best of equal solutions counts."""
    match node:
        case ops.Basic(triples):
            return ops.Basic(tuple(_repeating(it) for it in triples)) if merged else node
        case ops.Path(_, Traced() as path, is_passed=True) if info.why:
            # For `why`, the shortest whole route may have a part that is not the strongest.
            may_repeat = merged and info.graded and info.query.logic is Logic.MINIMUM
            return replace(node, path=replace(path, may_repeat=may_repeat))
        case ops.Distinct() | Exists():
            merged = True
        case ops.Slice(_, offset, limit):
            merged = merged and not offset and limit is None
        case ops.Group(_, _, aggregates):
            merged = all(it.distinct or it.function in _IGNORE_DUPLICATES for _, it in aggregates)
            merged = merged and not _tells_apart(aggregates)
        case ops.Quantify():
            merged = True
        case ops.LeftJoin() if info.query.logic.fades:
            # A weaker statement could give a row of its own, by being too weak for the match.
            merged = False
        case (
            ops.Filter(_, expression)
            | ops.Extend(_, _, expression)
            | ops.LeftJoin(_, _, expression)
        ):
            merged = merged and not _tells_apart(expression)
        case ops.Lateral(_, right):
            merged = merged and not calls(right, VOLATILE_FUNCTIONS)
        case ops.OrderBy(operand, keys) if not isinstance(operand, ops.Distinct):
            merged = merged and not _tells_apart(
                tuple(it for it in keys if not it.descending or it.expression != DEGREE)
            )
    return map_children(node, lambda part: _marked(part, info, merged=merged))


def _tells_apart(expression: object) -> bool:
    return calls(expression, {*VOLATILE_FUNCTIONS, DEGREE.function})


def _repeating(triple: ops.Triple) -> ops.Triple:
    is_alike = triple.degree is None and triple.statement is None
    return replace(triple, may_repeat=triple.may_repeat or is_alike)
