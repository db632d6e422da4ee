"""The computation of a path's client step: which search answers the questions, and its table."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from operator import add
from typing import Any, TypeAlias, cast

from fst_neo4j.algorithms.strongest_cycles import strongest_cycles
from fst_neo4j.algorithms.strongest_ends import strongest_ends, strongest_trails
from fst_neo4j.algorithms.strongest_routes import (
    Edges,
    Trail,
    Vertex,
    strongest_routes,
)
from fst_neo4j.algorithms.timed_edges import TimedEdges
from fst_neo4j.compiler.algebra.paths import Hop, Traced
from fst_neo4j.compiler.lowering.paths.path_automaton import Automaton
from fst_neo4j.errors import LimitError
from fst_neo4j.functions import Environment
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.records import term_record
from fst_neo4j.schema.storage import Record

MAX_PAIRS = 2_000_000
_FEW_STARTS = 16

_Asked: TypeAlias = dict[Vertex, dict[Vertex | None, str]]
"""For each start, the handles of the ends that are asked for, or under None that of all ends."""
_Route: TypeAlias = tuple[Vertex, float, Trail]
_Search: TypeAlias = Callable[[Vertex], Iterable[_Route]]


@dataclass(frozen=True)
class RouteTable:
    """Gives each question one flat list of its routes, which is quicker to send than a list each.

    A route is `width` items: its end, its degree and, if traced, its statements and its time.
    """

    automaton: Automaton
    hops: tuple[Hop, ...]
    threshold: float
    traced: Traced | None

    @property
    def width(self) -> int:
        return 2 + (bool(self.traced.route) + bool(self.traced.time) if self.traced else 0)

    def __call__(self, rows: Iterable[Sequence[Any]], environment: Environment) -> dict[str, Any]:
        [(questions, *listings)] = rows
        table: dict[str, list[Any]] = {handle: [] for handle, _, _ in questions}
        asked: _Asked = defaultdict(dict)
        for handle, start, end in questions:
            asked[start][end] = handle
        search, pairs = self._search(listings, asked, environment.remaining_time), 0
        is_timed = self.traced and self.traced.time
        may_repeat = self.traced and self.traced.may_repeat
        for start, handles in asked.items():
            every, found = handles.get(None), search((start, None) if is_timed else start)
            for end, degree, trail in (
                _first_of_each(found) if self.traced and not may_repeat else found
            ):
                if is_timed:
                    end, time = cast(tuple[Vertex, Interval | None], end)
                # An end may be reached again at another time, or by a shorter route.
                stays = is_timed or may_repeat
                if handle := every or (handles.get(end) if stays else handles.pop(end, None)):
                    table[handle] += end, degree
                    pairs += 1
                    if self.traced and self.traced.route:
                        is_turned = self.traced.backwards
                        table[handle].append(
                            " ".join(trail.split()[::-1]) if is_turned else trail[:-1]
                        )
                    if is_timed:
                        table[handle].append(time and _record(time))
                    if not handles:
                        break
            if pairs > MAX_PAIRS:
                raise LimitError(
                    f"this path connects more than {MAX_PAIRS:,} pairs",
                    hint="Give one of its ends, or raise the threshold.",
                )
        return table

    def _search(
        self, listings: list[Any], asked: _Asked, check_time: Callable[[], object]
    ) -> _Search:
        both, is_traced = self.automaton.both, bool(self.traced and self.traced.route)
        settings: dict[str, Any] = {
            "threshold": self.threshold,
            "both": both,
            "check_time": check_time,
        }
        if not self.automaton.is_closure or (self.traced and self.traced.time):
            by_hop: dict[Hashable, Edges] = {
                hop: _edges(*columns) for hop, columns in zip(self.hops, listings, strict=True)
            }
            states = self.automaton.states
            return partial(strongest_routes, states, by_hop, is_traced=is_traced, **settings)
        edges = Edges(*(reduce(add, column) for column in zip(*listings, strict=True)))
        search: _Search = partial(
            strongest_trails if is_traced else strongest_ends, edges, **settings
        )
        if len(asked) <= _FEW_STARTS or any(ends.keys() != {it} for it, ends in asked.items()):
            return search
        cycles = strongest_cycles(edges, check_time)
        if both is min and not is_traced:
            return lambda start: [(start, cycles[start], "")] if start in cycles else []
        # A search from a vertex on no cycle would go through all that it reaches.
        return lambda start: search(start) if start in cycles else []


def _first_of_each(routes: Iterable[_Route]) -> Iterator[_Route]:
    ends = set()
    for route in routes:
        if route[0] not in ends:
            ends.add(route[0])
            yield route


def _edges(*columns: list[Any]) -> Edges:
    plain = Edges(*columns[:4])
    return TimedEdges(plain, list(map(parse_time, columns[4]))) if columns[4:] else plain


@lru_cache(maxsize=4096)
def _record(time: Interval) -> Record:
    return term_record(time.literal(), WGS84)
