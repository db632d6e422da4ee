"""Cypher written by hand, on a plain indexed graph of its own, through the same driver."""

import time
import uuid
from collections import defaultdict
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import Any

import neo4j

from benchmarks.data import Row
from benchmarks.peers import Answer, Loaded
from benchmarks.questions import Question
from benchmarks.workloads import Workload

_NO_END = datetime(9999, 12, 31, tzinfo=UTC)
_BATCH = 10_000
_CREATE = """
UNWIND $rows AS row
MATCH (s:Node {name: row[0]}) USING INDEX s:Node(name)
MATCH (o:Node {name: row[2]}) USING INDEX o:Node(name)
CREATE (s)-[:$(row[1]) {
  degree: row[3], point: point({latitude: row[4], longitude: row[5]}),
  start: datetime(row[6]), end: datetime(row[7])
}]->(o)
"""


class HandWritten:
    name = "cypher"

    def __init__(self, driver: neo4j.Driver) -> None:
        self._driver = driver
        self._label = f"Benchmark{uuid.uuid4().hex}"
        self._indexes: list[str] = []

    def load(self, workload: Workload, folder: Path) -> Loaded:
        """Its time leaves out the reading of a file."""
        seconds = self._timed("CREATE CONSTRAINT Node FOR (n:Node) REQUIRE n.name IS UNIQUE")
        rows, indexed = workload.rows(), defaultdict[str, set[tuple[str, str]]](set)
        while batch := list(islice(rows, _BATCH)):
            names = list({name for row in batch for name in (row.subject, row.object)})
            seconds += self._timed("UNWIND $names AS name MERGE (:Node {name: name})", names=names)
            seconds += self._timed(_CREATE, rows=list(map(_plain, batch)))
            for row in batch:
                if row.lat is not None:
                    indexed[row.predicate].add(("POINT", "point"))
                if row.start:
                    indexed[row.predicate].add(("RANGE", "start"))
        for predicate, indexes in indexed.items():
            for kind, on in indexes:
                self._indexes.append(name := f"{self._label}_{predicate}_{on}")
                seconds += self._timed(
                    f"CREATE {kind} INDEX {name} FOR ()-[r:{predicate}]-() ON (r.{on})"
                )
        return Loaded(seconds + self._timed("CALL db.awaitIndexes(3600)"))

    def texts(self, question: Question) -> list[str]:
        return question.cypher

    def answer(self, text: str, question: Question) -> Answer:
        rows = self._run(text, question.parameters, neo4j.READ_ACCESS)
        return rows[0][0] if text.endswith("AS rows") else rows

    def unload(self) -> None:
        while self._indexes:
            self._timed(f"DROP INDEX {self._indexes.pop()} IF EXISTS")
        self._timed("MATCH (:Node)-[r]->() CALL (r) { DELETE r } IN TRANSACTIONS OF 20000 ROWS")
        self._timed("MATCH (n:Node) CALL (n) { DELETE n } IN TRANSACTIONS OF 20000 ROWS")
        self._timed("DROP CONSTRAINT Node IF EXISTS")

    def _run(self, text: str, parameters: dict[str, Any], access: str) -> Answer:
        with self._driver.session(default_access_mode=access) as session:
            return list(session.run(text.replace("Node", self._label), parameters))

    def _timed(self, text: str, **parameters: Any) -> float:
        began = time.perf_counter()
        self._run(text, parameters, neo4j.WRITE_ACCESS)
        return time.perf_counter() - began


def _plain(row: Row) -> list[Any]:
    ends = (row.start, row.end or _NO_END) if row.start else (None, None)
    return [*row[:6], *(it and it.isoformat() for it in ends)]
