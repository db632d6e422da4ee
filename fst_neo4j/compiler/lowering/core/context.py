"""What lowering knows at one point of a query."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from types import MappingProxyType

from fst_neo4j.algorithms.t_norms import TNorm
from fst_neo4j.compiler.algebra import expressions as algebra
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.cypher.build import let
from fst_neo4j.compiler.cypher.tree import Expression, Parameter
from fst_neo4j.compiler.lowering.core.active_graph import ActiveGraph
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.factors import T_NORMS, Factors
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions
from fst_neo4j.compiler.lowering.values.blur_values import (
    Radii,
    fixed_radii,
    possibility,
    time_shortfall,
    with_time_radii,
)
from fst_neo4j.compiler.lowering.values.claim_values import Claims
from fst_neo4j.compiler.lowering.values.constants import Constant, argument, constant
from fst_neo4j.compiler.lowering.values.extent_values import time_of
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.plan import Evaluated, LateCondition, Lookups, Probe, Step
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.functions import Environment
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.reaches import OPEN_REACH


@dataclass(frozen=True)
class Rules:
    """How functions become Cypher, by their names. A rule's first argument is its `Site`."""

    native: Mapping[str, Callable[..., Value | None]] = field(default_factory=dict)
    """Takes the arguments' values, and gives None if Cypher cannot be exact for such values."""
    forms: Mapping[str, Callable[..., Value]] = field(default_factory=dict)
    """Takes the arguments' expressions, and decides itself how they are evaluated."""
    prefilters: Mapping[str, Callable[..., Expression]] = field(default_factory=dict)
    """Takes the expressions too, and gives a cheap condition that the call's truth implies."""

    def __or__(self, other: "Rules") -> "Rules":
        return Rules(
            {**self.native, **other.native},
            {**self.forms, **other.forms},
            {**self.prefilters, **other.prefilters},
        )


@dataclass(frozen=True)
class Compilation:
    """What holds for the whole query."""

    info: QueryInfo
    safe_mode: bool
    """Leave to client steps whatever could fail in Cypher, such as arithmetic that overflows."""
    lower: Callable[["Context", Operator, Block, Scope], Solutions]
    rules: Rules

    @cached_property
    def predicate_of_type(self) -> Expression:
        return Parameter("predicates", self.info.dataset.catalog.predicates)

    @cached_property
    def type_of_predicate(self) -> Expression:
        return Parameter("types", dict(self.info.dataset.catalog.types))


