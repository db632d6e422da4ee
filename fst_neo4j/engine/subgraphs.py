"""Makes subgraphs of a pattern's solutions, and unites them."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.subgraph_queries import Side
from fst_neo4j.model.statements import Assertion, Statement, Vertex
from fst_neo4j.model.terms import Term


@dataclass(frozen=True)
class Match:
    degree: float
    bindings: dict[str, Term]
    """By the variables' names, without `?`. An unbound variable is left out."""
    statements: list[Statement]
    """Each with its own degree, in the order of the pattern."""
    _contents: list[Assertion | Vertex] = field(repr=False, compare=False)


class Solution(NamedTuple):
    degree: float
    bindings: dict[Variable, Term]
    traces: list[list[list[int]]]
    """For each side, the ids of the statements that each of its triples and paths matched."""

    @property
    def statements(self) -> list[list[int]]:
        return [[it for trace in side for it in trace] for side in self.traces]


class Found(NamedTuple):
    """The solutions of a query, with the statements and vertices that they name."""

    sides: Sequence[Side]
    solutions: list[Solution]
    assertions: Mapping[int, Assertion]
    vertices: Mapping[tuple[str, Term], Vertex]
    """By their graph's id and their term."""
    descriptions: Mapping[tuple[str, Term], list[Assertion]]
    """Likewise, the statements about the reifiers of their claims."""


def subgraphs(found: Found, keep: Sequence[Variable] | None) -> list[Match]:
    """Best first, and of equal ones only the best. `keep` cuts them down to these variables."""
    merged: dict[Hashable, Match] = {}
    for solution in sorted(_by_strongest_routes(found), key=_rank):
        if keep is not None:
            solution = _cut_down(found, solution, keep)
        identity = _identity(found, solution, by_name=keep is not None)
        if identity not in merged:
            merged[identity] = _match(found, solution)
    return list(merged.values())


def _by_strongest_routes(found: Found) -> Iterable[Solution]:
    """A path that was taken apart has a solution for each of its routes."""
    parts = [side.pattern.route_parts for side in found.sides]
    if not any(parts):
        return found.solutions

    def split(solution: Solution, *, in_route: bool) -> tuple[int, ...]:
        return tuple(
            statement
            for side, positions in zip(solution.traces, parts, strict=True)
            for position, trace in enumerate(side)
            if (position in positions) == in_route
            for statement in trace
        )

    def merit(solution: Solution) -> tuple[float, list[float]]:
        steps = split(solution, in_route=True)
        return solution.degree, sorted(found.assertions[it].statement.degree for it in steps)

    ranked = sorted(found.solutions, key=merit)
    return {
        (frozenset(it.bindings.items()), split(it, in_route=False)): it for it in ranked
    }.values()


def _rank(solution: Solution) -> tuple[float, list[str]]:
    """Ties are broken by the terms, so that the order does not depend on the plan."""
    return -solution.degree, list(map(str, solution.bindings.values()))


def _ends(found: Found, ids: Iterable[int]) -> set[Term]:
    statements = (found.assertions[it].statement for it in ids)
    return {end for it in statements for end in (it.subject, it.object)}


def _cut_down(found: Found, solution: Solution, keep: Sequence[Variable]) -> Solution:
    bindings = {it: solution.bindings[it] for it in keep if it in solution.bindings}
    [side], [traces] = found.sides, solution.traces
    vertices = {bindings.get(it) for it in side.pattern.vertices}
    kept = [
        trace
        if any(it.issubset(keep) for it in keepers)
        else [it for it in trace if _ends(found, [it]) <= vertices]
        for trace, keepers in zip(traces, side.pattern.keepers, strict=True)
    ]
    return Solution(solution.degree, bindings, [kept])


def _identity(found: Found, solution: Solution, *, by_name: bool) -> Hashable:
    """The subgraph of each side. `by_name` also tells apart who took a term in no statement."""
    parts: list[Hashable] = []
    for side, ids in zip(found.sides, solution.statements, strict=True):
        ends = _ends(found, ids)
        loose = frozenset(
            (variable, term) if by_name else term
            for variable, term in solution.bindings.items()
            if (term not in ends if variable in side.pattern.vertices else by_name)
        )
        parts.append((frozenset(ids), loose))
    return tuple(parts)


def _match(found: Found, solution: Solution) -> Match:
    contents: list[Assertion | Vertex] = []
    statements: dict[Hashable, Statement] = {}
    for side, ids in zip(found.sides, solution.statements, strict=True):
        if contents and not ids:
            continue  # The unmatched side of a left join.
        terms = _ends(found, ids) | {
            solution.bindings[it] for it in side.pattern.vertices if it in solution.bindings
        }
        contents += filter(None, (found.vertices.get((side.graph.id, it)) for it in terms))
        for assertion in map(found.assertions.__getitem__, ids):
            contents += _described(found, side.graph.id, assertion)
            statement = assertion.statement
            identity = (*statement[:3], statement.place, statement.time)
            if statements.setdefault(identity, statement).degree < statement.degree:
                statements[identity] = statement
    bindings = {variable.name: term for variable, term in solution.bindings.items()}
    return Match(solution.degree, bindings, list(statements.values()), contents)


def _described(found: Found, graph: str, assertion: Assertion) -> list[Assertion]:
    """The statement, and whatever else its claims say."""
    each, seen = [assertion], set[Term]()
    for it in each:
        for reifier in {claim.reifier for claim in it.listed if claim.reifier} - seen:
            seen.add(reifier)
            each += found.descriptions[graph, reifier]
    return each


def united(matches: Iterable[Match]) -> Iterator[Assertion | Vertex]:
    """A vertex of two graphs has the higher degree, and the first one's stated place."""
    vertices: dict[Term, Vertex] = {}
    contents = dict.fromkeys(it for match in matches for it in match._contents)
    for it in contents:
        if isinstance(it, Vertex):
            known = vertices.get(it.term, it)
            vertices[it.term] = Vertex(
                it.term,
                max(known.degree, it.degree),
                known.place or it.place,
                known.degree_stated or it.degree_stated,
                known.place_stated or it.place_stated,
            )
    yield from vertices.values()
    yield from (it for it in contents if isinstance(it, Assertion))
