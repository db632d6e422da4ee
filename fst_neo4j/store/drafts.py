"""Graphs too large for one transaction are built out of sight, and published by one small write.

A draft has a marker node from before its first vertex until it is published. A graph that is
dropped or replaced gets one too, until its vertices are gone. So whatever a killed process leaves
behind is invisible, and the next write finds and removes it.
"""

import re
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any

from fst_neo4j.errors import QueryTimeout, ServerError
from fst_neo4j.resources import cypher
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.store.connection import Connection, Deadline, Row, Transaction

_IN_TRANSACTIONS = re.compile(r" IN TRANSACTIONS OF \d+ ROWS")


@dataclass
class Draft:
    """A graph under construction. Inside `within`, it is built in that one transaction."""

    entry: GraphEntry
    connection: Connection
    deadline: Deadline
    within: Transaction | None

    def run(self, statement: str, /, **parameters: Any) -> list[Row]:
        """Run a fixed statement, with `$graph` as this draft."""
        text, parameters = cypher(statement), {"graph": self.entry.id, **parameters}
        if self.within:
            return self.within.run(_IN_TRANSACTIONS.sub("", text), parameters)
        if _IN_TRANSACTIONS.search(text):
            return self.connection.writes(self.deadline).run(text, parameters)
        with closing(self.connection.begin(write=True, deadline=self.deadline)) as transaction:
            # Holding the marker keeps a sweep from passing this batch by.
            if not transaction.run(cypher("drafts/hold"), {"graph": self.entry.id}):
                raise ServerError(
                    "the write lost its lock, and nothing was changed", hint="Run it again."
                )
            rows = transaction.run(text, parameters)
            transaction.commit()
            return rows


def sweep(connection: Connection, graphs: list[str], deadline: Deadline) -> None:
    """Remove retired graphs. What cannot be removed now stays marked for the next write."""
    runner = connection.writes(deadline)
    with suppress(ServerError, QueryTimeout):
        for graph in graphs:
            for step in ("retire", "sweep_statements", "sweep_vertices", "forget"):
                runner.run(cypher(f"drafts/{step}"), {"graph": graph})
