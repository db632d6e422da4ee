"""Evaluates the pattern of an EXISTS once, where only its filters look at the outer solution."""

from dataclasses import replace

from fst_neo4j.compiler.algebra.analysis import (
    VOLATILE_FUNCTIONS,
    calls,
    contains,
    in_scope,
    mentioned,
    rewrite,
    walk,
)
from fst_neo4j.compiler.algebra.expressions import (
    DEGREE,
    Call,
    Exists,
    Expression,
    Variable,
    conjunction,
)
from fst_neo4j.compiler.algebra.operators import Basic, InGraph, Join, Operator
from fst_neo4j.compiler.algebra.physical import Materialize, SemiJoin, TripleParts
from fst_neo4j.compiler.optimizer.planner import costs
from fst_neo4j.compiler.optimizer.planner.cardinalities import for_each_row
from fst_neo4j.compiler.optimizer.planner.costs import Planned, Planner
from fst_neo4j.compiler.optimizer.planner.hash_joins import Sides
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.join_parts import Condition, Part, taken_apart, together


def semi_join(
    planned: Planned, left: Operator, test: Expression, inflow: Inflow, plan: Planner
) -> Planned | None:
    """`left` as it was `planned`, under the test. None if a look for each row is no worse."""
    match test:
        case Exists(pattern) | Call("!", (Exists(pattern),)):
            if calls(pattern, {*VOLATILE_FUNCTIONS, DEGREE.function}) or contains(
                pattern, Materialize
            ):
                return None
        case _:
            return None
    outer = frozenset(in_scope(left))
    parts, conditions = taken_apart(pattern, inflow)
    # No index finds a triple term by its object.
    if _asks_many_graphs(pattern, inflow) or contains(pattern, TripleParts):
        parts, equalities = _unshared(parts, inflow.surely_bound(left), inflow)
        conditions = [*conditions, *equalities]
    linking = [it for it in conditions if it.variables & outer]
    if not linking or any(outer.intersection(mentioned(it.operator)) for it in parts):
        return None
    right = together(parts).under([it for it in conditions if it not in linking])
    rows = for_each_row(left, inflow)
    found = Sides(Part.of(left, inflow), rows, right, linking).hashed(
        replace(inflow, bindings=frozenset()),
        plan,
        to_beat=rows.rows * plan(pattern, replace(inflow.after(left, rows), wanted=1)).cost,
        share_read=inflow.share_read(rows),
    )
    # With nothing to narrow the pairs, the first match ends a look as soon as it would a list.
    is_shorter = len(linking) < len(conditions) or len(parts) > 1
    if not found or not (found.equal or found.band or is_shorter):
        return None
    condition = conjunction([it.expression for it in linking])
    join = SemiJoin(planned.operator, found.right, (), condition, isinstance(test, Call))
    return Planned(found.join(join), planned.cost + found.cost)


def _asks_many_graphs(pattern: Operator, inflow: Inflow) -> bool:
    """Whether starting from an outer term takes a seek in each of many graphs."""
    inner = (inflow.inside(it).graph for it in walk(pattern) if isinstance(it, InGraph))
    graphs = [*inner, *([inflow.graph] if inflow.graph.is_merge else [])]
    return any(len(it.entries) > costs.FEW_GRAPHS for it in graphs)


def _unshared(
    parts: list[Part], outer: frozenset[Variable], inflow: Inflow
) -> tuple[list[Part], list[Condition]]:
    """Triple patterns with variables of their own, and conditions that tie those to the outer."""
    operators = (it for part in parts for it in walk(part.operator) if isinstance(it, Operator))
    if not parts or not all(
        isinstance(it, Basic | Join | InGraph | TripleParts) for it in operators
    ):
        return parts, []
    whole = together(parts)
    shared = [it for it in mentioned(whole.operator) if it in outer & whole.sure]
    if not inflow.offered.isdisjoint(shared):
        return parts, []
    own = {it: Variable(f".inner_{it.name}") for it in shared}

    def renamed(part: Part) -> Part:
        changed = rewrite(part.operator, lambda it: own.get(it, it) if type(it) is Variable else it)
        return Part.of(changed, inflow)

    equalities = [Condition(Call("SAMETERM", it), inflow) for it in own.items()]
    return list(map(renamed, parts)), equalities
