"""The lock by which the writers of one dataset take turns.

It rules out duplicates and deadlocks between them, and Neo4j frees it if its holder dies.
"""

from typing import NamedTuple

from fst_neo4j.deadlines import Deadline
from fst_neo4j.schema.catalog import new_id
from fst_neo4j.schema.storage import FORMAT
from fst_neo4j.store.connection import Connection, Transaction
from fst_neo4j.store.failures import Vanished
from fst_neo4j.store.fixed_cypher import fixed


class Lock(NamedTuple):
    transaction: Transaction
    """It holds the lock until it ends."""
    version: str | None
    """That of the stored catalog."""
    garbage: list[str]
    """The ids of the graphs that earlier writers left marked."""


def lock_dataset(connection: Connection, dataset: str, migrated: int, deadline: Deadline) -> Lock:
    """Waits for the other writers. A new dataset counts as having had `migrated` migrations."""
    while True:
        transaction = connection.begin(write=True, deadline=deadline)
        try:
            parameters = {"dataset": dataset, "writer": new_id()}
            transaction.run(
                fixed("catalog/lock"), {**parameters, "format": FORMAT, "migrated": migrated}
            )
            if held := transaction.run(fixed("catalog/confirm_lock"), parameters):
                return Lock(transaction, *held[0])
        except BaseException as error:
            if not isinstance(error, Vanished):
                transaction.close()
                raise
        # The dataset was cleared while we waited, and the node that we locked is gone.
        transaction.close()
