"""Rewrites of the algebra, one to a file. Every answer is the same with all of PASSES left out."""

from collections.abc import Callable

from fst_neo4j.algebra.operators import Operator
from fst_neo4j.passes.allow_repeats import allow_repeats
from fst_neo4j.passes.drop_distinct import drop_distinct
from fst_neo4j.passes.gather_equalities import gather_equalities
from fst_neo4j.passes.order_joins import order_joins
from fst_neo4j.passes.push_filters import push_filters
from fst_neo4j.passes.sort_last import sort_last
from fst_neo4j.passes.split_patterns import split_patterns

PASSES: tuple[Callable[[Operator], Operator], ...] = (
    gather_equalities,
    order_joins,
    split_patterns,
    push_filters,
    sort_last,
    drop_distinct,
    allow_repeats,
)


def optimise(pattern: Operator) -> Operator:
    for rewrite in PASSES:
        pattern = rewrite(pattern)
    return pattern
