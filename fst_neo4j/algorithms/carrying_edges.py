"""Edges between pairs of a vertex and what a route has bound, so that a search keeps that too.

A route starts with None. The pairs are made as the search gets to them.
"""

from collections.abc import Callable, Hashable
from typing import Any

from fst_neo4j.algorithms.strongest_routes import Edges, Vertex
from fst_neo4j.errors import LimitError
from fst_neo4j.model.times import Interval, common_time

MAX_CARRYING_STEPS = 2_000_000

_CONFLICT = object()


def with_times(plain: Edges, times: list[Interval | None]) -> Edges:
    """A route carries the time in which all its steps hold."""

    def after(time: Interval | None, index: int) -> Hashable:
        own = times[index]
        return (common_time(time, own) or _CONFLICT) if time and own else time or own

    return _CarryingEdges(plain, after, "time")


def with_predicates(plain: Edges, variable: Hashable | None, predicates: list[str]) -> Edges:
    """A route carries a set of variables, each with its predicate. These edges may bind one."""

    def after(bound: frozenset[tuple[Hashable, str]] | None, index: int) -> Hashable:
        if variable is None:
            return bound
        longer = frozenset({*(bound or ()), (variable, predicates[index])})
        return longer if len(dict(longer)) == len(longer) else _CONFLICT

    return _CarryingEdges(plain, after, "predicate")


class _CarryingEdges(Edges):
    def __init__(self, plain: Edges, after: Callable[[Any, int], Hashable], what: str) -> None:
        super().__init__([], [], [], [])
        self._plain, self._after, self._what = plain, after, what
        self.leaving = _OnDemand(self._leaving)

    def _leaving(self, source: Any) -> list[int]:
        (vertex, carried), plain, first = source, self._plain, len(self.targets)
        for index in plain.leaving.get(vertex, ()):
            if (further := self._after(carried, index)) is not _CONFLICT:
                self.targets.append((plain.targets[index], further))
                self.degrees.append(plain.degrees[index])
                self.ids += plain.ids[index : index + 1]
                self.spans += plain.spans[index : index + 1]
        if len(self.targets) > MAX_CARRYING_STEPS:
            raise LimitError(
                f"this path has more than {MAX_CARRYING_STEPS:,} steps at distinct {self._what}s",
                hint=f"Give one of its ends, or a constant {self._what} in the place of the "
                "variable.",
            )
        return list(range(first, len(self.targets)))


class _OnDemand(dict[Vertex, list[int]]):
    def __init__(self, make: Callable[[Vertex], list[int]]) -> None:
        self._make = make

    def __missing__(self, source: Vertex) -> list[int]:
        return self.setdefault(source, self._make(source))

    def __contains__(self, source: Any) -> bool:
        return bool(self[source])
