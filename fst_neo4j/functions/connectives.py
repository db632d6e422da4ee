"""FSA-SPARQL's connectives, hedges and aggregators (paper 4, Figure 1).

Each is written once, as a formula over an `Arithmetic`. Floats, Cypher and standard SPARQL are
three such arithmetics, so the three cannot drift apart.
"""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from fst_neo4j.errors import QueryError
from fst_neo4j.functions.amounts import Amount, amount
from fst_neo4j.functions.library import Undefined, function
from fst_neo4j.functions.numbers import as_float, float_text
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.degrees import degree_literal
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import FUZZY, LATTICE

T = TypeVar("T")


class Arithmetic(Protocol[T]):
    def constant(self, number: int) -> T: ...

    def infix(self, x: T, sign: str, y: T) -> T: ...

    def root(self, x: T) -> T: ...

    def if_at_most(self, x: T, y: T, then: T, otherwise: T) -> T: ...


@dataclass(frozen=True)
class _Number(Generic[T]):
    """Lets a formula use Python's operators, whatever the arithmetic."""

    arithmetic: Arithmetic[T]
    value: T

    def _raw(self, other: "_Number[T] | int") -> T:
        return other.value if isinstance(other, _Number) else self.arithmetic.constant(other)

    def _infix(self, x: Any, sign: str, y: Any) -> "_Number[T]":
        return _Number(self.arithmetic, self.arithmetic.infix(self._raw(x), sign, self._raw(y)))

    def __add__(self, other: Any) -> "_Number[T]":
        return self._infix(self, "+", other)

    def __sub__(self, other: Any) -> "_Number[T]":
        return self._infix(self, "-", other)

    def __mul__(self, other: Any) -> "_Number[T]":
        return self._infix(self, "*", other)

    def __truediv__(self, other: Any) -> "_Number[T]":
        return self._infix(self, "/", other)

    def __rsub__(self, other: int) -> "_Number[T]":
        return self._infix(other, "-", self)

    def __rtruediv__(self, other: int) -> "_Number[T]":
        return self._infix(other, "/", self)

    def root(self) -> "_Number[T]":
        return _Number(self.arithmetic, self.arithmetic.root(self.value))

    def at_most(self, limit: Any, then: Any, otherwise: Any) -> "_Number[T]":
        operands = map(self._raw, (self, limit, then, otherwise))
        return _Number(self.arithmetic, self.arithmetic.if_at_most(*operands))

    def min(self, other: Any) -> "_Number[T]":
        return self.at_most(other, self, other)

    def max(self, other: Any) -> "_Number[T]":
        return self.at_most(other, other, self)


@dataclass(frozen=True)
class Connective:
    formula: Callable[..., _Number[Any]]
    takes_degrees: bool = True
    """Otherwise it grades a measurement against a limit and a tolerance."""

    @property
    def arity(self) -> int:
        return self.formula.__code__.co_argcount

    def written(self, arithmetic: Arithmetic[T], arguments: Sequence[T]) -> T:
        result: T = self.formula(*(_Number(arithmetic, it) for it in arguments)).value
        return result


_BY_NAME = {
    "AND_PROD": Connective(lambda x, y: x * y),
    "OR_PROD": Connective(lambda x, y: x + y - x * y),
    "AND_GOD": Connective(lambda x, y: x.min(y)),
    "OR_GOD": Connective(lambda x, y: x.max(y)),
    "AND_LUK": Connective(lambda x, y: (x + y - 1).max(0)),
    "OR_LUK": Connective(lambda x, y: (x + y).min(1)),
    "MIN": Connective(lambda x, y: x.min(y)),
    "MAX": Connective(lambda x, y: x.max(y)),
    "MEAN": Connective(lambda x, y: (x + y) / 2),
    "WMEAN": Connective(lambda w, x, y: w * x + (1 - w) * y),
    "WSUM": Connective(lambda w, x, u, y: w * x + u * y),
    "WMAX": Connective(lambda w, x, u, y: w.min(x).max(u.min(y))),
    "WMIN": Connective(lambda w, x, u, y: (1 - w).max(x).min((1 - u).max(y))),
    "VERY": Connective(lambda x: x * x),
    "MORE_OR_LESS": Connective(lambda x: x.root()),
    "CLOSE_TO": Connective(
        lambda x, to, alpha: 1 / ((x - to) / alpha * ((x - to) / alpha) + 1), takes_degrees=False
    ),
    "AT_LEAST": Connective(
        lambda x, limit, alpha: x.at_most(
            alpha, 0, limit.at_most(x, 1, (x - alpha) / (limit - alpha))
        ),
        takes_degrees=False,
    ),
    "AT_MOST": Connective(
        lambda x, limit, alpha: x.at_most(
            limit, 1, alpha.at_most(x, 0, (alpha - x) / (alpha - limit))
        ),
        takes_degrees=False,
    ),
}
CONNECTIVES = {prefix + name: it for prefix in (FUZZY, LATTICE) for name, it in _BY_NAME.items()}


class _Floats:
    """NaN stands for an error, which matters only in the branch that is taken."""

    _SIGNS = (("+", operator.add), ("-", operator.sub), ("*", operator.mul))

    def constant(self, number: int) -> float:
        return float(number)

    def infix(self, x: float, sign: str, y: float) -> float:
        if sign == "/":
            return x / y if y else math.nan
        return float(dict(self._SIGNS)[sign](x, y))

    def root(self, x: float) -> float:
        return math.sqrt(x)

    def if_at_most(self, x: float, y: float, then: float, otherwise: float) -> float:
        return then if x <= y else otherwise


def check_degree(iri: str, number: float) -> None:
    if not 0 <= number <= 1:
        raise QueryError(
            f"{iri.partition('#')[2]} takes degrees and weights from 0 to 1, and got {number:g}",
            hint="Scale the value first, or grade it with f:AT_LEAST, f:AT_MOST or f:CLOSE_TO.",
        )


def _as_written(argument: Amount) -> float:
    """The `xsd:float` 0.7 is 0.699999988 as a double, which would show in a result's 12 places."""
    kind, number = argument.number
    return float(float_text(number)) if kind is Kind.FLOAT else as_float(number)


def _evaluate(iri: str, *arguments: Amount) -> Literal:
    connective, unit = CONNECTIVES[iri], arguments[0].unit
    if unit and all(it.unit for it in arguments) and any(it.is_quantity for it in arguments):
        arguments = tuple(it.converted(unit) for it in arguments)
    numbers = list(map(_as_written, arguments))
    if any(map(math.isnan, numbers)):
        raise Undefined
    if connective.takes_degrees:
        for number in numbers:
            check_degree(iri, number)
    if math.isnan(result := connective.written(_Floats(), numbers)):
        raise Undefined
    return degree_literal(result)


FUNCTIONS = tuple(
    function(iri, partial(_evaluate, iri), *[amount] * it.arity, returns=Kind.DECIMAL)
    for iri, it in CONNECTIVES.items()
)
