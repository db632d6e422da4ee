"""The search for strongest routes, over pairs of a vertex and a state of the path's automaton.

It is Dijkstra's, with the weakest step in place of the sum. Inside a DISTANCE bracket a weaker
route may still win by being shorter, so a pair is visited again by any route that is shorter than
all the stronger ones. No route is extended that another beats, which is why cycles cost nothing.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count
from operator import le
from typing import TypeAlias

from fst_neo4j.algorithms.automata import State

Vertex: TypeAlias = Hashable
Trail: TypeAlias = "tuple[Trail, int] | None"
Distances: TypeAlias = tuple[float, ...]

VISITS_BETWEEN_CHECKS = 4096


class Edges:
    """The statements that one hop may follow, as columns. `ids` is empty unless they are traced."""

    def __init__(
        self, sources: list[Vertex], targets: list[Vertex], degrees: list[float], ids: list[int]
    ) -> None:
        self.sources, self.targets, self.degrees, self.ids = sources, targets, degrees, ids
        self.leaving: dict[Vertex, list[int]] = defaultdict(list)
        for index, source in enumerate(sources):
            self.leaving[source].append(index)


def strongest_routes(
    states: Sequence[State],
    edges: Mapping[Hashable, Edges],
    start: Vertex,
    threshold: float,
    check_time: Callable[[], object],
) -> Iterator[tuple[Vertex, float, Trail]]:
    """Each end that one step or more reach, once, with its strongest route; strongest first."""
    ticket, end = count(), len(states)
    entering = [edges.get(state.hop) for state in states]
    offered: list[dict[Vertex, float]] = [{} for _ in states]
    visited: list[dict[Vertex, list[Distances]]] = [{} for _ in states]
    found: set[Vertex] = set()
    # The ticket breaks ties in favour of the earlier route, which has few steps.
    queue: list[tuple[float, Distances, int, Vertex, int, Trail]] = [(-1.0, (), 0, start, 0, None)]
    for visit in count():
        if not queue:
            return
        if not visit % VISITS_BETWEEN_CHECKS:
            check_time()
        negated, distances, _, vertex, index, trail = heappop(queue)
        degree = -negated
        if distances:
            earlier = visited[index].setdefault(vertex, [])
            if _is_beaten(distances, earlier):
                continue
            earlier.append(distances)
        elif 0 < index < end and offered[index][vertex] > degree:
            continue

        final = 1.0 if index == end else states[index].final
        if final >= threshold and vertex not in found:
            if final >= degree:
                found.add(vertex)
                yield vertex, degree, trail
            else:
                heappush(queue, (-final, (), next(ticket), vertex, end, trail))

        for target, kept, cap in states[index].moves if index < end else ():
            hop = entering[target]
            if hop is None or cap < threshold or vertex not in hop.leaving:
                continue
            state, best, others, rhos = states[target], offered[target], hop.targets, hop.degrees
            ceiling = cap if cap < degree else degree
            further: Distances = ()
            is_graded = state.distance_grades or state.strength_grades
            for i in hop.leaving[vertex]:
                other = others[i]
                if best.get(other, 0.0) >= ceiling:
                    continue
                reached = rhos[i] if rhos[i] < ceiling else ceiling
                if is_graded:
                    reached, further = _graded(state, reached, rhos[i], distances[:kept])
                    if reached < threshold or _is_beaten(further, visited[target].get(other, ())):
                        continue
                if not further:
                    if reached <= best.get(other, 0.0):
                        continue
                    best[other] = reached
                longer = (trail, hop.ids[i]) if hop.ids else None
                heappush(queue, (-reached, further, next(ticket), other, target, longer))


def _graded(state: State, degree: float, rho: float, kept: Distances) -> tuple[float, Distances]:
    """A route's degree and distances after a step. Grades only fall as it goes on."""
    opened = (0.0,) * (len(state.distance_grades) - len(kept))
    distances = tuple(it + 1 / rho for it in kept + opened)
    grades = [grade(it) for grade, it in zip(state.distance_grades, distances, strict=True)]
    return min(degree, *grades, *(grade(rho) for grade in state.strength_grades)), distances


def _is_beaten(distances: Distances, stronger: Sequence[Distances]) -> bool:
    return any(all(map(le, it, distances)) for it in reversed(stronger))


def statements_of(trail: Trail, *, backwards: bool) -> list[int]:
    ids = []
    while trail:
        trail, last = trail
        ids.append(last)
    return ids if backwards else ids[::-1]
