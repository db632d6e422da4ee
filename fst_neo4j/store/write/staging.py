"""Graphs too large for one transaction are built out of sight, and published by one small write.

A staged graph has a marker node from before its first vertex until it is published. A graph that is
dropped or replaced gets one too, until its vertices are gone. So whatever a killed process leaves
behind is invisible, and the next write finds and removes it.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

from fst_neo4j.errors import QueryTimeout, ServerError
from fst_neo4j.resources import cypher
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.connection import Connection, Deadline, Row, Runner, Transaction
from fst_neo4j.store.pages import pages

_IN_TRANSACTIONS = re.compile(r" IN TRANSACTIONS OF \d+ ROWS")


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
        return self.reader.run(cypher(statement), {"graph": self.entry.id, **parameters})

    def over(self, paged: str, statement: str, /, **parameters: Any) -> list[Row]:
        """Run a fixed statement for each page of the graph `paged`."""
        return [
            row
            for page in pages(self.reader, paged)
            for row in self.run(statement, **parameters, **page)
        ]

    def run(self, statement: str, /, **parameters: Any) -> list[Row]:
        """Run a fixed statement, with `$graph` as this staged graph."""
        text, parameters = cypher(statement), {"graph": self.entry.id, **parameters}
        if self.within:
            return self.within.run(_IN_TRANSACTIONS.sub("", text), parameters)
        if _IN_TRANSACTIONS.search(text):
            return self.connection.writes(self.deadline).run(text, parameters)
        with self.one_transaction() as run:
            return run(statement, **parameters)

    @contextmanager
    def one_transaction(self) -> Iterator[Callable[..., list[Row]]]:
        """Gives a `run` whose statements are committed together."""
        if self.within:
            yield self.run
            return
        with closing(self.connection.begin(write=True, deadline=self.deadline)) as transaction:
            # Holding the marker keeps garbage collection from passing this batch by.
            if not transaction.run(cypher("staging/hold"), {"graph": self.entry.id}):
                raise ServerError(
                    "the write lost its lock, and nothing was changed", hint="Run it again."
                )
            yield replace(self, within=transaction).run
            transaction.commit()


def collect_garbage(connection: Connection, graphs: list[str], deadline: Deadline) -> None:
    """Remove retired graphs. What cannot be removed now stays marked for the next write."""
    runner = connection.writes(deadline)
    with suppress(ServerError, QueryTimeout):
        for graph in graphs:
            if not runner.run(cypher("staging/retire"), {"graph": graph}):
                continue
            for step in ("staging/collect_statements", "staging/collect_vertices"):
                for page in pages(runner, graph):
                    runner.run(cypher(step), {"graph": graph, **page})
            runner.run(cypher("staging/forget"), {"graph": graph})
