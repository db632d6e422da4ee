"""Turns each comparison that may meet a blur into a fuzzy condition, and a sharp one to seek by.

Everything after this sees only the sharp shapes and ends of blurred values.
"""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import map_children, rewrite, walk
from fst_neo4j.compiler.algebra.blurred import (
    CERTAINLY_NONE,
    MIRRORED,
    POSSIBLY_NONE,
    Comparison,
    comparison,
    is_fading,
)
from fst_neo4j.compiler.algebra.expressions import (
    Aggregate,
    Call,
    Exists,
    Expression,
    LateBound,
    Membership,
    Variable,
    conjunction,
    conjuncts,
    is_gradual,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.optimizer.blurs.blur_sources import Sources, definition
from fst_neo4j.compiler.optimizer.blurs.blurred_literals import may_be_blurred
from fst_neo4j.compiler.optimizer.blurs.late_comparisons import expanded_late
from fst_neo4j.compiler.optimizer.blurs.narrowing import narrowing
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.errors import QueryError
from fst_neo4j.functions.blur_functions import BLUR, CERTAIN_SHORTFALL, CERTAINLY, SHARP, SHORTFALL
from fst_neo4j.literals.meanings import DATED, Kind, meaning
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.vocabulary import DECIMAL, STRING

_CONNECTIVES = ("&&", "||", "!")
# These would see a blur, since they read a term's text.
_BY_TEXT = ("STR", "DATATYPE", STRING, "=", "!=", "IN", "GROUP_CONCAT")
_ZERO, _ONE = Literal("0.0", DECIMAL), Literal("1.0", DECIMAL)


def expand_blurs(info: QueryInfo) -> QueryInfo:
    query = info.query
    if not (info.has_blurs or any(map(_spells_blur, walk(query.pattern)))):
        return info
    expansion = _Expansion(info)
    query = replace(query, pattern=expansion.of_pattern(query.pattern))
    uses = Counter(it for it in walk(query) if isinstance(it, Variable))

    def without_unused(node: Any) -> Any:
        """A BIND that only comparisons read has gone into those, and would cost a client step."""
        match node:
            case ops.Extend(operand, variable, Call(name)) if name == BLUR and uses[variable] == 1:
                return operand
        return node

    query = replace(query, pattern=rewrite(query.pattern, without_unused))
    return replace(expansion.extended_info, query=query)


def _spells_blur(node: object) -> bool:
    if isinstance(node, LateBound):
        return any(map(_spells_blur, walk(node.condition.expression)))
    if isinstance(node, Call):
        return node.function in (BLUR, CERTAINLY)
    return may_be_blurred(node)


class _Expansion:
    def __init__(self, info: QueryInfo) -> None:
        self._info, self._sources = info, Sources(info)
        self.extended_info = info
        """With the parameters that the late-bound conditions have gained so far."""

    def of_pattern(self, pattern: Operator) -> Operator:
        match pattern:
            case ops.Filter(operand, condition):
                return ops.Filter(self.of_pattern(operand), self._filter(condition, operand))
            case ops.LeftJoin(left, right, condition) if condition is not None:
                tested = self._filter(condition, ops.Join((left, right)))
                return ops.LeftJoin(self.of_pattern(left), self.of_pattern(right), tested)
        seen = pattern.operand if isinstance(pattern, ops.Unary) else ops.UNIT
        return map_children(pattern, lambda it: self._value(it, seen))

    def _filter(self, condition: Expression, seen: Operator) -> Expression:
        parts = conjuncts(condition)
        return conjunction([it for part in parts for it in self._expanded(part, seen)])

    def _expanded(self, condition: Expression, seen: Operator) -> list[Expression]:
        if isinstance(condition, LateBound):
            sealed = condition.condition.expression
            if self._condition(sealed, seen) == sealed:
                return [condition]
            expand = partial(self._expanded, seen=seen)
            found, self.extended_info = expanded_late(condition, expand, self.extended_info)
            return found
        parts = conjuncts(self._condition(condition, seen))
        return [*(it for part in parts for it in self._implied(part)), *parts]

    def _implied(self, condition: Expression) -> list[Expression]:
        match condition:
            case Membership(Call(name, (inner,))) if is_fading(condition):
                compared = comparison(inner)
                assert compared
                is_plain = not (compared.is_spatial or _says_time(inner))
                if is_plain or any(map(self._sources.of_place, compared.operands[2:])):
                    return []
                share = 0.0 if name == CERTAIN_SHORTFALL else self._info.band_share
                return narrowing(compared, share, self._sources, self._info)
        return []

    def _value(self, node: Any, seen: Operator) -> Any:
        """Outside FILTER, a condition is its degree, or in a plain query whether that is 1."""
        match node:
            case Operator():
                return self.of_pattern(node)
            case ops.Triple():
                return node
            case Call(name) if name in (*_CONNECTIVES, CERTAINLY) or self._blurred(node):
                found = self._condition(node, seen)
                if name == CERTAINLY and not is_gradual(found):
                    return Call("IF", (found, _ONE, _ZERO))
                is_crisp = self._info.graded or not is_gradual(found)
                return found if is_crisp else Call(">=", (found, _ONE))
        return self._with_parts(node, seen)

    def _with_parts(self, node: Any, seen: Operator) -> Any:
        if isinstance(node, Exists):
            return Exists(self.of_pattern(node.pattern))
        node = map_children(node, lambda it: self._value(it, seen))
        if isinstance(node, Call | Aggregate) and node.function in _BY_TEXT and not _is_apart(node):
            return map_children(node, self._sharp)
        return node

    def _sharp(self, operand: Expression) -> Expression:
        is_text = isinstance(operand, Literal) and operand.datatype == STRING
        return (
            Call(SHARP, (operand,)) if self._sources.of(operand).blurs and not is_text else operand
        )

    def _condition(
        self, condition: Expression, seen: Operator, certainly: bool | None = None
    ) -> Expression:
        """`certainly` is None outside CERTAINLY. What is certainly not so is not possibly so."""
        match condition:
            case Call(name, (inner,)) if name == CERTAINLY:
                return self._condition(inner, seen, True)
            case Call(name, arguments) if name in _CONNECTIVES:
                mode = not certainly if name == "!" and certainly is not None else certainly
                parts = (self._condition(it, seen, mode) for it in arguments)
                return replace(condition, arguments=tuple(parts))
            case Call("!=", arguments, at) if self._blurred(condition):
                return self._condition(Call("!", (Call("=", arguments, at),)), seen, certainly)
            case Call() if compared := self._blurred(condition):
                inner = self._inlined(condition, compared, seen)
                if certainly:
                    return Membership(
                        Call(CERTAIN_SHORTFALL, (inner,), inner.position), CERTAINLY_NONE
                    )
                return Membership(Call(SHORTFALL, (inner,), inner.position), POSSIBLY_NONE)
        found: Expression = self._with_parts(condition, seen)
        if certainly is not None and any(map(is_fading, walk(found))):
            raise QueryError(
                "CERTAINLY cannot reach a comparison of blurs inside a function or EXISTS",
                hint="Write it around that comparison itself.",
                position=getattr(condition, "position", None),
            )
        return found

    def _blurred(self, condition: Call) -> Comparison | None:
        """The comparison, if one of its sides may have a blur."""
        is_unequal = condition.function == "!="
        compared = comparison(replace(condition, function="=") if is_unequal else condition)
        if compared is None or (not compared.is_spatial and _is_apart(condition)):
            return None
        for it in compared.operands:
            is_written = isinstance(it, Call) and it.function == BLUR
            if compared.is_spatial:
                is_blurred = is_written or bool(self._sources.of_place(it))
            else:
                is_blurred = bool(self._sources.of(it).blurs.of_times)
                is_blurred = is_blurred or (is_written and _says_time(condition))
            if is_blurred:
                return compared
        return None

    def _inlined(self, condition: Call, compared: Comparison, seen: Operator) -> Call:
        """With each BLUR in the place of its variable, so that its shape can be sought."""

        def operand(node: Any) -> Any:
            if isinstance(node, Call) and node.function == "DISTANCE":
                return map_children(node, operand)
            if node not in compared.operands:
                return self._value(node, seen)
            found = definition(seen, node) if isinstance(node, Variable) else None
            return self._value(found or node, seen)

        return map_children(condition, operand)


def _is_apart(call: Call | Aggregate) -> bool:
    """Whether a plain sign, or IN, has constants on one side that are no places or times."""
    if not isinstance(call, Call) or call.function not in (*MIRRORED, "!=", "IN"):
        return False
    first, *others = (
        isinstance(it, Term) and meaning(it).kind not in (Kind.PLACE, *DATED)
        for it in call.arguments
    )
    return first or all(others)


def _says_time(condition: Expression) -> bool:
    return isinstance(condition, Call) and condition.function.startswith("TIME ")
