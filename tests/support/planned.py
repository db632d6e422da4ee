"""A catalog whose statistics are written by hand, so that estimates can be worked out from them."""

from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.pipeline import compile_query
from fst_neo4j.compiler.request import Request
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.profiles import PredicateProfile, TermProfile
from fst_neo4j.schema.reaches import OPEN_REACH
from fst_neo4j.schema.statistics import (
    SHARES,
    EndStatistics,
    Histogram,
    PredicateStatistics,
    Spread,
)

EX = "http://example.org/"
DAY = 86_400


def evenly(low, high):
    return Histogram(tuple(low + it * (high - low) for it in SHARES))


def _profile(kind, **flags):
    flags = {"unplaced": not flags.get("placed"), "untimed": not flags.get("timed"), **flags}
    objects = TermProfile(frozenset({kind}), digits=4 * (kind is Kind.INTEGER))
    return PredicateProfile(TermProfile(frozenset({Kind.IRI})), objects, **flags)


def _statistics(count, subjects, objects, common=None, **spreads):
    ends = EndStatistics(subjects), EndStatistics(objects, common or {})
    return PredicateStatistics(count, *ends, **spreads)


_SQUARE = Spread(evenly(0, 1000), evenly(0, 1000))
_DAYS = evenly(0, 1000 * DAY)
_PREDICATES = {
    # 100,000 events, each with a size from 0 to 1,000, in a square of 1,000 km and 1,000 days.
    "size": (
        _profile(Kind.INTEGER, placed=True, timed=True),
        _statistics(100_000, 100_000, 1000, values=evenly(0, 1000), places=_SQUARE, starts=_DAYS),
    ),
    # Nine in ten are common, and the others are of 1,000 rare kinds.
    "kind": (_profile(Kind.IRI), _statistics(100_000, 100_000, 1001, {EX + "common": 90_000})),
    "seenBy": (_profile(Kind.IRI), _statistics(200_000, 100_000, 2000)),
    "name": (_profile(Kind.STRING), _statistics(2000, 2000, 2000)),
    "on": (_profile(Kind.DATE_TIME), _statistics(10_000, 10_000, 10_000, values=_DAYS)),
    # Leases of an hour, of which a few are open.
    "leases": (
        _profile(Kind.IRI, timed=True, reaches=frozenset({4096, OPEN_REACH})),
        _statistics(50_000, 50_000, 100, starts=_DAYS, lengths=evenly(3600, 3600)),
    ),
    # Some of these have no place or time.
    "notes": (
        _profile(Kind.INTEGER, placed=True, timed=True, unplaced=True, untimed=True),
        _statistics(50_000, 50_000, 100, places=_SQUARE, starts=_DAYS),
    ),
}
_GRAPH = GraphEntry(
    None,
    "g",
    "planar",
    "dates",
    {EX + name: profile for name, (profile, _) in _PREDICATES.items()},
    statistics={EX + name: it for name, (_, it) in _PREDICATES.items()},
)
CATALOG = Catalog("1", {None: _GRAPH}).with_types(_GRAPH.predicates)


def plan_of(text):
    return compile_query(Request(text), CATALOG)


def shown(plan):
    return Notation(CATALOG.prefixes, is_plan=True).pattern(plan.pattern)
