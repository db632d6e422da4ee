"""The search for a path that takes its hops in any order, such as `p+` or `(p|^q)+`.

It is that of `strongest_routes`, at a third of the cost: it keeps no states, grades or trails.
"""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush

from fst_neo4j.algorithms.strongest_routes import VISITS_BETWEEN_CHECKS, Edges, Vertex
from fst_neo4j.algorithms.t_norms import TNorm, lowest_reaching


def strongest_ends(
    edges: Edges, start: Vertex, threshold: float, both: TNorm, check_time: Callable[[], object]
) -> Iterator[tuple[Vertex, float, None]]:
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
                yield vertex, degree, None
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
