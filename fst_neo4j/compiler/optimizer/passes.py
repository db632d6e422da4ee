"""Rewrites of the algebra, one to a file. Every answer is the same with all of PASSES left out."""

from collections.abc import Callable

from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.optimizer.allow_repeats import allow_repeats
from fst_neo4j.compiler.optimizer.drop_distinct import drop_distinct
from fst_neo4j.compiler.optimizer.gather_equalities import gather_equalities
from fst_neo4j.compiler.optimizer.order_joins import order_joins
from fst_neo4j.compiler.optimizer.push_filters import push_filters
from fst_neo4j.compiler.optimizer.sort_last import sort_last
from fst_neo4j.compiler.optimizer.split_patterns import split_patterns

PASSES: tuple[Callable[[Operator], Operator], ...] = (
    gather_equalities,
    order_joins,
    split_patterns,
    push_filters,
    sort_last,
    drop_distinct,
    allow_repeats,
)


def optimize(pattern: Operator) -> Operator:
    for rewrite in PASSES:
        pattern = rewrite(pattern)
    return pattern
