"""The pass that gives every join in a pattern its order and its method."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import physical
from fst_neo4j.compiler.algebra.analysis import (
    contains,
    in_scope,
    is_stable,
    map_children,
    mentioned,
    rewrite,
    walk,
)
from fst_neo4j.compiler.algebra.expressions import (
    Exists,
    Variable,
    conjunction,
    conjuncts,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.optimizer.planner import costs
from fst_neo4j.compiler.optimizer.planner.cardinalities import estimate, for_each_row
from fst_neo4j.compiler.optimizer.planner.costs import Planned
from fst_neo4j.compiler.optimizer.planner.hash_joins import Sides
from fst_neo4j.compiler.optimizer.planner.index_joins import planned_right
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.join_order import ordered
from fst_neo4j.compiler.optimizer.planner.join_parts import Condition, Part, movable, taken_apart
from fst_neo4j.compiler.optimizer.planner.semi_joins import semi_join
from fst_neo4j.compiler.optimizer.planner.triple_estimates import statements_read
from fst_neo4j.compiler.optimizer.planner.triple_term_estimates import cost_of_parts
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.profiles import PredicateProfile

_CARRYING = (ops.Filter, ops.Extend, ops.LeftJoin, ops.Minus)
"""A condition on their solutions says something of those of their first operand."""
_GATHERING = (ops.Group, ops.Quantify, ops.Distinct, ops.OrderBy, ops.Slice)

Outer = tuple[Variable, ...]


def plan_joins(pattern: Operator, info: QueryInfo) -> Operator:
    return _plan(pattern, Inflow.of(info)).operator


def _plan(
    pattern: Operator, inflow: Inflow, above: Sequence[Condition] = (), outer: Outer = ()
) -> Planned:
    """The conditions `above` are carried down to the join that they are about.

    Under OPTIONAL, some of them see the variables `outer`.
    """
    if above:
        return _by_kind(pattern, inflow, above, outer)
    bindings = inflow.bindings.intersection(mentioned(pattern))
    key = Planned, id(pattern), inflow.setting, bindings, inflow.offered, inflow.wanted
    if key not in inflow.memo:
        inflow.memo[key] = _by_kind(pattern, inflow, (), ()), pattern
    found: Planned = inflow.memo[key][0]
    return found


def _by_kind(
    pattern: Operator, inflow: Inflow, above: Sequence[Condition], outer: Outer
) -> Planned:
    match pattern:
        case ops.Filter():
            return _selection(pattern, inflow, above, outer)
        case ops.Extend(operand, variable, expression):
            below = _plan(operand, inflow, _inlined(pattern, above, inflow), outer)
            expression = _in_exists(expression, operand, inflow)
            return Planned(ops.Extend(below.operator, variable, expression), below.cost)
        case ops.LeftJoin() | ops.Minus():
            return _outer_join(pattern, inflow, above, outer)
    return _join(pattern, inflow, list(above), outer)


def _selection(
    selection: ops.Filter, inflow: Inflow, above: Sequence[Condition], outer: Outer
) -> Planned:
    operand = selection.operand
    moving, staying = movable(selection.condition)
    if isinstance(operand, _CARRYING):
        staying = conjuncts(selection.condition)
        own = (it for it in moving if set(outer).isdisjoint(mentioned(it)))
        carried = [*above, *(Condition(it, inflow, is_own=False) for it in own)]
        below = _plan(operand, inflow, carried, outer)
    else:
        below = _join(operand, inflow, [*(Condition(it, inflow) for it in moving), *above], outer)
    left = ops.Filter(operand, conjunction(moving)) if moving else operand
    for it in list(staying):
        if found := semi_join(below, left, it, inflow, _plan):
            below = found
            staying.remove(it)
    if not staying:
        return below
    tests = _in_exists(conjunction(staying), operand, inflow)
    return Planned(ops.Filter(below.operator, tests), below.cost)


def _join(pattern: Operator, inflow: Inflow, conditions: list[Condition], outer: Outer) -> Planned:
    parts, own = taken_apart(pattern, inflow)
    if len(parts) == 1 and not (own or conditions or inflow.info.query.as_of):
        return _single(pattern, inflow)
    # A lone part comes back here, and is then planned without its conditions.
    plan = _single if len(parts) == 1 and parts[0].operator == pattern else _plan
    return ordered(parts, [*own, *conditions], inflow, outer, plan)


def _inlined(extend: ops.Extend, above: Sequence[Condition], inflow: Inflow) -> list[Condition]:
    """What the conditions say of the operand, with the expression in the variable's place."""
    variable, expression = extend.variable, extend.expression
    is_definition = variable not in inflow.offered and is_stable(expression)
    found = []
    for it in above:
        if variable not in it.variables:
            found.append(it)
        # The BIND itself does not see the outer variables.
        elif is_definition and set(it.outer).isdisjoint(mentioned(expression)):
            inlined = rewrite(it.expression, lambda node: expression if node == variable else node)
            found.append(replace(it, expression=inlined))
    return found


