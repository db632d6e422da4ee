"""Says where a plan has to look at every pair, in `explain` and in the error of a timeout."""

from collections.abc import Iterator
from contextlib import contextmanager

from fst_neo4j.compiler.algebra.analysis import in_scope
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.operators import Basic, Operator
from fst_neo4j.compiler.optimizer.planner.expectations import SEVERAL, expectations
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.errors import QueryTimeout

_ADVICE = (
    "Join the two sides by a variable or an equality, narrow one of them with a filter, or limit "
    "their distance in a way that an index serves, as in DISTANCE(?l, ?m) < 50 km or "
    "GAP(?t, ?u) < 1 h."
)


def all_pairs(plan: Plan) -> list[str]:
    found = []
    for it in expectations(plan.pattern, plan.info):
        rows = it.paired_with
        if it.hashed_with and any(join is it.hashed_with[0] for join in plan.unkeyed):
            rows = it.hashed_with[1] if min(it.hashed_with[1], it.rows) > SEVERAL else 0
        if rows:
            found.append(
                f"The plan looks at every pair of about {rows:,.0f} rows "
                f"and the solutions for {_named(it.operator, plan)}."
            )
    return [*found, _ADVICE] if found else []


def _named(side: Operator, plan: Plan) -> str:
    if isinstance(side, Basic):
        return " . ".join(map(Notation(plan.catalog.prefixes).triple, side.triples))
    return " ".join(str(it) for it in in_scope(side) if not it.hidden) or "a sub-select"


@contextmanager
def blaming_all_pairs(plan: Plan) -> Iterator[None]:
    try:
        yield
    except QueryTimeout as error:
        error.hint = " ".join(all_pairs(plan)) or error.hint
        raise
