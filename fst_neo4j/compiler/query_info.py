"""What the optimizer and lowering both know of a query, beside its pattern."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from fst_neo4j.compiler.algebra.analysis import contains, walk
from fst_neo4j.compiler.algebra.forms import Logic, Query
from fst_neo4j.compiler.algebra.operators import Quantify, Values
from fst_neo4j.compiler.query_dataset import QueryDataset
from fst_neo4j.errors import QueryError
from fst_neo4j.functions import Environment
from fst_neo4j.model.degrees import SMALLEST
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.times import DATES, TICKS, Interval, is_writable, widened
from fst_neo4j.model.vocabulary import BASE
from fst_neo4j.schema.blur_bounds import SHARP, Blurs
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.profiles import PredicateProfile, united


@dataclass(frozen=True)
class QueryInfo:
    query: Query
    dataset: QueryDataset
    environment: Environment
    axes: frozenset[str]
    """The time axes of all the graphs that the query reads."""
    blurs: Blurs = SHARP
    """Those of all their statements' places and times."""
    has_blurs: bool = False
    """Anything in them is blurred."""
    arguments: tuple[Term, ...] = ()
    """In a generic plan, the first values of the parameters."""
    further_arguments: tuple[Callable[[tuple[Term, ...]], tuple[Term, ...]], ...] = ()
    """In turn, they add the arguments that are computed from those of a request."""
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
        whole = united(filter(None, (it.whole_profile for it in read))) or PredicateProfile()
        stored = whole.blurs, whole.objects.blurs, whole.objects.objects.blurs
        has_blurs = any(stored) or any(it.vertex_blurs for it in read)
        return QueryInfo(query, dataset, environment, axes, whole.blurs, has_blurs)

    @property
    def graded(self) -> bool:
        return self.query.threshold is not None

    @property
    def threshold(self) -> float:
        """The lowest degree that counts: 1 in a plain query."""
        if self.query.logic is Logic.PROBABILITY:
            return SMALLEST  # Its threshold is only for the final rows.
        return 1.0 if self.query.threshold is None else max(self.query.threshold, SMALLEST)

    @property
    def fades_as_of(self) -> bool:
        """Whether a statement may hold to a degree at the time of AS OF."""
        return bool(self.query.as_of and (self.query.as_of.blur or self.blurs.of_times))

    @cached_property
    def band_share(self) -> float:
        """How much of a blur's band counts. A quantifier counts what is below the threshold too."""
        return 1.0 if contains(self.query.pattern, Quantify) else 1 - self.threshold

    @cached_property
    def sought_as_of(self) -> Interval | None:
        """A sharp time that each statement meets which holds enough at that of AS OF."""
        if not ((time := self.query.as_of) and self.fades_as_of):
            return time
        blurs = self.blurs, Blurs.of([time.blur])
        wide = widened(time, sum(it.of_time(self.band_share) for it in blurs))
        return wide if is_writable(wide) else None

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
