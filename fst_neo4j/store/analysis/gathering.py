"""Reads the statistics that are due from the data, in few statements and bounded memory."""

from collections.abc import Iterator
from dataclasses import replace
from math import sqrt
from typing import NamedTuple

from fst_neo4j.schema.reaches import OPEN_REACH
from fst_neo4j.schema.statistics import EndStatistics, PredicateStatistics
from fst_neo4j.schema.storage import REMOTE_YEAR
from fst_neo4j.store.analysis.sample_statistics import estimate
from fst_neo4j.store.backlog import Due
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed, is_plain_type

Gathered = dict[str, dict[str, PredicateStatistics]]
"""By graph id and relationship type."""

TINY = 32
"""A predicate with fewer statements gets only its counts. The bound rises amid hundreds of them."""
HELD_STATEMENTS = 200_000
"""The most of one graph that Neo4j holds to draw the samples from, at about 50 bytes each."""
FREE_READS = 100_000
READS_PER_CHANGE = 100
"""Beyond the free ones. Passing a statement takes about a hundredth of the time of writing one."""

_ENDS_PER_ROOT, _ROWS_PER_ROOT = 8, 2
_ROWS_IN_ALL, _MOST_ROWS, _FEWEST_ROWS = 3000, 600, 24
_LARGEST_TINY = 500
# Below this, planning a statement for some types takes longer than a pass through the graph.
_LARGE_GRAPH = 50_000
_MOST_TYPES = 100
_NO_TYPE = "fst"  # Every type of ours has two underscores.
_EMPTY = PredicateStatistics(0, EndStatistics(0), EndStatistics(0))


class _Job(NamedTuple):
    graph: str
    types: frozenset[str]
    reads: int
    """How many statements the pass meets."""

    @property
    def rate(self) -> float:
        return min(1.0, HELD_STATEMENTS / max(1, self.reads))


def gather(runner: Runner, due: list[Due], sizes: dict[str, int]) -> Gathered:
    """Leaves out a graph whose changes are still too few to pay for a pass.

    `sizes` has what the caller knows of the numbers of statements in rebuilt graphs.
    """
    sizes = sizes | {it.entry.id: it.size for it in due if it.size is not None}
    if unknown := [it.entry.id for it in due if it.entry.id not in sizes]:
        [(counts,)] = runner.run(fixed("statistics/sizes"), {"batch": {"graphs": unknown}})
        sizes.update(zip(unknown, counts, strict=True))
    gathered: Gathered = {}
    passes = []
    for it in due:
        job = _Job(it.entry.id, it.types, sizes[it.entry.id])
        allowed = FREE_READS + READS_PER_CHANGE * sum(it.changes.values())
        is_partial = len(it.types) < len(it.entry.predicates)
        if is_partial and (cheaper := _by_types(runner, job, min(allowed, job.reads // 2))):
            gathered |= _survey(runner, [cheaper], "types")
        elif it.size is None or job.reads <= allowed:
            passes.append(job)
    gathered |= _survey(runner, passes, "vertices")
    for job in passes:
        # A small predicate of a very large graph was sampled too thinly.
        thin = frozenset(
            name for name, it in gathered[job.graph].items() if _is_thin(it.count, job.rate)
        )
        if again := _by_types(runner, job._replace(types=thin), job.reads // 8):
            gathered[job.graph] |= _survey(runner, [again], "types")[job.graph]
    return _with_keys(runner, gathered)


def _with_keys(runner: Runner, gathered: Gathered) -> Gathered:
    """The common ends get their keys in the place of their element ids."""
    every = (it for found in gathered.values() for it in found.values())
    if not (ids := {end for it in every for end in (*it.subjects.common, *it.objects.common)}):
        return gathered
    keys = dict(runner.run(fixed("statistics/keys_by_id"), {"batch": {"ids": list(ids)}})[0][0])

    def keyed(end: EndStatistics) -> EndStatistics:
        return replace(end, common={keys[it]: n for it, n in end.common.items() if keys.get(it)})

    return {
        graph: {
            name: replace(it, subjects=keyed(it.subjects), objects=keyed(it.objects))
            for name, it in found.items()
        }
        for graph, found in gathered.items()
    }


def _is_thin(count: int, rate: float) -> bool:
    return rate < 1 and 0 < rate * count < _ENDS_PER_ROOT * sqrt(count) / 2


def _by_types(runner: Runner, job: _Job, most: int) -> _Job | None:
    """The job as a pass through its types, which other graphs share, if that reads few enough."""
    if job.reads < _LARGE_GRAPH or not (union := _union(job.types)):
        return None
    [(reads,)] = runner.run(fixed("schema/count", type=union), {})
    return job._replace(reads=reads) if reads <= most else None


def _union(types: frozenset[str]) -> str:
    """Empty unless they can be written into a statement."""
    is_safe = all(map(is_plain_type, types))
    return "`|`".join(sorted(types)) if is_safe and len(types) <= _MOST_TYPES else ""


def _survey(runner: Runner, jobs: list[_Job], through: str) -> Gathered:
    if not jobs:
        return {}
    gathered = {job.graph: dict.fromkeys(job.types, _EMPTY) for job in jobs}
    predicates = sum(len(job.types) for job in jobs)
    rows = max(_FEWEST_ROWS, min(_MOST_ROWS, _ROWS_IN_ALL // predicates))
    tiny = max(TINY, min(_LARGEST_TINY, predicates // 4))
    text = fixed(
        "statistics/survey", type=_union(jobs[0].types) if through == "types" else _NO_TYPE
    )
    parameters = {
        "through": through,
        "ends": _ENDS_PER_ROOT,
        "rows": _ROWS_PER_ROOT,
        "open": OPEN_REACH,
        "remote": REMOTE_YEAR,
    }
    for group in _groups(jobs):
        batch = [
            {
                "graph": job.graph,
                "types": dict.fromkeys(job.types, True),
                "rate": job.rate,
                "rows": rows,
                "tiny": tiny,
            }
            for job in group
        ]
        [(found,)] = runner.run(text, {"batch": {"jobs": batch}, **parameters})
        for graph, name, count, *sample in found:
            gathered[graph][name] = estimate(count, *sample, is_tiny=count < tiny)
    return gathered


def _groups(jobs: list[_Job]) -> Iterator[list[_Job]]:
    """As many graphs as one statement can hold the samples of."""
    group: list[_Job] = []
    reads = 0
    for job in jobs:
        if group and reads + job.reads > HELD_STATEMENTS:
            yield group
            group, reads = [], 0
        group.append(job)
        reads += job.reads
    yield group
