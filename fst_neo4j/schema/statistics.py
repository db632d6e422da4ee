"""Roughly how many statements a predicate has, and how they are spread.

Unlike a profile, they may be stale or missing. That may cost speed, and never an answer.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

SHARES = (0, 0.001, 0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99, 0.999, 1)
"""Where a histogram has its bounds. They are closest at the ends, which filters most ask for."""


@dataclass(frozen=True, slots=True)
class Histogram:
    """The quantiles of some numbers, one for each of `SHARES`."""

    bounds: tuple[float, ...]

    @staticmethod
    def of(numbers: Iterable[float]) -> "Histogram | None":
        ordered = sorted(numbers)
        last = len(ordered) - 1
        return Histogram(tuple(ordered[round(it * last)] for it in SHARES)) if ordered else None

    def quantile(self, share: float) -> float:
        return self.bounds[bisect_left(SHARES, share)]

    def share_between(self, low: float, high: float) -> float:
        """Both ends count."""
        up_to = self._share(high, bisect_right(self.bounds, high))
        return max(0.0, up_to - self._share(low, bisect_left(self.bounds, low)))

    def share_of_pairs(self, other: "Histogram", low: float, high: float) -> float:
        """Of the pairs of one of these and one of `other`, those where `other`'s exceeds ours by
        `low` to `high`."""
        buckets = zip(pairwise(self.bounds), pairwise(SHARES), strict=True)
        return sum(
            (last - first) * other.share_between((a + b) / 2 + low, (a + b) / 2 + high)
            for (a, b), (first, last) in buckets
        )

    def _share(self, number: float, bucket: int) -> float:
        if bucket in (0, len(SHARES)):
            return min(bucket, 1)
        low, high = self.bounds[bucket - 1 : bucket + 1]
        first, last = SHARES[bucket - 1 : bucket + 1]
        return first + (last - first) * (number - low) / ((high - low) or 1)


@dataclass(frozen=True, slots=True)
class Spread:
    """Where some places lie, by the coordinates of their `point`s."""

    xs: Histogram
    ys: Histogram


@dataclass(frozen=True, slots=True)
class EndStatistics:
    """The subjects, or the objects, of a predicate's statements."""

    distinct: int
    common: Mapping[str, int] = field(default_factory=dict)
    """By key, the few that have far more statements than the others, and how many each has."""
    places: Spread | None = None
    """Their own places."""


@dataclass(frozen=True, slots=True)
class PredicateStatistics:
    """Those of one predicate in one graph. An instant is in seconds since 1970, or in ticks."""

    count: int
    subjects: EndStatistics
    objects: EndStatistics
    values: Histogram | None = None
    """Of the objects: the `value` of a number, quantity or duration, and the `start` of a time."""
    degrees: Histogram | None = None
    places: Spread | None = None
    starts: Histogram | None = None
    """Open starts are left out."""
    lengths: Histogram | None = None
    """That of an open time is `OPEN_REACH`."""
