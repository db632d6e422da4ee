"""Cypher for Neo4j Browser, which shows no rows for a script that first sets parameters."""

import re
from collections.abc import Mapping
from typing import Any

from fst_neo4j.compiler.cypher.printer import literal

_QUOTED_OR_PARAMETER = re.compile(r"'(?:[^'\\]|\\.)*'|`[^`]*`|\$(\w+)")


def with_values(text: str, parameters: Mapping[str, Any]) -> str:
    """One statement, with each known value in the place of its parameter."""

    def written(found: re.Match[str]) -> str:
        value = parameters.get(found[1])
        return found[0] if value is None else literal(value)

    return _QUOTED_OR_PARAMETER.sub(written, text)
