"""Runs the migrations that a dataset still lacks, in their order and under its lock."""

import shlex
from contextlib import closing

from fst_neo4j.deadlines import Deadline
from fst_neo4j.errors import QueryTimeout, ServerError, quoted
from fst_neo4j.schema.catalog import new_id
from fst_neo4j.schema.storage import FORMAT, DatasetNode
from fst_neo4j.store.bolt.connection import Connection, Runner
from fst_neo4j.store.bolt.failures import WriteRefused
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.locks import lock_dataset
from fst_neo4j.store.migrations import history


def is_current(node: DatasetNode) -> bool:
    """Refuses a dataset that a later release has stored."""
    done, known = node.get("migrated", 0), len(history.MIGRATIONS)
    if node["format"] not in range(1, FORMAT + 1) or done > known:
        later = "a later revision of " if node["format"] == FORMAT else ""
        raise ServerError(
            f"the dataset {quoted(node['name'])} is stored in {later}format {node['format']}, "
            f"and this release reads format {FORMAT}",
            hint="Upgrade fst-neo4j. Nothing was changed.",
        )
    return done == known


def migrate(connection: Connection, dataset: str, deadline: Deadline) -> None:
    """Several clients may do this at once: each batch starts from what the last one committed."""

    def next_batch() -> bool:
        lock = lock_dataset(connection, dataset, deadline)
        with closing(lock.transaction) as transaction:
            [(node, _)] = transaction.run(fixed("catalog/read"), {"dataset": dataset})
            if is_current(node):
                return False
            _run_batch(transaction, node)
            transaction.commit()
            return True

    command = f"fst-neo4j migrate --dataset {shlex.quote(dataset)}"
    try:
        while connection.retrying(next_batch):
            pass
    except QueryTimeout as error:
        error.message += f", before the dataset was migrated to format {FORMAT}"
        error.hint = f"The next use goes on with it. To wait until it is done, run: {command}"
        raise
    except WriteRefused as error:
        raise ServerError(
            f"the dataset {quoted(dataset)} has to be migrated to format {FORMAT} before it is "
            "used, and this user or database may not write",
            hint=f"Run this once on the same Neo4j (--uri), as a user who may write: {command}",
        ) from error


def _run_batch(runner: Runner, node: DatasetNode) -> None:
    done = node.get("migrated", 0)
    migration = history.MIGRATIONS[done]
    cursor = migration.batch(runner, node["name"], node.get("cursor"))
    progress = {"format": migration.format, "migrated": done + (cursor is None), "cursor": cursor}
    runner.run(
        fixed("migrations/progress"), {"dataset": node["name"], "version": new_id(), **progress}
    )
