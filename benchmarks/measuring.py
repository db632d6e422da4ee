"""Times one case on all stores, and refuses to if their answers differ."""

import statistics
import time
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from benchmarks.data import BASE
from benchmarks.peers import Answer, Store
from benchmarks.questions import Question
from benchmarks.workloads import Case


class Disagreement(Exception):
    pass


@dataclass(frozen=True)
class Timing:
    """In seconds."""

    first: float
    warm: float
    """The median over rounds with constants that the store has not seen."""
    repeated: float
    """The median for a text that it has."""
    text: str


@dataclass(frozen=True)
class Measured:
    workload: str
    case: str
    kind: str
    rows: int
    """The median size of the answers."""
    timings: dict[str, Timing]


def measure(
    workload: str, case: Case, stores: list[Store], rounds: int, warm_up: float
) -> Measured:
    opening = case.question(0)
    stores = [store for store in stores if store.texts(opening)]
    firsts = {
        (store.name, number): _timed(store, number, opening)
        for store in stores
        for number in range(len(store.texts(opening)))
    }
    _check(opening, {f"{name}, text {n + 1}": answer for (name, n), (_, answer) in firsts.items()})
    best = {store.name: _warm_up(store, opening, warm_up) for store in stores}

    # The stores take turns, so that a busy moment of the machine falls on all of them.
    fresh: dict[str, list[float]] = {name: [] for name in best}
    repeated: dict[str, list[float]] = {name: [] for name in best}
    sizes = []
    for question in map(case.question, range(1, rounds + 1)):
        answers = {}
        for store in stores:
            seconds, answers[store.name] = _timed(store, best[store.name], question)
            fresh[store.name].append(seconds)
            repeated[store.name].append(_timed(store, best[store.name], question)[0])
        sizes.append(_check(question, answers))
    if not any(sizes):
        raise Disagreement(f"{case.name} on {workload} has no answers, so it checks nothing")

    timings = {
        store.name: Timing(
            firsts[store.name, best[store.name]][0],
            statistics.median(fresh[store.name]),
            statistics.median(repeated[store.name]),
            store.texts(opening)[best[store.name]],
        )
        for store in stores
    }
    return Measured(workload, case.name, case.kind, statistics.median_high(sizes), timings)


def _timed(store: Store, number: int, question: Question) -> tuple[float, Answer]:
    text = store.texts(question)[number]
    began = time.perf_counter()
    answer = store.answer(text, question)
    return time.perf_counter() - began, answer


def _warm_up(store: Store, question: Question, seconds: float) -> int:
    """Gives the number of the store's fastest text."""
    fastest = [float("inf")] * len(store.texts(question))
    end = time.perf_counter() + seconds
    while True:
        fastest = [min(it, _timed(store, n, question)[0]) for n, it in enumerate(fastest)]
        if time.perf_counter() > end:
            return fastest.index(min(fastest))


def _check(question: Question, answers: dict[str, Answer]) -> int:
    """Gives the number of rows that all agree on."""
    width = None if question.peers_give_degrees else 1
    (reference, expected), *others = (
        (name, Counter(tuple(map(_comparable, row))[:width] for row in answer))
        for name, answer in answers.items()
    )
    for name, found in others:
        if found != expected:
            raise Disagreement(
                f"{name} and {reference} disagree on {question.ours}\n"
                f"only {name}: {list(found - expected)[:5]}\n"
                f"only {reference}: {list(expected - found)[:5]}"
            )
    return expected.total()


def _comparable(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return round(float(value), 12)
    return value.removeprefix(BASE) if isinstance(value, str) else value
