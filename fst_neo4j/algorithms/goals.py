"""What a search can leave out if only one end is asked for, as it is for each vertex's cycles."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from math import inf

from fst_neo4j.algorithms.automata import Order, State
from fst_neo4j.algorithms.strongest_routes import Edges, Goal, Vertex


class Goals:
    def __init__(
        self, states: Sequence[State], edges: Mapping[Hashable, Edges], order: Order | None
    ) -> None:
        """`order` is one that holds for the whole path."""
        self._order = order
        self._arriving: dict[Vertex, list[tuple[Edges, int]]] = defaultdict(list)
        for hop in {it.hop for it in states if it.final} & edges.keys():
            for index, target in enumerate(edges[hop].targets):
                self._arriving[target].append((edges[hop], index))
        self._last = [index for index, it in enumerate(states) if not it.moves]
        self._last_but_one = [
            index
            for index, it in enumerate(states)
            if it.moves and not any(states[move.target].moves for move in it.moves)
        ]

    def __getitem__(self, end: Vertex) -> Goal:
        arriving, order = self._arriving[end], self._order
        ceiling = max((edges.degrees[i] for edges, i in arriving), default=0.0)
        deadline = inf
        if order:
            deadline = max((order.facing(edges.spans[i])[1] for edges, i in arriving), default=-inf)
        near = {end, *(edges.sources[i] for edges, i in arriving)}
        allowed = {it: {end} for it in self._last} | dict.fromkeys(self._last_but_one, near)
        return Goal(ceiling, deadline, allowed)
