"""The operators. Each gives a multiset of solutions, and each solution has a degree."""

from dataclasses import dataclass

from fst_neo4j.compiler.algebra.expressions import (
    Aggregate,
    Call,
    Expression,
    Parameter,
    Trapezoid,
    Variable,
)
from fst_neo4j.compiler.algebra.expressions import Operator as Operator
from fst_neo4j.compiler.algebra.expressions import Slot as Slot
from fst_neo4j.compiler.algebra.expressions import TriplePattern as TriplePattern
from fst_neo4j.compiler.algebra.paths import AnyExcept, PathExpression
from fst_neo4j.model.terms import IRI, Term


@dataclass(frozen=True, slots=True)
class ClaimPattern:
    """What an annotation pattern asks of one claim."""

    reifier: Slot
    says: tuple[tuple[Slot, Slot], ...] = ()
    """Some `fst:` properties, or variables for any, each with its value."""
    is_written: bool = False
    """An export must give it such a property, as it does not for a bare triple."""


@dataclass(frozen=True, slots=True)
class Triple:
    """`μs/s ρ/p μo/o l t`. With a place or time, each statement matches, and not each triple."""

    subject: Slot
    predicate: Slot | AnyExcept
    object: Slot
    place: Slot | None = None
    time: Slot | None = None
    subject_degree: Slot | None = None
    degree: Slot | None = None
    object_degree: Slot | None = None
    crisp: bool = False
    """Match any degree above 0, and leave the solution's degree alone, as FSA-SPARQL's pairs do."""
    may_repeat: bool = False
    """Nothing above counts solutions, so a triple may match once for each of its statements."""
    statement: Variable | None = None
    """Bound to the id of the statement that matched."""
    relation: str | None = None
    """A function of two places or times. The pairs that it holds for match as well."""
    claim: ClaimPattern | None = None
    """Each claim of each statement matches, at its own degree. If it is crisp, so does any."""

    @property
    def per_statement(self) -> bool:
        return self.place is not None or self.time is not None or self.claim is not None


def is_anonymous(slot: Slot) -> bool:
    """Whether it stands for any place or time, which nothing reads."""
    return isinstance(slot, Variable) and slot.name.startswith(".any")


@dataclass(frozen=True, slots=True)
class Basic(Operator):
    """A join of triples, which Neo4j orders as it sees fit. With none, the one empty solution."""

    triples: tuple[Triple, ...] = ()


@dataclass(frozen=True, slots=True)
class Path(Operator):
    """Each pair of ends once, with the degree of its strongest route."""

    subject: Slot
    path: PathExpression
    object: Slot
    degree: Variable | None = None
    injected: tuple[Variable, ...] = ()
    """The ends that a LATERAL may bind. Unlike constants, they match only terms of the graph."""
    time: Slot | None = None
    """Every step holds throughout it. A variable takes each route's longest such time, if any
    step has a time, and then a pair of ends comes once for each of those."""
    is_passed: bool = False
    """It is a part of a longer route, for which it costs nothing that this part has no steps."""


@dataclass(frozen=True, slots=True)
class Values(Operator):
    variables: tuple[Variable, ...]
    rows: tuple[tuple[Term | Parameter | None, ...], ...]


@dataclass(frozen=True, slots=True)
class Join(Operator):
    operands: tuple[Operator, ...]


@dataclass(frozen=True, slots=True)
class Union(Operator):
    operands: tuple[Operator, ...]


@dataclass(frozen=True, slots=True)
class LeftJoin(Operator):
    left: Operator
    right: Operator
    condition: Expression | None = None


@dataclass(frozen=True, slots=True)
class Lateral(Operator):
    """Joins each solution of `left` with those that `right` has for that solution's values."""

    left: Operator
    right: Operator


@dataclass(frozen=True, slots=True)
class Minus(Operator):
    left: Operator
    right: Operator
    injected: tuple[Variable, ...] = ()
    """The variables that a LATERAL puts in the solutions of both sides, which so share them."""


@dataclass(frozen=True, slots=True)
class Unary(Operator):
    """Works on the solutions of one operand."""

    operand: Operator


@dataclass(frozen=True, slots=True)
class Filter(Unary):
    condition: Expression


@dataclass(frozen=True, slots=True)
class Extend(Unary):
    variable: Variable
    expression: Expression


@dataclass(frozen=True, slots=True)
class Unnest(Unary):
    """Extend by a function of several values: a solution for each, or one if it has none."""

    variable: Variable
    expression: Call


@dataclass(frozen=True, slots=True)
class InGraph(Unary):
    graph: IRI | Variable


@dataclass(frozen=True, slots=True)
class Group(Unary):
    keys: tuple[Variable, ...]
    aggregates: tuple[tuple[Variable, Aggregate], ...]


@dataclass(frozen=True, slots=True)
class Quantify(Unary):
    """FURQL's "Q B X are A": for each group of `operand` (B), how many members fit `condition`."""

    keys: tuple[Variable, ...]
    members: tuple[Variable, ...]
    condition: Operator
    quantifier: Trapezoid
    relative: bool
    reading: str
    """`ZADEH`, `OWA` or `COMPETITIVE`."""


@dataclass(frozen=True, slots=True)
class SortKey:
    expression: Expression
    descending: bool = False


@dataclass(frozen=True, slots=True)
class OrderBy(Unary):
    keys: tuple[SortKey, ...]


@dataclass(frozen=True, slots=True)
class Project(Unary):
    variables: tuple[Variable, ...]


@dataclass(frozen=True, slots=True)
class Distinct(Unary):
    """Equal solutions become one, with the highest of their degrees."""


@dataclass(frozen=True, slots=True)
class Probable(Distinct):
    """A solution's degree is the probability that one with the same `variables` is derived."""

    variables: tuple[Variable, ...]


@dataclass(frozen=True, slots=True)
class Slice(Unary):
    offset: int = 0
    limit: int | None = None


UNIT = Basic()


def join(*operands: Operator) -> Operator:
    """Their join, flat, without the empty pattern, and with neighbouring triples together."""
    parts: list[Operator] = []
    for operand in operands:
        for part in operand.operands if isinstance(operand, Join) else (operand,):
            if parts and isinstance(part, Basic) and isinstance(parts[-1], Basic):
                parts[-1] = Basic(parts[-1].triples + part.triples)
            elif part != UNIT:
                parts.append(part)
    return Join(tuple(parts)) if len(parts) > 1 else parts[0] if parts else UNIT
