"""The strongest cycle through each vertex, without a search from each.

A statement is on a cycle of some degree if its ends are strongly connected by statements that reach
that degree. One bisection of the degrees finds the highest for all statements at once.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable

from fst_neo4j.algorithms.strongest_routes import Edges, Vertex


def strongest_cycles(edges: Edges, check_time: Callable[[], object]) -> dict[Vertex, float]:
    best: dict[Vertex, float] = {}
    # An arc's first two are its ends' components, and its last is the vertex that it leaves.
    arcs = list(zip(edges.sources, edges.targets, edges.degrees, edges.sources, strict=True))
    # Each task has the degrees that its arcs' best cycles may have, where 0 stands for none.
    tasks = [(arcs, [0.0, *sorted(set(edges.degrees))])]
    while tasks:
        check_time()
        arcs, levels = tasks.pop()
        if len(levels) == 1:
            # Higher levels are done first.
            for *_, vertex in arcs if levels[0] else ():
                best.setdefault(vertex, levels[0])
        elif arcs:
            middle = len(levels) // 2
            level = levels[middle]
            component = _components((a, b) for a, b, rho, _ in arcs if rho >= level)
            weaker, stronger = [], []
            for arc in arcs:
                a, b, rho, vertex = arc
                a, b = component.get(a, a), component.get(b, b)
                if a == b and rho >= level:
                    stronger.append(arc)
                else:
                    weaker.append((a, b, rho, vertex))
            tasks += (weaker, levels[:middle]), (stronger, levels[middle:])
    return best


def _components(arcs: Iterable[tuple[Vertex, Vertex]]) -> dict[Vertex, Vertex]:
    """For each source, the vertex that stands for its strongly connected component (Kosaraju)."""
    after: dict[Vertex, list[Vertex]] = defaultdict(list)
    before: dict[Vertex, list[Vertex]] = defaultdict(list)
    for source, target in arcs:
        after[source].append(target)
        before[target].append(source)

    finished: list[Vertex] = []
    while after:
        stack = [after.popitem()]
        while stack:
            vertex, untried = stack[-1]
            if not untried:
                finished.append(vertex)
                stack.pop()
            elif (other := untried.pop()) in after:
                stack.append((other, after.pop(other)))

    component: dict[Vertex, Vertex] = {}
    for root in reversed(finished):
        members = [root]
        for vertex in members:
            if vertex not in component:
                component[vertex] = root
                members += before.get(vertex, ())
    return component
