"""The exact probability that one of some conjunctions of independent events holds.

A formula is split into independent alternatives or independent factors wherever it can be. Where it
cannot, its most frequent event is taken as true and as false (Shannon's expansion), and a cache
serves the formulas that come again. Only that can take exponential time, so it has a budget.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from math import prod
from typing import TypeAlias

from fst_neo4j.errors import LimitError

MOST_EXPANDED = 1_000_000
"""The sizes of the formulas that are expanded for one row, added up."""
_COMPARED_PER_UNIT = 32

Clause: TypeAlias = frozenset[int]
Formula: TypeAlias = frozenset[Clause]
"""No clause holds another."""
_Index: TypeAlias = Mapping[int, list[Clause]]
_Counting: TypeAlias = Generator[Formula, float, float]


def probability(
    derivations: Iterable[Iterable[int]],
    chances: Mapping[int, float],
    check_time: Callable[[], object],
) -> float:
    clauses = {frozenset([it for it in events if chances[it] < 1]) for events in derivations}
    if frozenset() in clauses:
        return 1.0
    counter = _Counter(chances, check_time)
    if (simple := counter.if_disjoint(clauses)) is not None:
        return simple
    longest = max(map(len, clauses))
    shorter = [it for it in clauses if len(it) < longest]
    return counter.count(counter.absorbed(clauses, shorter))


class _Counter:
    def __init__(self, chances: Mapping[int, float], check_time: Callable[[], object]) -> None:
        self._chance, self._check_time = chances.__getitem__, check_time
        self._spent = 0

    def if_disjoint(self, clauses: set[Clause] | Formula) -> float | None:
        if len(frozenset().union(*clauses)) < sum(map(len, clauses)):
            return None
        return 1 - prod([1 - prod(map(self._chance, it)) for it in clauses])

    def count(self, formula: Formula) -> float:
        """With a stack of its own, since a chain of events is as deep as it is long."""
        if (answer := self.if_disjoint(formula)) is not None:
            return answer
        known: dict[Formula, float] = {}
        stack = [(formula, self._counting(formula))]
        while stack:
            whole, counting = stack[-1]
            try:
                part = next(counting) if answer is None else counting.send(answer)
            except StopIteration as done:
                answer = known[whole] = done.value
                stack.pop()
                continue
            if (answer := known.get(part)) is None and (answer := self.if_disjoint(part)) is None:
                stack.append((part, self._counting(part)))
        return known[formula]

    def _counting(self, formula: Formula) -> _Counting:
        """Yields each smaller formula that it needs, and is sent that one's probability."""
        self._check_time()
        index: dict[int, list[Clause]] = defaultdict(list)
        for clause in formula:
            for event in clause:
                index[event].append(clause)
        if len(alternatives := list(_components(index))) > 1:
            none = 1.0
            for part in alternatives:
                none *= 1 - (yield part)
            return 1 - none
        if factors := _factors(formula, index):
            return (yield factors[0]) * (yield factors[1])

        self._spend(sum(map(len, formula)))
        event = max(index, key=lambda it: (len(index[it]), it))
        without = formula.difference(index[event])
        shortened = [it - {event} for it in index[event]]
        chance = self._chance(event)
        if_true = yield self.absorbed(without, shortened).union(shortened)
        return chance * if_true + (1 - chance) * (yield without)

    def absorbed(self, clauses: Iterable[Clause], shorter: list[Clause]) -> Formula:
        """Without those that hold one of `shorter`, and so add nothing."""
        if not shorter:
            return frozenset(clauses)
        holders: dict[int, set[Clause]] = defaultdict(set)
        for clause in (kept := set(clauses)):
            for event in clause:
                holders[event].add(clause)
        for clause in shorter:
            rarest, *others = sorted(map(holders.__getitem__, clause), key=len)
            self._spend(len(rarest) // _COMPARED_PER_UNIT)
            kept -= rarest.intersection(*others) - {clause}
        return frozenset(kept)

    def _spend(self, size: int) -> None:
        self._spent += size
        if self._spent > MOST_EXPANDED:
            raise LimitError(
                f"the exact probability of a row takes more than {MOST_EXPANDED:,} steps",
                hint="Its derivations share too many statements. Select more variables, narrow "
                "the pattern, or use UNDER PRODUCT for the best derivation alone.",
            )


def _components(index: _Index) -> Iterator[Formula]:
    """The sets of clauses that share no event with each other."""
    unseen = set(index)
    while unseen:
        events, clauses = [unseen.pop()], set()
        for event in events:
            clauses.update(holding := index[event])
            if linked := unseen.intersection(frozenset().union(*holding)):
                unseen -= linked
                events += linked
        yield frozenset(clauses)


def _factors(formula: Formula, index: _Index) -> tuple[Formula, Formula] | None:
    """Two formulas on different events whose conjunction it is.

    Each event of one then shares a clause with each event of the other.
    """
    others = set(index)
    events = [others.pop()]
    for event in events:
        if not others:
            return None
        events += (apart := others.difference(*index[event]))
        others -= apart
    first = frozenset([it - others for it in formula])
    second = frozenset([it & others for it in formula])
    return (first, second) if others and len(first) * len(second) == len(formula) else None
