"""Changes the claims of stored statements, where Cypher cannot: Python applies the rules."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from fst_neo4j.model.evidence import Evidence, pooled
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.claim_lists import encode_claims, fitted, too_many_claims
from fst_neo4j.schema.profiles import PredicateProfile
from fst_neo4j.schema.storage import decode_claims
from fst_neo4j.store.bolt.connection import Row
from fst_neo4j.store.pages import chunks
from fst_neo4j.store.write.staging import StagedGraph

Run = Callable[..., list[Row]]
"""Runs a fixed statement, given by its name, with some graph as `$graph`."""
Entries = dict[str, GraphEntry]
"""By id."""

STATEMENTS_PER_STEP = 2000


class Held(NamedTuple):
    """A stored statement and its claims."""

    id: str
    """Neo4j's element id."""
    graph: str
    type: str
    claims: tuple[Evidence, ...]


def held(run: Run, ids: list[str]) -> Iterator[list[Held]]:
    """As many at a time as one step should change."""
    for some in chunks(ids, STATEMENTS_PER_STEP):
        [(rows,)] = run("evidence/read", batch={"ids": some})
        yield [Held(some[i], graph, name, decode_claims(row)) for i, graph, name, row in rows]


class Pooler:
    """It notes what the profiles have to cover afterwards, since new claims can lower a ρ."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._observed: dict[str, dict[str, PredicateProfile]] = defaultdict(dict)

    def revise(
        self, run: Run, ids: list[str], claims_of: Callable[[Held], Iterable[Evidence]]
    ) -> list[Held]:
        """Gives those that changed."""
        changed: list[Held] = []
        for some in held(run, ids):
            now = [self.resting(run, it, claims_of(it)) for it in some]
            now = [it for it, before in zip(now, some, strict=True) if it != before]
            self.store(run, now)
            changed += (it._replace(claims=()) for it in now)
        return changed

    def add(self, run: Run, claims: Mapping[str, Sequence[Evidence]]) -> list[Held]:
        """By element id. Gives the statements that did not have them all."""
        return self.revise(run, list(claims), lambda it: (*it.claims, *claims[it.id]))

    def resting(self, run: Run, statement: Held, claims: Iterable[Evidence]) -> Held:
        """The statement as it would be with these claims."""
        if not (found := fitted(pooled(claims))):
            [([(_, row)],)] = run("evidence/statements", batch={"ids": [statement.id]})
            _, subject, _, object_, *_ = row
            raise too_many_claims((subject, self._catalog.predicates[statement.type], object_))
        return statement._replace(claims=found)

    def store(self, run: Run, statements: Sequence[Held]) -> None:
        if statements:
            columns = encode_claims([it.claims for it in statements])
            run("evidence/write", batch={"ids": [it.id for it in statements], **columns})
            degrees: dict[tuple[str, str], set[float]] = defaultdict(set)
            for it, rho in zip(statements, columns["rhos"], strict=True):
                degrees[it.graph, it.type].add(rho)
            for (graph, name), own in degrees.items():
                self.observe(graph, name, own)

    def observe(self, graph: str, type_name: str, degrees: Iterable[float]) -> None:
        known, predicate = self._observed[graph], self._catalog.predicates[type_name]
        profile = PredicateProfile.with_degrees(degrees)
        known[predicate] = known.get(predicate, profile) | profile

    def cover(self, staged: StagedGraph) -> None:
        """If it has worked on this one graph."""
        staged.entry = staged.entry.observing(self._observed[staged.entry.id])

    def covering(self, entries: Mapping[str, GraphEntry]) -> Entries:
        """The entries of the graphs in which it has changed something."""
        return {graph: entries[graph].observing(it) for graph, it in self._observed.items()}
