"""Property paths. A single predicate is a bare IRI."""

from dataclasses import dataclass, replace
from typing import TypeAlias

from fst_neo4j.compiler.algebra.expressions import Parameter, Trapezoid, Variable
from fst_neo4j.model.terms import IRI


@dataclass(frozen=True, slots=True)
class AnyExcept:
    """One step forwards along any other predicate. With none excluded, it is the wildcard."""

    excluded: tuple[IRI, ...] = ()


@dataclass(frozen=True, slots=True)
class VariableStep:
    """Translation takes a path that has one apart, so no later stage sees it."""

    predicate: Variable | Parameter


@dataclass(frozen=True, slots=True)
class Stay:
    """The route of no steps, as a whole path. It comes once for each statement that allows it."""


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
    """A whole path that binds more of a strongest route: `route` to the ids of its statements."""

    path: "PathExpression"
    route: Variable | None
    backwards: bool = False
    """The path was turned round, so a route lists its steps from the last."""
    time: Variable | None = None
    """Bound to the time in which all the route's steps hold."""
    may_repeat: bool = False
    """A pair also comes for each weaker route that is shorter, which a weak join may prefer."""


PathExpression: TypeAlias = (
    IRI
    | AnyExcept
    | VariableStep
    | Stay
    | Inverse
    | Sequence
    | Alternative
    | Repeat
    | GradedRoute
    | Traced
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
        case Traced(inner, _, is_turned):
            inner = oriented(inner, backwards=backwards)
            return replace(path, path=inner, backwards=is_turned != backwards)
        case Repeat(inner) | GradedRoute(inner):
            return replace(path, path=oriented(inner, backwards=backwards))
    return Inverse(path) if backwards and not isinstance(path, Stay) else path


def may_stay(path: PathExpression) -> bool:
    """Whether it has a route of no steps."""
    match path:
        case Sequence(first, second):
            return may_stay(first) and may_stay(second)
        case Alternative(first, second):
            return may_stay(first) or may_stay(second)
        case Repeat(inner, "+") | Inverse(inner) | GradedRoute(inner) | Traced(inner):
            return may_stay(inner)
    return isinstance(path, Repeat | Stay)


def predicate_of(hop: Hop) -> IRI | AnyExcept:
    predicate = hop.path if isinstance(hop, Inverse) else hop
    assert isinstance(predicate, IRI | AnyExcept)
    return predicate
