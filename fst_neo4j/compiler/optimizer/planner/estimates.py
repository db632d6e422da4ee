"""What is guessed of some solutions: their number, and how each variable's values are spread."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from fst_neo4j.compiler.algebra.expressions import Expression, Variable
from fst_neo4j.schema.statistics import Histogram, Spread

FEWEST = 1e-6
"""No estimate is zero, or stale statistics would make all that follows it look free."""
MOST = 1e30


@dataclass(frozen=True, slots=True)
class Column:
    distinct: float
    """The number of values that its own are drawn from. A filter leaves it as it is."""
    values: Histogram | None = None
    """Of a time, its start."""
    length: float | None = None
    """The usual one, if it is a time."""
    places: Spread | None = None
    common: Mapping[str, float] = field(default_factory=dict)
    """By key, the shares of the most frequent values."""
    definition: Expression | None = None
    """What BIND gave it."""

    def share_of(self, key: str) -> float:
        rest = max(1 - sum(self.common.values()), FEWEST)
        return self.common.get(key) or rest / max(self.distinct - len(self.common), 1)


@dataclass(frozen=True, slots=True)
class Estimate:
    rows: float = 1
    columns: Mapping[Variable, Column] = field(default_factory=dict)

    def times(self, factor: float) -> "Estimate":
        return Estimate(min(max(self.rows * factor, FEWEST), MOST), self.columns)

    def capped(self) -> "Estimate":
        """With no more distinct values than rows."""
        most = max(self.rows, 1)
        columns = {
            variable: replace(it, distinct=most) if it.distinct > most else it
            for variable, it in self.columns.items()
        }
        return Estimate(self.rows, columns)

    def joined(self, other: "Estimate") -> "Estimate":
        """It takes the smaller set of a variable's values to lie in the larger.

        Shared variables seldom are independent, so each further one counts half as much. Beside
        one that tells the rows of both sides apart, as a statement's time does, none counts.
        """
        columns, sizes = {**other.columns, **self.columns}, []
        for variable in self.columns.keys() & other.columns.keys():
            small, large = sorted(
                (self.columns[variable], other.columns[variable]), key=lambda it: it.distinct
            )
            sizes.append(max(large.distinct, 1))
            columns[variable] = replace(
                small, values=small.values or large.values, places=small.places or large.places
            )
        factor = other.rows
        for rank, size in enumerate(sorted(sizes, reverse=True)):
            factor /= size ** (0.5**rank)
            if size >= max(self.rows, other.rows) and min(self.rows, other.rows) > 1:
                break
        return Estimate(self.rows, columns).times(factor)
