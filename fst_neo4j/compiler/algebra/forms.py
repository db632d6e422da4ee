"""Whole queries and updates."""

from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Operator, Triple
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.times import Interval


class Logic(StrEnum):
    """How the degrees of a join or a route combine."""

    MINIMUM = "MINIMUM"
    PRODUCT = "PRODUCT"
    LUKASIEWICZ = "LUKASIEWICZ"
    PROBABILITY = "PROBABILITY"

    @property
    def fades(self) -> bool:
        """Whether a row can be weaker than each of its parts."""
        return self in (Logic.PRODUCT, Logic.LUKASIEWICZ)


@dataclass(frozen=True, slots=True)
class Sources:
    """`FROM` and `FROM NAMED`. None stands for the dataset's own default graph."""

    default: tuple[IRI | None, ...]
    named: tuple[IRI, ...] | None
    """None for all the named graphs of the dataset."""


@dataclass(frozen=True, slots=True)
class Quad:
    """A triple of a template. With no graph, it belongs to the default graph of the request."""

    triple: Triple
    graph: IRI | Variable | None = None


@dataclass(frozen=True, slots=True)
class Query:
    form: str
    """`SELECT`, `ASK` or `CONSTRUCT`. A `DESCRIBE` becomes a `CONSTRUCT`."""
    pattern: Operator
    variables: tuple[Variable, ...]
    template: tuple[Quad, ...] = ()
    sources: Sources | None = None
    threshold: float | None = None
    """None for a plain query."""
    as_of: Interval | None = None
    base: str | None = None
    known_at: Interval | None = None
    logic: Logic = Logic.MINIMUM


@dataclass(frozen=True, slots=True)
class Modify:
    """All forms of `INSERT` and `DELETE`. A data block has no `where`."""

    delete: tuple[Quad, ...]
    insert: tuple[Quad, ...]
    where: Query | None = None


@dataclass(frozen=True, slots=True)
class Load:
    source: IRI
    graph: IRI | None
    silent: bool


@dataclass(frozen=True, slots=True)
class Clear:
    target: IRI | str
    """A graph, or `DEFAULT`, `NAMED` or `ALL`."""
    drop: bool
    silent: bool


@dataclass(frozen=True, slots=True)
class Create:
    graph: IRI
    silent: bool


@dataclass(frozen=True, slots=True)
class Transfer:
    verb: str
    """`ADD`, `MOVE` or `COPY`."""
    source: IRI | None
    target: IRI | None
    silent: bool


Operation: TypeAlias = Modify | Load | Clear | Create | Transfer


@dataclass(frozen=True, slots=True)
class Update:
    operations: tuple[Operation, ...]
    strdfs: str | None = None
    """The namespace that it knows as `strdfs:`."""
