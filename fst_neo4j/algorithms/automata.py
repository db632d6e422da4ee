"""The states of a path's automaton, as the search for routes follows them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple, TypeAlias

Grade = Callable[[float], float]
Span: TypeAlias = tuple[float, float]
"""The first and last moment of a statement's time."""


class Measure(NamedTuple):
    """A graded part of a path. Its cost is its distance, or else its strength negated."""

    grade: Grade
    is_distance: bool

    def cost(self, so_far: float | None, rho: float) -> float:
        """After one more step."""
        if self.is_distance:
            return (so_far or 0.0) + 1 / rho
        return -rho if so_far is None else max(so_far, -rho)


class Order(NamedTuple):
    """A part that is IN ORDER. Its cost is its clock: the earliest moment for its last step."""

    backwards: bool
    """It is followed from its end, so its moments are negated."""

    def facing(self, span: Span) -> Span:
        return (-span[1], -span[0]) if self.backwards else span

    def cost(self, so_far: float | None, span: Span) -> float:
        """After one more step. Infinite if that step is over by then."""
        first, last = self.facing(span)
        return first if so_far is None or so_far < first else so_far if so_far <= last else inf

    @staticmethod
    def grade(cost: float) -> float:
        return float(cost != inf)


Bracket: TypeAlias = Measure | Order


class Move(NamedTuple):
    target: int
    kept: int
    """How many of the brackets stay open, from the outermost."""
    cap: float
    """The degree of the brackets that the move passes with no step."""


@dataclass
class State:
    hop: Hashable
    """The step that leads here. None for the first state."""
    brackets: tuple[Bracket, ...] = ()
    moves: list[Move] = field(default_factory=list)
    final: float = 0.0
    """The highest degree with which a route can end here."""
    rivals: list[int] = field(default_factory=list)
    """Earlier states from which a route can go on in every way that it can from this one."""
