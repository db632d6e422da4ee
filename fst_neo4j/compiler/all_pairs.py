"""Says where a plan has to look at every pair, in `explain` and in the error of a timeout."""

from collections.abc import Iterator
from contextlib import contextmanager

from fst_neo4j.compiler.algebra.analysis import in_scope
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.operators import Basic
from fst_neo4j.compiler.optimizer.planner.expectations import expectations
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.errors import QueryTimeout

_ADVICE = (
    "To avoid that, join the two sides by a variable, or by a condition that limits the distance "
    "between their places or their times, or else narrow one side with a filter."
)


def all_pairs(plan: Plan) -> list[str]:
    found = []
    for it in expectations(plan.pattern, plan.info):
        if it.paired_with:
            if isinstance(it.operator, Basic):
                side = Notation(plan.catalog.prefixes).pattern(it.operator)
            else:
                side = " ".join(str(name) for name in in_scope(it.operator) if not name.hidden)
            found.append(
                f"The plan looks at every pair of about {it.paired_with:,.0f} rows "
                f"and the solutions for {side or 'a sub-select'}."
            )
    return [*found, _ADVICE] if found else []


@contextmanager
def blaming_all_pairs(plan: Plan) -> Iterator[None]:
    try:
        yield
    except QueryTimeout as error:
        error.hint = " ".join(all_pairs(plan)) or error.hint
        raise
