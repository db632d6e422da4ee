"""The fixed statements in `cypher/`, completed with the stored format's fragments."""

from functools import cache
from string import Template

from fst_neo4j import resources
from fst_neo4j.schema.storage import FRAGMENTS

_BATCHING = "IN TRANSACTIONS OF"


class _Source(Template):
    delimiter = "%"  # Cypher's parameters have the dollar sign.


@cache
def fixed(name: str, *, batched: bool = True, **slots: str) -> str:
    """`slots` fill the places where Cypher takes no parameter, and never hold a user's text.

    A statement that commits in batches says so on a line of its own. Inside an open transaction
    it cannot, and with `batched` false that line is left out.
    """
    lines = resources.cypher(name).splitlines(keepends=True)
    kept = (line for line in lines if batched or not line.startswith(_BATCHING))
    return _Source("".join(kept)).substitute(FRAGMENTS, **slots)


def is_batched(name: str) -> bool:
    return fixed(name) != fixed(name, batched=False)


def is_plain_type(name: str) -> bool:
    """Whether a relationship type has only word characters, and so can stand in a statement."""
    return name.replace("_", "a").isalnum()
