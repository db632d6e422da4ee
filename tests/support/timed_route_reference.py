"""Counted and ordered paths by their definition, over a few moments that are all tried.

A path is a nested tuple, as in `path_reference`. Repetitions are composed until nothing improves.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from tests.support import path_reference
from tests.support.path_reference import ONE, TERMS, follows

MOMENTS = range(6)


class Link(NamedTuple):
    subject: str
    predicate: str
    object: str
    degree: Fraction
    first: int | None
    last: int | None
    """None is an open end. With two of them, it has no time."""

    @property
    def moments(self):
        return MOMENTS[self.first : None if self.last is None else self.last + 1]


class Kind(NamedTuple):
    """What tells two routes apart in a longer one."""

    start: str
    end: str
    rising: frozenset | None = None
    """The pairs of a first and a last moment that its steps can have in order. None if no steps."""
    falling: frozenset | None = None
    predicate: str | None = None
    """That of the variable step."""


class Merit(NamedTuple):
    """More of each is better."""

    degree: Fraction = ONE
    nearness: Fraction = Fraction(0)
    weakest: Fraction = ONE
    brevity: int = 0


def random_links(random, degrees, *, vertices=5, count=14):
    links = {}
    while len(links) < count:
        triple = (
            f"v{random.randrange(vertices)}",
            random.choice("ppq"),
            f"v{random.randrange(vertices)}",
        )
        for _ in range(random.choice([1, 1, 2])):
            first = random.choice(MOMENTS)
            last = random.choice(MOMENTS[first : first + 3])
            shapes = [(first, first), (first, last)] * 4 + [
                (None, last),
                (first, None),
                (None, None),
            ]
            time = random.choice(shapes)
            links[*triple, time] = Link(*triple, random.choice(degrees), *time)
    return list(links.values())


def random_path(random, depth, operators, leaves=("p", "p", "p", "q", ("any",))):
    if depth == 0:
        return random.choice(leaves)
    operator = random.choice(operators)
    if operator not in ("/", "|", "^", "order"):
        leaves = [it for it in leaves if it != "?e"]
    first, second = (
        random_path(random, it, operators, leaves) for it in (depth - 1, random.randrange(depth))
    )
    if operator in ("count", "bounded"):
        least = random.choice([0, 0, 1, 1, 2, 2, 3])
        more = random.choice([0, 1, 1, 2, *[None] * (operator == "count")])
        return "count", first, least, None if more is None else least + more
    if operator == "+":
        return "count", first, 1, None
    if operator == "graded":
        return operator, first, random.choice(list(TERMS))
    return (operator, *random.sample([first, second], 2)) if operator in "/|" else (operator, first)


def written(path):
    match path:
        case ("count", inner, least, most):
            counts = least if least == most else f"{least or ('' if most else 0)},{most or ''}"
            return f"({written(inner)}{{{counts}}})"
        case ("order", inner):
            return f"({written(inner)} | IN ORDER)"
        case ("graded", inner, condition):
            return f"({written(inner)} | {condition})"
        case ("^", inner):
            return f"(^{written(inner)})"
        case (operator, first, second):
            return f"({written(first)}{operator}{written(second)})"
    return "(?e)" if path == "?e" else path_reference.written(path)


def best_routes(path, links, threshold=0, constants=(), both=min):
    """For two ends and the variable's predicate, the degree and the fewest steps that have it."""
    links = [it for it in links if it.degree >= threshold]
    resting = defaultdict(Fraction)
    for link in links:
        for end in (link.subject, link.object):
            resting[end] = max(resting[end], link.degree)
    resting.update(dict.fromkeys(constants, ONE))
    found = defaultdict(list)
    for kind, merit in _Model(links, list(resting), both).routes(path):
        degree = merit.degree if merit.brevity else both(merit.degree, resting[kind.start])
        if degree and degree >= threshold:
            found[kind.start, kind.end, kind.predicate].append((degree, merit.brevity))
    return {key: (max(it)[0], -max(it)[1]) for key, it in found.items()}


class _Model:
    def __init__(self, links, vertices, both):
        self._links, self._both = links, both
        self._still = {(Kind(it, it), Merit()) for it in vertices}

    def routes(self, path):
        match path:
            case ("^", inner):
                return {
                    (Kind(end, start, _turned(falling), _turned(rising), predicate), merit)
                    for (start, end, rising, falling, predicate), merit in self.routes(inner)
                }
            case ("/", first, second):
                return self._composed(self.routes(first), self.routes(second))
            case ("|", first, second):
                return self.routes(first) | self.routes(second)
            case ("order", inner):
                return {it for it in self.routes(inner) if it[0].rising != frozenset()}
            case ("count", inner, least, most):
                once, found = self.routes(inner), self._still
                for _ in range(least):
                    found = self._composed(found, once)
                while least != most:
                    least, before = least + 1, found
                    if (found := _best(found | self._composed(found, once))) == before:
                        break
                return found
            case ("graded", inner, condition):
                return {(kind, self._graded(it, condition)) for kind, it in self.routes(inner)}
        return {
            (
                Kind(it.subject, it.object, at, at, it.predicate if path == "?e" else None),
                Merit(it.degree, -1 / it.degree, it.degree, -1),
            )
            for it in self._links
            if path == "?e" or follows(path, it)
            for at in [frozenset((moment, moment) for moment in it.moments)]
        }

    def _graded(self, merit, condition):
        measure = -merit.nearness if condition.startswith("DISTANCE") else merit.weakest
        grade = min(1, max(0, TERMS[condition](measure)))
        return merit._replace(degree=self._both(merit.degree, grade))

    def _composed(self, left, right):
        return _best(
            (
                Kind(
                    a.start,
                    b.end,
                    _chained(a.rising, b.rising, 1),
                    _chained(a.falling, b.falling, -1),
                    a.predicate or b.predicate,
                ),
                Merit(self._both(x[0], y[0]), x[1] + y[1], min(x[2], y[2]), x[3] + y[3]),
            )
            for a, x in left
            for b, y in right
            if a.end == b.start and len({a.predicate, b.predicate} - {None}) < 2
        )


@cache
def _chained(early, late, direction):
    if early is None or late is None:
        return late if early is None else early
    return frozenset((a, d) for a, b in early for c, d in late if (c - b) * direction >= 0)


def _turned(moments):
    return moments and frozenset((last, first) for first, last in moments)


def _best(routes):
    by_kind = defaultdict(set)
    for kind, merit in routes:
        by_kind[kind].add(merit)
    return {
        (kind, merit)
        for kind, merits in by_kind.items()
        for merit in merits
        if not any(
            it != merit and all(a >= b for a, b in zip(it, merit, strict=True)) for it in merits
        )
    }
