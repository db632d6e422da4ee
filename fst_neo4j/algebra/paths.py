"""Property paths. A single predicate is a bare IRI."""

from dataclasses import dataclass
from typing import TypeAlias

from fst_neo4j.algebra.expressions import Trapezoid
from fst_neo4j.model.terms import IRI


@dataclass(frozen=True, slots=True)
class AnyExcept:
    """One step forwards along any other predicate. With none excluded, it is the wildcard."""

    excluded: tuple[IRI, ...] = ()


@dataclass(frozen=True, slots=True)
class Inverse:
    path: "PathExpression"


@dataclass(frozen=True, slots=True)
class Sequence:
    first: "PathExpression"
    second: "PathExpression"


@dataclass(frozen=True, slots=True)
class Alternative:
    first: "PathExpression"
    second: "PathExpression"


@dataclass(frozen=True, slots=True)
class Repeat:
    path: "PathExpression"
    modifier: str
    """`?`, `*` or `+`."""


@dataclass(frozen=True, slots=True)
class GradedRoute:
    """FURQL's `(path | DISTANCE IS short)`."""

    path: "PathExpression"
    measure: str
    """`DISTANCE` or `STRENGTH`."""
    term: Trapezoid
    power: float = 1.0


PathExpression: TypeAlias = (
    IRI | AnyExcept | Inverse | Sequence | Alternative | Repeat | GradedRoute
)
