"""Refuses a query that Neo4j would take minutes to plan, or fail on."""

from collections.abc import Iterator, Sequence
from dataclasses import is_dataclass
from typing import Any

from fst_neo4j.compiler.algebra.size_limits import SHORTEN_IT
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.fetches import Fetch
from fst_neo4j.errors import LimitError

MOST_STEPS = 100
MOST_CLAUSES = 1_000
MOST_PARTS = 20_000

_LEAVES = (tree.Name, tree.Parameter, tree.Constant)


def check_statements(fetches: Sequence[Fetch]) -> None:
    if len(fetches) > MOST_STEPS + 1:
        raise LimitError(f"the query needs more than {MOST_STEPS} client steps", hint=SHORTEN_IT)
    for fetch in fetches:
        clauses = 0
        for parts, part in enumerate(_parts((fetch.clauses, fetch.columns))):
            clauses += isinstance(part, tree.Clause)
            if clauses > MOST_CLAUSES or parts > MOST_PARTS:
                raise LimitError("the query's Cypher would be too large to plan", hint=SHORTEN_IT)


def _parts(root: Any) -> Iterator[Any]:
    pending = [root]
    while pending:
        part = pending.pop()
        if isinstance(part, tuple):
            pending.extend(part)
        elif is_dataclass(part) and not isinstance(part, _LEAVES):
            yield part
            pending.extend(getattr(part, name) for name in part.__match_args__)  # type: ignore[union-attr]