def _single(pattern: Operator, inflow: Inflow) -> Planned:
    """For an operator that is no join, and takes no conditions from above."""
    match pattern:
        case ops.Basic(()):
            return Planned(pattern, 0)
        case ops.Basic((triple,)):
            return _triple(pattern, triple, inflow)
        case physical.Sought():
            return Planned(pattern, 0)
        case ops.Path() | physical.Located():
            return Planned(pattern, costs.PATH_STEP * (2 + for_each_row(pattern, inflow).rows))
        case physical.TripleParts():
            return Planned(pattern, cost_of_parts(pattern, inflow))
        case ops.Values():
            return Planned(pattern, costs.ROW * len(pattern.rows))
        case ops.Union(operands):
            branches = [_plan(it, inflow) for it in operands]
            cost = costs.SUBQUERY + sum(it.cost for it in branches)
            return Planned(ops.Union(tuple(it.operator for it in branches)), cost)
        case ops.Lateral(left, right):
            first, rows = _plan(left, inflow), for_each_row(left, inflow)
            each = _plan(right, inflow.after(left, rows).also_binding(inflow.bindings, rows))
            return Planned(
                ops.Lateral(first.operator, each.operator), first.cost + rows.rows * each.cost
            )
        case physical.IndexJoin(left):
            first, rows = _plan(left, inflow), for_each_row(left, inflow)
            each = planned_right(pattern, inflow.also_binding((), rows), _plan)
            joined = replace(pattern, left=first.operator, right=each.operator)
            return Planned(joined, first.cost + rows.rows * each.cost)
        case physical.Widening():
            return _widening(pattern, inflow)
        case ops.InGraph(operand, Variable() as name) if name not in inflow.known:
            inside = inflow.inside(pattern)
            below, cost = _unary(pattern, inside)
            # Each graph is asked for the term that a row gives.
            starts = bool(inflow.known.intersection(mentioned(operand)))
            return Planned(below, cost + starts * _further_seeks(len(inside.graph.entries)))
        case ops.Unary() if not isinstance(pattern, _CARRYING):
            return _unary(pattern, inflow.inside(pattern))
    return _plan(pattern, inflow)


def _triple(pattern: ops.Basic, triple: ops.Triple, inflow: Inflow) -> Planned:
    read, graph = statements_read(triple, inflow), inflow.graph
    cost = costs.EXPANSION + read
    if not graph.is_merge:
        return Planned(pattern, cost)
    named = [triple.predicate] if isinstance(triple.predicate, IRI) else graph.predicates
    if not (seeks := _further_seeks(len(graph.holders(named)))):
        return Planned(pattern, cost)
    if any(
        not isinstance(it, Variable) or it in inflow.known for it in (triple.subject, triple.object)
    ):
        cost += seeks
    if triple.may_repeat:
        return Planned(pattern, cost)
    if not (in_scope(pattern) and _shows_identity(triple, graph.profile(named))):
        return Planned(pattern, cost + seeks * read)
    # Each statement would look through all the graphs for a better one of its triple.
    merging, wanted = costs.SUBQUERY + costs.HASHED_ROW * read, min(read, max(inflow.wanted, 1))
    if seeks * wanted <= merging + read - wanted:
        return Planned(pattern, cost + seeks * read)
    return Planned(ops.Distinct(ops.Basic((replace(triple, may_repeat=True),))), cost + merging)


def _shows_identity(triple: ops.Triple, profile: PredicateProfile | None) -> bool:
    """Whether two matches have equal solutions exactly if a merge takes them for one."""
    if not profile or not isinstance(triple.predicate, IRI | Variable):
        return False
    extents = (triple.place, profile.placed), (triple.time, profile.timed)
    hidden = (held and (it is None or ops.is_anonymous(it)) for it, held in extents)
    degrees = triple.subject_degree, triple.degree, triple.object_degree, triple.statement
    is_hidden = triple.claim or any(it is not None for it in degrees)
    return not is_hidden and not (triple.per_statement and any(hidden))


