"""The search for strongest routes, over pairs of a vertex and a state of the path's automaton.

It is Dijkstra's, with a t-norm in place of the sum. A weaker route may still win later, by fewer
steps or by a lower cost in a bracket, so a pair is visited again by any route that none of the
stronger ones beats in those. No other route is extended, which is why cycles cost nothing.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterator, Mapping, Sequence
from functools import reduce
from heapq import heappop, heappush
from itertools import count, zip_longest
from math import inf
from operator import le
from typing import NamedTuple, TypeAlias

from fst_neo4j.algorithms.automata import Bracket, Order, Span, State
from fst_neo4j.algorithms.t_norms import TNorm, lowest_reaching

Vertex: TypeAlias = Hashable
Trail: TypeAlias = str
"""The ids of a route's statements, each followed by a space. Empty unless they are traced."""
Costs: TypeAlias = tuple[float, ...]
"""Those of the open brackets, and then the degree without their grades, negated."""

VISITS_BETWEEN_CHECKS = 4096
MANY_STEPS = 2**29


class Edges:
    """The statements that one hop may follow, as columns. `ids` is empty unless they are traced."""

    def __init__(
        self, sources: list[Vertex], targets: list[Vertex], degrees: list[float], ids: list[int]
    ) -> None:
        self.sources, self.targets, self.degrees, self.ids = sources, targets, degrees, ids
        self.spans: list[Span] = []
        """Empty unless the path has a part that is IN ORDER."""
        self.leaving: dict[Vertex, list[int]] = defaultdict(list)
        for index, source in enumerate(sources):
            self.leaving[source].append(index)


class Goal(NamedTuple):
    """Bounds on the routes to one end. What a search then says of other ends may be wrong."""

    ceiling: float = 1.0
    """The highest degree of a last step."""
    deadline: float = inf
    """The latest moment of a last step."""
    allowed: Mapping[int, Container[Vertex]] = {}
    """For the states that have at most one step left, the vertices that are near enough."""


ANY_END = Goal()


def strongest_routes(
    states: Sequence[State],
    edges: Mapping[Hashable, Edges],
    start: Vertex,
    goal: Goal,
    threshold: float,
    both: TNorm,
    check_time: Callable[[], object],
    *,
    is_traced: bool,
) -> Iterator[tuple[Vertex, float, Trail]]:
    """Each end that one step or more reach, with its strongest route; strongest first.

    If they are traced, it is the shortest of those that are equally strong. Under the minimum, an
    end then comes again for each weaker route that is shorter.
    """
    ticket, end, floor = count(), len(states), lowest_reaching(threshold)
    entering = [edges.get(state.hop) for state in states]
    offered: list[dict[Vertex, tuple[float, int]]] = [{} for _ in states]
    fewest: list[dict[Vertex, int]] = [{} for _ in states]
    visited: list[dict[Vertex, list[Costs]]] = [{} for _ in states]
    found: dict[Vertex, int] = {}
    # Only under the minimum can a weaker route become as strong as another.
    stride = int(both is min)
    queue: list[tuple[float, int, Costs, int, Vertex, int, Trail]]
    queue = [(-goal.ceiling if both is min else -1.0, 0, (), 0, start, 0, "")]
    for visit in count():
        if not queue:
            return
        if not visit % VISITS_BETWEEN_CHECKS:
            check_time()
        negated, steps, costs, _, vertex, index, trail = heappop(queue)
        degree = -negated
        rivals = states[index].rivals if index < end else ()
        if rivals and any(
            _is_beaten((steps, *costs), visited[it].get(vertex, ()))
            if costs
            else fewest[it].get(vertex, MANY_STEPS) <= steps
            for it in rivals
        ):
            continue
        if costs:
            earlier = visited[index].setdefault(vertex, [])
            if _is_beaten((steps, *costs), earlier):
                continue
            earlier.append((steps, *costs))
        elif index < end:
            if fewest[index].get(vertex, MANY_STEPS) <= steps:
                continue
            fewest[index][vertex] = steps * stride

        final = 1.0 if index == end else states[index].final
        if final and steps < found.get(vertex, MANY_STEPS):
            ending = degree if final == 1 else both(degree, final)
            if ending == degree:
                found[vertex] = steps * stride
                yield vertex, degree, trail
            elif ending >= floor:
                heappush(queue, (-ending, steps, (), next(ticket), vertex, end, trail))

        steps += is_traced
        for target, kept, cap in states[index].moves if index < end else ():
            hop = entering[target]
            if hop is None or vertex not in hop.leaving:
                continue
            brackets, others, rhos = states[target].brackets, hop.targets, hop.degrees
            best, done = offered[target], fewest[target]
            base = _closed(states[index].brackets, costs, kept, both) if kept else degree
            base = base if cap == 1 else both(base, cap)
            further: Costs = ()
            leaving = hop.leaving[vertex]
            if near := goal.allowed.get(target):
                leaving = [i for i in leaving if others[i] in near]
            for i in leaving:
                other = others[i]
                if done.get(other, MANY_STEPS) <= steps:
                    continue
                reached = both(base, rhos[i])
                if brackets:
                    reached, further = _graded(brackets, reached, hop, i, costs[:kept], both)
                    if not reached or _is_beaten((steps, *further), visited[target].get(other, ())):
                        continue
                elif (known := best.get(other)) is None or reached > known[0]:
                    best[other] = reached, steps
                elif steps >= known[1]:
                    continue
                if reached >= floor:
                    longer = f"{trail}{hop.ids[i]} " if is_traced else ""
                    heappush(queue, (-reached, steps, further, next(ticket), other, target, longer))


def _closed(brackets: Sequence[Bracket], costs: Costs, kept: int, both: TNorm) -> float:
    """A route's degree without the grades of the brackets that stay open."""
    grades = (it.grade(abs(cost)) for it, cost in zip(brackets[kept:], costs[kept:-1], strict=True))
    return reduce(both, grades, -costs[-1])


def _graded(
    brackets: Sequence[Bracket], base: float, hop: Edges, index: int, kept: Costs, both: TNorm
) -> tuple[float, Costs]:
    """A route's degree and costs after a step. Grades only fall as it goes on."""
    degree, costs = base, []
    for bracket, so_far in zip_longest(brackets, kept):
        if isinstance(bracket, Order):
            costs.append(cost := bracket.cost(so_far, hop.spans[index]))
        else:
            costs.append(cost := bracket.cost(so_far, hop.degrees[index]))
        degree = both(degree, bracket.grade(abs(cost)))
    # The minimum may take a grade twice, and then fewer routes differ.
    return degree, (*costs, -(degree if both is min else base))


def _is_beaten(costs: Costs, stronger: Sequence[Costs]) -> bool:
    return any(all(map(le, it, costs)) for it in reversed(stronger))
