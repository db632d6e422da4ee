"""Streams the nodes and relationships of someone else's graph. It only ever reads."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from fst_neo4j.schema import storage
from fst_neo4j.store.bolt.connection import Address, Connection
from fst_neo4j.store.fixed_cypher import fixed

_RECORDS_AT_ONCE = 2_000
_BOOKKEEPING = (
    *(storage.VERTEX_LABEL, storage.DATASET_LABEL, storage.GRAPH_LABEL, storage.MARKER_LABEL),
    *(storage.CLOCK_LABEL, storage.RESERVATION_LABEL, "FstDraft"),
    *("_GraphConfig", "_NsPrefDef", "_MapDef", "_MapNs", "_n10sValidatorConfig"),
    *("_Bloom_Perspective_", "_Bloom_Scene_", "_Neodash_Dashboard"),
)
"""Our own labels, in every format, and those under which Neo4j's tools keep their settings."""


class ForeignGraph:
    """A list of more than `longest` floats comes as None."""

    def __init__(
        self, address: Address, database: str | None, labels: Collection[str] | None, longest: int
    ) -> None:
        self._connection = Connection(lambda: address, database, fetch_size=_RECORDS_AT_ONCE)
        self._parameters = {
            "ignored": list(_BOOKKEEPING),
            "labels": None if labels is None else list(labels),
            "longest": longest,
        }

    def label_counts(self) -> Counter[frozenset[str]]:
        """Of all the nodes, chosen or not."""
        counts = Counter[frozenset[str]]()
        for labels, count in self._rows("label_counts"):
            counts[frozenset(labels)] += count
        return counts

    def nodes(self) -> Iterator[Sequence[Any]]:
        """The element id, the labels, and the pairs of a key and a value."""
        return self._rows("nodes")

    def relationships(self) -> Iterator[Sequence[Any]]:
        """The start's element id, the type, the end's element id, and the properties as pairs."""
        return self._rows("relationships")

    def neosemantics(self) -> list[Sequence[Any]]:
        return list(self._rows("neosemantics"))

    def close(self) -> None:
        self._connection.close()

    def _rows(self, name: str) -> Iterator[Sequence[Any]]:
        return self._connection.reads().stream(fixed(f"foreign/{name}"), self._parameters)
