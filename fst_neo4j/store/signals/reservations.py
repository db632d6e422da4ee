"""A long write reserves its graphs, and leaves the dataset's lock to the writers of the others.

A reservation is a node, which every holder of the dataset's lock sees. A transaction of its own
holder has deleted it, and commits that last. So another writer waits by deleting it too, and
thereby also removes the reservation of a holder that has died.
"""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import Any

from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.errors import FstError
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import new_id
from fst_neo4j.store.bolt.connection import Connection
from fst_neo4j.store.bolt.failures import Vanished
from fst_neo4j.store.bolt.work import Role
from fst_neo4j.store.fixed_cypher import fixed

Names = Collection[IRI | None]


@dataclass
class Reservation:
    id: str
    work: str | None
    graphs: frozenset[IRI | None]
    """Empty for a writer that needs the whole dataset, and keeps new ones out while it waits."""
    types: dict[str, str] = field(default_factory=dict)
    """The relationship types that its holder has given to new predicates."""


def reservations_of(rows: Sequence[Sequence[Any]]) -> list[Reservation]:
    """A node that was deleted while it was read gives nulls."""
    reservations = {
        id: Reservation(id, work, frozenset(IRI(it) if it else None for it in graphs))
        for id, work, graphs, _ in rows
        if id and graphs is not None
    }
    for id, _, _, types in rows:
        if types and id in reservations:
            reservations[id].types |= json.loads(types)
    return list(reservations.values())


def in_the_way(
    reservations: Iterable[Reservation], graphs: Names | None, *, is_long: bool
) -> Reservation | None:
    """One that a write of those graphs, or with None of any, has to wait for."""
    for reservation in reservations:
        if reservation.graphs and (graphs is None or not reservation.graphs.isdisjoint(graphs)):
            return reservation
        if is_long and not reservation.graphs:
            return reservation
    return None


def outwait(
    connection: Connection, dataset: str, id: str, deadline: Deadline, *, impatient: bool = False
) -> None:
    waiting = connection.begin(write=True, deadline=deadline, impatient=impatient)
    with closing(waiting), suppress(Vanished):
        for step in ("reservations/remove", "reservations/remove_types"):
            waiting.run(fixed(step), {"dataset": dataset, "id": id})
        waiting.commit()


class HeldReservation:
    """It is made, and reserves types, while the dataset's lock is held."""

    def __init__(self, connection: Connection, dataset: str, graphs: Names) -> None:
        self.id, self.graphs = new_id(), frozenset(graphs)
        self._connection, self._named = connection, {"dataset": dataset, "id": self.id}
        self._create([str(it or "") for it in self.graphs], None)
        self._holding = connection.begin(write=True, says={"role": Role.ASIDE})
        try:
            self._holding.run(fixed("reservations/remove"), self._named)
        except BaseException:
            self._holding.close()
            raise

    def reserve(self, types: Mapping[str, str]) -> None:
        self._create(None, json.dumps(types))

    def close(self) -> None:
        """If this fails, the next writer removes the reservation."""
        with closing(self._holding), suppress(FstError):
            self._holding.run(fixed("reservations/remove_types"), self._named)
            self._holding.commit()

    def _create(self, graphs: list[str] | None, types: str | None) -> None:
        work = self._connection.work and self._connection.work.id
        parameters = {**self._named, "work": work, "batch": {"graphs": graphs}, "types": types}
        self._connection.writes(NO_DEADLINE).run(fixed("reservations/create"), parameters)
