"""The states of a path's automaton, as the search for routes follows them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

Grade = Callable[[float], float]


class Bracket(NamedTuple):
    """A graded part of a path. Its cost is its distance, or else its strength negated."""

    grade: Grade
    is_distance: bool

    def cost(self, so_far: float | None, rho: float) -> float:
        """After one more step."""
        if self.is_distance:
            return (so_far or 0.0) + 1 / rho
        return -rho if so_far is None else max(so_far, -rho)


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