class PlanBuilder:
    """Gathers what goes into a plan beside its clauses. It serves one lowering of one query."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.unkeyed: list[Operator] = []
        self.narrowed: set[algebra.Variable] = set()
        """A join has narrowed these, so most of its pairs pass the conditions on them."""
        self.probes: list[Probe] = []
        self.evaluated: list[Evaluated] = []
        self.late_conditions: list[LateCondition] = []
        self.unknown_predicates: dict[IRI, GraphSet] = {}
        self.passed_over: dict[str, set[str]] = defaultdict(set)
        self._names: dict[IRI | algebra.Parameter, set[str]] = defaultdict(set)
        self._active: dict[tuple[str, ...], ActiveGraph] = {}

    def active(self, entries: tuple[GraphEntry, ...]) -> ActiveGraph:
        """The same object for the same graphs, so that their nodes are known to be comparable."""
        return self._active.setdefault(tuple(it.id for it in entries), ActiveGraph(entries))

    def note_name(self, name: IRI | algebra.Parameter, sought_in: GraphSet) -> None:
        self._names[name].update(sought_in.ids)

    def lookups(self, missing_graphs: tuple[IRI, ...]) -> Lookups:
        return Lookups(
            missing_graphs,
            MappingProxyType(dict(self.unknown_predicates)),
            MappingProxyType({it: frozenset(ids) for it, ids in self._names.items()}),
            MappingProxyType({it: frozenset(ids) for it, ids in self.passed_over.items()}),
        )


@dataclass(frozen=True)
class Context:
    compilation: Compilation
    builder: PlanBuilder
    graph: ActiveGraph
    threshold: float
    """The lowest degree that counts: 1 in a plain query."""
    substituted: Scope = field(default_factory=dict)
    """Inside EXISTS or LATERAL, the outer solution, whose values stand in for its variables."""
    sought: Mapping[Operator, Solutions] = field(default_factory=dict)
    """On the right of index joins, what their seeks have found for each triple pattern."""
    candidates: Callable[[Block], Solutions] | None = None
    """On the right of a ranking join, this adds a row to a block for each candidate."""
    throughout: Interval | None = None
    """Inside a path with a time, what each step's time must cover."""
    allows_steps: bool = True
    is_probed: bool = False
    """Each operator leaves a statement that counts its rows."""

    @property
    def info(self) -> QueryInfo:
        return self.compilation.info

    @property
    def environment(self) -> Environment:
        return self.compilation.info.environment

    @property
    def literal_crs(self) -> str:
        return self.environment.literal_crs

    @cached_property
    def alpha(self) -> Expression:
        return Parameter("threshold", self.threshold)

    @property
    def logic(self) -> Logic:
        return self.info.query.logic

    @property
    def t_norm(self) -> TNorm:
        return T_NORMS[self.logic]

    def factors(self, degree: Expression, least: float = 0.0) -> Factors:
        """For a degree that reaches the threshold in every row, and also `least`."""
        return Factors((degree,), self.logic, max(least, self.threshold))

    def reaching(self, block: Block, solutions: Solutions) -> Solutions:
        """Drops the rows whose parts each reach the threshold, but do not together."""
        degrees = solutions.degrees
        if not self.logic.fades or degrees.least >= self.threshold:
            return solutions
        block.where(degrees.reach(self.threshold))
        return replace(solutions, degrees=replace(degrees, least=self.threshold))

    def constant(self, term: Term) -> Constant:
        return constant(term, self.literal_crs)

    def claims(self, statement: Expression) -> Claims:
        """Its claims, and so its degree, as far as KNOWN AT lets them be seen."""
        time = self.info.query.known_at
        last = self.constant(time.literal()).facet(storage.END) if time else None
        return Claims(
            statement, last, partial(self._faded, statement) if self.info.fades_as_of else None
        )

    def holds_as_of(self, statement: Expression) -> Expression:
        """The degree to which its time meets that of AS OF. One with no time always holds."""
        time, blurs = self.info.query.as_of, self.info.blurs
        assert time
        axis, moment = TICKS if time.ticks else DATES, self.constant(time.literal())
        own = time_of(statement, frozenset({axis}), OPEN_REACH, blurs)

        def shortfall(radii: Radii) -> Expression:
            return time_shortfall("AT", own, moment, (radii, fixed_radii(time.blur)), axis)

        found = with_time_radii(own.witness, blurs.time_inner, blurs.time_outer, shortfall)
        return let(found, possibility, "shortfall")

    def _faded(self, statement: Expression, degree: Expression) -> Expression:
        return Factors((degree, self.holds_as_of(statement)), self.logic).degree

    def fixed(self, slot: Term | algebra.Parameter | algebra.TriplePattern) -> Value:
        """The value of a pattern's end that is no variable."""
        assert not isinstance(slot, algebra.TriplePattern)
        return argument(slot) if isinstance(slot, algebra.Parameter) else self.constant(slot)

    def lower(self, operator: Operator, block: Block, bindings: Scope | None = None) -> Solutions:
        """Append clauses that join each row of `block` with the operator's solutions.

        The operator is evaluated as if on its own, and sees none of the row's variables.
        `bindings` only say that solutions which disagree with them will be dropped, so that a
        pattern may start from them. That lets Cypher's row-by-row evaluation give SPARQL's answers.
        """
        return self.compilation.lower(self, operator, block, bindings or {})

    def inside(self, graph: ActiveGraph) -> "Context":
        return replace(self, graph=graph)
