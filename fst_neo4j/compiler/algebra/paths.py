"""Property paths. A single predicate is a bare IRI."""

from dataclasses import dataclass, replace
from typing import TypeAlias

from fst_neo4j.compiler.algebra.expressions import Parameter, Trapezoid, Variable
from fst_neo4j.model.terms import IRI

MODIFIERS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
"""The counts that SPARQL has a sign for."""


@dataclass(frozen=True, slots=True)
class AnyExcept:
    """One step forwards along any other predicate. With none excluded, it is the wildcard."""

    excluded: tuple[IRI, ...] = ()


@dataclass(frozen=True, slots=True)
class VariableStep:
    """Translation takes a path that has one apart, so later stages see it only in `InOrder`."""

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
    least: int
    most: int | None

    @property
    def modifier(self) -> str:
        """As it is written."""
        least, most = counts = self.least, self.most
        counted = f"{{{least}}}" if least == most else f"{{{least},{most or ''}}}"
        return next((sign for sign, it in MODIFIERS.items() if it == counts), counted)

    @property
    def copies(self) -> int:
        """How often it has its path when written out. With no upper bound, the last one loops."""
        return max(self.least, 1) if self.most is None else self.most


@dataclass(frozen=True, slots=True)
class InOrder:
    """The routes whose steps can be given moments, each within its time, that never go back."""

    path: "PathExpression"
    backwards: bool = False
    """The path was turned round, so the moments never go forward."""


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
    | InOrder
    | GradedRoute
    | Traced
)
Hop: TypeAlias = IRI | AnyExcept | VariableStep | Inverse
"""One step, once `oriented` has left no other inverses."""


def oriented(path: PathExpression, *, backwards: bool = False) -> PathExpression:
    """The same path, or its inverse, with inverses on single steps only."""
    match path:
        case Inverse(inner):
            return oriented(inner, backwards=not backwards)
        case Sequence(first, second) | Alternative(first, second):
            parts = (second, first) if backwards else (first, second)
            return type(path)(*(oriented(it, backwards=backwards) for it in parts))
        case Traced(inner, _, is_turned) | InOrder(inner, is_turned):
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
        case Repeat(_, 0):
            return True
        case Repeat(inner) | InOrder(inner) | Inverse(inner) | GradedRoute(inner) | Traced(inner):
            return may_stay(inner)
    return isinstance(path, Stay)


def predicate_of(hop: Hop) -> IRI | AnyExcept:
    predicate = hop.path if isinstance(hop, Inverse) else hop
    return predicate if isinstance(predicate, IRI | AnyExcept) else AnyExcept()


def variable_of(hop: Hop) -> Variable | Parameter | None:
    step = hop.path if isinstance(hop, Inverse) else hop
    return step.predicate if isinstance(step, VariableStep) else None
