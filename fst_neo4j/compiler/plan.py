"""What the compiler gives the engine: the statements to run, and how to read their rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from fst_neo4j.compiler.algebra.expressions import Expression, Parameter
from fst_neo4j.compiler.algebra.forms import Query
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.printer import Printed
from fst_neo4j.compiler.fetches import Fetch
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.functions import Environment
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.profiles import TermProfile

Decoder: TypeAlias = Callable[[Any], Term]
Compute: TypeAlias = Callable[[Iterable[Sequence[Any]], Environment], Any]


class NotGeneric(Exception):
    """No generic plan serves these constants, so the request needs a plan of its own."""


@dataclass(frozen=True, eq=False)
class Step:
    """A client step: Python computes on the rows of a statement, for later statements to use."""

    description: str
    """What runs in Python, and why."""
    fetch: Fetch
    compute: Compute


class Evaluated(NamedTuple):
    """What lowering found an expression's values to be."""

    expression: Expression
    profile: TermProfile
    term: Term | None
    """The value, if it is constant."""
    parts: int
    """How many of those listed just before it lie inside it."""


class LateCypher(NamedTuple):
    clauses: tuple[tree.Clause, ...]
    """They compute the columns that the value reads."""
    value: tree.Expression


@dataclass(frozen=True, eq=False)
class LateCondition:
    """The Cypher that a late-bound condition has in a plan, and the way to lower it anew."""

    cypher: LateCypher
    lower: Callable[[Sequence[Term]], LateCypher]
    evaluate: Callable[[Sequence[Term]], Sequence[Evaluated]]


class Probe(NamedTuple):
    """A statement that ends where an operator has given its rows."""

    operator: Operator
    clauses: tuple[tree.Clause, ...]
    steps: int
    """How many client steps come before that point."""

    def counting(self, most: int | None) -> Fetch:
        rows = tree.Name("rows")
        cut = () if most is None else (tree.With(limit=tree.Constant(most)),)
        counted = tree.With(((tree.Call("count"), rows),), keep_all=False)
        return Fetch((*self.clauses, *cut, counted), ((rows, rows),))


@dataclass(frozen=True)
class Lookups:
    """What the query asks the data for. The notes on its answer are made from these."""

    missing_graphs: tuple[IRI, ...]
    unknown_predicates: Mapping[IRI, GraphSet]
    names: Mapping[IRI | Parameter, frozenset[str]]
    """Each subject or object that it names, and the ids of the graphs that it is sought in."""
    passed_over: Mapping[str, frozenset[str]]
    """For each predicate that may have statements too weak for a plain query, the graphs' ids."""


@dataclass(frozen=True, eq=False)
class Plan:
    """It is right for one version of the catalog."""

    info: QueryInfo
    pattern: Operator
    """The query's pattern after the optimizer's passes."""
    steps: tuple[Step, ...]
    fetch: Fetch
    """Its rows have a column for each of the query's variables, any degree, and any derivation."""
    decoders: tuple[Decoder, ...]
    lookups: Lookups
    is_reusable: bool
    """Whether it is right for a later run too. One that holds the time of day is not."""
    evaluated: tuple[Evaluated, ...] = ()
    """Each expression after its parts, but for those of the late-bound conditions."""
    late_conditions: tuple[LateCondition, ...] = ()
    arguments: tuple[Term, ...] = ()
    """In a generic plan, what the parameters are bound to."""
    rebound: Mapping[tree.Parameter, tree.Parameter] = field(default_factory=dict)
    """What the arguments make of the Cypher parameters of the late-bound conditions."""
    unkeyed: tuple[Operator, ...] = ()
    """The hash joins for whose values Cypher has no key, and which so pair all their rows."""
    probes: tuple[Probe, ...] = ()
    """Only a plan that is to be analyzed has them."""

    @property
    def query(self) -> Query:
        return self.info.query

    @property
    def catalog(self) -> Catalog:
        return self.info.dataset.catalog

    @property
    def environment(self) -> Environment:
        return self.info.environment

    @property
    def is_graded(self) -> bool:
        return self.info.graded

    @property
    def fetches(self) -> tuple[Fetch, ...]:
        """In the order that they run."""
        return (*(step.fetch for step in self.steps), self.fetch)

    def values(self, statement: Printed) -> Iterator[tuple[str, Any]]:
        """The name and value of each parameter of one of its statements."""
        for name, parameter in statement.parameters.items():
            yield name, self.bound(self.rebound.get(parameter, parameter).value)

    def bound(self, value: Any) -> Any:
        """The IRI that a parameter stands for. Any other value stands for itself."""
        return str(self.arguments[value.number]) if isinstance(value, Parameter) else value
