"""Adds many batches to staged graphs, and looks up as little as it can."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from fst_neo4j.errors import ServerError
from fst_neo4j.model.evidence import Evidence
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.storage import Columns
from fst_neo4j.store.pages import chunks, key_lists
from fst_neo4j.store.write import batch_insert
from fst_neo4j.store.write.batch_insert import Vertices
from fst_neo4j.store.write.batches import Batch
from fst_neo4j.store.write.parcels import Parcel, Vertex, parcels
from fst_neo4j.store.write.pooling import STATEMENTS_PER_STEP, Pooler, Run
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

# About 100 MB of Python's memory.
CACHED_VERTICES = 300_000
WAITING_CLAIMS = 500_000
"""So many wait to be pooled, so that a statement's stored claims are not read for each batch."""

_SEEN_BITS = 1 << 29
_KEYS_PER_PAGE = 20_000


class Sending(NamedTuple):
    """Neo4j's part of a parcel, which other threads may run."""

    new_vertices: Callable[[], None]
    """May run while earlier parcels are still being written."""
    rest: Callable[[], None]
    """Comes after `new_vertices`, and after the `rest` of the parcel before."""
    is_inside: bool
    """It runs in the write's own transaction, which belongs to one thread."""


class LoadCache:
    """What one load remembers of all it has written, in bounded memory."""

    def __init__(self) -> None:
        self.vertices: dict[Vertex, tuple[str, float]] = {}
        """The element id, and the highest mention sent."""
        self.places: dict[str, dict[str, int | None]] = {}
        """By graph and key: a hash of the one place of an object's statements, or None if they
        have several. The largest graph is left out once there are too many to remember."""
        self._seen = np.zeros(_SEEN_BITS // 8, np.uint8)

    def make_room(self) -> None:
        if len(self.vertices) > CACHED_VERTICES:
            self.vertices.clear()

    def note_places(self, placed: Iterable[tuple[Vertex, str]]) -> None:
        """Takes the object and the WKT of each statement."""
        for (graph, key), wkt in placed:
            places = self.places.get(graph)
            if places is not None and places.setdefault(key, place := hash(wkt)) != place:
                places[key] = None
        if (held := sum(map(len, self.places.values()))) > CACHED_VERTICES:
            for graph in sorted(self.places, key=lambda it: -len(self.places[it])):
                held -= len(self.places.pop(graph))
                if held <= CACHED_VERTICES:
                    break

    def see(self, hashes: list[int]) -> list[int]:
        """Gives the positions of those that earlier calls may have seen. The others are new."""
        # With one bit for each, nearly every batch would have a false alarm to look up.
        whole = np.array(hashes, np.int64)
        bits = np.stack([whole, whole >> 32]) & (_SEEN_BITS - 1)
        places, masks = bits >> 3, (1 << (bits & 7)).astype(np.uint8)
        seen: list[int] = np.flatnonzero((self._seen[places] & masks).all(axis=0)).tolist()
        np.bitwise_or.at(self._seen, places, masks)
        return seen


@dataclass
class _Target:
    """One staged graph, and what the load has found out about it."""

    staged: StagedGraph
    source: str | None
    """The id of the graph that it began as a copy of."""
    inherited: frozenset[str]
    """The predicates that it began with."""
    needs_caps: bool = False
    raised: dict[str, bool] = field(default_factory=dict)
    """By element id: whether an earlier batch may have created the statement."""
    waiting: dict[str, list[Evidence]] = field(default_factory=lambda: defaultdict(list))
    """By element id: the claims that are yet to be added to the statement."""


class BulkInsert:
    """Caps and derived places wait for `finish`, so that it does not matter where a batch ends.

    The batches that are given together share their statements and transactions, whatever their
    graphs.
    """

    def __init__(self, write: Write) -> None:
        self._write, self._memory = write, LoadCache()
        self._targets: dict[str, _Target] = {}
        self._staged: dict[IRI | None, StagedGraph] = {}
        self._repeating: set[tuple[str, str]] = set()
        self._touched = False
        self._created = self._waiting = 0
        self._poolers: list[Pooler] = []
        # Transactions that waited in Neo4j for each other's markers could be taken for a deadlock.
        self._turns = threading.Lock()

    def include(self, staged: StagedGraph, source: str | None) -> None:
        """`source` is the id of the graph that the staged one began as a copy of."""
        entry = staged.entry
        self._targets[entry.id] = _Target(staged, source, frozenset(entry.predicates))
        self._staged[entry.name] = staged
        self._memory.places[entry.id] = {}

    def prepare(self, batches: Mapping[IRI | None, Batch]) -> Iterator[Sending]:
        """Do Python's part, and give Neo4j's. Their graphs were included before."""
        for is_inside in (False, True):
            own = (it for it in batches if bool(self._staged[it].within) == is_inside)
            for parcel in parcels((self._staged[it].entry, batches[it]) for it in own):
                yield Sending(*self._prepare(parcel), is_inside)

    def _prepare(self, parcel: Parcel) -> tuple[Callable[[], None], Callable[[], None]]:
        vertices, keys = Vertices.of(parcel), parcel.vertices(range(len(parcel.records)))
        doubtful, repeated = self._possibly_stored(parcel, keys)
        for graph, entry in batch_insert.register(self._write, parcel).items():
            self._targets[graph].staged.entry = entry
        columns = parcel.columns(self._write.catalog.types)
        self._memory.note_places(
            (keys[object_], wkt)
            for _, _, object_, wkt, _, _ in parcel.statements
            if wkt and parcel.is_resource(object_)
        )
        return (
            partial(self._create, vertices, self._certainly_new(parcel, keys)),
            partial(self._send, vertices, keys, columns, doubtful, repeated),
        )

    def finish(self) -> list[StagedGraph]:
        catalog, targets = self._write.catalog, self._targets
        entries = {graph: it.staged.entry for graph, it in targets.items()}
        entries |= batch_insert.with_repeats(entries, catalog, self._repeating)
        for is_inside in (False, True):
            self._pool(is_inside)
        for pooler in self._poolers:
            entries |= pooler.covering(entries)
        for some in self._pages(lambda it: self._all_keys(it) if it.needs_caps else ()):
            with self._transaction(graph for graph, _ in some) as run:
                entries |= batch_insert.cap_stored(run, entries, catalog, some)
        for some in self._pages(self._possibly_placed):
            with self._transaction(graph for graph, _ in some) as run:
                batch_insert.derive_places_across(run, some)
        changed = sum(map(self._changed, targets.values()))
        self._write.count(self._created + changed, vertices=self._touched)
        for graph, target in targets.items():
            target.staged.entry = entries[graph]
        return list(self._staged.values())

    @contextmanager
    def _transaction(self, graphs: Iterable[str], *, only_new: bool = False) -> Iterator[Run]:
        """As `StagedGraph.one_transaction`, for graphs that are all built inside or all outside."""
        first, *others = ids = list(dict.fromkeys(graphs))
        staged = self._targets[first].staged
        with ExitStack() as turn:
            if not only_new:
                turn.enter_context(self._turns)
            with staged.one_transaction(only_new=only_new) as run:
                must_hold = others and not staged.within
                if must_hold and not only_new:
                    _hold(run, ids)
                yield run
                if only_new:
                    turn.enter_context(self._turns)
                    if must_hold:
                        _hold(run, ids)

    def _pages(self, keys_of: Callable[[_Target], Iterable[str]]) -> Iterator[list[Vertex]]:
        """Those vertices of all the graphs, as many at a time as one transaction takes."""
        for is_inside in (False, True):
            own = (it for it in self._targets.values() if bool(it.staged.within) == is_inside)
            stream = ((it.staged.entry.id, key) for it in own for key in keys_of(it))
            while page := list(islice(stream, _KEYS_PER_PAGE)):
                yield page

    def _all_keys(self, target: _Target) -> Iterable[str]:
        lists = key_lists(target.staged.reader, target.staged.entry.id, _KEYS_PER_PAGE)
        return (key for keys in lists for key in keys)

    def _possibly_placed(self, target: _Target) -> Iterable[str]:
        """An object of statements in several places has none, but a copy of one may have had."""
        if (places := self._memory.places.get(target.staged.entry.id)) is None:
            return self._all_keys(target)
        return sorted(key for key, place in places.items() if target.source or place is not None)

    def _changed(self, target: _Target) -> int:
        """A statement that a batch raised may be an earlier batch's, or have been capped again."""
        compared = partial(target.staged.read, "load/count_changed", source=target.source)
        unsure = [it for it, repeated in target.raised.items() if repeated or target.needs_caps]
        confirmed: int = sum(compared(batch={"ids": ids})[0][0] for ids in chunks(unsure))
        return len(target.raised) - len(unsure) + confirmed

    def _certainly_new(self, parcel: Parcel, keys: list[Vertex]) -> list[int]:
        fresh = {graph for graph in parcel.entries if not self._targets[graph].source}
        positions = [i for i, graph in enumerate(parcel.graphs) if graph in fresh]
        seen = {positions[it] for it in self._memory.see([hash(keys[i]) for i in positions])}
        return [i for i in positions if i not in seen]

    def _possibly_stored(self, parcel: Parcel, keys: list[Vertex]) -> tuple[list[int], set[int]]:
        """Those rows, and the ones among them that an earlier batch may have held too."""
        types, graphs, identities = self._write.catalog.types, parcel.graphs, parcel.statements
        repeating: dict[str, set[str]] = defaultdict(set)
        for graph, predicate in {(graphs[it[0]], it[1]) for it in identities}:
            profile = parcel.entries[graph].predicates.get(predicate)
            if profile and (profile.repeats or (graph, types[predicate]) in self._repeating):
                repeating[graph].add(predicate)
        hashes = [hash((keys[s], p, keys[o], wkt, t)) for s, p, o, wkt, t, _ in identities]
        repeated = set(self._memory.see(hashes))
        doubtful = set(repeated)
        # Until a predicate is known to repeat a triple, a sibling statement must be noticed.
        triples = {
            row: hash((keys[s], p, keys[o]))
            for row, (s, p, o, _, _, _) in enumerate(identities)
            if p not in repeating[graphs[s]]
        }
        rows = list(triples)
        doubtful.update(rows[index] for index in self._memory.see(list(triples.values())))
        inherited = {graph: self._targets[graph].inherited for graph in parcel.entries}
        if any(inherited.values()):
            doubtful.update(
                row for row, it in enumerate(identities) if it[1] in inherited[graphs[it[0]]]
            )
        return sorted(doubtful), repeated

    def _create(self, vertices: Vertices, new: list[int]) -> None:
        if new:
            with self._transaction(vertices.parcel.entries, only_new=True) as run:
                vertices.create(run, new)

    def _send(
        self,
        vertices: Vertices,
        keys: list[Vertex],
        columns: Columns,
        doubtful: list[int],
        repeated: set[int],
    ) -> None:
        parcel = vertices.parcel
        with self._transaction(parcel.entries) as run:
            self._write_vertices(run, vertices, keys)
            written = batch_insert.write_statements(run, vertices, columns, doubtful)
        self._repeating.update(written.repeating)
        self._created += len(written.created)
        self._touched |= vertices.touched
        for row, element in written.changed.items() if self._write.tally else ():
            if (target := self._targets[parcel.graph_of(row)]).source:
                target.raised.setdefault(element, row in repeated)
        for position, cap in vertices.caps.items():
            self._targets[parcel.graphs[position]].needs_caps |= cap < 1
        for row, element in written.unpooled.items():
            claims, target = parcel.claims_of(row), self._targets[parcel.graph_of(row)]
            target.waiting[element] += claims
            self._waiting += len(claims)
        if written.unpooled and self._waiting > WAITING_CLAIMS:
            self._pool(bool(target.staged.within))

    def _pool(self, is_inside: bool) -> None:
        """Add the claims that wait, for the graphs that are built inside, or for the others."""
        own = [it for it in list(self._targets.values()) if bool(it.staged.within) == is_inside]
        waiting = [(it, element) for it in own for element in it.waiting]
        self._poolers.append(pooler := Pooler(self._write.catalog))
        for some in chunks(waiting, STATEMENTS_PER_STEP):
            claims = {element: target.waiting.pop(element) for target, element in some}
            self._waiting -= sum(map(len, claims.values()))
            with self._transaction(target.staged.entry.id for target, _ in some) as run:
                changed = pooler.add(run, claims)
            for it in changed if self._write.tally else ():
                if (target := self._targets[it.graph]).source:
                    target.raised.setdefault(it.id, True)

    def _write_vertices(self, run: Run, vertices: Vertices, keys: list[Vertex]) -> None:
        self._memory.make_room()
        known, mentions = self._memory.vertices, vertices.parcel.mentions
        sent = []
        for position, remembered in enumerate(map(known.get, keys)):
            if remembered and mentions[position] <= remembered[1]:
                vertices.ids[position] = remembered[0]
            else:
                sent.append(position)
        vertices.find(run, [position for position in sent if not vertices.ids[position]])
        vertices.complete(run)
        known.update((keys[i], (vertices.ids[i], mentions[i])) for i in sent)


def _hold(run: Run, graphs: list[str]) -> None:
    if run("staging/hold_many", batch={"graphs": graphs})[0][0] < len(graphs):
        raise ServerError("the write lost its lock, and nothing was changed", hint="Run it again.")
