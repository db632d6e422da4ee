"""The states of a path's automaton, as the search for routes follows them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

Grade = Callable[[float], float]


class Move(NamedTuple):
    target: int
    kept: int
    """How many of the brackets that measure a distance stay open, from the outermost."""
    cap: float
    """The degree of the brackets that the move passes with no step."""


@dataclass
class State:
    hop: Hashable
    """The step that leads here. None for the first state."""
    distance_grades: tuple[Grade, ...] = ()
    strength_grades: tuple[Grade, ...] = ()
    moves: list[Move] = field(default_factory=list)
    final: float = 0.0
    """The highest degree with which a route can end here."""
