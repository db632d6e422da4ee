"""FSA-SPARQL's connectives, hedges and aggregators (paper 4, Figure 1).

Each is written once, as a formula over an `Arithmetic`. Floats, Cypher and standard SPARQL are
three such arithmetics, so the three cannot drift apart.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from fst_neo4j.errors import QueryError
from fst_neo4j.functions.numbers import amount, as_float, magnitude
from fst_neo4j.functions.table import Undefined, function
from fst_neo4j.model.degrees import degree_literal
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.values import Kind, Meaning
from fst_neo4j.model.vocabulary import FUZZY, LATTICE


class Arithmetic(Protocol):
    """What the formulas need besides `+`, `-`, `*` and `/` on their arguments."""

    def min(self, x: Any, y: Any) -> Any: ...

    def max(self, x: Any, y: Any) -> Any: ...

    def sqrt(self, x: Any) -> Any: ...

    def if_at_most(
        self, x: Any, y: Any, then: Callable[[], Any], otherwise: Callable[[], Any]
    ) -> Any: ...


@dataclass(frozen=True)
class Connective:
    formula: Callable[..., Any]
    takes_degrees: bool = True
    """Otherwise it grades a measurement against a limit and a tolerance."""

    @property
    def arity(self) -> int:
        return self.formula.__code__.co_argcount - 1


def _at_least(m: Arithmetic, x: Any, limit: Any, alpha: Any) -> Any:
    def rising() -> Any:
        return m.if_at_most(limit, x, lambda: 1, lambda: (x - alpha) / (limit - alpha))

    return m.if_at_most(x, alpha, lambda: 0, rising)


def _at_most(m: Arithmetic, x: Any, limit: Any, alpha: Any) -> Any:
    def falling() -> Any:
        return m.if_at_most(alpha, x, lambda: 0, lambda: (alpha - x) / (alpha - limit))

    return m.if_at_most(x, limit, lambda: 1, falling)


def _close_to(m: Arithmetic, x: Any, limit: Any, alpha: Any) -> Any:
    away = (x - limit) / alpha
    return 1 / (1 + away * away)


_BY_NAME = {
    "AND_PROD": Connective(lambda m, x, y: x * y),
    "OR_PROD": Connective(lambda m, x, y: x + y - x * y),
    "AND_GOD": Connective(lambda m, x, y: m.min(x, y)),
    "OR_GOD": Connective(lambda m, x, y: m.max(x, y)),
    "AND_LUK": Connective(lambda m, x, y: m.max(x + y - 1, 0)),
    "OR_LUK": Connective(lambda m, x, y: m.min(x + y, 1)),
    "MIN": Connective(lambda m, x, y: m.min(x, y)),
    "MAX": Connective(lambda m, x, y: m.max(x, y)),
    "MEAN": Connective(lambda m, x, y: (x + y) / 2),
    "WMEAN": Connective(lambda m, w, x, y: w * x + (1 - w) * y),
    "WSUM": Connective(lambda m, w, x, u, y: w * x + u * y),
    "WMAX": Connective(lambda m, w, x, u, y: m.max(m.min(w, x), m.min(u, y))),
    "WMIN": Connective(lambda m, w, x, u, y: m.min(m.max(1 - w, x), m.max(1 - u, y))),
    "VERY": Connective(lambda m, x: x * x),
    "MORE_OR_LESS": Connective(lambda m, x: m.sqrt(x)),
    "CLOSE_TO": Connective(_close_to, takes_degrees=False),
    "AT_LEAST": Connective(_at_least, takes_degrees=False),
    "AT_MOST": Connective(_at_most, takes_degrees=False),
}
CONNECTIVES = {prefix + name: it for prefix in (FUZZY, LATTICE) for name, it in _BY_NAME.items()}


class _Floats:
    min = staticmethod(min)
    max = staticmethod(max)
    sqrt = staticmethod(math.sqrt)

    @staticmethod
    def if_at_most(
        x: float, y: float, then: Callable[[], float], otherwise: Callable[[], float]
    ) -> float:
        return then() if x <= y else otherwise()


def check_degree(iri: str, number: float) -> None:
    if not 0 <= number <= 1:
        raise QueryError(
            f"{iri.partition('#')[2]} takes degrees and weights from 0 to 1, and got {number:g}",
            hint="Scale the value first, or grade it with f:AT_LEAST, f:AT_MOST or f:CLOSE_TO.",
        )


def _evaluate(iri: str, *arguments: Meaning) -> Literal:
    connective = CONNECTIVES[iri]
    numbers = [as_float(magnitude(argument).value) for argument in arguments]
    if all(argument.kind is Kind.QUANTITY for argument in arguments):
        try:
            numbers = [float(it.value.magnitude_in(arguments[0].value.unit)) for it in arguments]
        except ValueError:
            raise Undefined from None
    if connective.takes_degrees:
        for number in numbers:
            check_degree(iri, number)
    try:
        result = connective.formula(_Floats, *numbers)
    except ZeroDivisionError:
        raise Undefined from None
    if math.isnan(result):
        raise Undefined
    return degree_literal(result)


for _iri, _connective in CONNECTIVES.items():
    function(_iri, *[amount] * _connective.arity, returns=Kind.DECIMAL)(partial(_evaluate, _iri))
