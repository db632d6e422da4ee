"""Which questions each data set is asked. Every round has other constants."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache, partial
from pathlib import Path

from benchmarks import data
from benchmarks import questions as ask
from benchmarks.questions import Period, Question

SELECTIVE, BASIC, LARGE, PATHS = "selective", "basic", "large result", "paths"
PUBLIC_SETS = ("storms", "bitcoin-otc", "nl27k", "yago11k")


@dataclass(frozen=True)
class Case:
    name: str
    kind: str
    question: Callable[[int], Question]
    """By the number of the round."""


@dataclass(frozen=True)
class Workload:
    name: str
    rows: Callable[[], Iterator[data.Row]]
    cases: list[Case]


def generated(size: int) -> Workload:
    links = [data.generated_predicate(size, number) for number in range(4)]
    # The area shrinks as the data grows, so that the answers keep their size of about 25 rows.
    side = round(min(30.0, 20 * math.sqrt(100_000 / size)), 3)
    decade = _years(2005, 2009)

    def box(n: int) -> Question:
        return ask.in_box(links[0], (10, 10 + side, 3 * n, 3 * n + side), decade, 0.5)

    def distance(n: int) -> Question:
        return ask.near(links[0], 10, 3 * n, round(side * 60), decade, 0.5)

    top = max(0.01, round(1.01 - 100_000 / size, 2))
    return Workload(
        f"generated-{size}",
        partial(data.generated, size),
        [
            Case("box", SELECTIVE, box),
            Case("distance", SELECTIVE, distance),
            Case("lookup", BASIC, lambda n: ask.lookup(f"v{n}", links[0])),
            Case("star", BASIC, lambda n: ask.star(f"v{n}", links[:3])),
            Case("chain", BASIC, lambda n: ask.chain(f"v{n}", links[:3])),
            Case("aggregate", BASIC, lambda n: ask.most_named(links[0], _alpha(n))),
            Case("large result", LARGE, lambda n: ask.everything(round(top - n / 10_000, 4))),
        ],
    )


def public(name: str, folder: Path) -> Workload:
    readers = data.storms, data.bitcoin_otc, data.nl27k, data.yago11k
    rows = partial(dict(zip(PUBLIC_SETS, readers, strict=True))[name], folder)

    @cache
    def ranking() -> list[str]:
        return [subject for subject, _ in Counter(row.subject for row in rows()).most_common(500)]

    def busy(n: int) -> str:
        """A subject with many statements, though not one of the very few hubs."""
        return ranking()[100 + n]

    wind, trusts, recent = "storm_wind", "otc_trusts", _years(2000, 2020)
    cases = {
        "storms": [
            Case("box", SELECTIVE, lambda n: ask.in_box(wind, _gulf(n), recent, 0.5)),
            Case("distance", SELECTIVE, lambda n: ask.near(wind, 25, n / 4 - 88, 300, recent, 0.5)),
            Case("lookup", BASIC, lambda n: ask.lookup(busy(n), wind)),
        ],
        "bitcoin-otc": [
            Case("chain", BASIC, lambda n: ask.chain(busy(n), [trusts] * 2)),
            Case("aggregate", BASIC, lambda n: ask.most_named(trusts, _alpha(n))),
        ],
        "nl27k": [Case("strongest paths", PATHS, lambda n: ask.strongest_paths(busy(n)))],
        "yago11k": [
            Case("at a time", BASIC, lambda n: ask.at_time("yago2", _years(1950 + n, 1950 + n), 1)),
        ],
    }
    return Workload(name, rows, cases[name])


def _gulf(n: int) -> ask.Box:
    return 23, 28, n / 4 - 92, n / 4 - 86


def _alpha(n: int) -> float:
    return round(0.5 - n / 1000, 3)


def _years(first: int, last: int) -> Period:
    return datetime(first, 1, 1, tzinfo=UTC), datetime(last, 12, 31, 23, 59, 59, tzinfo=UTC)
