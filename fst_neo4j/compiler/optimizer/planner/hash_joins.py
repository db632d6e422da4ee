"""Says what a hash join would cost, which evaluates its right side once for all left rows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fst_neo4j.compiler.algebra.analysis import contains, mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Call, Expression
from fst_neo4j.compiler.algebra.operators import Distinct, Group, Operator, Slice
from fst_neo4j.compiler.algebra.paths import Repeat
from fst_neo4j.compiler.algebra.physical import Sought
from fst_neo4j.compiler.optimizer.planner import costs
from fst_neo4j.compiler.optimizer.planner.cardinalities import filtered, for_each_row
from fst_neo4j.compiler.optimizer.planner.costs import Planner
from fst_neo4j.compiler.optimizer.planner.estimates import Estimate
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.join_parts import Condition, Part

_SUB_SELECTS = (Group, Distinct, Slice)

Equal = tuple[Call, ...]


class Hashed(NamedTuple):
    right: Operator
    equal: Equal
    cost: float


def equalities(conditions: Sequence[Condition], left: Part, right: Part) -> Equal:
    """Those that compare a value of one side with a value of the other."""

    def is_of(side: Part, other: Part, expression: Expression) -> bool:
        variables = frozenset(mentioned(expression))
        is_settled = (variables - side.sure).isdisjoint(other.scope)
        return bool(variables) and variables <= side.scope and is_settled

    found = []
    for condition in conditions:
        match condition.expression:
            case Call("=" | "TIME =" | "SAMETERM" as function, (a, b)):
                ways = [
                    (x, y)
                    for x, y in ((a, b), (b, a))
                    if is_of(left, right, x) and is_of(right, left, y)
                ]
                found += [Call(function, it) for it in ways[:1]]
    return tuple(found)


def hashed(
    left: Estimate,
    right: Operator,
    equal: Equal,
    inflow: Inflow,
    plan: Planner,
    *,
    to_beat: float,
    share_read: float = 1.0,
) -> Hashed | None:
    """`share_read` is how much of the join a LIMIT leaves to do. Only other methods profit."""
    if any(isinstance(it, _SUB_SELECTS) for it in walk(right)):
        to_beat *= costs.DOUBT
    rows = for_each_row(right, inflow)
    size = left.rows + rows.rows
    grouping = costs.SETUP + costs.HASHED_ROW * size
    is_linked = not left.columns.keys().isdisjoint(rows.columns)
    # The number of routes is too uncertain to give up the ends that they could start from.
    if (is_linked and contains(right, Repeat)) or contains(right, Sought):
        return None
    if grouping / share_read >= to_beat or size > costs.MOST_HASHED:
        return None
    alone = plan(right, replace(inflow, wanted=float("inf")))
    pairs = filtered(left.joined(rows), [replace(it, function="=") for it in equal], inflow)
    cost = (grouping + alone.cost) / share_read + costs.LISTED_PAIR * pairs.rows
    return Hashed(alone.operator, equal, cost) if cost < to_beat else None
