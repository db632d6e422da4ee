"""Expressions. A constant is a bare term."""

from dataclasses import dataclass, field
from typing import TypeAlias

from fst_neo4j.errors import Position
from fst_neo4j.model.terms import Term


class Operator:
    """The base of all operators. It stands here because an expression may hold one."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Variable:
    name: str

    @property
    def hidden(self) -> bool:
        """Whether the translation made it up. No query can spell such a name."""
        return self.name.startswith(".")

    @property
    def is_trace(self) -> bool:
        return self.name.startswith(".why.")

    def __str__(self) -> str:
        return f"_:{self.name[1:]}" if self.hidden else f"?{self.name}"


def trace(number: int, within: Variable | None = None) -> Variable:
    """For the statements that one pattern matched. The numbers give their order.

    Like a degree, it passes every projection, and merged solutions keep that of the best.
    """
    return Variable(f"{within.name if within else '.why'}.{number}")


@dataclass(frozen=True, slots=True)
class Parameter:
    """In a generic plan, the place of a constant. Each run gives it an argument."""

    number: int
    datatype: str | None = None
    """That of its arguments. None if they are IRIs."""

    def __str__(self) -> str:
        return f"${self.number + 1}"


@dataclass(frozen=True, slots=True)
class TriplePattern:
    """`<<( s p o )>>` at an end of a triple or a path."""

    subject: "Slot"
    predicate: "Slot"
    object: "Slot"


Slot: TypeAlias = Term | Variable | Parameter | TriplePattern


@dataclass(frozen=True, slots=True)
class Call:
    """An operator by its sign, a built-in function by its name in capitals, or an IRI."""

    function: str
    arguments: tuple["Expression", ...] = ()
    position: Position | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Exists:
    pattern: Operator


@dataclass(frozen=True, slots=True)
class Trapezoid:
    """A fuzzy set that rises between two bounds and falls between two others.

    Where a pair of bounds is None, the set stays at 1 on that side.
    """

    name: str
    rising: tuple[Term, Term] | None
    falling: tuple[Term, Term] | None


@dataclass(frozen=True, slots=True)
class Membership:
    """`operand IS term`. The hedges raise the degree to `power`."""

    operand: "Expression"
    term: Trapezoid
    power: float = 1.0


@dataclass(frozen=True, slots=True)
class Aggregate:
    function: str
    argument: "Expression | None"
    """None for `COUNT(*)`."""
    distinct: bool = False
    separator: str = " "
    settings: tuple["Expression", ...] = ()
    """Constants that follow the argument, such as the share of a percentile."""


@dataclass(frozen=True, slots=True)
class Sealed:
    """An expression that no walk or rewrite looks into."""

    expression: "Expression"


@dataclass(frozen=True, slots=True)
class LateBound:
    """A condition with parameters. Passes see its variables alone, so no plan depends on more."""

    condition: Sealed
    variables: tuple["Expression", ...]
    is_prefilter: bool = False
    """It stands for the test of bounding boxes that goes before the condition."""


Expression: TypeAlias = Slot | Call | Exists | Membership | LateBound

DEGREE = Call("DEGREE")


def is_gradual(condition: Expression) -> bool:
    if isinstance(condition, Call) and condition.function in ("&&", "||", "!"):
        return any(map(is_gradual, condition.arguments))
    return isinstance(condition, Membership)


def conjunction(conditions: list[Expression]) -> Expression:
    return conditions[0] if len(conditions) == 1 else Call("&&", tuple(conditions))


def conjuncts(condition: Expression) -> list[Expression]:
    if isinstance(condition, Call) and condition.function == "&&":
        return [part for argument in condition.arguments for part in conjuncts(argument)]
    return [condition]
