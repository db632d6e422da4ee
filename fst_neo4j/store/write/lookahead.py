"""Finds out which vertices a stored graph lacks, while Python is still reading an append.

An append is one transaction, and so otherwise leaves Neo4j idle until its last row has been read.
"""

from concurrent.futures import Executor, Future
from itertools import islice

from fst_neo4j.schema.keys import key
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.write.batches import Batch

VERTICES_PER_LOOK = 5_000


class Lookahead:
    """For one batch. No one may add a vertex to its graph until the batch is written."""

    def __init__(self, batch: Batch, graph: str, runner: Runner, background: Executor) -> None:
        self._batch, self._graph, self._runner, self._background = batch, graph, runner, background
        self._looks: list[Future[list[int]]] = []
        self._asked = 0

    def keep_up(self) -> None:
        terms, first = self._batch.vertices, self._asked
        if len(terms) - first >= VERTICES_PER_LOOK:
            keys = [key(it) for it in islice(reversed(terms), len(terms) - first)][::-1]
            self._looks.append(self._background.submit(self._absent, first, keys))
            self._asked = len(terms)

    def finish(self) -> None:
        for look in self._looks:
            self._batch.absent += look.result()

    def _absent(self, first: int, keys: list[str]) -> list[int]:
        parameters = {"graph": self._graph, "batch": {"keys": keys}}
        [(absent,)] = self._runner.run(fixed("load/absent_vertices"), parameters)
        return [first + it for it in absent]
