"""Property paths. A single predicate is a bare IRI."""

from dataclasses import dataclass, replace
from typing import TypeAlias

from fst_neo4j.compiler.algebra.expressions import Trapezoid, Variable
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


@dataclass(frozen=True, slots=True)
class Traced:
    """A whole path that also binds `route` to the ids of the statements on one strongest route."""

    path: "PathExpression"
    route: Variable
    backwards: bool = False
    """The path was turned round, so a route lists its steps from the last."""


PathExpression: TypeAlias = (
    IRI | AnyExcept | Inverse | Sequence | Alternative | Repeat | GradedRoute | Traced
)
Hop: TypeAlias = IRI | AnyExcept | Inverse
"""One step, once `oriented` has left no other inverses."""


def oriented(path: PathExpression, *, backwards: bool = False) -> PathExpression:
    """The same path, or its inverse, with inverses on single steps only."""
    match path:
        case Inverse(inner):
            return oriented(inner, backwards=not backwards)
        case Sequence(first, second) | Alternative(first, second):
            parts = (second, first) if backwards else (first, second)
            return type(path)(*(oriented(it, backwards=backwards) for it in parts))
        case Traced(inner, route, is_turned):
            return Traced(oriented(inner, backwards=backwards), route, is_turned != backwards)
        case Repeat(inner) | GradedRoute(inner):
            return replace(path, path=oriented(inner, backwards=backwards))
    return Inverse(path) if backwards else path


def predicate_of(hop: Hop) -> IRI | AnyExcept:
    predicate = hop.path if isinstance(hop, Inverse) else hop
    assert isinstance(predicate, IRI | AnyExcept)
    return predicate
