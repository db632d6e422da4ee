"""The first round trip of a connection: is a Neo4j there that lets us in and is new enough?"""

import re

import neo4j
from neo4j.exceptions import ServiceUnavailable

from fst_neo4j.deadlines import NO_DEADLINE
from fst_neo4j.errors import ServerError
from fst_neo4j.store.bolt.connection import Connection
from fst_neo4j.store.fixed_cypher import fixed

OLDEST = (5, 26)


def greet(connection: Connection) -> None:
    uri = connection.address.uri
    lease = connection.lease(neo4j.READ_ACCESS, NO_DEADLINE)
    with lease.calling():
        try:
            agent = lease.session.run(fixed("server/greet")).consume().server.agent
        except ValueError as error:
            # The driver's word for some host names that cannot be looked up.
            raise ServiceUnavailable(str(error)) from error
    lease.end(is_idle=True)
    if is_too_old(agent):
        raise ServerError(
            f"the server at {uri} is {agent}, and {OLDEST[0]}.{OLDEST[1]} or later is needed",
            hint="Upgrade it, or give no address and use the managed server.",
        )


def is_too_old(agent: str) -> bool:
    """Aura is always current, whatever number it gives."""
    found = re.match(r"Neo4j/v?(\d+)\.(\d+)", agent)
    return found is not None and "aura" not in agent and (int(found[1]), int(found[2])) < OLDEST
