"""Times one fixed question on several stores, any of which may run out of time."""

import math
import statistics
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from benchmarks.data import BASE
from benchmarks.measuring import Disagreement, agreed_rows
from benchmarks.peers import Answer

Way = Callable[[], Answer]
"""Raises `TimeoutError` when its time is up."""

_MOST_ROUNDS = 40
_LONG_SECONDS = 3
"""A first run that takes this long is not repeated, since planning is a small part of it."""


@dataclass(frozen=True)
class Outcome:
    name: str
    rows: int
    seconds: dict[str, float]
    """The median of each store's fastest way. It is infinite after a timeout."""


def contest(name: str, stores: Mapping[str, Sequence[Way]], seconds: float) -> Outcome:
    """After a first run, which is checked, each way is repeated for about `seconds`."""
    taken: dict[tuple[str, int], list[float]] = {}
    answers: dict[str, Answer] = {}
    for store, ways in stores.items():
        for number, way in enumerate(ways):
            began = time.perf_counter()
            try:
                answers[f"{store}, way {number + 1}"] = way()
            except TimeoutError:
                continue
            first = time.perf_counter() - began
            taken[store, number] = [first] if first > max(_LONG_SECONDS, seconds) else []
    rows = agreed_size(name, answers)
    # They take turns, so that a busy moment of the machine falls on all of them.
    for _ in range(_MOST_ROUNDS):
        for (store, number), times in taken.items():
            if sum(times) < seconds:
                times.append(_timed(stores[store][number]))
    best = dict.fromkeys(stores, math.inf)
    for (store, _), times in taken.items():
        best[store] = min(best[store], statistics.median_low(times))
    return Outcome(name, rows, best)


def agreed_size(name: str, answers: Mapping[str, Answer]) -> int:
    """The number of rows, if all stores give the same ones."""
    if not answers:
        return 0
    counted = {
        store: Counter(tuple(map(_comparable, row)) for row in answer)
        for store, answer in answers.items()
    }
    if not (rows := agreed_rows(name, counted)):
        raise Disagreement(f"{name} has no answers, so it checks nothing")
    return rows


def _timed(way: Way) -> float:
    began = time.perf_counter()
    try:
        way()
    except TimeoutError:
        return math.inf
    return time.perf_counter() - began


def _comparable(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        # A sum of doubles depends on its order.
        return float(f"{value:.10g}")
    return value.removeprefix(BASE) if isinstance(value, str) else value
