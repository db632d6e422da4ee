"""The lock by which the writers of one dataset take turns.

It rules out duplicates and deadlocks between them, and Neo4j frees it if its holder dies.
"""

from contextlib import closing
from typing import NamedTuple

from fst_neo4j.deadlines import Deadline
from fst_neo4j.schema.catalog import new_id
from fst_neo4j.schema.storage import FORMAT
from fst_neo4j.store.bolt.connection import Connection, Runner, Transaction
from fst_neo4j.store.bolt.failures import Vanished
from fst_neo4j.store.bolt.work import Role
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.migrations import history
from fst_neo4j.store.signals.clock import Tick, close_clock
from fst_neo4j.store.signals.reservations import Reservation, reservations_of


class Lock(NamedTuple):
    transaction: Transaction
    """It holds the lock until it ends."""
    version: str | None
    """That of the stored catalog."""
    tick: Tick
    """It is closed."""
    garbage: list[str]
    """The ids of the graphs that earlier writers left marked."""
    reservations: list[Reservation]


def lock_dataset(
    connection: Connection, dataset: str, deadline: Deadline, *, impatient: bool = False
) -> Lock:
    """Waits for the other writers."""
    while True:
        transaction = connection.begin(
            write=True, deadline=deadline, says={"role": Role.LOCK}, impatient=impatient
        )
        try:
            writer = _take(transaction, dataset)
            if lock := _confirmed(connection, dataset, transaction, transaction, writer):
                return lock
        except BaseException as error:
            if not isinstance(error, Vanished):
                transaction.close()
                raise
        # The dataset was cleared while we waited, and the node that we locked is gone.
        transaction.close()


def lock_within(connection: Connection, dataset: str, transaction: Transaction) -> Lock:
    """For a write that has a reservation, which keeps the dataset's node from being removed.

    It looks around from outside, where a marker that vanishes cannot fail the transaction.
    """
    _take(transaction, dataset)
    while True:
        try:
            lock = _confirmed(connection, dataset, transaction, connection.reads(), None)
        except Vanished:
            continue
        assert lock
        return lock


def close_abandoned_clock(connection: Connection, dataset: str, deadline: Deadline) -> None:
    """Whoever gets the lock knows that no commit is under way."""
    with closing(lock_dataset(connection, dataset, deadline, impatient=True).transaction):
        pass


def _take(transaction: Transaction, dataset: str) -> str:
    """A new dataset counts as having had all migrations."""
    new = {"format": FORMAT, "migrated": len(history.MIGRATIONS)}
    transaction.run(fixed("catalog/lock"), {"dataset": dataset, "writer": (us := new_id()), **new})
    return us


def _confirmed(
    connection: Connection,
    dataset: str,
    transaction: Transaction,
    runner: Runner,
    writer: str | None,
) -> Lock | None:
    rows = runner.run(fixed("catalog/confirm_lock"), {"dataset": dataset, "writer": writer})
    if not rows:
        return None
    [(version, number, markers, reserved)] = rows
    tick, reservations = Tick(number), reservations_of(reserved)
    if tick.is_open:
        # Its writer may be dead, and readers must not wait for the whole of our turn.
        tick = close_clock(connection, dataset, tick, version)
    live = {it.id for it in reservations}
    garbage = [graph for graph, reservation in markers if graph and reservation not in live]
    return Lock(transaction, version, tick, garbage, reservations)
