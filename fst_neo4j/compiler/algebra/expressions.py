"""Expressions. A constant is a bare term."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from fst_neo4j.errors import Position
from fst_neo4j.model.terms import Term

if TYPE_CHECKING:
    from fst_neo4j.compiler.algebra.operators import Operator


@dataclass(frozen=True, slots=True)
class Variable:
    name: str

    @property
    def hidden(self) -> bool:
        """Whether the translation made it up. No query can spell such a name."""
        return self.name.startswith(".")

    def __str__(self) -> str:
        return f"_:{self.name[1:]}" if self.hidden else f"?{self.name}"


@dataclass(frozen=True, slots=True)
class Call:
    """An operator by its sign, a built-in function by its name in capitals, or an IRI."""

    function: str
    arguments: tuple["Expression", ...] = ()
    position: Position | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Exists:
    pattern: "Operator"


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


Expression: TypeAlias = Term | Variable | Call | Exists | Membership

DEGREE = Call("DEGREE")


def conjunction(conditions: list[Expression]) -> Expression:
    return conditions[0] if len(conditions) == 1 else Call("&&", tuple(conditions))


def conjuncts(condition: Expression) -> list[Expression]:
    if isinstance(condition, Call) and condition.function == "&&":
        return [part for argument in condition.arguments for part in conjuncts(argument)]
    return [condition]
