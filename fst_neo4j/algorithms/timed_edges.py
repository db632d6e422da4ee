"""Edges between pairs of a vertex and a time, so that a search for routes keeps the time too.

A route's time is that in which all its steps hold. The pairs are made as the search gets to them.
"""

from collections.abc import Callable
from typing import Any

from fst_neo4j.algorithms.strongest_routes import Edges, Vertex
from fst_neo4j.errors import LimitError
from fst_neo4j.model.times import Interval, common_time

MAX_TIMED_STEPS = 2_000_000


class TimedEdges(Edges):
    def __init__(self, plain: Edges, times: list[Interval | None]) -> None:
        super().__init__([], [], [], [])
        self._plain, self._times = plain, times
        self.leaving = _OnDemand(self._leaving)

    def _leaving(self, source: Any) -> list[int]:
        (vertex, time), plain, first = source, self._plain, len(self.targets)
        for index in plain.leaving.get(vertex, ()):
            own = self._times[index]
            common = common_time(time, own) if time and own else time or own
            if common or not (time or own):
                self.targets.append((plain.targets[index], common))
                self.degrees.append(plain.degrees[index])
                self.ids += plain.ids[index : index + 1]
        if len(self.targets) > MAX_TIMED_STEPS:
            raise LimitError(
                f"this path has more than {MAX_TIMED_STEPS:,} steps at distinct times",
                hint="Give one of its ends, or a constant time in the place of the variable.",
            )
        return list(range(first, len(self.targets)))


class _OnDemand(dict[Vertex, list[int]]):
    def __init__(self, make: Callable[[Vertex], list[int]]) -> None:
        self._make = make

    def __missing__(self, source: Vertex) -> list[int]:
        return self.setdefault(source, self._make(source))

    def __contains__(self, source: Any) -> bool:
        return bool(self[source])
