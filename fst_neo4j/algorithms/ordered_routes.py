"""The search for a path that is IN ORDER as a whole, and has no graded part.

It is that of `strongest_routes` with one cost, the route's clock. A weaker route goes on from a
vertex only if it got there earlier, and only by the edges that began before the others came. So an
edge whose time is an instant is followed once, however many routes reach it.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import count
from math import inf
from operator import itemgetter

from fst_neo4j.algorithms.automata import Order, State
from fst_neo4j.algorithms.strongest_routes import (
    MANY_STEPS,
    VISITS_BETWEEN_CHECKS,
    Edges,
    Goal,
    Trail,
    Vertex,
)
from fst_neo4j.algorithms.t_norms import TNorm, lowest_reaching

_Departure = tuple[float, float, Vertex, float, int]
"""An edge's first and last moment, its target, its degree and its index."""


class OrderedRoutes:
    """Called with a start and a goal, it gives what `strongest_routes` does."""

    def __init__(
        self,
        states: Sequence[State],
        edges: Mapping[Hashable, Edges],
        order: Order,
        threshold: float,
        both: TNorm,
        check_time: Callable[[], object],
        *,
        is_traced: bool,
    ) -> None:
        self._states, self._edges, self._order = states, edges, order
        self._floor, self._both, self._check_time = lowest_reaching(threshold), both, check_time
        self._is_traced = is_traced
        timetables = {hop: cache(self._timetable(it)) for hop, it in edges.items()}
        self._moves = [
            [(to, timetables[hop]) for to, _, _ in it.moves if (hop := states[to].hop) in edges]
            for it in states
        ]

    def _timetable(self, edges: Edges) -> Callable[[Vertex], list[_Departure]]:
        def leaving(vertex: Vertex) -> list[_Departure]:
            """Those that end last come first."""
            departures = (
                (*self._order.facing(edges.spans[i]), edges.targets[i], edges.degrees[i], i)
                for i in edges.leaving[vertex]
            )
            return sorted(departures, key=itemgetter(1), reverse=True)

        return leaving

    def __call__(self, start: Vertex, goal: Goal) -> Iterator[tuple[Vertex, float, Trail]]:
        states, both, floor, is_traced = self._states, self._both, self._floor, self._is_traced
        fades, ticket = both is not min, count()
        # Only under the minimum can a weaker route become as strong as another, and win by steps.
        by_steps = is_traced and not fades
        earliest: list[dict[Vertex, float]] = [{} for _ in states]
        visits: list[dict[Vertex, list[tuple[int, float]]]] = [{} for _ in states]
        offered: list[dict[Vertex, tuple[float, int, float]]] = [{} for _ in states]
        found: dict[Vertex, int] = {}
        queue: list[tuple[float, int, float, int, Vertex, int, Trail, int]]
        queue = [(-1.0 if fades else -goal.ceiling, 0, -inf, 0, start, 0, "", 0)]
        for visit in count():
            if not queue:
                return
            if not visit % VISITS_BETWEEN_CHECKS:
                self._check_time()
            negated, steps, clock, _, vertex, index, trail, edge = heappop(queue)
            before = inf
            for rival in (index, *states[index].rivals):
                before = min(before, earliest[rival].get(vertex, inf))
                for taken, then in visits[rival].get(vertex, ()):
                    if then < before and taken <= steps:
                        before = then
            if before <= clock:
                continue
            if by_steps:
                visits[index].setdefault(vertex, []).append((steps, clock))
            else:
                earliest[index][vertex] = clock

            degree = -negated
            if steps:
                trail = f"{trail}{self._edges[states[index].hop].ids[edge]} "
            if states[index].final and steps < found.get(vertex, MANY_STEPS):
                found[vertex] = steps * by_steps
                yield vertex, degree, trail

            steps, too_late = steps + is_traced, min(before, goal.deadline + 1)
            for target, timetable in self._moves[index]:
                done, best = earliest[target], offered[target]
                departures = timetable(vertex)
                if near := goal.allowed.get(target):
                    departures = [it for it in departures if it[2] in near]
                for first, last, other, rho, edge in departures:
                    if last < clock:
                        break
                    arrival = first if first > clock else clock
                    if arrival >= too_late or done.get(other, inf) <= arrival:
                        continue
                    reached = both(degree, rho) if fades else rho if rho < degree else degree
                    rank = -reached, steps, arrival
                    if (known := best.get(other)) is None or rank < known:
                        best[other] = rank
                    elif steps >= known[1] and arrival >= known[2]:
                        continue
                    if reached >= floor:
                        heappush(queue, (*rank, next(ticket), other, target, trail, edge))
