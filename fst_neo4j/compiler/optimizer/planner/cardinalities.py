"""Estimates the solutions of an operator from the statistics in the catalog."""

import math
from dataclasses import replace
from functools import reduce

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import paths, physical
from fst_neo4j.compiler.algebra.analysis import is_stable, mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Aggregate, Expression, Variable, conjuncts
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.optimizer.planner.estimates import Column, Estimate
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.selectivities import selectivity
from fst_neo4j.compiler.optimizer.planner.triple_estimates import (
    estimate_triple,
    share_of,
    statements_of,
)
from fst_neo4j.compiler.optimizer.planner.triple_term_estimates import estimate_parts
from fst_neo4j.model.terms import IRI

_REACHED_BY_REPEATING = 10
_LIKE_THEIR_ARGUMENT = ("MIN", "MAX", "SAMPLE", "AVG")
_LARGEST_DEFINITION = 30


def estimate(operator: Operator, inflow: Inflow) -> Estimate:
    """Its own solutions. Inside EXISTS or LATERAL, those that it has for one outer solution."""
    key = Estimate, id(operator), inflow.setting
    if key not in inflow.memo:
        # The entry holds the operator, so that no other can get its id.
        inflow.memo[key] = _estimate(operator, inflow), operator
    found: Estimate = inflow.memo[key][0]
    return found


def for_each_row(operator: Operator, inflow: Inflow) -> Estimate:
    """Its solutions that agree with one incoming row."""
    return inflow.row().joined(estimate(operator, inflow))


def filtered(rows: Estimate, conditions: list[Expression], inflow: Inflow) -> Estimate:
    if not conditions:
        return rows
    return rows.times(selectivity(conditions, {**inflow.columns, **rows.columns}, inflow.info))


def _estimate(operator: Operator, inflow: Inflow) -> Estimate:
    match operator:
        case ops.Basic(triples):
            matched = (_substituted(estimate_triple(it, inflow), inflow) for it in triples)
            return reduce(Estimate.joined, matched, Estimate())
        case ops.Path():
            return _substituted(_of_path(operator, inflow), inflow)
        case physical.Located():
            return _substituted(_of_located(operator, inflow), inflow)
        case physical.TripleParts():
            return _substituted(estimate_parts(operator, inflow), inflow)
        case ops.Values(variables, rows):
            table = Estimate(1, dict.fromkeys(variables, Column(len(rows)))).times(len(rows))
            return _substituted(table, inflow)
        case ops.Join(operands):
            return reduce(Estimate.joined, (estimate(it, inflow) for it in operands))
        case physical.IndexJoin(left, right):
            return estimate(left, inflow).joined(estimate(right, inflow))
        case ops.Union(operands):
            return _of_union([estimate(it, inflow) for it in operands])
        case ops.LeftJoin(left, right, condition):
            first = estimate(left, inflow)
            both = first.joined(estimate(right, inflow))
            both = filtered(both, conjuncts(condition) if condition else [], inflow)
            return Estimate(max(first.rows, both.rows), {**both.columns, **first.columns})
        case ops.Lateral(left, right):
            first = estimate(left, inflow)
            each = estimate(right, inflow.after(left, first))
            return Estimate(first.rows, {**each.columns, **first.columns}).times(each.rows)
        case ops.Minus(left):
            return estimate(left, inflow).times(0.5)
    assert isinstance(operator, ops.Unary)
    return _of_unary(operator, estimate(operator.operand, inflow.inside(operator)), inflow)


