"""What the optimizer and lowering both know of a query, beside its pattern."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.forms import Logic, Query
from fst_neo4j.compiler.algebra.operators import Values
from fst_neo4j.compiler.query_dataset import QueryDataset
from fst_neo4j.errors import QueryError
from fst_neo4j.functions import Environment
from fst_neo4j.model.degrees import SMALLEST
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.model.vocabulary import BASE
from fst_neo4j.schema.catalog import Catalog


@dataclass(frozen=True)
class QueryInfo:
    query: Query
    dataset: QueryDataset
    environment: Environment
    axes: frozenset[str]
    """The time axes of all the graphs that the query reads."""
    arguments: tuple[Term, ...] = ()
    """In a generic plan, the first values of the parameters."""
    why: bool = False
    with_claims: bool = False

    @staticmethod
    def of(
        query: Query, catalog: Catalog, graph: IRI | None, *, strict: bool, now: datetime
    ) -> "QueryInfo":
        """`graph` is the one to read where the query has no FROM."""
        dataset = QueryDataset.of(catalog, query.sources, graph)
        read = dataset.read_by(query.pattern)
        crs_in_use = frozenset(it.crs for it in read if it.crs)
        axes = frozenset(it.axis for it in read if it.axis)
        environment = Environment(crs_in_use, query.base or BASE, strict, now, axes == {TICKS})
        return QueryInfo(query, dataset, environment, axes)

    @property
    def graded(self) -> bool:
        return self.query.threshold is not None

    @property
    def threshold(self) -> float:
        """The lowest degree that counts: 1 in a plain query."""
        if self.query.logic is Logic.PROBABILITY:
            return SMALLEST  # Its threshold is only for the final rows.
        return 1.0 if self.query.threshold is None else max(self.query.threshold, SMALLEST)

    @cached_property
    def tables(self) -> tuple[Values, ...]:
        """Its VALUES. A late-bound condition asks for them again with each set of arguments."""
        return tuple(it for it in walk(self.query.pattern) if isinstance(it, Values))

    def check_axis(self, time: Interval) -> None:
        if other := self.axes - {TICKS if time.ticks else DATES}:
            raise QueryError(
                f"the time {time} cannot be compared with this data, whose times are {min(other)}",
                hint="Write ticks (8t) for a graph of ticks, and dates for a graph of dates.",
            )