def _further_seeks(graphs: int) -> float:
    """A term has a vertex in each graph, and the index finds them one graph at a time."""
    return costs.RANGE_SEEK * max(0, graphs - costs.FEW_GRAPHS)


def _unary(operator: ops.Unary, inside: Inflow) -> Planned:
    operand = operator.operand
    below, cost = _plan(operand, inside)
    if isinstance(operator, _GATHERING):
        cost += costs.SUBQUERY + costs.ROW * for_each_row(operand, inside).rows
    if isinstance(operator, ops.Quantify):
        return Planned(replace(operator, operand=below, condition=_fitting(operator, inside)), cost)

    def planned(part: Any) -> Any:
        return below if part is operand else _in_exists(part, operand, inside)

    return Planned(map_children(operator, planned), cost)


def _widening(widening: physical.Widening, inflow: Inflow) -> Planned:
    plain = _plan(widening.operand, inflow)
    near = _plan(widening.near, inflow.for_circles(widening))
    reaches = tuple(
        it.km if isinstance(it, physical.SpatialJoin) else it.window
        for it in walk(near.operator)
        if isinstance(it, physical.SpatialJoin | physical.TemporalJoin)
    )
    cost = costs.CIRCLES * (near.cost + costs.SUBQUERY)
    if widening.radius not in mentioned(reaches) or cost >= plain.cost:
        return plain
    return Planned(replace(widening, operand=plain.operator, near=near.operator), cost)


def _fitting(quantify: ops.Quantify, inflow: Inflow) -> Operator:
    operand, condition = quantify.operand, quantify.condition
    after = inflow.starting_from(operand, estimate(operand, inflow))
    if not isinstance(condition, ops.Filter):
        planned = _plan(condition, after).operator
        return ops.Join((planned,)) if isinstance(planned, ops.Filter) else planned
    # These filters see the operand's variables too, so they must stay where they are.
    both = ops.Join((operand, condition.operand))
    fitting = _plan(condition.operand, after).operator
    return ops.Filter(fitting, _in_exists(condition.condition, both, inflow))


def _outer_join(
    join: ops.LeftJoin | ops.Minus, inflow: Inflow, above: Sequence[Condition], outer: Outer
) -> Planned:
    left, right = Part.of(join.left, inflow), Part.of(join.right, inflow)
    later = right.scope - left.sure if isinstance(join, ops.LeftJoin) else frozenset()
    first = _plan(join.left, inflow, [it for it in above if later.isdisjoint(it.variables)], outer)
    rows = for_each_row(join.left, inflow)
    after = inflow.starting_from(join.left, rows)
    seen, conditions = tuple(in_scope(join.left)), []
    if isinstance(join, ops.LeftJoin) and join.condition is not None:
        shared = set(seen).intersection(in_scope(join.right))
        usable = (it for it in movable(join.condition)[0] if shared.isdisjoint(mentioned(it)))
        conditions = [Condition(it, after, is_own=False, outer=seen) for it in usable]
        both = ops.Join((join.left, join.right))
        join = replace(join, condition=_in_exists(join.condition, both, inflow))
    each = _plan(join.right, after, conditions, seen)
    cost = rows.rows * (each.cost + costs.SUBQUERY * isinstance(join, ops.Minus))
    found = Sides(left, rows, right, conditions).hashed(
        replace(inflow, bindings=frozenset()),
        _plan,
        to_beat=cost,
        share_read=inflow.share_read(rows),
    )
    if not found:
        return Planned(replace(join, left=first.operator, right=each.operator), first.cost + cost)
    joined = replace(join, left=first.operator, right=found.right)
    return Planned(found.join(joined), first.cost + found.cost)


def _in_exists(expression: Any, operand: Operator, inflow: Inflow) -> Any:
    """For an expression that is evaluated for each solution of the operand."""
    if not contains(expression, Exists):
        return expression
    each = replace(inflow.after(operand, estimate(operand, inflow)), wanted=1)

    def planned(node: Any) -> Any:
        if isinstance(node, Exists):
            return Exists(_plan(node.pattern, each).operator)
        return map_children(node, planned)

    return planned(expression)
