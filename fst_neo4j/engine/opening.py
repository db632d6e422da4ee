"""Decides which Neo4j to use, and opens an engine on it."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from fst_neo4j.engine.core import Engine
from fst_neo4j.errors import DataError, LimitError, ServerError, quoted
from fst_neo4j.store.bolt.addresses import checked_address
from fst_neo4j.store.bolt.connection import Address, Connection
from fst_neo4j.store.bolt.failures import NeedsRestart
from fst_neo4j.store.bolt.handshake import greet
from fst_neo4j.store.dataset import Dataset

if TYPE_CHECKING:
    from fst_neo4j.managed.server import ManagedServer

T = TypeVar("T")

_LONGEST_DATASET_NAME = 255


def open_engine(
    uri: str | None = None,
    *,
    auth: Any = None,
    database: str | None = None,
    dataset: str = "default",
    home: str | os.PathLike[str] | None = None,
) -> Engine:
    """The arguments are those of `fst_neo4j.connect`."""
    _check_dataset_name(dataset)
    if not uri and home is None:
        uri = os.environ.get("NEO4J_URI")
    if uri:
        connection = _to_address(uri, auth, database)
    elif auth is None:
        connection = _to_managed(home, database)
    else:
        raise ServerError(
            "`auth` was given, but no address to use it at",
            hint="Pass `uri` too, or leave `auth` out to use the managed server.",
        )
    return Engine(Dataset(connection, dataset))


def _to_address(uri: str, auth: Any, database: str | None) -> Connection:
    if auth is None and (password := os.environ.get("NEO4J_PASSWORD")):
        auth = (os.environ.get("NEO4J_USERNAME") or "neo4j", password)
    address = checked_address(uri, auth)
    connection = Connection(lambda: address, database or os.environ.get("NEO4J_DATABASE") or None)
    try:
        # No retries: a wrong address should be reported at once.
        greet(connection)
    except BaseException:
        connection.close()
        raise
    return connection


def _to_managed(home: str | os.PathLike[str] | None, database: str | None) -> Connection:
    from neo4j.exceptions import AuthError

    from fst_neo4j.managed.server import ManagedServer

    server = ManagedServer(home)
    connection = _ManagedConnection(server, database)
    try:
        connection.retrying(lambda: greet(connection))
    except BaseException as error:
        connection.close()
        if isinstance(error, ServerError) and isinstance(error.__cause__, AuthError):
            error.hint = (
                f"If you changed the password, write the new one in {server.home.password_file}. "
                "If it is lost, delete that file: a new one is made, and the data is kept."
            )
        raise
    return connection


class _ManagedConnection(Connection):
    """Starts its server again when that has died, or has given up after a full disk."""

    def __init__(self, server: "ManagedServer", database: str | None) -> None:
        self._server = server
        super().__init__(
            lambda: Address(server.start().uri, server.auth()), database, server.home.mark_used
        )

    def retrying(self, attempt: Callable[[], T], *, reconnect: bool = True) -> T:
        try:
            return super().retrying(attempt, reconnect=reconnect)
        except NeedsRestart:
            if not reconnect:
                raise
            self._server.stop_if_broken()
            return super().retrying(attempt)


def _check_dataset_name(name: str) -> None:
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise DataError(
            f"{quoted(name)} cannot name a dataset",
            hint="Give a text on one line, such as 'default'.",
        )
    if len(name) > _LONGEST_DATASET_NAME:
        raise LimitError(
            f"the dataset name {quoted(name)} is too long",
            hint=f"Use at most {_LONGEST_DATASET_NAME} characters.",
        )
