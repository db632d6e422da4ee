"""Checks an address and its credentials before the driver sees them."""

import re
from typing import Any

from fst_neo4j.errors import ServerError
from fst_neo4j.store.bolt.pool import Address

_ADDRESS = re.compile(
    r"(bolt|neo4j)(\+s|\+ssc)?://([\w.\-]+|\[[\w:.%]+\])(:\d{1,5})?/?(\?[^@\s]*)?", re.IGNORECASE
)


def checked_address(uri: str, auth: Any) -> Address:
    # Neither is quoted, here or by the driver: a malformed one may hold a password.
    if not isinstance(uri, str) or not _ADDRESS.fullmatch(uri):
        raise ServerError(
            "the Neo4j address is not valid",
            hint="Write it as bolt://host:7687 or neo4j+s://host. A user name and password go in "
            "NEO4J_USERNAME and NEO4J_PASSWORD.",
        )
    if isinstance(auth, list):
        auth = tuple(auth)
    if isinstance(auth, str | bytes | dict) or (
        isinstance(auth, tuple) and len(auth) not in (2, 3)
    ):
        raise ServerError("`auth` is not valid", hint="Pass auth=(user, password).")
    return Address(uri, auth)
