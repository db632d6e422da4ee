"""Sorts times by their lengths, so that an index of their starts can find those that overlap.

A statement's `reach` is its time's length in seconds or ticks, rounded up to a power of four. One
that overlaps an instant starts at most its reach before that. An instant has no reach.
"""

from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.statistics import PredicateStatistics

LONGEST_REACH = 4**20
OPEN_REACH = 2**62
"""That of a time which is open, or longer than `LONGEST_REACH`."""
REACHES = (*(4**power for power in range(21)), OPEN_REACH)

_USUAL_SHARE = 0.9
_SLACK = 4


def reach_of(time: Interval) -> int | None:
    if time.start is None or time.end is None:
        return OPEN_REACH
    length = time.end - time.start
    if not length:
        return None
    whole = length if time.ticks else -(-length // SECOND)
    return 4 ** (((whole - 1).bit_length() + 1) // 2) if whole <= LONGEST_REACH else OPEN_REACH


def outliers(reaches: frozenset[int], statistics: PredicateStatistics | None) -> frozenset[int]:
    """Those so far above most that they are sought apart, through an index of their own."""
    if not (statistics and statistics.lengths):
        return frozenset()
    usual = 4 * _SLACK * statistics.lengths.quantile(_USUAL_SHARE)
    return frozenset(it for it in reaches if it > usual)
