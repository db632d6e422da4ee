"""Finds values for variables that are tied in pairs: the search behind mapping blank nodes.

Every choice is followed to its consequences before the next is made. Where the values must differ,
a matching of variables to values is kept too, which shows at once that too few are left.
"""

import heapq
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import lru_cache

from fst_neo4j.errors import LimitError

MAX_DEAD_ENDS = 1_000_000

Domain = frozenset[str]
Ties = Mapping[str, list[tuple[str, Hashable]]]
"""For each variable, the other variables that it is tied to, and how."""


class Search:
    """`follow(tie, value)` gives the values that a tie allows its other variable."""

    def __init__(
        self,
        domains: dict[str, Domain],
        ties: Ties,
        follow: Callable[[Hashable, str], Domain],
        *,
        distinct: bool,
    ) -> None:
        self._domains, self._ties, self._follow = domains, ties, follow
        self._matching = _Matching(domains) if distinct else None
        self._trail: list[tuple[str, Domain]] = []
        self._dead_ends = 0
        # Variables that are alike share one domain, and so share this work.
        self._narrowed = lru_cache(maxsize=1 << 12)(self._narrow)

    def succeeds(self) -> bool:
        if not all(self._domains.values()) or not self._propagate(list(self._domains)):
            return False
        self._trail.clear()
        parts = [part for part in self._parts() if len(part) > 1]
        # A part that fails by itself must not be retried for each choice made in the others.
        for part in parts:
            if not self._assign(part):
                return False
            self._undo(0)
        return not self._matching or self._assign([it for part in parts for it in part])

    def _parts(self) -> Iterator[list[str]]:
        """The connected variables, each part from its most constrained one outwards."""
        unseen = set(self._domains)
        for start in sorted(self._domains, key=lambda it: len(self._domains[it])):
            if start in unseen:
                unseen.remove(start)
                part = [start]
                for variable in part:
                    for other, _ in self._ties.get(variable, ()):
                        if other in unseen:
                            unseen.remove(other)
                            part.append(other)
                yield part

    def _assign(self, order: list[str]) -> bool:
        """Depth first, without recursion: a list of blank nodes may be very long."""
        choices: list[tuple[Iterator[str], int]] = []
        while len(choices) < len(order):
            choices.append((self._values(order[len(choices)]), len(self._trail)))
            while not self._try_next(order[len(choices) - 1], *choices[-1]):
                choices.pop()
                if not choices:
                    return False
        return True

    def _values(self, variable: str) -> Iterator[str]:
        domain = self._domains[variable]
        likely = self._matching.values.get(variable) if self._matching else None
        if likely is not None:
            yield likely
        yield from (value for value in domain if value != likely)

    def _try_next(self, variable: str, values: Iterator[str], mark: int) -> bool:
        for value in values:
            self._undo(mark)
            if len(self._domains[variable]) == 1:
                return True
            self._restrict(variable, frozenset([value]))
            if self._propagate([variable]):
                return True
            self._dead_ends += 1
            if self._dead_ends > MAX_DEAD_ENDS:
                raise LimitError(
                    f"no answer after {MAX_DEAD_ENDS:,} attempts to map the blank nodes",
                    hint="Give some of the blank nodes names, so that fewer are alike.",
                )
        return False

    def _propagate(self, changed: list[str]) -> bool:
        """Narrow the domains until each value has a partner in every tie. Small ones go first."""
        heap = sorted((len(self._domains[variable]), variable) for variable in changed)
        while heap:
            size, variable = heapq.heappop(heap)
            if size != len(self._domains[variable]):
                continue
            for other, tie in self._ties.get(variable, ()):
                domain = self._narrowed(self._domains[other], tie, self._domains[variable])
                if not domain:
                    return False
                if len(domain) < len(self._domains[other]):
                    self._restrict(other, domain)
                    heapq.heappush(heap, (len(domain), other))
        return not self._matching or self._matching.complete()

    def _narrow(self, domain: Domain, tie: Hashable, sources: Domain) -> Domain:
        reached = [domain & self._follow(tie, value) for value in sources]
        return frozenset().union(*reached)

    def _restrict(self, variable: str, domain: Domain) -> None:
        self._trail.append((variable, self._domains[variable]))
        self._domains[variable] = domain
        if self._matching:
            self._matching.review(variable)

    def _undo(self, mark: int) -> None:
        while len(self._trail) > mark:
            variable, domain = self._trail.pop()
            self._domains[variable] = domain


class _Matching:
    """A different value for each variable, from its current domain."""

    def __init__(self, domains: dict[str, Domain]) -> None:
        self.values: dict[str, str] = {}
        self._domains = domains
        self._owners: dict[str, str] = {}
        self._free = set().union(*set(domains.values()))
        self._unmatched = list(domains)

    def review(self, variable: str) -> None:
        if variable in self.values and self.values[variable] not in self._domains[variable]:
            value = self.values.pop(variable)
            del self._owners[value]
            self._free.add(value)
            self._unmatched.append(variable)

    def complete(self) -> bool:
        while self._unmatched:
            if not self._augment(self._unmatched[-1]):
                return False
            self._unmatched.pop()
        return True

    def _augment(self, start: str) -> bool:
        """Find a free value, if need be by moving other variables on to other values."""
        displaced_by: dict[str, str | None] = {start: None}
        searched: set[Domain] = set()
        queue = [start]
        for variable in queue:
            if (domain := self._domains[variable]) in searched:
                continue
            searched.add(domain)
            few, many = (
                (domain, self._free) if len(domain) < len(self._free) else (self._free, domain)
            )
            if (value := next(filter(many.__contains__, few), None)) is not None:
                self._free.remove(value)
                mover: str | None = variable
                while mover is not None:
                    self._owners[value] = mover
                    self.values[mover], value = value, self.values.get(mover, "")
                    mover = displaced_by[mover]
                return True
            for owner in map(self._owners.__getitem__, domain):
                if owner not in displaced_by:
                    displaced_by[owner] = variable
                    queue.append(owner)
        return False
