"""How two degrees combine along a route. Beside these there is the built-in `min`.

They keep fifteen places, so that routes which are equally strong have equal floats.
"""

from collections.abc import Callable
from typing import TypeAlias

from fst_neo4j.model.degrees import PLACES

TNorm: TypeAlias = Callable[[float, float], float]

SCALE = float(10**PLACES)
NUDGE = 0.001
"""In units of the last place. A half is rounded up, even if a float falls just short of it."""


def product(x: float, y: float) -> float:
    return (x * y * 1e15 + 0.5) // 1 / 1e15


def lukasiewicz(x: float, y: float) -> float:
    return ((x + y - 1) * 1e15 + 0.5) // 1 / 1e15 if x + y > 1 else 0.0


def settled(degree: float) -> float:
    """To the places that a degree has."""
    return (degree * SCALE + 0.5 + NUDGE) // 1 / SCALE


def lowest_reaching(threshold: float) -> float:
    """The least number that reaches the threshold once it is `settled`."""
    return threshold - (0.5 + NUDGE) / SCALE
