"""One atomic change to a dataset, made while holding its lock."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import GraphEntry, new_id
from fst_neo4j.store.backlog import ANY_TYPE, REBUILT, Backlog
from fst_neo4j.store.bolt.connection import Row, Runner, Transaction
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.turns import Turn
from fst_neo4j.store.write.staging import StagedGraph

CHANGES_PER_TRANSACTION = 200_000


@dataclass
class Tally:
    """What some additions changed."""

    statements: int = 0
    """Those that are new, or have a new or stronger claim."""
    vertices: bool = False
    """A stored vertex got a higher degree, or something was stated for a vertex."""


@dataclass
class Wager:
    """A write that can be run again may put more in one transaction than is sure to fit."""

    is_made: bool = False


class Write:
    """`catalog` is the catalog as it will be committed."""

    def __init__(self, turn: Turn) -> None:
        self.catalog = turn.stored
        self.deadline = turn.deadline
        self.failed = False
        """Set when a part failed midway, so that the rest cannot be committed without it."""
        self.wager: Wager | None = None
        self.changes = 0
        self.added = 0
        """The statements and vertices given to it, whether new or not."""
        self.tally: Tally | None = None
        """Kept only inside `counting`, since a large write has to look again to fill it."""
        self.predicates: set[str] = set()
        """Those written to, which may now need an index."""
        self.backlog: Backlog = defaultdict(Counter)
        self.is_load = False
        """Its statistics are wanted at once, however little it adds."""
        self.staged_graphs: list[str] = []
        self.retired: list[str] = []
        self._turn, self._connection, self._dataset = turn, turn.connection, turn.dataset
        self._uncommitted: set[str] = set()

    @property
    def transaction(self) -> Transaction:
        return self._turn.transaction

    @property
    def touched(self) -> list[GraphEntry]:
        """The stored graphs that it changes in place, replaces or drops."""
        graphs = self.catalog.graphs
        return [
            it
            for name, it in self._turn.stored.graphs.items()
            if it.id in self._uncommitted or name not in graphs or graphs[name].id != it.id
        ]

    @property
    def garbage(self) -> list[str]:
        """The ids of the graphs that earlier writers left marked, and that are in no use."""
        catalogs = (self._turn.stored, self.catalog) if self._turn.lock.garbage else ()
        live = {entry.id for it in catalogs for entry in it.graphs.values()}
        return [it for it in self._turn.lock.garbage if it not in live]

    @property
    def reader(self) -> Runner:
        """Sees this write's changes, and stays outside its transaction while there are none."""
        return self._connection.reads(self.deadline) if self.can_stage else self.transaction

    @property
    def can_stage(self) -> bool:
        """Other transactions would not see what this one has changed, and could wait for it."""
        return not self._uncommitted

    @contextmanager
    def counting(self) -> Iterator[Tally]:
        self.tally = Tally()
        try:
            yield self.tally
        finally:
            self.tally = None

    def count(self, statements: int, *, vertices: bool) -> None:
        if self.tally:
            self.tally.statements += statements
            self.tally.vertices |= vertices

    def outdate(
        self, entry: GraphEntry, types: Iterable[str] | Mapping[str, int], vertices: int = 0
    ) -> None:
        """Count statements that changed in place, by their types, and vertices that were stated."""
        changes = Counter(types)
        changes[ANY_TYPE] = vertices
        if changes := +changes:
            self.backlog[entry.id].update(changes)

    def read(self, statement: str, /, **parameters: Any) -> list[Row]:
        return self.transaction.run(fixed(statement), parameters)

    def change(self, entry: GraphEntry, statement: str, /, **parameters: Any) -> list[Row]:
        """Run a fixed statement that changes a graph in place, with `$graph` as that graph."""
        self._note_change(entry)
        return self.read(statement, graph=entry.id, **parameters)

    def graph(self, name: IRI | None) -> GraphEntry:
        """The graph's entry, or a new one that `record` would add to the catalog."""
        return self.catalog.graph(name)

    def record(self, entry: GraphEntry) -> None:
        self.catalog = self.catalog.with_graph(entry)

    def name_types(self, predicates: Iterable[str]) -> None:
        """Give each predicate that has none a relationship type."""
        self.catalog = self._turn.with_types(self.catalog, predicates)

    def rejoin(self) -> None:
        """End a long write's time aside, so that it may read and change other graphs."""
        self.catalog = self._turn.rejoin(self.catalog)

    def learn_strdfs(self, namespace: str) -> None:
        self.catalog = self.catalog.with_strdfs(namespace)

    def stage(self, like: GraphEntry) -> StagedGraph:
        """An empty graph with the name and profiles of `like`, invisible until it is published."""
        entry = replace(like, id=new_id())
        if not self.can_stage:
            return self.in_place(entry)
        self.staged_graphs.append(entry.id)
        reservation = self._turn.reservation and self._turn.reservation.id
        parameters = {"dataset": self._dataset, "graph": entry.id, "reservation": reservation}
        self._connection.writes(self.deadline).run(fixed("staging/create"), parameters)
        return StagedGraph(entry, self._connection, self.deadline, None)

    def in_place(self, entry: GraphEntry) -> StagedGraph:
        """The graph itself, to be changed as a staged graph is, but inside this transaction."""
        self._note_change(entry)
        return StagedGraph(entry, self._connection, self.deadline, self.transaction)

    def editable(self, entry: GraphEntry, size: int) -> StagedGraph:
        """The graph itself, or a copy to publish if one transaction cannot hold `size` changes."""
        return self.copy(entry, entry.name) if self.needs_copy(size) else self.in_place(entry)

    def needs_copy(self, size: int) -> bool:
        return size > CHANGES_PER_TRANSACTION and self.can_stage

    def copy(self, source: GraphEntry, name: IRI | None) -> StagedGraph:
        """A staged graph that starts with all that `source` holds."""
        staged = self.stage(replace(source, name=name))
        staged.over(source.id, "staging/copy_vertices", source=source.id)
        staged.over(source.id, "staging/copy_statements", source=source.id, least=0.0)
        return staged

    def publish(self, staged: StagedGraph) -> None:
        """Put the staged graph in the place of any graph of its name."""
        if self.graph(staged.entry.name).id != staged.entry.id:
            self.drop(staged.entry.name)
            self.backlog[staged.entry.id][REBUILT] = 1
        entry = staged.entry
        kept = {iri: it for iri, it in entry.statistics.items() if iri in entry.predicates}
        self.record(replace(entry, statistics=kept))
        self.predicates.update(staged.entry.predicates)
        self.changes += 1

    def drop(self, name: IRI | None) -> None:
        if entry := self.catalog.graphs.get(name):
            self.changes += 1
            self.retired.append(entry.id)
            self.catalog = self.catalog.without_graph(name)

    def settle_markers(self) -> list[str]:
        """Unmark the published staged graphs and mark the dropped graphs. Gives the garbage."""
        live = {entry.id for entry in self.catalog.graphs.values()}
        dead = sorted({*self.retired, *self.staged_graphs, *self._uncommitted} - live)
        if dead or self.staged_graphs:
            self.read("staging/settle", dataset=self._dataset, staged=self.staged_graphs, dead=dead)
        return dead

    def _note_change(self, entry: GraphEntry) -> None:
        self._turn.admit(entry.name)
        self.changes += 1
        self._uncommitted.add(entry.id)
