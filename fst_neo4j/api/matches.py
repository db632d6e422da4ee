"""The subgraphs that match a pattern."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, overload

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.engine.subgraphs import MatchReader, Solution
from fst_neo4j.model.statements import Assertion, Statement, Vertex
from fst_neo4j.model.terms import Term

if TYPE_CHECKING:
    from fst_neo4j.api.graph import Graph


@dataclass(frozen=True)
class Match:
    degree: float
    bindings: dict[str, Term]
    """By the variables' names, without `?`. An unbound variable is left out."""
    statements: list[Statement]
    """Each with its own degree, in the order of the pattern."""
    _contents: list[Assertion | Vertex] = field(repr=False, compare=False)


class Matches(Sequence[Match]):
    """Best first. A slice of them can be saved too."""

    def __init__(
        self,
        matches: list[Match],
        variables: list[str],
        notes: Callable[[], list[str]],
        save: Callable[[Iterable[Assertion | Vertex], object, bool], "Graph"],
    ) -> None:
        self.variables = variables
        """The names that `bindings` may hold."""
        self._matches, self._notes, self._save = matches, notes, save

    @property
    def notes(self) -> list[str]:
        """What may explain a surprising answer, such as a misspelt name."""
        return self._notes()

    def save(self, into: "Graph | str | None", *, replace: bool = False) -> "Graph":
        """Write the union of the subgraphs, as they were matched, and return that graph.

        A graph that holds data is refused unless `replace` is true.
        """
        return self._save(_united(self._matches), into, replace)

    @overload
    def __getitem__(self, index: int) -> Match: ...
    @overload
    def __getitem__(self, index: slice) -> "Matches": ...
    def __getitem__(self, index: int | slice) -> "Match | Matches":
        if isinstance(index, slice):
            return Matches(self._matches[index], self.variables, self._notes, self._save)
        return self._matches[index]

    def __len__(self) -> int:
        return len(self._matches)

    def __repr__(self) -> str:
        return f"<{len(self):,} {'match' if len(self) == 1 else 'matches'}>"


def _united(matches: list[Match]) -> Iterator[Assertion | Vertex]:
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


def subgraphs(reader: MatchReader, keep: Sequence[Variable] | None) -> list[Match]:
    """Best first, and of equal ones only the best. `keep` cuts them down to these variables."""
    merged: dict[Hashable, Match] = {}
    for solution in sorted(reader.solutions, key=_rank):
        if keep is not None:
            solution = _cut_down(reader, solution, keep)
        identity = _identity(reader, solution, by_name=keep is not None)
        if identity not in merged:
            merged[identity] = _match(reader, solution)
    return list(merged.values())


def _rank(solution: Solution) -> tuple[float, list[str]]:
    """Ties are broken by the terms, so that the order does not depend on the plan."""
    return -solution.degree, list(map(str, solution.bindings.values()))


def _ends(reader: MatchReader, ids: Iterable[int]) -> set[Term]:
    statements = (reader.assertions[it].statement for it in ids)
    return {end for it in statements for end in (it.subject, it.object)}


def _cut_down(reader: MatchReader, solution: Solution, keep: Sequence[Variable]) -> Solution:
    bindings = {it: solution.bindings[it] for it in keep if it in solution.bindings}
    [side], [ids] = reader.sides, solution.statements
    vertices = {bindings.get(it) for it in side.pattern.vertices}
    between = [it for it in ids if _ends(reader, [it]) <= vertices]
    return Solution(solution.degree, bindings, [between])


def _identity(reader: MatchReader, solution: Solution, *, by_name: bool) -> Hashable:
    """The subgraph of each side. `by_name` also tells apart who took a term in no statement."""
    parts: list[Hashable] = []
    for side, ids in zip(reader.sides, solution.statements, strict=True):
        ends = _ends(reader, ids)
        loose = frozenset(
            (variable, term) if by_name else term
            for variable, term in solution.bindings.items()
            if (term not in ends if variable in side.pattern.vertices else by_name)
        )
        parts.append((frozenset(ids), loose))
    return tuple(parts)


def _match(reader: MatchReader, solution: Solution) -> Match:
    contents: list[Assertion | Vertex] = []
    statements: dict[Hashable, Statement] = {}
    for side, ids in zip(reader.sides, solution.statements, strict=True):
        if contents and not ids:
            continue  # The unmatched side of a left join.
        terms = _ends(reader, ids) | {
            solution.bindings[it] for it in side.pattern.vertices if it in solution.bindings
        }
        contents += filter(None, (reader.vertices.get((side.graph.id, it)) for it in terms))
        for assertion in map(reader.assertions.__getitem__, ids):
            contents.append(assertion)
            statement = assertion.statement
            identity = (*statement[:3], statement.place, statement.time)
            if statements.setdefault(identity, statement).degree < statement.degree:
                statements[identity] = statement
    bindings = {variable.name: term for variable, term in solution.bindings.items()}
    return Match(solution.degree, bindings, list(statements.values()), contents)
