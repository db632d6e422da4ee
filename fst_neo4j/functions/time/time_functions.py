"""Comparisons of times. Cypher does them all; Python only reads the texts that Cypher cannot."""

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.functions.library import declared
from fst_neo4j.geometry import allen
from fst_neo4j.literals.meanings import Kind, meaning, period
from fst_neo4j.literals.point_sets import PointSet, is_point_set, parse_trajectory
from fst_neo4j.literals.time_text import as_time, reference_in
from fst_neo4j.literals.track_text import parse_track
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.times import Interval

ALLEN = {f"{voc.TIME}interval{name}": name for name in allen.RELATIONS}
STRDFS_SIGNS = {
    f"{voc.STRDFS}sp{name}": sign
    for name, sign in {"Before": "<", "Now": "=", "After": ">"}.items()
}


def compare_times(sign: str, a: Interval, b: Interval) -> bool:
    (a_start, a_end), (b_start, b_end) = allen.ends(a), allen.ends(b)
    return {
        "=": (a_start, a_end) == (b_start, b_end),
        "<": a_end < b_start,
        ">": a_start > b_end,
        "<=": a_end <= b_end,
        ">=": a_start >= b_start,
        "DURING": a_start >= b_start and a_end <= b_end,
        "AT": a_start <= b_end and a_end >= b_start,
    }[sign]


def spells_point_set(term: Term) -> bool:
    if not isinstance(term, Literal):
        return False
    is_text = term.datatype == voc.STRING
    return is_point_set(term) or (is_text and any(map(term.lexical.count, "<>=≤≥{")))


def times_in(term: Term, crs: str, *, ticks: bool) -> PointSet:
    """Raises DataError if it is no time. An integer is a tick if `ticks`, and else a year."""
    if isinstance(term, Literal) and term.datatype == voc.TRACK:
        return PointSet(times=(parse_track(term.lexical, crs).time,))
    meant = meaning(term)
    if time := period(meant):
        return PointSet(times=(time,))
    if isinstance(term, Literal):
        if spells_point_set(term):
            parts = parse_trajectory(term.lexical, crs)
            times = dict.fromkeys(time for part in parts for time in part.times)
            return PointSet(None, tuple(times), parts[0].reference)
        if meant.kind in (Kind.STRING, Kind.INTEGER) or term.datatype == voc.INTERVAL:
            time = as_time(term.lexical + "t" * (ticks and meant.kind is Kind.INTEGER))
            found = (time or Interval(None, None, ticks),) if term.lexical.strip() else ()
            return PointSet(None, found, reference_in(term))
    raise DataError(
        f"{quoted(term)} is not a time",
        hint='Give a time variable, date(2018.01.01), an XSD date, or a text such as "2018/2019".',
    )


FUNCTIONS = (
    declared("TIME", 1, None, extension=True),
    declared("POINT_SET_TIMES", 1, 1, internal=True),
    *(
        declared(f"TIME {sign}", 2, 2, internal=True)
        for sign in ("=", "<", ">", "<=", ">=", "DURING", "AT")
    ),
    declared("REFERENCE", 1, 1, extension=True),
    *(declared(name, 2, 2) for name in ALLEN),
    *(declared(name, 1, 2) for name in STRDFS_SIGNS),
)
