"""Keeps the constraints and indexes in place. Schema changes need transactions of their own."""

from contextlib import closing, suppress

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.errors import QueryTimeout, ServerError
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.reaches import outliers
from fst_neo4j.store.connection import Connection
from fst_neo4j.store.fixed_cypher import fixed, is_plain_type

# Below this many statements of a predicate, a scan is as quick as an index.
INDEXED_FROM = 100

_SHARED = ("dataset_name", "graph_name", "vertex_key", "vertex_point", "vertex_start")
_PATIENCE_SECONDS = 20
_RESAMPLED_FROM = 1000


class Indexes:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._existing: set[str] | None = None

    def prepare(self) -> None:
        """Create what every dataset needs before its first write."""
        if self._existing is None:
            existing = set(self._connection.reads().run(fixed("schema/list"), {})[0][0])
            missing = [name for name in _SHARED if f"fst_{name}" not in existing]
            for name in missing:
                self._create([fixed(f"schema/{name}")], NO_DEADLINE)
            self._await([f"fst_{name}" for name in missing])
            self._existing = existing

    def resample(self, added: int) -> None:
        """While Neo4j takes a filled index for empty, it plans to scan all of it for each row."""
        if added >= _RESAMPLED_FROM:
            with suppress(ServerError, QueryTimeout):
                self._connection.writes().run(fixed("schema/resample"), {})

    def cover(self, catalog: Catalog, predicates: set[str]) -> None:
        """Index the places and times of those predicates that have enough of them."""
        assert self._existing is not None
        wanted: dict[str, set[str]] = {}
        for entry in catalog.graphs.values():
            for predicate in predicates & entry.predicates.keys():
                profile, type_name = entry.predicates[predicate], catalog.types[predicate]
                is_skewed = bool(outliers(profile.reaches, entry.statistics.get(predicate)))
                needs = {"point": profile.placed, "start": profile.timed, "reach": is_skewed}
                for what, held in needs.items():
                    if held and f"fst_{what}_{type_name}" not in self._existing:
                        wanted.setdefault(type_name, set()).add(what)
        created: list[str] = []
        # The data is committed and answers are right without an index; the next write tries again.
        with suppress(ServerError, QueryTimeout):
            for type_name, kinds in sorted(wanted.items()):
                [(count,)] = self._connection.reads().run(_for_type("schema/count", type_name), {})
                if count >= INDEXED_FROM:
                    # One transaction fills a type's indexes in one scan. One for several types
                    # would hold their locks together, and could deadlock with a writer.
                    statements = [_for_type(f"schema/statement_{it}", type_name) for it in kinds]
                    self._create(statements, Deadline(_PATIENCE_SECONDS))
                    created += [f"fst_{what}_{type_name}" for what in kinds]
            self._await(created)
        self._existing.update(created)

    def _create(self, statements: list[str], deadline: Deadline) -> None:
        def attempt() -> None:
            with closing(self._connection.begin(write=True, deadline=deadline)) as transaction:
                for statement in statements:
                    transaction.run(statement, {})
                transaction.commit()

        try:
            self._connection.retrying(attempt)
        except ServerError as error:
            # IF NOT EXISTS does not cover two clients that create it in the same moment.
            if "AlreadyExists" not in error.message:
                raise

    def _await(self, names: list[str]) -> None:
        if names:
            self._connection.writes().run(fixed("schema/await"), {"names": names})


def _for_type(name: str, type_name: str) -> str:
    """A schema command takes no parameter for a type. Ours hold only word characters."""
    if not is_plain_type(type_name):
        raise ServerError(f"the catalog holds the damaged type name {type_name!r}")
    return fixed(name, type=type_name)
