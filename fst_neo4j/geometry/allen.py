"""Allen's thirteen relations, by their names in OWL-Time. Exactly one holds for any two times."""

import math

from fst_neo4j.errors import QueryError
from fst_neo4j.model.times import Interval

CONVERSES = {
    "Before": "After",
    "Meets": "MetBy",
    "Overlaps": "OverlappedBy",
    "Starts": "StartedBy",
    "Contains": "During",
    "FinishedBy": "Finishes",
}
RELATIONS = ("Equals", *CONVERSES, *CONVERSES.values())


def relation(a: Interval, b: Interval) -> str:
    """Times are closed, so a also meets what starts one step after it ends: March meets April."""
    if a.ticks != b.ticks:
        raise mixed_axes(a, b)
    (a_start, a_end), (b_start, b_end) = ends(a), ends(b)
    if (a_start, a_end) == (b_start, b_end):
        return "Equals"
    if (a_start, a_end) > (b_start, b_end):
        return CONVERSES[relation(b, a)]
    if a_start == b_start:
        return "Starts"
    if a_end >= b_end:
        return "FinishedBy" if a_end == b_end else "Contains"
    if a_end > b_start:
        return "Overlaps"
    return "Meets" if a_end + 1 >= b_start else "Before"


def ends(time: Interval) -> tuple[float, float]:
    return (
        -math.inf if time.start is None else time.start,
        math.inf if time.end is None else time.end,
    )


def mixed_axes(a: object, b: object) -> QueryError:
    return QueryError(
        f"{a} cannot be compared with {b}: one counts ticks, the other is on the calendar",
        hint="Write both as ticks (8t) or both as dates.",
    )
