"""Short ways to build Cypher expressions. They fold constants, so dead cases leave no trace."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import LiteralString, TypeAlias

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.tree import Constant, Expression, Name

Operand: TypeAlias = Expression | LiteralString | int | float | None
"""A Python value stands for a constant of our own, never for a user's."""

TRUE = Constant(True)
FALSE = Constant(False)
NULL = Constant(None)


def expression(operand: Operand) -> Expression:
    return Constant(operand) if isinstance(operand, str | int | float | None) else operand


def _is(operand: Expression, constant: Constant) -> bool:
    # Python holds 1 == True.
    return isinstance(operand, Constant) and operand.value is constant.value


def call(function: LiteralString, *arguments: Operand, distinct: bool = False) -> Expression:
    return tree.Call(function, tuple(map(expression, arguments)), distinct)


def infix(left: Operand, operator: str, right: Operand) -> Expression:
    operands = (expression(left), expression(right))
    return NULL if any(_is(it, NULL) for it in operands) else tree.Infix(operator, operands)


def plus(*operands: Operand) -> Expression:
    """A sum, or a concatenation."""
    terms = tuple(map(expression, operands))
    if any(_is(it, NULL) for it in terms):
        return NULL
    return tree.Infix("+", terms) if len(terms) > 1 else terms[0]


def times(left: Operand, right: Operand) -> Expression:
    if isinstance(left, int) and isinstance(right, int):
        return Constant(left * right)
    return (
        expression(right)
        if left == 1
        else expression(left)
        if right == 1
        else infix(left, "*", right)
    )


def prop(subject: Expression, key: str) -> Expression:
    if isinstance(subject, tree.Map):
        return dict(subject.entries).get(key, NULL)
    return NULL if _is(subject, NULL) else tree.Property(subject, key)


def item(subject: Expression, index: Operand) -> Expression:
    if isinstance(subject, tree.List) and isinstance(index, int):
        return subject.items[index]
    return tree.Item(subject, expression(index))


def list_of(*items: Operand) -> Expression:
    return tree.List(tuple(map(expression, items)))


def map_of(**entries: Operand) -> Expression:
    """A map without the entries that are sure to be null."""
    pairs = ((key, expression(value)) for key, value in entries.items())
    return tree.Map(tuple((key, value) for key, value in pairs if not _is(value, NULL)))


def all_of(*conditions: Expression) -> Expression:
    return _connect("AND", conditions, neutral=TRUE, decisive=FALSE)


def any_of(*conditions: Expression) -> Expression:
    return _connect("OR", conditions, neutral=FALSE, decisive=TRUE)


def _connect(
    operator: str, conditions: tuple[Expression, ...], neutral: Constant, decisive: Constant
) -> Expression:
    kept: list[Expression] = []
    for condition in conditions:
        if _is(condition, decisive):
            return decisive
        if isinstance(condition, tree.Infix) and condition.operator == operator:
            kept.extend(condition.operands)
        elif not _is(condition, neutral):
            kept.append(condition)
    return tree.Infix(operator, tuple(kept)) if len(kept) > 1 else kept[0] if kept else neutral


def parts_of(condition: Expression | None) -> tuple[Expression, ...]:
    if isinstance(condition, tree.Infix) and condition.operator == "AND":
        return condition.operands
    return (condition,) if condition else ()


def negation(condition: Expression) -> Expression:
    match condition:
        case Constant(value):
            return Constant(None if value is None else not value)
        case tree.Not(operand):
            return operand
        case tree.Postfix(operand, "IS NOT NULL"):
            return is_null(operand)
    return tree.Not(condition)


def is_null(operand: Expression) -> Expression:
    return (
        Constant(operand.value is None)
        if isinstance(operand, Constant)
        else tree.Postfix(operand, "IS NULL")
    )


def is_not_null(operand: Expression) -> Expression:
    if isinstance(operand, Constant):
        return Constant(operand.value is not None)
    return tree.Postfix(operand, "IS NOT NULL")


def case(*branches: tuple[Expression, Operand], default: Operand = None) -> Expression:
    """The result of the first branch whose condition is true."""
    kept: list[tuple[Expression, Expression]] = []
    otherwise = expression(default)
    for condition, result in branches:
        if _is(condition, TRUE):
            otherwise = expression(result)
            break
        if not isinstance(condition, Constant):
            kept.append((condition, expression(result)))
    while kept and _is(otherwise, NULL) and _is(kept[-1][1], NULL):
        kept.pop()
    return tree.Case(tuple(kept), otherwise) if kept else otherwise


def when(condition: Expression, result: Operand) -> Expression:
    """Null unless the condition is true."""
    return case((condition, result))


def coalesce(*operands: Operand) -> Expression:
    kept: list[Expression] = []
    for operand in map(expression, operands):
        if not _is(operand, NULL):
            kept.append(operand)
            if isinstance(operand, Constant):
                break
    return tree.Call("coalesce", tuple(kept)) if len(kept) > 1 else kept[0] if kept else NULL


def is_simple(operand: Expression) -> bool:
    """Whether it costs nothing to write and evaluate it several times."""
    if isinstance(operand, tree.Property):
        return is_simple(operand.subject)
    if isinstance(operand, tree.Item):
        return is_simple(operand.subject) and isinstance(operand.index, Constant)
    return isinstance(operand, Name | tree.Parameter | Constant)


def is_small(operand: Expression, budget: int = 24) -> bool:
    """Whether it can be written several times without bloating the statement."""
    pending: list[object] = [operand]
    while pending:
        part = pending.pop()
        if isinstance(part, tuple):
            pending.extend(part)
        elif is_dataclass(part) and not isinstance(part, Name | tree.Parameter | Constant):
            budget -= 1
            if budget < 0 or isinstance(part, tree.Subquery):
                return False
            pending.extend(getattr(part, field.name) for field in fields(part))
    return True


def let(value: Expression, body: Callable[[Expression], Expression], hint: str = "x") -> Expression:
    """`body(value)`, with the value evaluated once."""
    if is_simple(value):
        return body(value)
    name = Name(hint)
    return item(tree.Comprehension(name, list_of(value), result=body(name)), 0)


def extreme(sign: LiteralString, operands: list[Expression]) -> Expression:
    """The least (`<`) or greatest (`>`) of numbers, none of them null."""
    if len(operands) == 1:
        return operands[0]
    if len(operands) == 2 and all(map(is_simple, operands)):
        return case((infix(operands[0], sign, operands[1]), operands[0]), default=operands[1])
    best, each = Name("least" if sign == "<" else "most"), Name("x")
    step = case((infix(each, sign, best), each), default=best)
    return tree.Reduce(best, operands[0], each, list_of(*operands[1:]), step)


def force_retry(depending_on: Expression) -> Expression:
    """Fails as an overflow does, which makes the store run the query again in safe mode.

    It must depend on the row, or Neo4j would evaluate it while planning.
    """
    return infix(1, "/", case((is_null(depending_on), 0), default=0))
