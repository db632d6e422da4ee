"""What a function is, and how the tables of functions are written and merged."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import chain
from types import MappingProxyType
from typing import Any

from fst_neo4j.errors import QueryError
from fst_neo4j.literals.meanings import Kind, Meaning, from_python, meaning
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.vocabulary import BASE


class Undefined(Exception):
    """SPARQL's error: the expression has no value, and the query goes on."""


@dataclass(frozen=True)
class Environment:
    """What a function may depend on besides its arguments."""

    crs_in_use: frozenset[str] = frozenset()
    """Those of all the graphs that the query reads."""
    base: str = BASE
    strict: bool = False
    now: datetime = field(default_factory=lambda: datetime.now(UTC))
    ticks: bool = False
    """An integer that is given for a time is a tick, and not a year."""
    remaining_time: Callable[[], float | None] = lambda: None
    remark: Callable[[str, str], object] = lambda subject, text: None
    """Adds a note to the answer, unless it has one on that subject."""

    @property
    def crs(self) -> str:
        if len(self.crs_in_use) > 1:
            raise QueryError(
                "this query compares places across wgs84 and planar graphs",
                hint="Ask the graphs of each CRS in a query of their own.",
            )
        return next(iter(self.crs_in_use), WGS84)

    @property
    def literal_crs(self) -> str:
        """The CRS of a geometry literal that names none. Unlike `crs`, it refuses no query."""
        return min(self.crs_in_use, default=WGS84)

    def meaning(self, term: Term) -> Meaning:
        meant = meaning(term, self.literal_crs)
        return Meaning(Kind.OTHER, term) if self.strict and meant.kind is Kind.QUANTITY else meant


Parameter = Callable[[Any, Environment], Any]
"""Turns an argument into what the Python function takes, or raises Undefined."""


@dataclass(frozen=True, eq=False)
class Function:
    name: str
    implementation: Callable[..., Any] | None
    """None for those that only make sense inside a query, such as `DEGREE()`."""
    parameters: tuple[Parameter, ...]
    least: int
    most: int | None
    returns: frozenset[Kind]
    reason: str = "Cypher has no exact equivalent for these arguments"
    """Why it runs in Python, when it does."""
    lenient: bool = False
    """It takes None for an unbound argument. Otherwise that makes the result undefined."""
    with_environment: bool = False
    extension: bool = False
    internal: bool = False
    """Only the compiler calls it."""
    by_kind: bool = False
    """The kinds and dimensions of its arguments decide those of its result: see `varieties`."""
    settings: int = 0
    """How many of its last arguments, such as a unit, decide that by their values."""
    keeps_units: bool = False
    """It may give a number that remembers a unit. Those that go `by_kind` need not say so."""
    dimension: str | None = None
    """That of the quantity which it gives, if it is always the same."""

    def apply(self, arguments: Iterable[Term | None], environment: Environment) -> Any:
        """What the implementation returns. Raises Undefined."""
        assert self.implementation
        values: list[Any] = [environment] if self.with_environment else []
        for index, argument in enumerate(arguments):
            if argument is None and not self.lenient:
                raise Undefined
            parameter = self.parameters[min(index, len(self.parameters) - 1)]
            values.append(None if argument is None else parameter(argument, environment))
        return self.implementation(*values)

    def evaluate(self, arguments: Iterable[Term | None], environment: Environment) -> Term | None:
        try:
            result = self.apply(arguments, environment)
        except Undefined:
            return None
        return None if result is None else from_python(result)


def function(
    name: str,
    implementation: Callable[..., Any],
    *parameters: Parameter,
    returns: Kind | Iterable[Kind],
    optional: int = 0,
    repeats: bool = False,
    **traits: Any,
) -> Function:
    """A row of a table of functions.

    The last `optional` parameters may be left out; with `repeats`, the last may be repeated. The
    implementation returns a term, a Python value that stands for one, or None if it is undefined.
    """
    kinds = frozenset([returns] if isinstance(returns, Kind) else returns)
    least, most = len(parameters) - optional, None if repeats else len(parameters)
    return Function(name, implementation, parameters, least, most, kinds, **traits)


def declared(name: str, least: int, most: int | None, **traits: Any) -> Function:
    """A row for a function that has no Python implementation."""
    return Function(name, None, (), least, most, frozenset(), **traits)


def by_name(*tables: Iterable[Function]) -> Mapping[str, Function]:
    """The tables as one read-only mapping. Raises ValueError if a name comes twice."""
    merged: dict[str, Function] = {}
    for row in chain(*tables):
        if row.name in merged:
            raise ValueError(f"the function {row.name} is defined twice")
        merged[row.name] = row
    return MappingProxyType(merged)


def term(argument: Term, _: Environment) -> Term:
    return argument


def literal(argument: Term, _: Environment) -> Literal:
    if not isinstance(argument, Literal):
        raise Undefined
    return argument


def meant(argument: Term, environment: Environment) -> Meaning:
    return environment.meaning(argument)


def of_kind(*kinds: Kind) -> Parameter:
    """The Python value of an argument of one of these kinds."""

    def parameter(argument: Term, environment: Environment) -> Any:
        kind, value = environment.meaning(argument)
        if kind not in kinds:
            raise Undefined
        return value

    return parameter
