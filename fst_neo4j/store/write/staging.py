"""Graphs too large for one transaction are built out of sight, and published by one small write.

A staged graph has a marker node from before its first vertex until it is published. A graph that is
dropped or replaced gets one too, until its vertices are gone. So whatever a killed process leaves
behind is invisible, and the next write finds and removes it.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from typing import Any

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import ServerError
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.bolt.connection import Connection, Row, Runner, Transaction
from fst_neo4j.store.fixed_cypher import fixed, is_batched
from fst_neo4j.store.pages import pages


@dataclass
class StagedGraph:
    """A graph under construction. Inside `within`, it is built in that one transaction."""

    entry: GraphEntry
    connection: Connection
    deadline: Deadline
    within: Transaction | None

    @property
    def reader(self) -> Runner:
        """Sees all that was written to the staged graph."""
        return self.within or self.connection.reads(self.deadline)

    def read(self, statement: str, /, **parameters: Any) -> list[Row]:
        return self.reader.run(fixed(statement), {"graph": self.entry.id, **parameters})

    def over(self, paged: str, statement: str, /, **parameters: Any) -> list[Row]:
        """Run a fixed statement for each page of the graph `paged`."""
        return [
            row
            for page in pages(self.reader, paged)
            for row in self.run(statement, **parameters, **page)
        ]

    def run(self, statement: str, /, **parameters: Any) -> list[Row]:
        """Run a fixed statement, with `$graph` as this staged graph."""
        parameters = {"graph": self.entry.id, **parameters}
        if self.within:
            return self.within.run(fixed(statement, batched=False), parameters)
        if is_batched(statement):
            return self.connection.writes(self.deadline).run(fixed(statement), parameters)
        with self.one_transaction() as run:
            return run(statement, **parameters)

    @contextmanager
    def one_transaction(self, *, only_new: bool = False) -> Iterator[Callable[..., list[Row]]]:
        """Gives a `run` whose statements are committed together.

        One that touches `only_new` vertices runs beside the others, and takes its turn to commit.
        """
        if self.within:
            yield self.run
            return
        with closing(self.connection.begin(write=True, deadline=self.deadline)) as transaction:
            if not only_new:
                self._hold(transaction)
            yield replace(self, within=transaction).run
            if only_new:
                self._hold(transaction)
            transaction.commit()

    def _hold(self, transaction: Transaction) -> None:
        """Holding the marker keeps garbage collection from passing this batch by."""
        if not transaction.run(fixed("staging/hold"), {"graph": self.entry.id}):
            raise ServerError(
                "the write lost its lock, and nothing was changed", hint="Run it again."
            )
