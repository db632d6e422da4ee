"""The searches for a path that takes its hops in any order, such as `p+` or `(p|^q)+`.

They are that of `strongest_routes`, at a third of the cost: they keep no states or grades.
"""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush

from fst_neo4j.algorithms.strongest_routes import (
    MANY_STEPS,
    VISITS_BETWEEN_CHECKS,
    Edges,
    Trail,
    Vertex,
)
from fst_neo4j.algorithms.t_norms import TNorm, lowest_reaching


def strongest_ends(
    edges: Edges, start: Vertex, threshold: float, both: TNorm, check_time: Callable[[], object]
) -> Iterator[tuple[Vertex, float, Trail]]:
    """Each end that one step or more reach, once, with its degree; strongest first."""
    leaving, others, rhos = edges.leaving, edges.targets, edges.degrees
    best: dict[Vertex, float] = {}
    fades, floor = both is not min, lowest_reaching(threshold)
    # Only degrees are queued, because a step that is strong enough stays at the current one.
    waiting, queue, visits = {1.0: [start]}, [-1.0], 0
    while queue:
        degree = -heappop(queue)
        vertices = waiting.pop(degree)
        for vertex in vertices:
            if not visits % VISITS_BETWEEN_CHECKS:
                check_time()
            visits += 1
            if vertex in best:
                if best[vertex] > degree:
                    continue
                yield vertex, degree, ""
            for i in leaving.get(vertex, ()):
                other = others[i]
                if (known := best.get(other, 0.0)) >= degree or (rho := rhos[i]) <= known:
                    continue
                if fades and ((rho := both(degree, rho)) <= known or rho < floor):
                    continue
                if rho >= degree:
                    best[other] = degree
                    vertices.append(other)
                else:
                    best[other] = rho
                    if rho not in waiting:
                        waiting[rho] = []
                        heappush(queue, -rho)
                    waiting[rho].append(other)


def strongest_trails(
    edges: Edges, start: Vertex, threshold: float, both: TNorm, check_time: Callable[[], object]
) -> Iterator[tuple[Vertex, float, Trail]]:
    """The same with the routes, as `strongest_routes` traces them."""
    leaving, others, rhos, ids = edges.leaving, edges.targets, edges.degrees, edges.ids
    fades, floor = both is not min, lowest_reaching(threshold)
    fewest: dict[Vertex, int] = {}
    offered: dict[Vertex, tuple[float, int]] = {}
    # For each degree and number of steps, the last edge of each route and the trail before it.
    waiting: dict[tuple[float, int], list[tuple[int, Trail]]] = {(-1.0, 0): [(-1, "")]}
    queue, visits = [(-1.0, 0)], 0
    while queue:
        negated, steps = rank = heappop(queue)
        degree, further = -negated, steps + 1
        for last, trail in waiting.pop(rank):
            vertex = others[last] if steps else start
            if steps:
                if fewest.get(vertex, MANY_STEPS) <= steps:
                    continue
                # Only under the minimum can a weaker route that is shorter still win.
                fewest[vertex], trail = 0 if fades else steps, f"{trail}{ids[last]} "
                yield vertex, degree, trail
            if not visits % VISITS_BETWEEN_CHECKS:
                check_time()
            visits += 1
            for i in leaving.get(vertex, ()):
                if fewest.get(other := others[i], MANY_STEPS) <= further:
                    continue
                rho = rhos[i]
                rank = -(both(degree, rho) if fades else rho if rho < degree else degree), further
                if (known := offered.get(other)) is None or rank < known:
                    offered[other] = rank
                elif fades or further >= known[1]:
                    continue
                if rank in waiting:
                    waiting[rank].append((i, trail))
                elif -rank[0] >= floor:
                    waiting[rank] = [(i, trail)]
                    heappush(queue, rank)
