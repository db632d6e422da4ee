"""Keeps the constraints and indexes in place. Schema changes need transactions of their own."""

from contextlib import suppress

from fst_neo4j.errors import QueryTimeout, ServerError
from fst_neo4j.resources import cypher
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.connection import Connection, Deadline

# Below this many statements of a predicate, a scan is as quick as an index.
INDEXED_FROM = 100

_SHARED = ("dataset_name", "graph_name", "vertex_key", "vertex_point")
_PATIENCE_SECONDS = 20


class Indexes:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._existing: set[str] | None = None

    def prepare(self) -> None:
        """Create what every dataset needs before its first write."""
        if self._existing is None:
            existing = {name for (name,) in self._connection.reads().run(cypher("schema/list"), {})}
            for name in _SHARED:
                if f"fst_{name}" not in existing:
                    self._create(cypher(f"schema/{name}"), Deadline())
            self._existing = existing

    def cover(self, catalog: Catalog, predicates: set[str]) -> None:
        """Index the places and times of those predicates that have enough of them."""
        assert self._existing is not None
        wanted = {
            (catalog.types[predicate], what)
            for entry in catalog.graphs.values()
            for predicate in predicates & entry.predicates.keys()
            for what, held in (
                ("point", entry.predicates[predicate].placed),
                ("start", entry.predicates[predicate].timed),
            )
            if held and f"fst_{what}_{catalog.types[predicate]}" not in self._existing
        }
        created = False
        # The data is committed and answers are right without an index; the next write tries again.
        with suppress(ServerError, QueryTimeout):
            for type_name, what in sorted(wanted):
                count = self._connection.reads().run(_for_type("schema/count", type_name), {})
                if count[0][0] >= INDEXED_FROM:
                    statement = _for_type(f"schema/statement_{what}", type_name)
                    self._create(statement, Deadline(_PATIENCE_SECONDS))
                    self._existing.add(f"fst_{what}_{type_name}")
                    created = True
            if created:
                self._connection.writes().run(cypher("schema/await"), {})

    def _create(self, statement: str, deadline: Deadline) -> None:
        try:
            self._connection.retrying(lambda: self._connection.writes(deadline).run(statement, {}))
        except ServerError as error:
            # IF NOT EXISTS does not cover two clients that create it in the same moment.
            if "AlreadyExists" not in error.message:
                raise


def _for_type(name: str, type_name: str) -> str:
    """A schema command takes no parameter for a type. Ours hold only word characters."""
    if not type_name.replace("_", "a").isalnum():
        raise ServerError(f"the catalog holds the damaged type name {type_name!r}")
    return cypher(name).replace("TYPE", type_name)
