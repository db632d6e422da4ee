"""What lowering knows at one point of a query."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.cypher.tree import Expression, Parameter
from fst_neo4j.compiler.lowering.core.active_graph import ActiveGraph
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions
from fst_neo4j.compiler.lowering.values.constants import Constant, constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.errors import QueryError
from fst_neo4j.functions import Environment
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.catalog import DATES, TICKS, Catalog, GraphEntry

if TYPE_CHECKING:
    from fst_neo4j.compiler.lowering.core.client_steps import Step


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


@dataclass
class Compilation:
    """What holds for the whole query, and what lowering gathers on its way."""

    catalog: Catalog
    named: dict[IRI, GraphEntry]
    """The graphs that `GRAPH` can reach."""
    environment: Environment
    axes: frozenset[str]
    """The time axes of all the graphs that the query reads."""
    graded: bool
    as_of: Interval | None
    safe_mode: bool
    """Leave to client steps whatever could overflow in Cypher."""
    lower: Callable[["Context", Operator, Block, Scope], Solutions]
    rules: Rules
    steps: list["Step"] = field(default_factory=list)
    passed_over: dict[str, set[str]] = field(default_factory=dict)
    """For each predicate that may have statements too weak for a plain query, the graphs' ids."""
    names: dict[IRI, set[str]] = field(default_factory=dict)
    """Each subject or object that the query names, and the ids of the graphs it is sought in."""
    unknown_predicates: dict[IRI, ActiveGraph] = field(default_factory=dict)
    _active: dict[tuple[str, ...], ActiveGraph] = field(default_factory=dict)

    def active(self, entries: tuple[GraphEntry, ...]) -> ActiveGraph:
        """The same object for the same graphs, so that their nodes are known to be comparable."""
        return self._active.setdefault(tuple(it.id for it in entries), ActiveGraph(entries))

    @cached_property
    def predicate_of_type(self) -> Expression:
        return Parameter("predicates", self.catalog.predicates)

    @cached_property
    def type_of_predicate(self) -> Expression:
        return Parameter("types", dict(self.catalog.types))

    def check_axis(self, time: Interval) -> None:
        if other := self.axes - {TICKS if time.ticks else DATES}:
            raise QueryError(
                f"the time {time} cannot be compared with this data, whose times are {min(other)}",
                hint="Write ticks (8t) for a graph of ticks, and dates for a graph of dates.",
            )


@dataclass(frozen=True)
class Context:
    compilation: Compilation
    graph: ActiveGraph
    threshold: float
    """The lowest degree that counts: 1 in a plain query."""
    substituted: Scope = field(default_factory=dict)
    """Inside EXISTS, the outer solution, whose values stand in for its variables."""
    allows_steps: bool = True

    @property
    def environment(self) -> Environment:
        return self.compilation.environment

    @property
    def literal_crs(self) -> str:
        """The CRS of a geometry literal that names none."""
        return min(self.environment.crs_in_use, default=WGS84)

    @cached_property
    def alpha(self) -> Expression:
        return Parameter("threshold", self.threshold)

    def constant(self, term: Term) -> Constant:
        return constant(term, self.literal_crs)

    def lower(self, operator: Operator, block: Block, bindings: Scope | None = None) -> Solutions:
        """Append clauses that join each row of `block` with the operator's solutions.

        The operator is evaluated as if on its own, and sees none of the row's variables. `bindings`
        only say that solutions which disagree with them will be dropped, so that a pattern may
        start from them. This is what lets Cypher's row-by-row evaluation give SPARQL's answers.
        """
        return self.compilation.lower(self, operator, block, bindings or {})

    def inside(self, graph: ActiveGraph) -> "Context":
        return replace(self, graph=graph)
