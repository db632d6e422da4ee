"""The operators that only the optimizer makes. They say how to evaluate, and not only what."""

from dataclasses import dataclass, field

from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable
from fst_neo4j.compiler.algebra.operators import (
    Join,
    Lateral,
    Minus,
    Operator,
    Slot,
    Triple,
    TriplePattern,
    Unary,
)
from fst_neo4j.model.terms import IRI, TRUE
from fst_neo4j.schema.profiles import TermProfile


@dataclass(frozen=True, slots=True)
class Located(Operator):
    """`owner` is a vertex with a place, a geometry or a feature, and `holder` has its place."""

    owner: Slot
    holder: Variable
    trace: Variable | None = None
    """The statements that lead from one to the other are traced within it."""


@dataclass(frozen=True, slots=True)
class TripleParts(Operator):
    """`term` is a triple term of the graph that fits the pattern."""

    term: Variable
    pattern: TriplePattern


@dataclass(frozen=True, slots=True)
class Materialize(Unary):
    """Evaluated once and remembered, because another evaluation could give other solutions.

    That is once for each graph of a `GRAPH ?g`, and for each set of values from outer solutions.
    """

    rows: tuple[Variable, ...] = ()
    """Each tells some outer solutions apart, so that equal ones still draw their own lots."""


@dataclass(frozen=True, slots=True)
class OrderedJoin(Join):
    """Each operand starts from the rows of those before it, and Neo4j must keep that order."""


@dataclass(frozen=True, slots=True)
class Radius:
    """A distance that only a solution knows."""

    length: Expression
    km: float
    """The size of the unit that a plain number counts."""
    takes_quantities: bool


@dataclass(frozen=True, slots=True)
class Nearness:
    """The two places are at most `km` apart, or with None, meet."""

    first: Expression
    second: Expression
    km: float | Radius | None = None
    inside: bool = False
    """The first lies in the second."""


@dataclass(frozen=True, slots=True)
class Prefilter(Unary):
    """Drops the solutions whose bounding boxes show that a later condition will fail."""

    near: Nearness
    correlated: tuple[Variable, ...]
    """Under OPTIONAL, the variables of the left side, which the condition sees too."""


@dataclass(frozen=True, slots=True)
class Summand:
    sign: int
    expression: Expression


@dataclass(frozen=True, slots=True)
class Bound:
    """A time and some lengths, to be added up."""

    summands: tuple[Summand, ...]
    on_start: bool = False
    """As a lower bound, it holds for a time's start, and not only for its end."""
    is_loose: bool = False
    """The time may miss it by a microsecond, or a tick."""


@dataclass(frozen=True, slots=True)
class Window:
    """A time ends no sooner than any of `earliest`, and starts no later than any of `latest`."""

    earliest: tuple[Bound, ...]
    latest: tuple[Bound, ...]


@dataclass(frozen=True, slots=True)
class Encounter(Nearness):
    """Two tracks share a moment. If one is a place with no time, they are near instead."""

    is_near: bool = True
    """Otherwise nothing is known of the distance."""


@dataclass(frozen=True, slots=True)
class Band:
    """What a value of the right side has to lie within, given a solution of the left."""

    sought: Expression
    within: Window | Nearness
    """Of a `Nearness`, the second place is the one that is sought."""


@dataclass(frozen=True, slots=True)
class HashJoin(Unary):
    """Evaluates each side of a `Join`, `LeftJoin` or `Minus` once, and groups their rows by key.

    The keys are the variables that the sides share, and the values that must be `equal`.
    """

    equal: tuple[Call, ...] = ()
    """Each compares a value of the left side with one of the right, and is tested later."""
    band: Band | None = None
    share: float = field(default=1.0, compare=False)
    """How many of the pairs that agree in their variables these two are expected to leave."""
    twins: tuple[tuple[Variable, Variable], ...] = ()
    """If the right side is the left with other variables, each of the left's with its twin.

    One evaluation then serves both, and gives each row the same keys on either side.
    """


@dataclass(frozen=True, slots=True)
class SemiJoin(Minus):
    """An EXISTS or NOT EXISTS in whose pattern only the condition looks at the left solution."""

    condition: Expression = TRUE
    is_negated: bool = False


@dataclass(frozen=True, slots=True)
class Source:
    """Where every value of an argument is stored: on a vertex, or on `triple`'s statement."""

    variable: Variable
    graph: IRI | None
    """None for the graph that the join itself is matched in."""
    profile: TermProfile | None = None
    """That of the vertex. None if it may be any vertex that has a place."""
    triple: Triple | None = None


@dataclass(frozen=True, slots=True)
class PlaceSource(Source):
    shapes: bool = False


@dataclass(frozen=True, slots=True)
class TimeSource(Source):
    axis: str = ""
    reach: int = 0
    """The longest of its times, but for the outliers."""
    outliers: tuple[int, ...] = ()
    """The reaches of the few times that are longer."""


@dataclass(frozen=True, slots=True)
class IndexJoin(Operator):
    """Each solution of `left` seeks those of `right` in an index."""

    left: Operator
    right: Operator
    correlated: tuple[Variable, ...]
    """Under OPTIONAL, the variables of the left side, which the seek sees too."""
    share: float = field(compare=False)
    """How much of the index one seek is expected to read."""


@dataclass(frozen=True, slots=True)
class SpatialJoin(IndexJoin):
    """It seeks by a box around `place`.

    It may leave out solutions whose places are more than `km` apart, or with None, do not meet.
    """

    place: Expression
    source: PlaceSource
    km: float | Radius | None
    smaller: str = ""
    """`<` or `<=`, to find only the places whose size compares so with that of `place`."""


@dataclass(frozen=True, slots=True)
class TemporalJoin(IndexJoin):
    """It seeks by a range of starts, and may leave out the times that miss the window."""

    window: Window
    source: TimeSource


@dataclass(frozen=True, slots=True)
class Sought(Unary):
    """On the right of an index join, the one triple pattern that the seek has already matched."""


@dataclass(frozen=True, slots=True)
class Widening(Unary):
    """Under a sort and a LIMIT, the solutions in the first circle that holds enough of them.

    If none does, or `guard` is false, it gives all the operand's solutions.
    """

    near: Operator
    """The operand, narrowed to the circle. It sees `radius` as an outer variable."""
    radius: Variable
    radii: tuple[float, ...]
    wanted: int
    guard: Expression
    distinct: tuple[Variable, ...] | None
    """Under DISTINCT, the variables by which solutions count as different."""
    unit: str | None = None
    """That of the radii, unless they are plain numbers."""


@dataclass(frozen=True, slots=True)
class RankingJoin(Lateral):
    """For each left row, the right side sorts the same `Candidates` and keeps the first few."""

    graph: IRI | None
    """Where those are matched. None for the graph that the join itself is matched in."""
    measured: tuple[Variable, ...]
    """The variables that the right side measures a distance from."""


@dataclass(frozen=True, slots=True)
class Candidates(Unary):
    """On the right of a ranking join, the part that is the same for all the left rows."""
