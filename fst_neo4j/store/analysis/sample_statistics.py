"""Estimates a predicate's statistics from a uniform sample of its statements."""

from collections.abc import Sequence
from math import floor, isfinite, log10
from typing import Any, NamedTuple

from fst_neo4j.schema.statistics import EndStatistics, Histogram, PredicateStatistics, Spread
from fst_neo4j.schema.storage import OPEN_TICK

MOST_COMMON = 12

_FAR_MORE = 3
# By chance, an ordinary end may be drawn this many more times than expected.
_LUCKY_HITS = 4
_SURE_HITS = 5


class Repeat(NamedTuple):
    """The ends that a sample holds equally often."""

    hits: int
    ends: int
    keys: list[str]
    """Those of some of them."""


def estimate(
    count: int, repeats: list[list[Any]], columns: list[list[Any]], *, is_tiny: bool
) -> PredicateStatistics:
    """From a row of `statistics/survey`."""
    degrees, lengths, starts, values, xs, ys, *of_ends = columns

    def end(side: int) -> EndStatistics:
        groups = sorted((Repeat(*it[1:]) for it in repeats if it[0] == side), reverse=True)
        distinct = _distinct(count, groups)
        common = {} if is_tiny else _common(count, distinct, groups)
        return EndStatistics(distinct, common, _spread(*of_ends[2 * side : 2 * side + 2]))

    return PredicateStatistics(
        count,
        end(0),
        end(1),
        _histogram([it for it in values if it != -OPEN_TICK]),
        _histogram(degrees),
        _spread(xs, ys),
        _histogram([it for it in starts if it != -OPEN_TICK]),
        _histogram(lengths),
    )


def _distinct(count: int, groups: list[Repeat]) -> int:
    """Haas and Stokes's estimator, as in PostgreSQL, but without the ends that are drawn often.

    All of those were seen, and they would hide how many rare ones there are.
    """
    drawn = sum(it.hits * it.ends for it in groups)
    if not drawn:
        return count
    rare = [it for it in groups if it.hits < _SURE_HITS]
    frequent = sum(it.ends for it in groups if it.hits >= _SURE_HITS)
    if not rare:
        return frequent
    rows, once = sum(it.hits * it.ends for it in rare), sum(it.ends for it in rare if it.hits == 1)
    seen_share = 1 - (1 - drawn / count) * once / rows
    return min(count, frequent + round(sum(it.ends for it in rare) / seen_share))


def _common(count: int, distinct: int, groups: list[Repeat]) -> dict[str, int]:
    """The most that each have far more statements than the mean of the remaining ends."""
    drawn = sum(it.hits * it.ends for it in groups)
    leaders = [(key, it.hits) for it in groups for key in it.keys][: min(MOST_COMMON, distinct - 1)]
    luck = _LUCKY_HITS if drawn < count else 0
    while leaders:
        usual = (drawn - sum(hits for _, hits in leaders)) / (distinct - len(leaders))
        if leaders[-1][1] >= _FAR_MORE * usual + luck:
            break
        leaders.pop()
    return {key: round(hits * count / drawn) for key, hits in leaders}


def _spread(xs: Sequence[Any], ys: Sequence[Any]) -> Spread | None:
    across, up = _histogram(xs), _histogram(ys)
    return Spread(across, up) if across and up else None


def _histogram(values: Sequence[Any]) -> Histogram | None:
    exact = Histogram.of(it for it in values if type(it) in (int, float) and isfinite(it))
    if exact is None:
        return None
    bounds = exact.bounds
    return Histogram(tuple(_rounded(it, bounds) for it in bounds))


def _rounded(bound: float, bounds: tuple[float, ...]) -> float:
    """To a hundredth of the way to the nearest other bound. One that repeats stays exact."""
    if isinstance(bound, float) and bounds.count(bound) == 1:
        gap = min(abs(it - bound) for it in bounds if it != bound)
        if 0 < gap < 1e300:
            bound = round(bound, 2 - floor(log10(gap)))
    return int(bound) if abs(bound) < 1e15 and bound == int(bound) else bound
