"""The way in."""

import os
from typing import Any

from fst_neo4j.api.database import Database
from fst_neo4j.engine.opening import open_engine


def connect(
    uri: str | None = None,
    *,
    auth: Any = None,
    database: str | None = None,
    dataset: str = "default",
    home: str | os.PathLike[str] | None = None,
) -> Database:
    """Open a dataset. Datasets in one database never see each other.

    With `uri` or `NEO4J_URI`, it lives on that Neo4j. `auth` is `(user, password)` or any other
    credentials of the Neo4j driver, by default `NEO4J_USERNAME` and `NEO4J_PASSWORD`. `database`
    defaults to `NEO4J_DATABASE`, or else to the user's home database.

    Otherwise it lives on the managed server, which is fetched and started if need be, and keeps
    its data in `home` or `FST_NEO4J_HOME`. Passing `home` overrides `NEO4J_URI`.
    """
    return Database(open_engine(uri, auth=auth, database=database, dataset=dataset, home=home))
