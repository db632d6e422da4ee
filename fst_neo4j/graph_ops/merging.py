"""Merges the statements of a staged graph that have come to coincide, or whose times meet.

Cypher merges those whose claims are plain and of one reference. The others come to Python.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

from fst_neo4j.model.evidence import Evidence, degree_of, pooled
from fst_neo4j.model.times import TICKS, Interval
from fst_neo4j.schema.instants import axis_parameters, interval
from fst_neo4j.schema.storage import decode_claims, time_ends
from fst_neo4j.store.pages import Page, chunks, pages
from fst_neo4j.store.write.pooling import STATEMENTS_PER_STEP, Held, Pooler, held
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write


class _Stretch(NamedTuple):
    start: float
    end: float
    """Each is an integer, or infinite."""
    claims: tuple[Evidence, ...]


def merge_derived(staged: StagedGraph) -> None:
    """Equal derived statements become one, with one plain claim."""
    staged.over(staged.entry.id, "operations/merge_equal", derived=True)


def pool_equal(write: Write, staged: StagedGraph, some: Iterable[Page] | None = None) -> None:
    """Equal statements become one, with the claims of all. `some` are the pages that have any."""
    pooler = Pooler(write.catalog)
    for page in pages(staged.reader, staged.entry.id) if some is None else some:
        [(found,)] = staged.run("operations/merge_equal", derived=False, **page)
        for groups in chunks(found, STATEMENTS_PER_STEP):
            kept_for = {it: kept for kept, *others in groups for it in others}
            claims: dict[str, list[Evidence]] = defaultdict(list)
            for statements in held(staged.read, list(kept_for)):
                for it in statements:
                    claims[kept_for[it.id]] += it.claims
            pooler.add(staged.run, claims)
            _delete(staged, list(kept_for))
    pooler.cover(staged)


def merge_times(write: Write, staged: StagedGraph) -> None:
    """Rewrite the statements of each triple and place as stretches of time that do not overlap."""
    pooler = Pooler(write.catalog)
    for page in pages(staged.reader, staged.entry.id):
        [(found,)] = staged.read("operations/claimed_times", **page)
        staged.run("operations/merge_times", **axis_parameters(staged.entry), **page)
        for groups in chunks(found, STATEMENTS_PER_STEP):
            _rewrite(staged, pooler, groups)
    pooler.cover(staged)


def _rewrite(staged: StagedGraph, pooler: Pooler, groups: list[list[list[Any]]]) -> None:
    new: list[tuple[Held, _Stretch]] = []
    stale: list[str] = []
    for group in groups:
        stored = {it: _stored(start, end, claims) for it, _, start, end, claims in group}
        wanted = set(_stretches(list(stored.values())))
        for element, it in stored.items():
            if it in wanted:
                wanted.remove(it)
            else:
                stale.append(element)
        like = Held(group[0][0], staged.entry.id, group[0][1], ())
        new += ((pooler.resting(staged.read, like, it.claims), it) for it in wanted)
    ticks = staged.entry.axis == TICKS
    for some in chunks(new, STATEMENTS_PER_STEP):
        stretches = [[like.id, *_ends(it, ticks)] for like, it in some]
        [(copies,)] = staged.run("operations/add_stretches", batch={"stretches": stretches})
        pooler.store(staged.run, [some[i][0]._replace(id=element) for i, element in copies])
    _delete(staged, stale)


def _stored(start: str | None, end: str | None, claims: Sequence[Any]) -> _Stretch:
    time = interval(start, end) if start and end else Interval(None, None)
    first, last = -inf if time.start is None else time.start, inf if time.end is None else time.end
    return _Stretch(first, last, decode_claims(claims))


def _ends(stretch: _Stretch, ticks: bool) -> tuple[str | int | None, ...]:
    start, end = (it if isinstance(it, int) else None for it in stretch[:2])
    return (None, None) if start is end is None else time_ends(Interval(start, end, ticks))


def _stretches(statements: Sequence[_Stretch]) -> Iterator[_Stretch]:
    """Neighbours join if their degree is the same, and no source would claim more time by it."""
    run: list[_Stretch] = []

    def joined() -> _Stretch:
        return _Stretch(run[0].start, run[-1].end, pooled(c for it in run for c in it.claims))

    def said(it: _Stretch) -> object:
        return degree_of(it.claims), [claim for claim in it.claims if not claim.is_plain]

    for span in _spans(statements):
        if run and (run[-1].end + 1 != span.start or said(run[-1]) != said(span)):
            yield joined()
            run = []
        run.append(span)
    yield joined()


def _spans(statements: Sequence[_Stretch]) -> Iterator[_Stretch]:
    """No statement starts or ends inside one, and each has the claims of all that hold then."""
    steps: dict[float, Counter[Evidence]] = defaultdict(Counter)
    for start, end, claims in statements:
        steps[start].update(claims)
        steps[end + 1].subtract(claims)
    holding: Counter[Evidence] = Counter()
    for cut, following in pairwise(sorted(steps)):
        holding += steps[cut]
        if holding:
            yield _Stretch(cut, following - 1, pooled(holding))


def _delete(staged: StagedGraph, ids: list[str]) -> None:
    for some in chunks(ids):
        staged.run("labels/delete", batch={"ids": some})
