"""Keeps the constraints and indexes in place. Schema changes need transactions of their own.

Creating an index waits for every open transaction that has written its type, in any dataset, and
meanwhile stops all new ones. So it gives up as soon as it has to wait, and is tried again later.
Answers are right without an index.
"""

import time
from collections.abc import Collection, Iterable
from contextlib import closing, suppress

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.errors import FstError, QueryTimeout, ServerError
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.reaches import outliers
from fst_neo4j.store.bolt.connection import Connection
from fst_neo4j.store.fixed_cypher import fixed, is_plain_type

# Below this many statements of a predicate, a scan is as quick as an index.
INDEXED_FROM = 100
TYPES_PER_WRITE = 12
"""Each index takes a transaction and a scan. Those of smaller predicates wait for a later use."""

_SHARED = ("dataset_name", "graph_name", "vertex_key", "clock_dataset")
_SHARED_BY_PLACE_AND_TIME = ("vertex_point", "vertex_start")
_WORDS = "fst_vertex_words"
_WORDS_PATIENCE_SECONDS = 10
_RESAMPLED_FROM = 1000
_SECONDS_BETWEEN_TRIES = 10
_POLL_SECONDS = 0.02
# In case a release of Neo4j gives no sign that it waits.
_MOST_CREATING_SECONDS = 10


class Indexes:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._is_prepared = False
        self._existing: set[str] = set()
        self._online: set[str] = set()
        self._refused: dict[str, float] = {}
        """By predicate or index, when to try again."""
        self._served: dict[frozenset[str], float] = {}

    def prepare(self) -> None:
        """Create what every dataset needs before its first write."""
        if not self._is_prepared:
            self._list(NO_DEADLINE)
            shared = (*_SHARED, *_SHARED_BY_PLACE_AND_TIME)
            missing = [name for name in shared if f"fst_{name}" not in self._existing]
            for name in missing:
                self._create([fixed(f"schema/{name}")], impatient=False)
            self._await({f"fst_{name}" for name in missing}, NO_DEADLINE)
            self._is_prepared = True

    def resample(self, added: int) -> None:
        """While Neo4j takes a filled index for empty, it plans to scan all of it for each row."""
        if added >= _RESAMPLED_FROM:
            with suppress(FstError):
                self._connection.writes().run(fixed("schema/resample"), {})

    def cover(self, catalog: Catalog, predicates: Collection[str], patience: float) -> None:
        """After a write: index its predicates' places, times and sources, if they have enough.

        It waits up to `patience` seconds while they are filled, which holds up no one else.
        """
        with suppress(FstError):
            created = self._provide(catalog, {*predicates, *self._refused}, TYPES_PER_WRITE)
            if patience:
                self._await(created, Deadline(max(patience, 1)))

    def serve(self, catalog: Catalog, predicates: frozenset[str], deadline: Deadline) -> None:
        """Before a query that seeks these predicates for each row, and would otherwise scan."""
        now = time.monotonic()
        if self._served.get(predicates, 0) < now:
            self._served = {it: until for it, until in list(self._served.items()) if until > now}
            wanted = {it for names in _wanted(catalog, predicates).values() for it in names}
            with suppress(ServerError):
                if not wanted <= self._online:
                    self._list(deadline)
                    self._provide(catalog, predicates, len(predicates))
                    self._await(wanted & self._existing, deadline)
            self._served[predicates] = now + _SECONDS_BETWEEN_TRIES

    def has_words(self, *, create: bool) -> bool:
        """Whether names can be sought by their index. It slows writes, so a search creates it."""
        with suppress(ServerError, QueryTimeout):
            self._list(NO_DEADLINE)
            now = time.monotonic()
            if create and _WORDS not in self._existing and self._refused.get(_WORDS, 0) < now:
                self._refused[_WORDS] = now + _SECONDS_BETWEEN_TRIES
                self._create([fixed("schema/vertex_words")], impatient=True)
                self._refused.pop(_WORDS, None)
                self._await({_WORDS}, Deadline(_WORDS_PATIENCE_SECONDS))
        return _WORDS in self._online

    def finds_sources(self, type_name: str) -> bool:
        """As far as it knows, which `serve` brings up to date."""
        return f"fst_sources_{type_name}" in self._existing

    def complete(self, catalog: Catalog) -> None:
        self._list(NO_DEADLINE)
        self._await(self._provide(catalog, catalog.types, len(catalog.types)), NO_DEADLINE)

    def _provide(self, catalog: Catalog, predicates: Collection[str], most: int) -> set[str]:
        """For the largest `most` of those that lack any. Gives the names of the new indexes."""
        now, created = time.monotonic(), set[str]()
        self._refused = {it: then for it, then in list(self._refused.items()) if then > now}
        lacking = {
            predicate: kinds
            for predicate, names in _wanted(catalog, predicates).items()
            if predicate not in self._refused
            and (kinds := {it: name for name, it in names.items() if name not in self._existing})
        }
        for predicate in _largest(catalog, lacking, most):
            type_name, kinds = catalog.types[predicate], lacking[predicate]
            [(count,)] = self._connection.reads().run(_for_type("schema/count", type_name), {})
            if count >= INDEXED_FROM:
                # One transaction fills a type's indexes in one scan.
                statements = [_for_type(f"schema/statement_{it}", type_name) for it in kinds]
                try:
                    self._create(statements, impatient=True)
                except (ServerError, QueryTimeout):
                    self._refused[predicate] = time.monotonic() + _SECONDS_BETWEEN_TRIES
                    continue
                created.update(kinds.values())
        self._existing |= created
        return created

    def _create(self, statements: list[str], *, impatient: bool) -> None:
        def attempt() -> None:
            deadline = Deadline(_MOST_CREATING_SECONDS if impatient else None)
            begun = self._connection.begin(write=True, deadline=deadline, impatient=impatient)
            with closing(begun) as transaction:
                for statement in statements:
                    transaction.run(statement, {})
                transaction.commit()

        try:
            attempt() if impatient else self._connection.retrying(attempt)
        except ServerError as error:
            # IF NOT EXISTS does not cover two clients that create it in the same moment.
            if "AlreadyExists" not in error.message:
                raise

    def _list(self, deadline: Deadline) -> set[str]:
        """Gives those that are being filled."""
        [(names, filling)] = self._connection.reads(deadline).run(fixed("schema/list"), {})
        self._existing, self._online = set(names), set(names).difference(filling)
        return set(filling)

    def _await(self, names: set[str], deadline: Deadline) -> None:
        began = time.monotonic()
        while names - self._online and names & self._list(deadline):
            deadline.sleep(max(_POLL_SECONDS, (time.monotonic() - began) / 20))