def _of_unary(operator: ops.Unary, operand: Estimate, inflow: Inflow) -> Estimate:
    rows, columns = operand.rows, operand.columns
    match operator:
        case ops.Filter(_, condition):
            return filtered(operand, conjuncts(condition), inflow)
        case ops.Extend(_, variable, expression):
            return Estimate(rows, {**columns, variable: _computed(expression, operand)})
        case ops.Project(_, variables):
            kept = {it: replace(columns[it], definition=None) for it in variables if it in columns}
            return Estimate(rows, kept)
        case ops.Distinct():
            return Estimate(min(rows, _combinations(operand, tuple(columns))), columns).capped()
        case ops.Slice(_, _, int(limit)):
            return Estimate(1, columns).times(min(rows, limit)).capped()
        case ops.Group(_, keys, aggregates):
            groups = min(rows, _combinations(operand, keys)) if keys else 1
            results = {variable: _aggregated(it, operand) for variable, it in aggregates}
            kept = {it: columns[it] for it in keys if it in columns}
            return Estimate(groups, kept | results).capped()
        case ops.Quantify(_, keys):
            kept = {it: columns[it] for it in keys if it in columns}
            return Estimate(min(rows, _combinations(operand, keys)), kept).capped()
        case ops.InGraph(_, Variable() as graph):
            return Estimate(rows, {graph: Column(len(inflow.info.dataset.named)), **columns})
    return operand


def _substituted(rows: Estimate, inflow: Inflow) -> Estimate:
    """The outer solution's values narrow it as constants would."""
    if not (fixed := inflow.substituted & rows.columns.keys()):
        return rows
    outer = Estimate(1, {it: inflow.columns.get(it, rows.columns[it]) for it in fixed})
    free = {variable: it for variable, it in rows.columns.items() if variable not in fixed}
    return Estimate(outer.joined(rows).rows, free)


def _of_path(path: ops.Path, inflow: Inflow) -> Estimate:
    parts = list(walk(path.path))
    steps = [statements_of(it, inflow) for it in parts if isinstance(it, IRI | paths.AnyExcept)]
    vertices = max((end.distinct for it in steps for end in (it.subjects, it.objects)), default=1)
    repeats = any(isinstance(it, paths.Repeat) for it in parts)
    rows = Estimate().times(sum(it.total for it in steps) * _REACHED_BY_REPEATING**repeats)
    for end in (path.subject, path.object):
        if isinstance(end, Variable):
            rows = rows.joined(Estimate(1, {end: Column(vertices)}))
        else:
            shares = (share_of(end, it.objects, inflow) for it in steps)
            rows = rows.times(max((1 / vertices, *(it for it in shares if it < 1))))
    return rows.capped()


def _of_located(located: physical.Located, inflow: Inflow) -> Estimate:
    held = [statements_of(IRI(it), inflow) for it in inflow.graph.predicates]
    ends = [end for it in held for end in (it.subjects, it.objects)]
    placed = max(
        [it for it in ends if it.places] or ends or [Column(1)], key=lambda it: it.distinct
    )
    rows = Estimate(placed.distinct, dict.fromkeys(mentioned(located), placed))
    return rows if isinstance(located.owner, Variable) else Estimate(1, rows.columns).capped()


def _of_union(operands: list[Estimate]) -> Estimate:
    columns: dict[Variable, Column] = {}
    for operand in operands:
        for variable, it in operand.columns.items():
            distinct = it.distinct + (columns[variable].distinct if variable in columns else 0)
            columns[variable] = replace(it, distinct=distinct, definition=None)
    return Estimate(1, columns).times(sum(it.rows for it in operands))


def _computed(expression: Expression, operand: Estimate) -> Column:
    if isinstance(expression, Variable) and expression in operand.columns:
        return operand.columns[expression]
    variables = mentioned(expression)
    is_plain = is_stable(expression) and len(list(walk(expression))) <= _LARGEST_DEFINITION
    distinct = min(operand.rows, _combinations(operand, tuple(variables)))
    return Column(max(distinct, 1), definition=expression if is_plain else None)


def _aggregated(aggregate: Aggregate, operand: Estimate) -> Column:
    argument = aggregate.argument if aggregate.function in _LIKE_THEIR_ARGUMENT else None
    if isinstance(argument, Variable) and argument in operand.columns:
        return replace(operand.columns[argument], common={}, definition=None)
    return Column(math.sqrt(max(operand.rows, 1)))


def _combinations(rows: Estimate, variables: tuple[Variable, ...]) -> float:
    sizes = (rows.columns[it].distinct for it in variables if it in rows.columns)
    return reduce(lambda total, size: min(total * max(size, 1), max(rows.rows, 1)), sizes, 1.0)
