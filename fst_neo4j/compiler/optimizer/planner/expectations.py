"""Follows the rows through a finished plan, to say what it is expected to do."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import physical
from fst_neo4j.compiler.algebra.analysis import mentioned, patterns_tested
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.optimizer.planner.cardinalities import estimate, for_each_row
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.triple_estimates import share_as_of
from fst_neo4j.compiler.query_info import QueryInfo

SEVERAL = 1.5
_STARTING_ANEW = (ops.Values, ops.Slice, physical.Materialize)


class Expectation(NamedTuple):
    operator: Operator
    rows: float
    """All that it gives, for all its incoming rows together."""
    paired_with: float = 0
    """If each incoming row meets all of its solutions, the number of those rows."""
    is_cut_short: bool = False
    """A LIMIT or an EXISTS reads only its first rows."""
    hashed_with: tuple[Operator, float] | None = None
    """For the right side of a hash join, that join and the rows of its left side."""


def expectations(pattern: Operator, info: QueryInfo) -> list[Expectation]:
    """For each operator, also those inside EXISTS. Each comes after its operands."""
    return list(_followed(pattern, Inflow.of(info), 1.0, frozenset()))


def _followed(
    operator: Operator, inflow: Inflow, before: float, sought: frozenset[Variable]
) -> Iterator[Expectation]:
    """`before` rows come in. `sought` are the variables that a seek has given values."""
    rows, paired_with = before * for_each_row(operator, inflow).rows, 0.0
    tested = None

    def part(
        operand: Operator, inflow: Inflow, before: float, sought: frozenset[Variable] = sought
    ) -> list[Expectation]:
        return list(_followed(operand, inflow, before, sought))

    below: list[Expectation] = []
    match operator:
        case physical.HashJoin(
            ops.Join((left, right)) | ops.LeftJoin(left, right) | ops.Minus(left, right)
        ):
            below = part(left, inflow, before)
            left_rows = below[-1].rows
            *inner, whole = part(right, replace(inflow, bindings=frozenset()), before)
            below += [*inner, whole._replace(hashed_with=(operator, left_rows))]
            tested = operator.operand, left_rows
            rows *= operator.share if isinstance(operator.operand, ops.Join) else 1
        case ops.Join(operands):
            rows, inside = before, inflow
            for operand in operands:
                below += part(operand, inside, rows)
                rows = below[-1].rows
                inside = inside.also_binding(
                    inside.surely_bound(operand), estimate(operand, inflow)
                )
        case physical.SpatialJoin(left, right) | physical.TemporalJoin(left, right):
            below = part(left, inflow, before)
            source = operator.source
            found = sought.union(mentioned(source.triple or source.variable))
            share = operator.share
            if isinstance(operator, physical.TemporalJoin) and source.triple:
                # Both the seek's share and the triple's estimate have AS OF in them.
                share = min(1.0, share / share_as_of(source.triple, inflow))
            below += part(right, inflow, below[-1].rows * share, found)
            rows = below[-1].rows
        case ops.Union(operands):
            branches = [part(it, inflow, before) for it in operands]
            below, rows = (
                [it for each in branches for it in each],
                sum(it[-1].rows for it in branches),
            )
        case ops.LeftJoin(left, right) | ops.Minus(left, right):
            below = part(left, inflow, before)
            below += part(right, inflow.starting_from(left, estimate(left, inflow)), below[-1].rows)
            tested = operator, below[-1].rows
        case ops.Lateral(left, right):
            below = part(left, inflow, before)
            each = inflow.after(left, estimate(left, inflow)).also_binding(
                inflow.bindings, estimate(left, inflow)
            )
            below += part(right, each, below[-1].rows)
        case physical.Widening(operand, near):
            below = part(near, inflow.for_circles(operator), before) + part(operand, inflow, 0.0)
            rows = before * operator.wanted
        case physical.Sought():
            pass
        case physical.Candidates(operand):
            below = part(operand, inflow, 1.0)
            paired_with = before
        case ops.Unary(operand):
            inside = inflow.inside(operator)
            below = part(operand, inside, before)
            if isinstance(operator, _STARTING_ANEW):
                rows = before * estimate(operator, inflow).rows
            if not isinstance(operator, ops.Group):
                rows = min(rows, below[-1].rows)
            tested = operator, below[-1].rows
            if isinstance(operator, ops.Quantify):
                fitting = inside.starting_from(operand, estimate(operand, inside))
                below += part(operator.condition, fitting, below[-1].rows)
        case _:
            ends = () if isinstance(operator, ops.Values) else _ends(operator)
            if (inflow.known | sought).isdisjoint(ends):
                rows, paired_with = before * estimate(operator, inflow).rows, before
    yield from below
    if tested:
        yield from _in_exists(*tested, inflow)
    own = Expectation(operator, rows, is_cut_short=inflow.wanted < float("inf"))
    is_several = before and min(paired_with, rows / before) > SEVERAL
    yield own._replace(paired_with=paired_with) if is_several else own


def _ends(leaf: Operator) -> list[Variable]:
    if isinstance(leaf, ops.Basic):
        return mentioned(tuple((it.subject, it.object) for it in leaf.triples))
    return mentioned(leaf)


def _in_exists(operator: Operator, rows: float, inflow: Inflow) -> Iterator[Expectation]:
    for pattern in patterns_tested(operator):
        seen = operator.operand if isinstance(operator, ops.Unary) else operator
        each = replace(inflow.after(seen, estimate(seen, inflow)), wanted=1)
        yield from _followed(pattern, each, rows, frozenset())
