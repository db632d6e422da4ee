"""The computation of a path's client step: which search answers the questions, and its table."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce
from operator import add
from typing import Any, TypeAlias, cast

from fst_neo4j.algorithms.carrying_edges import with_predicates, with_times
from fst_neo4j.algorithms.goals import Goals
from fst_neo4j.algorithms.ordered_routes import OrderedRoutes
from fst_neo4j.algorithms.strongest_cycles import strongest_cycles
from fst_neo4j.algorithms.strongest_ends import strongest_ends, strongest_trails
from fst_neo4j.algorithms.strongest_routes import (
    ANY_END,
    Edges,
    Goal,
    Trail,
    Vertex,
    strongest_routes,
)
from fst_neo4j.compiler.algebra.paths import Hop, Traced, variable_of
from fst_neo4j.compiler.lowering.paths.path_automaton import Automaton
from fst_neo4j.compiler.lowering.paths.step_times import read_spans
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
    Last come the relationship types of its variable steps.
    """

    automaton: Automaton
    hops: tuple[Hop, ...]
    threshold: float
    traced: Traced | None

    @property
    def width(self) -> int:
        traces = bool(self.traced.route) + bool(self.traced.time) if self.traced else 0
        return 2 + traces + len(self.automaton.variables)

    @property
    def _carries(self) -> bool:
        """Whether the search is over pairs of a vertex and what a route has bound."""
        return bool((self.traced and self.traced.time) or self.automaton.variables)

    def __call__(self, rows: Iterable[Sequence[Any]], environment: Environment) -> dict[str, Any]:
        [(questions, *listings)] = rows
        table: dict[str, list[Any]] = {handle: [] for handle, _, _ in questions}
        asked: _Asked = defaultdict(dict)
        for handle, start, end in questions:
            asked[start][end] = handle
        search, pairs = self._search(listings, asked, environment.remaining_time), 0
        is_timed, variables = self.traced and self.traced.time, self.automaton.variables
        carries = self._carries
        may_repeat = self.traced and self.traced.may_repeat
        for start, handles in asked.items():
            every, found = handles.get(None), search((start, None) if carries else start)
            for end, degree, trail in (
                _first_of_each(found) if self.traced and not may_repeat else found
            ):
                if carries:
                    end, carried = cast(tuple[Vertex, Any], end)
                # An end may be reached again with other bindings, or by a shorter route.
                stays = carries or may_repeat
                if handle := every or (handles.get(end) if stays else handles.pop(end, None)):
                    table[handle] += end, degree
                    pairs += 1
                    if self.traced and self.traced.route:
                        is_turned = self.traced.backwards
                        table[handle].append(
                            " ".join(trail.split()[::-1]) if is_turned else trail[:-1]
                        )
                    if is_timed:
                        table[handle].append(carried and _record(carried))
                    elif variables:
                        table[handle] += map(dict(carried or ()).get, variables)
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
        if not self.automaton.is_closure or self._carries:
            by_hop: dict[Hashable, Edges] = {
                hop: self._edges(hop, *columns)
                for hop, columns in zip(self.hops, listings, strict=True)
            }
            states, order = self.automaton.states, self.automaton.only_order
            routes: Callable[[Vertex, Goal], Iterable[_Route]] = (
                OrderedRoutes(states, by_hop, order, is_traced=is_traced, **settings)
                if order
                else partial(strongest_routes, states, by_hop, is_traced=is_traced, **settings)
            )
            ends = {
                start: end for start, (end, *more) in asked.items() if not more and end is not None
            }
            if self._carries or not ends:
                return lambda start: routes(start, ANY_END)
            goals = Goals(states, by_hop, order)
            return lambda start: routes(start, goals[ends[start]] if start in ends else ANY_END)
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

    def _edges(self, hop: Hop, *columns: list[Any]) -> Edges:
        edges, rest = Edges(*columns[:4]), columns[4:]
        if self.traced and self.traced.time:
            return with_times(edges, list(map(_sharp_time, rest[0])))
        if self.automaton.is_ordered:
            edges.spans = read_spans(*rest[:4])
        if self.automaton.variables:
            return with_predicates(edges, variable_of(hop), rest[4])
        return edges


def _first_of_each(routes: Iterable[_Route]) -> Iterator[_Route]:
    ends = set()
    for route in routes:
        if route[0] not in ends:
            ends.add(route[0])
            yield route


def _sharp_time(text: str) -> Interval | None:
    time = parse_time(text)
    return time and time.blurred(None)


@lru_cache(maxsize=4096)
def _record(time: Interval) -> Record:
    return term_record(time.literal(), WGS84)