def _wanted(catalog: Catalog, predicates: Collection[str]) -> dict[str, dict[str, str]]:
    """By predicate and index name, what the index is on."""
    wanted: dict[str, dict[str, str]] = {}
    for entry in catalog.graphs.values() if predicates else ():
        for predicate in entry.predicates.keys() & predicates:
            profile, type_name = entry.predicates[predicate], catalog.types[predicate]
            is_skewed = bool(outliers(profile.reaches, entry.statistics.get(predicate)))
            needs = {"point": profile.placed, "start": profile.timed, "reach": is_skewed}
            needs["sources"] = profile.sourced
            for what in (it for it, is_held in needs.items() if is_held):
                wanted.setdefault(predicate, {})[f"fst_{what}_{type_name}"] = what
    return wanted


def _largest(catalog: Catalog, predicates: Iterable[str], most: int) -> list[str]:
    sizes = dict.fromkeys(sorted(predicates), 0)
    if len(sizes) > most:
        for entry in catalog.graphs.values():
            for predicate in entry.statistics.keys() & sizes.keys():
                sizes[predicate] += entry.statistics[predicate].count
    return sorted(sizes, key=lambda it: -sizes[it])[:most]


def _for_type(name: str, type_name: str) -> str:
    """A schema command takes no parameter for a type. Ours hold only word characters."""
    if not is_plain_type(type_name):
        raise ServerError(f"the catalog holds the damaged type name {type_name!r}")
    return fixed(name, type=type_name)
