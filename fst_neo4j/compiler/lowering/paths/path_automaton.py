"""A path as a position automaton: one state for each step that is written in it."""

import math
from itertools import pairwise
from typing import NamedTuple

from fst_neo4j.algorithms.automata import Bracket, Grade, Measure, Move, Order, State
from fst_neo4j.algorithms.t_norms import TNorm
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.paths import (
    Alternative,
    GradedRoute,
    Hop,
    InOrder,
    PathExpression,
    Repeat,
    Sequence,
    Traced,
    variable_of,
)
from fst_neo4j.functions.membership import scale_of
from fst_neo4j.model.degrees import PLACES


class _Part(NamedTuple):
    """The degree of its route of no steps, and the caps on its first and last states."""

    empty: float
    first: dict[int, float]
    last: dict[int, float]


class Automaton:
    """For an oriented path. Routes of no steps are left to the caller, who gets their `empty`."""

    def __init__(self, path: PathExpression, both: TNorm) -> None:
        self.both = both
        self.states = [State(None)]
        self.hops: list[Hop] = []
        """Each step that is written in it, once."""
        whole = self._part(path, ())
        self.empty = whole.empty
        self.longest = _longest(path)
        self._connect({0: 1.0}, whole.first, 0)
        for index, cap in whole.last.items():
            self.states[index].final = cap

    @property
    def is_closure(self) -> bool:
        """Whether every sequence of its hops is a route, which only its steps give a degree."""
        steps = self.states[1:]
        moves = {Move(index, 0, 1.0) for index in range(1, len(self.states))}
        return all(set(it.moves) == moves for it in self.states) and all(
            it.final == 1 and not it.brackets for it in steps
        )

    @property
    def is_ordered(self) -> bool:
        return any(isinstance(it, Order) for state in self.states for it in state.brackets)

    @property
    def only_order(self) -> Order | None:
        """The order that holds from the first step to the last, if nothing is graded."""
        start, *steps = self.states
        brackets = {it.brackets for it in steps}
        is_whole = all(move.kept == move.cap == 1 for it in steps for move in it.moves)
        is_crisp = all(it.cap == 1 for it in start.moves) and {it.final for it in steps} <= {0, 1}
        match list(brackets):
            case [(Order() as order,)] if is_whole and is_crisp:
                return order
        return None

    @property
    def variables(self) -> list[Variable]:
        """Those of its variable steps."""
        found = dict.fromkeys(map(variable_of, self.hops))
        return [it for it in found if isinstance(it, Variable)]

    def _part(self, path: PathExpression, brackets: tuple[Bracket, ...]) -> _Part:
        match path:
            case Sequence(first, second):
                left, right = (self._part(it, brackets) for it in (first, second))
                self._connect(left.last, right.first, len(brackets))
                return _Part(
                    self.both(left.empty, right.empty),
                    left.first | self._capped(right.first, left.empty),
                    right.last | self._capped(left.last, right.empty),
                )
            case Alternative(first, second):
                left, right = (self._part(it, brackets) for it in (first, second))
                return _Part(
                    max(left.empty, right.empty), left.first | right.first, left.last | right.last
                )
            case Repeat():
                return self._repeated(path, brackets)
            case InOrder(inner, backwards):
                order = Order(backwards)
                return self._part(inner, brackets if order in brackets else (*brackets, order))
            case GradedRoute(inner, measure):
                bracket = Measure(grade_of(path), measure == "DISTANCE")
                part = self._part(inner, (*brackets, bracket))
                staying = bracket.grade(0.0 if bracket.is_distance else 1.0)
                return part._replace(empty=self.both(part.empty, staying))
            case Traced(inner):
                return self._part(inner, brackets)
        assert isinstance(path, Hop)
        self.states.append(State(path, brackets))
        if path not in self.hops:
            self.hops.append(path)
        only = {len(self.states) - 1: 1.0}
        return _Part(0.0, only, only)

    def _repeated(self, path: Repeat, brackets: tuple[Bracket, ...]) -> _Part:
        """A chain of copies. A route's repetitions of no steps may as well be its last ones."""
        begin = len(self.states)
        copies = [self._part(path.path, brackets) for _ in range(path.copies)]
        if not copies:
            return _Part(1.0, {}, {})
        # Of the copies after which a route may end, an earlier one leaves it more to take.
        size = (len(self.states) - begin) // len(copies)
        enough = begin + max(path.least - 1, 0) * size
        for index in range(enough + size, len(self.states)):
            self.states[index].rivals += range(index - size, enough - 1, -size)
        looping = [(copies[-1], copies[-1])] if path.most is None else []
        for earlier, later in (*pairwise(copies), *looping):
            self._connect(earlier.last, later.first, len(brackets))
        last: dict[int, float] = {}
        rest = 1.0
        for done, copy in reversed(list(enumerate(copies, start=1))):
            last |= self._capped(copy.last, rest)
            if done <= path.least:
                rest = self.both(rest, copy.empty)
        return _Part(rest, copies[0].first, last)

    def _connect(self, sources: dict[int, float], targets: dict[int, float], kept: int) -> None:
        for source, leaving in sources.items():
            moves = self.states[source].moves
            for target, entering in targets.items():
                if (move := Move(target, kept, self.both(leaving, entering))) not in moves:
                    moves.append(move)

    def _capped(self, states: dict[int, float], cap: float) -> dict[int, float]:
        return {index: self.both(it, cap) for index, it in states.items()} if cap else {}


def _longest(path: PathExpression) -> float:
    """The most steps that a route of some degree can have."""
    match path:
        case Sequence(first, second):
            return _longest(first) + _longest(second)
        case Alternative(first, second):
            return max(_longest(first), _longest(second))
        case GradedRoute(inner, "DISTANCE"):
            # Each step adds at least 1 to the distance.
            return min(_longest(inner), max(0.0, _bounds(path)[1]))
        case Repeat(inner, _, int(most)):
            return most and most * _longest(inner)
        case InOrder(inner) | GradedRoute(inner) | Traced(inner):
            return _longest(inner)
    return math.inf if isinstance(path, Repeat) else 1


def _bounds(route: GradedRoute) -> list[float]:
    bounds = route.term.rising or route.term.falling
    assert bounds
    return [float(scale_of(it).position(it)) for it in bounds]


def grade_of(route: GradedRoute) -> Grade:
    """The degree of a distance or a strength under the route's term."""
    low, high = _bounds(route)
    zero, one, sign = (low, high, 1) if route.term.rising else (high, low, -1)

    def grade(measure: float) -> float:
        # A sum of floats may miss a bound that the exact sum meets.
        settled = round(measure, PLACES)
        if sign * settled >= sign * one:
            return 1.0
        if sign * settled <= sign * zero:
            return 0.0
        return round(float(max(0.0, (measure - zero) / (one - zero)) ** route.power), PLACES)

    return grade
