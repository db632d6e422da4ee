"""Decides which Neo4j to use."""

import os
from typing import Any

from fst_neo4j.api.database import Database
from fst_neo4j.store.connection import Address, Connection
from fst_neo4j.store.dataset import Dataset


def connect(
    uri: str | None = None,
    *,
    auth: Any = None,
    database: str | None = None,
    dataset: str = "default",
    home: str | os.PathLike[str] | None = None,
) -> Database:
    """Open a dataset on the Neo4j at `uri` or `NEO4J_URI`."""
    uri = uri or os.environ["NEO4J_URI"]
    if auth is None and (password := os.environ.get("NEO4J_PASSWORD")):
        auth = (os.environ.get("NEO4J_USERNAME") or "neo4j", password)
    address = Address(uri, auth)
    connection = Connection(lambda: address, database or os.environ.get("NEO4J_DATABASE"))
    return Database(Dataset(connection, dataset))
