"""One atomic change to a dataset, made while holding its lock."""

from dataclasses import replace
from typing import Any

from fst_neo4j.model.terms import IRI
from fst_neo4j.resources import cypher
from fst_neo4j.schema.catalog import Catalog, GraphEntry, new_id
from fst_neo4j.store.connection import Connection, Deadline, Row, Runner, Transaction
from fst_neo4j.store.drafts import Draft

CHANGES_PER_TRANSACTION = 200_000


class Write:
    """`catalog` is the catalog as it will be committed."""

    def __init__(
        self,
        connection: Connection,
        dataset: str,
        transaction: Transaction,
        catalog: Catalog,
        deadline: Deadline,
    ) -> None:
        self.transaction = transaction
        self.catalog = catalog
        self.deadline = deadline
        self.failed = False
        """Set when a part failed midway, so that the rest cannot be committed without it."""
        self.changes = 0
        self.added = 0
        """The statements and vertices given to it, whether new or not."""
        self.predicates: set[str] = set()
        """Those written to, which may now need an index."""
        self.drafts: list[str] = []
        self.retired: list[str] = []
        self._connection, self._dataset = connection, dataset
        self._uncommitted: set[str] = set()

    @property
    def reader(self) -> Runner:
        """Sees this write's changes, and stays outside its transaction while there are none."""
        return self.transaction if self._uncommitted else self._connection.reads(self.deadline)

    def read(self, statement: str, /, **parameters: Any) -> list[Row]:
        return self.transaction.run(cypher(statement), parameters)

    def change(self, entry: GraphEntry, statement: str, /, **parameters: Any) -> list[Row]:
        """Run a fixed statement that changes a graph in place, with `$graph` as that graph."""
        self.changes += 1
        self._uncommitted.add(entry.id)
        return self.read(statement, graph=entry.id, **parameters)

    def graph(self, name: IRI | None) -> GraphEntry:
        """The graph's entry, or a new one that `record` would add to the catalog."""
        return self.catalog.graphs.get(name) or GraphEntry(name)

    def record(self, entry: GraphEntry) -> None:
        self.catalog = self.catalog.with_graph(entry)

    def draft(self, like: GraphEntry) -> Draft:
        """An empty graph with the name and facts of `like`, invisible until it is published."""
        entry = replace(like, id=new_id())
        # Other transactions would not see what this one has changed, and could wait for its locks.
        if self._uncommitted:
            return self.in_place(entry)
        self.drafts.append(entry.id)
        parameters = {"dataset": self._dataset, "graph": entry.id}
        self._connection.writes(self.deadline).run(cypher("drafts/create"), parameters)
        return Draft(entry, self._connection, self.deadline, None)

    def in_place(self, entry: GraphEntry) -> Draft:
        """The graph itself, to be changed as a draft is, but inside this transaction."""
        self.changes += 1
        self._uncommitted.add(entry.id)
        return Draft(entry, self._connection, self.deadline, self.transaction)

    def editable(self, entry: GraphEntry, size: int) -> Draft:
        """The graph itself, or a copy to publish if one transaction cannot hold `size` changes."""
        if size <= CHANGES_PER_TRANSACTION or self._uncommitted:
            return self.in_place(entry)
        return self.copy(entry, entry.name)

    def copy(self, source: GraphEntry, name: IRI | None) -> Draft:
        """A draft that starts with all that `source` holds."""
        draft = self.draft(replace(source, name=name))
        draft.over(source.id, "drafts/copy_vertices", source=source.id)
        draft.over(source.id, "drafts/copy_statements", source=source.id, least=0.0)
        return draft

    def publish(self, draft: Draft) -> None:
        """Put the draft in the place of any graph of its name."""
        if self.graph(draft.entry.name).id != draft.entry.id:
            self.drop(draft.entry.name)
        self.record(draft.entry)
        self.predicates.update(draft.entry.predicates)
        self.changes += 1

    def drop(self, name: IRI | None) -> None:
        if entry := self.catalog.graphs.get(name):
            self.changes += 1
            self.retired.append(entry.id)
            self.catalog = self.catalog.without_graph(name)

    def settle_markers(self) -> list[str]:
        """Unmark the published drafts and mark the dropped graphs. Gives the graphs to sweep."""
        live = {entry.id for entry in self.catalog.graphs.values()}
        dead = sorted({*self.retired, *self.drafts, *self._uncommitted} - live)
        if dead or self.drafts:
            self.read("drafts/settle", dataset=self._dataset, drafts=self.drafts, dead=dead)
        return dead
