"""Refuses a pattern that would take minutes to rewrite and plan."""

from collections.abc import Sized

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import Call
from fst_neo4j.errors import LimitError

MOST_PATTERNS = 250
LONGEST_CHAIN = 120
MOST_CALLS = 1_000
MATCHES_PLANNED_TOGETHER = 5
"""Neo4j's time to order neighbouring MATCHes grows exponentially with their number."""

SHORTEN_IT = "Put what varies in VALUES or IN (…), which may be long, or split the query."


def check_chain(links: Sized) -> None:
    if len(links) > LONGEST_CHAIN:
        raise LimitError(
            f"a group or a SELECT has more than {LONGEST_CHAIN} parts in a row", hint=SHORTEN_IT
        )


def check_pattern_count(count: int) -> None:
    if count > MOST_PATTERNS:
        raise LimitError(
            f"the query has more than {MOST_PATTERNS} triple patterns", hint=SHORTEN_IT
        )


def check_pattern(pattern: ops.Operator) -> None:
    check_pattern_count(sum(isinstance(it, ops.Triple | ops.Path) for it in walk(pattern)))


def check_calls(pattern: ops.Operator) -> None:
    if sum(isinstance(it, Call) for it in walk(pattern)) > MOST_CALLS:
        raise LimitError(
            f"the query has more than {MOST_CALLS:,} operators and function calls", hint=SHORTEN_IT
        )
