"""Estimates a predicate's statistics from a uniform sample of its statements."""

from collections import Counter
from collections.abc import Sequence
from math import floor, isfinite, log10
from typing import Any

from fst_neo4j.schema.statistics import EndStatistics, Histogram, PredicateStatistics, Spread
from fst_neo4j.schema.storage import OPEN_TICK

_MOST_COMMON = 12
_FAR_MORE = 3
# By chance, an ordinary end may be drawn this many more times than expected.
_LUCKY_HITS = 4
_SURE_HITS = 5


def estimate(
    count: int, subjects: list[str], objects: list[str], rows: list[list[Any]], *, is_tiny: bool
) -> PredicateStatistics:
    """From a row of `statistics/survey`. The common ends go by their element ids, as there."""
    degrees, lengths, starts, values, *places = list(zip(*rows, strict=True)) or [()] * 7

    def end(ids: list[str], points: Sequence[Any]) -> EndStatistics:
        hits = Counter(ids)
        distinct = _distinct(count, hits)
        common = {} if is_tiny else _common(count, distinct, hits)
        return EndStatistics(distinct, common, _spread(points))

    return PredicateStatistics(
        count,
        end(subjects, places[1]),
        end(objects, places[2]),
        _histogram([it for it in values if it != -OPEN_TICK]),
        _histogram(degrees),
        _spread(places[0]),
        _histogram([it for it in starts if it != -OPEN_TICK]),
        _histogram(lengths),
    )


def _distinct(count: int, hits: Counter[str]) -> int:
    """Haas and Stokes's estimator, as in PostgreSQL, but without the ends that are drawn often.

    All of those were seen, and they would hide how many rare ones there are.
    """
    rare = [it for it in hits.values() if it < _SURE_HITS]
    if not rare:
        return len(hits) or count
    seen_share = 1 - (1 - hits.total() / count) * rare.count(1) / sum(rare)
    return min(count, len(hits) - len(rare) + round(len(rare) / seen_share))


def _common(count: int, distinct: int, hits: Counter[str]) -> dict[str, int]:
    """The most that each have far more statements than the mean of the remaining ends."""
    drawn, leaders = hits.total(), hits.most_common(min(_MOST_COMMON, distinct - 1))
    luck = _LUCKY_HITS if drawn < count else 0
    while leaders:
        usual = (drawn - sum(times for _, times in leaders)) / (distinct - len(leaders))
        if leaders[-1][1] >= _FAR_MORE * usual + luck:
            break
        leaders.pop()
    return {end: round(times * count / drawn) for end, times in leaders}


def _spread(points: Sequence[Any]) -> Spread | None:
    xs, ys = (_histogram([it[axis] for it in points if it]) for axis in (0, 1))
    return Spread(xs, ys) if xs and ys else None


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
