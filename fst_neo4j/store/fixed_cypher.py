"""The fixed statements in `cypher/`, completed with the stored format's fragments."""

import re
from functools import cache
from string import Template

from fst_neo4j import resources
from fst_neo4j.schema.storage import FRAGMENTS

_BATCHING = "IN TRANSACTIONS OF"
# A node after a relationship, with a label and at most a graph. So no index can find it.
_FAR_END = re.compile(
    r"(?P<step>-\[(?P<statement>\w+)[^\]]*\]->?)"
    r"\((?P<vertex>\w*):(?P<label>Fst\w+)(?: \{graph: (?P<graph>[^,}]+)\})?\)"
)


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
    return _Source(_FAR_END.sub(_tested_last, "".join(kept))).substitute(FRAGMENTS, **slots)


def _tested_last(end: re.Match[str]) -> str:
    """Where few vertices have many statements, Neo4j would pair each start with every vertex.

    It keeps that plan while a load adds thousands. It cannot make it if the far end's test needs
    the relationship, and is hidden in `coalesce`.
    """
    vertex = end["vertex"] or f"end_of_{end['statement']}"
    tests = [f"{end['statement']} IS NOT NULL", f"{vertex}:{end['label']}"]
    if end["graph"]:
        tests.append(f"{vertex}.graph = {end['graph']}")
    return f"{end['step']}({vertex} WHERE coalesce({' AND '.join(tests)}, false))"


def is_batched(name: str) -> bool:
    return fixed(name) != fixed(name, batched=False)


def is_plain_type(name: str) -> bool:
    """Whether a relationship type has only word characters, and so can stand in a statement."""
    return name.replace("_", "a").isalnum()
