"""Functions on times."""

from fst_neo4j.functions.table import declare
from fst_neo4j.geometry.allen import ends
from fst_neo4j.model.times import Interval

declare("TIME", 1, None, extension=True)
for _sign in ("=", "<", ">", "<=", ">=", "DURING", "AT"):
    declare(f"TIME {_sign}", 2, 2, internal=True)


def compare_times(sign: str, a: Interval, b: Interval) -> bool:
    (a_start, a_end), (b_start, b_end) = ends(a), ends(b)
    return {
        "=": (a_start, a_end) == (b_start, b_end),
        "<": a_end < b_start,
        ">": a_start > b_end,
        "<=": a_end <= b_end,
        ">=": a_start >= b_start,
        "DURING": a_start >= b_start and a_end <= b_end,
        "AT": a_start <= b_end and a_end >= b_start,
    }[sign]
