"""The operators that only the optimizer makes. They say how to evaluate, and not only what."""

from dataclasses import dataclass

from fst_neo4j.compiler.algebra.expressions import Expression, Variable
from fst_neo4j.compiler.algebra.operators import Lateral, Operator, Slot, Triple, Unary
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.profiles import TermProfile


@dataclass(frozen=True, slots=True)
class Located(Operator):
    """`owner` is a vertex with a place, a geometry or a feature, and `holder` has its place."""

    owner: Slot
    holder: Variable


@dataclass(frozen=True, slots=True)
class Materialize(Unary):
    """Evaluated once and remembered, because another evaluation could give other solutions.

    That is once for each graph of a `GRAPH ?g`, and for each set of values from outer solutions.
    """

    rows: tuple[Variable, ...] = ()
    """Each tells some outer solutions apart, so that equal ones still draw their own lots."""


@dataclass(frozen=True, slots=True)
class Nearness:
    """The two places are at most `km` apart, or with None, meet."""

    first: Expression
    second: Expression
    km: float | None = None
    inside: bool = False
    """The first lies in the second."""


@dataclass(frozen=True, slots=True)
class Prefilter(Unary):
    """Drops the solutions whose bounding boxes show that a later condition will fail."""

    near: Nearness
    correlated: tuple[Variable, ...]
    """Under OPTIONAL, the variables of the left side, which the condition sees too."""


@dataclass(frozen=True, slots=True)
class PlaceSource:
    """Where every value of a place argument is stored: on a vertex, or on `triple`'s statement."""

    variable: Variable
    graph: IRI | None
    """None for the graph that the join itself is matched in."""
    shapes: bool
    profile: TermProfile | None = None
    """That of the vertex. None if it may be any vertex that has a place."""
    triple: Triple | None = None


@dataclass(frozen=True, slots=True)
class SpatialJoin(Operator):
    """Each solution of `left` seeks those of `right` in the point index, by a box around `place`.

    It may leave out solutions whose places are more than `km` apart, or with None, do not meet.
    """

    left: Operator
    right: Operator
    place: Expression
    source: PlaceSource
    km: float | None
    correlated: tuple[Variable, ...]
    smaller: str = ""
    """`<` or `<=`, to find only the places whose size compares so with that of `place`."""


@dataclass(frozen=True, slots=True)
class Sought(Unary):
    """On the right of a spatial join, the one triple pattern that the seek has already matched."""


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
