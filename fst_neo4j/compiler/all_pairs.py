"""Says where a plan has to look at every pair, in `explain` and in the error of a timeout."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from fst_neo4j.compiler.algebra.analysis import in_scope, walk
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.operators import Basic, Filter, Operator
from fst_neo4j.compiler.algebra.physical import HashJoin, IndexJoin, Sought, TemporalJoin
from fst_neo4j.compiler.optimizer.planner.expectations import SEVERAL, Expectation, expectations
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.errors import QueryTimeout

_ADVICE = (
    "Join the two sides by a variable or an equality, narrow one of them with a filter, or limit "
    "their distance in a way that an index serves, as in DISTANCE(?l, ?m) < 50 km or "
    "GAP(?t, ?u) < 1 h. For the nearest or the next, use LATERAL with ORDER BY and LIMIT."
)
_MANY_PAIRS, _PAIRS_FOR_A_STATEMENT = 1_000_000, 100


def all_pairs(plan: Plan) -> list[str]:
    found, expected = [], expectations(plan.pattern, plan.info)
    for it in expected:
        rows = it.paired_with
        if it.hashed_with and any(join is it.hashed_with[0] for join in plan.unkeyed):
            rows = it.hashed_with[1] if min(it.hashed_with[1], it.rows) > SEVERAL else 0
        if rows:
            found.append(
                f"The plan looks at every pair of about {rows:,.0f} rows "
                f"and the solutions for {_named(it.operator, plan)}."
            )
    found = found or _nearly_all_pairs(expected, plan)
    return [*found, _ADVICE] if found else []


def _nearly_all_pairs(expected: list[Expectation], plan: Plan) -> list[str]:
    """As with a shared variable that has few values, or a time that is bounded on one side."""
    if any(map(_narrows, walk(plan.pattern))):
        # What those leave is often a mere guess.
        return []
    graphs = {it.id: it for it in plan.info.dataset.read_by(plan.query.pattern)}.values()
    statements = sum(it.count for graph in graphs for it in graph.statistics.values())
    most = max(_MANY_PAIRS, _PAIRS_FOR_A_STATEMENT * statements)
    large = (it for it in expected if it.rows > most and not it.is_cut_short)
    return [
        f"The plan narrows a join so little that it looks at about {it.rows:,.0f} pairs "
        f"with the solutions for {_named(it.operator, plan)}."
        for it in islice(large, 1)
    ]


def _narrows(operator: object) -> bool:
    if isinstance(operator, TemporalJoin):
        return bool(operator.window.earliest and operator.window.latest)
    if isinstance(operator, HashJoin):
        return bool(operator.equal or operator.band)
    return isinstance(operator, IndexJoin)


def _named(side: Operator, plan: Plan) -> str:
    while isinstance(side, Sought | Filter | IndexJoin):
        side = side.right if isinstance(side, IndexJoin) else side.operand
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
