"""A write's turn: the wait for it, and the stored catalog that the write goes by.

A write holds the dataset's lock throughout, unless it reserves its graphs and steps aside. Then it
takes the lock again only to name new predicates and to commit. No holder of the lock ever waits
for a reservation, so the two cannot deadlock.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import QueryTimeout, ServerError
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.bolt.connection import Connection, Runner, Transaction
from fst_neo4j.store.bolt.failures import ended
from fst_neo4j.store.bolt.work import Role
from fst_neo4j.store.catalog_nodes import read_catalog
from fst_neo4j.store.locks import Lock, lock_dataset, lock_within
from fst_neo4j.store.signals.reservations import (
    HeldReservation,
    Names,
    Reservation,
    in_the_way,
    outwait,
)


class Turn:
    """`graphs` are all that the write may change, and None stands for any.

    `known` is a catalog that may still be the stored one. `migrate` is called if there is need.
    """

    lock: Lock
    """As it was last held."""
    stored: Catalog
    transaction: Transaction

    def __init__(
        self,
        connection: Connection,
        dataset: str,
        deadline: Deadline,
        graphs: Names | None,
        *,
        is_long: bool,
        known: Catalog | None,
        migrate: Callable[[Deadline], None],
    ) -> None:
        self.connection, self.dataset, self.deadline = connection, dataset, deadline
        self._known, self._migrate = known, migrate
        self.reservation: HeldReservation | None = None
        self.is_aside = is_long and bool(graphs)
        connection.retrying(lambda: self._wait(graphs))
        if self.is_aside:
            with closing(self.transaction):
                self.reservation = HeldReservation(connection, dataset, graphs or ())
            with ExitStack() as undo:
                undo.callback(self.reservation.close)
                says = {"role": Role.ASIDE}
                self.transaction = connection.begin(write=True, deadline=deadline, says=says)
                undo.pop_all()

    @property
    def others(self) -> list[Reservation]:
        return [
            it
            for it in self.lock.reservations
            if not self.reservation or it.id != self.reservation.id
        ]

    def close(self) -> None:
        self.transaction.close()
        if self.reservation:
            self.reservation.close()

    def admit(self, name: IRI | None) -> None:
        """Refuses a change to a graph that another write may be changing."""
        is_ours = self.reservation is not None and name in self.reservation.graphs
        if not is_ours and (self.is_aside or in_the_way(self.others, [name], is_long=False)):
            raise _crossed(f"the graph {graph_label(name)} is being loaded")

    def with_types(self, catalog: Catalog, predicates: Iterable[str]) -> Catalog:
        """Names are only given under the lock, so that no two writers choose the same."""
        if not (new := [it for it in predicates if it not in catalog.types]):
            return catalog
        if not (self.is_aside and self.reservation):
            return _knowing(catalog, self.lock.reservations).with_types(new)
        with self._naming_holder():
            lock = lock_dataset(self.connection, self.dataset, self.deadline)
        with closing(lock.transaction):
            types = self._current(lock, lock.transaction).types
            catalog = replace(catalog, types={**catalog.types, **types})
            catalog = _knowing(catalog, lock.reservations).with_types(new)
            self.reservation.reserve({it: catalog.types[it] for it in new})
        return catalog

    def rejoin(self, catalog: Catalog) -> Catalog:
        """Take the lock again. Gives the write's catalog with what others have changed."""
        if not (self.is_aside and self.reservation):
            return catalog
        with self._naming_holder():
            lock = lock_within(self.connection, self.dataset, self.transaction)
        if all(it.id != self.reservation.id for it in lock.reservations):
            raise ended()
        stored = self._current(lock, self.connection.reads(self.deadline))
        if not stored.strdfs_namespaces <= catalog.strdfs_namespaces:
            raise _crossed("a namespace for stRDFS labels was added")
        self.lock, self.stored, self.is_aside = lock, stored, False
        ours = self.reservation.graphs
        graphs = {name: it for name, it in stored.graphs.items() if name not in ours}
        graphs |= {name: it for name, it in catalog.graphs.items() if name in ours}
        return Catalog(
            stored.version,
            graphs,
            {**catalog.file_prefixes, **stored.file_prefixes},
            {**stored.types, **catalog.types},
            stored.other_strdfs | catalog.other_strdfs,
        )

    def _wait(self, graphs: Names | None) -> None:
        with ExitStack() as waiting:
            ticket = None
            while True:
                with self._naming_holder():
                    lock = lock_dataset(self.connection, self.dataset, self.deadline)
                with ExitStack() as release:
                    release.callback(lock.transaction.close)
                    catalog = self._read(lock, lock.transaction)
                    reservation = in_the_way(lock.reservations, graphs, is_long=self.is_aside)
                    if catalog and not reservation:
                        self.lock, self.stored, self.transaction = lock, catalog, lock.transaction
                        release.pop_all()
                        return
                    if reservation and graphs is None and not ticket:
                        # Otherwise loads that overlap each other could keep it out for ever.
                        ticket = HeldReservation(self.connection, self.dataset, ())
                        waiting.callback(ticket.close)
                if reservation:
                    with self._naming_holder(reservation):
                        outwait(self.connection, self.dataset, reservation.id, self.deadline)
                else:
                    self._migrate(self.deadline)

    def _read(self, lock: Lock, runner: Runner) -> Catalog | None:
        """None if the dataset has to be migrated first."""
        if not (self._known and lock.version and self._known.version == lock.version):
            self._known = read_catalog(runner, self.dataset)
        return self._known

    def _current(self, lock: Lock, runner: Runner) -> Catalog:
        if not (catalog := self._read(lock, runner)):
            raise _crossed("the dataset's format changed")
        return catalog

    @contextmanager
    def _naming_holder(self, reservation: Reservation | None = None) -> Iterator[None]:
        try:
            yield
        except QueryTimeout as error:
            error.message += f", while it waited its turn: {self._holder(reservation)}"
            error.hint = (
                "Nothing was changed. Try again, or allow more time. "
                "`fst-neo4j work` lists what is running, and can end it."
            )
            raise

    def _holder(self, reservation: Reservation | None) -> str:
        ours = self.connection.work and self.connection.work.id
        with suppress(ServerError):
            listed = [it for it in self.connection.listing() if it.said.get("work") != ours]
            for role in (Role.ASIDE,) if reservation else (Role.LOCK, Role.ASIDE):
                for it in listed:
                    is_it = (
                        it.said.get("work") == reservation.work if reservation else not it.blockers
                    )
                    if is_it and it.has(self.dataset, role):
                        return f"another writer holds the dataset: {it}"
        return "another writer may hold the dataset"


def _knowing(catalog: Catalog, reservations: list[Reservation]) -> Catalog:
    reserved = {predicate: name for it in reservations for predicate, name in it.types.items()}
    return replace(catalog, types={**catalog.types, **reserved}) if reserved else catalog


def _crossed(what: str) -> ServerError:
    return ServerError(
        f"{what} while this write ran, and so it changed nothing", hint="Run it again."
    )
