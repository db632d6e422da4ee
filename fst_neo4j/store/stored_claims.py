"""Reads a graph's claims, with whatever else they say, and finds those of one source."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fst_neo4j.deadlines import NO_DEADLINE
from fst_neo4j.model.evidence import counting
from fst_neo4j.model.statements import Assertion, Claim
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.vocabulary import REIFIES
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.claim_lists import ANY_SOURCE, source_hash
from fst_neo4j.schema.keys import decode, encode, key
from fst_neo4j.schema.storage import decode_statement
from fst_neo4j.spool import Spool
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.indexes import Indexes
from fst_neo4j.store.pages import chunks, key_lists
from fst_neo4j.store.python_gc import rare_collections
from fst_neo4j.store.reading import STATEMENTS, read_graph
from fst_neo4j.store.snapshots import Snapshot

_TYPES_PER_SCAN = 50
_PER_STEP = 5000

_Said = Mapping[str, Mapping[IRI, tuple[Term, ...]]]
"""By the key of a reifier."""


class Sourced(NamedTuple):
    """A statement that has claims of some source."""

    id: str
    """Neo4j's element id."""
    type: str
    reifiers: int
    """How many of those claims have one."""


@dataclass(frozen=True)
class StoredClaims:
    runner: Runner
    catalog: Catalog
    entry: GraphEntry

    def of(self, assertions: Sequence[Assertion]) -> list[list[Claim]]:
        """For each of these statements of the graph, its claims."""
        said = self._said(_reifiers(assertions))
        return [_claims(it, said) for it in assertions]

    def descriptions(self, assertions: Iterable[Assertion]) -> dict[Term, list[Assertion]]:
        """By reifier, the statements about those of these statements, and about theirs in turn."""
        found: dict[Term, list[Assertion]] = {}
        while wanted := {it for it in _reifiers(assertions) if it not in found}:
            found |= {it: [] for it in wanted}
            assertions = [it for keys in chunks(list(map(key, wanted))) for it in self._from(keys)]
            for it in assertions:
                found[it.statement.subject].append(it)
        return found

    def sourced(self, provenance: Term, indexes: Indexes) -> list[Sourced]:
        """Neo4j seeks an index for one type at a time. The types without one share their scans."""
        types = sorted(self.catalog.types[it] for it in sourced_predicates(self.entry))
        groups = [[it] for it in types if indexes.finds_sources(it)]
        groups += chunks([it for it in types if not indexes.finds_sources(it)], _TYPES_PER_SCAN)
        term = encode(provenance)
        hashes = [source_hash(term), ANY_SOURCE]
        parameters = {"graph": self.entry.id, "provenance": term, "hashes": hashes}
        texts = (
            fixed("evidence/of_source", type="|".join(map("`{}`".format, it))) for it in groups
        )
        return [Sourced(*it) for text in texts for it in self.runner.run(text, parameters)[0][0]]

    def statements(self, ids: list[str]) -> list[Assertion]:
        """By element id, and in that order."""
        [(rows,)] = self.runner.run(fixed("evidence/statements"), {"batch": {"ids": ids}})
        predicates, crs = self.catalog.predicates, self.entry.effective_crs
        return [decode_statement(row, predicates[row[0]], crs) for _, row in rows]

    def everything(self) -> Iterator[list[Assertion]]:
        for keys in key_lists(self.runner, self.entry.id, _PER_STEP):
            yield from chunks(self._from(keys), _PER_STEP)

    def _from(self, keys: list[str]) -> list[Assertion]:
        """The statements that leave these vertices."""
        found = self.runner.run(fixed(STATEMENTS), {"batch": {"pages": [[self.entry.id, keys]]}})
        predicates, crs = self.catalog.predicates, self.entry.effective_crs
        rows = (row for _, chunk in found for row in chunk if row[0] in predicates)
        return [decode_statement(row, predicates[row[0]], crs) for row in rows]

    def _said(self, reifiers: set[Term]) -> _Said:
        said: dict[str, dict[IRI, set[str]]] = defaultdict(lambda: defaultdict(set))
        for keys in chunks(list(map(key, reifiers))):
            parameters = {"graph": self.entry.id, "batch": {"keys": keys}}
            [(rows,)] = self.runner.run(fixed("evidence/about"), parameters)
            for reifier, _, type_name, object_ in rows:
                if (predicate := self.catalog.predicates.get(type_name, REIFIES)) != REIFIES:
                    said[reifier][IRI(predicate)].add(object_)
        return {
            reifier: {it: tuple(map(decode, sorted(own[it]))) for it in sorted(own)}
            for reifier, own in said.items()
        }


def claims(dataset: Dataset, name: IRI | None, provenance: Term | None) -> Iterator[Claim]:
    """Those of one provenance, or all, as the graph is when the first is asked for."""

    def spooled(stored: StoredClaims) -> Spool:
        spool, found = Spool(), stored.everything()
        if provenance is not None:
            ids = [it.id for it in stored.sourced(provenance, dataset.indexes)]
            found = map(stored.statements, chunks(ids, _PER_STEP))
        with rare_collections():
            for some in found:
                each = (claim for own in stored.of(some) for claim in own)
                spool.add([it for it in each if provenance is None or it.provenance == provenance])
        return spool

    def read(snapshot: Snapshot, entry: GraphEntry) -> Spool:
        catalog = snapshot.catalog
        return snapshot.in_one_transaction(lambda it: spooled(StoredClaims(it, catalog, entry)))

    if provenance is not None:
        index_sources(dataset, name)
    yield from read_graph(dataset, name, read).rows()


def first_source(dataset: Dataset, name: IRI | None, provenances: Sequence[Term]) -> Term | None:
    """The first of them that some claim has."""

    def read(snapshot: Snapshot, entry: GraphEntry) -> Term | None:
        stored = StoredClaims(snapshot.runner, snapshot.catalog, entry)
        return next((it for it in provenances if stored.sourced(it, dataset.indexes)), None)

    return read_graph(dataset, name, read)


def sourced_predicates(entry: GraphEntry) -> frozenset[str]:
    return frozenset(it for it, profile in entry.predicates.items() if profile.sourced)


def index_sources(dataset: Dataset, name: IRI | None) -> None:
    """Create the indexes that writes have put off. Inside a transaction that cannot be done."""
    if not dataset.current_write:
        catalog = dataset.catalog()
        dataset.indexes.serve(catalog, sourced_predicates(catalog.graph(name)), NO_DEADLINE)


def _reifiers(assertions: Iterable[Assertion]) -> set[Term]:
    return {claim.reifier for it in assertions for claim in it.listed if claim.reifier}


def _claims(assertion: Assertion, said: _Said) -> list[Claim]:
    counted = set(counting(own := assertion.claims))
    return [
        Claim(
            statement=assertion.statement,
            degree=it.degree,
            reference=it.reference,
            provenance=it.provenance,
            counts=it in counted,
            reifier=it.reifier,
            properties=dict(said.get(key(it.reifier), {})) if it.reifier else {},
        )
        for it in own
    ]
