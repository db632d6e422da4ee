"""Times one case on all stores, and refuses to if their answers differ."""

import random
import statistics
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from benchmarks.data import BASE
from benchmarks.peers import Answer, Store
from benchmarks.questions import Question
from benchmarks.workloads import Case

# A slow store sits out the later rounds, once it has had both of these.
_FEWEST_ROUNDS = 3
_ENOUGH_SECONDS = 3
_QUICK_SECONDS = 0.5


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
    firsts: dict[str, list[float]] = {store.name: [] for store in stores}
    answers = {}
    for store in stores:
        for number in range(len(store.texts(opening))):
            seconds, answers[f"{store.name}, text {number + 1}"] = _timed(store, number, opening)
            firsts[store.name].append(seconds)
    _check(opening, answers)
    best = {it.name: _warm_up(it, opening, firsts[it.name], warm_up) for it in stores}

    # The stores take turns, so that a busy moment of the machine falls on all of them.
    fresh: dict[str, list[float]] = {name: [] for name in best}
    repeated: dict[str, list[float]] = {name: [] for name in best}
    sizes, chance = [], random.Random(0)
    for question in map(case.question, range(1, rounds + 1)):
        answers = {}
        for store in chance.sample(stores, len(stores)):
            if len(taken := fresh[store.name]) < _FEWEST_ROUNDS or sum(taken) < _ENOUGH_SECONDS:
                seconds, answers[store.name] = _timed(store, best[store.name], question)
                taken.append(seconds)
                if seconds < _QUICK_SECONDS:
                    repeated[store.name].append(_timed(store, best[store.name], question)[0])
        if answers:
            sizes.append(_check(question, answers))
    if not any(sizes):
        raise Disagreement(f"{case.name} on {workload} has no answers, so it checks nothing")

    timings = {
        store.name: Timing(
            firsts[store.name][best[store.name]],
            statistics.median(fresh[store.name]),
            statistics.median(repeated[store.name] or fresh[store.name]),
            store.texts(opening)[best[store.name]],
        )
        for store in stores
    }
    return Measured(workload, case.name, case.kind, statistics.median_high(sizes), timings)


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def alternating(ways: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The median seconds of each way. They take turns, after as many rounds to warm up."""
    seconds: list[list[float]] = [[] for _ in ways]
    for _ in range(2 * rounds):
        for way, taken in zip(ways, seconds, strict=True):
            taken.append(timed(way))
    return [statistics.median(it[rounds:]) for it in seconds]


def _timed(store: Store, number: int, question: Question) -> tuple[float, Answer]:
    text = store.texts(question)[number]
    began = time.perf_counter()
    answer = store.answer(text, question)
    return time.perf_counter() - began, answer


def _warm_up(store: Store, question: Question, firsts: list[float], seconds: float) -> int:
    """Gives the number of the store's fastest text. One that is far behind is not run again."""
    fastest = dict(enumerate(firsts))
    end = time.perf_counter() + seconds
    while True:
        limit = max(3 * min(fastest.values()), _QUICK_SECONDS)
        fastest = {
            number: min(it, _timed(store, number, question)[0])
            for number, it in fastest.items()
            if it <= limit
        }
        if time.perf_counter() > end:
            return min(fastest, key=fastest.__getitem__)


def _check(question: Question, answers: dict[str, Answer]) -> int:
    """Gives the number of rows that all agree on."""
    width = None if question.peers_give_degrees else 1
    return agreed_rows(
        question.ours,
        {
            name: Counter(tuple(map(_comparable, row))[:width] for row in answer)
            for name, answer in answers.items()
        },
    )


def agreed_rows(asked: str, answers: Mapping[str, Counter[Any]]) -> int:
    """The number of rows. Raises Disagreement unless all give the same ones."""
    (reference, expected), *others = answers.items()
    for name, found in others:
        if found != expected:
            raise Disagreement(
                f"{name} and {reference} disagree on {asked}\n"
                f"only {name}: {list(found - expected)[:5]}\n"
                f"only {reference}: {list(expected - found)[:5]}"
            )
    return expected.total()


def _comparable(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return round(float(value), 12)
    return value.removeprefix(BASE) if isinstance(value, str) else value
