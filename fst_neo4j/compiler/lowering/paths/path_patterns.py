"""Paths. Each pair of ends comes once, with the degree of its strongest route.

What is not repeated is taken apart into joins and unions. A repetition is an expansion in Neo4j if
that can be exact, and else a search in a client step. The route of no steps is a branch of its own.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from fst_neo4j.algorithms.t_norms import lowest_reaching
from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import paths
from fst_neo4j.compiler.algebra.analysis import mentioned, rewrite, walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.paths import GradedRoute, InOrder, PathExpression, Repeat, Traced
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import FALSE, call, infix, negation
from fst_neo4j.compiler.cypher.tree import Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import (
    grouping_columns,
    isolated,
    merge_equal_rows,
    only,
)
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called, merged
from fst_neo4j.compiler.lowering.fuzzy import membership
from fst_neo4j.compiler.lowering.paths.client_search import search
from fst_neo4j.compiler.lowering.paths.ends import End, find_way
from fst_neo4j.compiler.lowering.paths.expansions import (
    expand,
    expansion_levels,
    is_one_step,
    repeats_single_steps,
)
from fst_neo4j.compiler.lowering.paths.path_automaton import Automaton
from fst_neo4j.compiler.lowering.paths.zero_length import zero_length_path
from fst_neo4j.compiler.lowering.triples import anchor
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import native
from fst_neo4j.compiler.lowering.values.number_values import degree
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.terms import Literal

_FEW_LEVELS = 4
_FEW_JOINS = 4


def lower_path(context: Context, operator: ops.Path, block: Block, bindings: Scope) -> Solutions:
    ends = tuple(mentioned((operator.subject, operator.object)))
    known = {it: value for it, value in only(bindings, ends).items() if value.kinds}
    outer = {it: value for it, value in only(context.substituted, ends).items() if value.kinds}
    fixed = {it: value for it, value in outer.items() if it not in operator.injected}
    inside = replace(context, substituted=fixed)
    if operator.time is not None:
        operator = replace(operator, path=rewrite(operator.path, _without_order))
    if isinstance(time := operator.time, Variable):
        traced = operator.path if isinstance(operator.path, Traced) else Traced(operator.path, None)
        operator = replace(operator, path=replace(traced, time=time))
    elif isinstance(time, Literal) and (throughout := as_time(time)):
        context.info.check_axis(throughout)
        inside = replace(inside, throughout=throughout)
    solutions = _pairs(inside, operator, block, known | outer)
    if operator.degree:
        strength = degree(block.column(solutions.degree, "degree"))
        solutions = merged(block, solutions, Solutions({operator.degree: strength}))
    return merged(block, solutions, Solutions(only(context.substituted, tuple(solutions.scope))))


def _without_order(path: object) -> object:
    """Steps that have a moment in common are in order."""
    return path.path if isinstance(path, InOrder) else path


def _pairs(context: Context, operator: ops.Path, block: Block, bindings: Scope) -> Solutions:
    start, finish = (
        End(it, anchor(context, it, bindings)) for it in (operator.subject, operator.object)
    )
    for variable, maybe in bindings.items():
        if maybe.optional and (
            variable in context.substituted or not (start.known or finish.known)
        ):
            return _bound_or_not(context, operator, block, bindings, variable)

    is_backwards = bool(finish.known and not start.known)
    path = paths.oriented(operator.path, backwards=is_backwards)
    if is_backwards:
        start, finish = finish, start
    if isinstance(path, Traced) and isinstance(path.path, paths.Stay):
        passed = operator.is_passed
        return zero_length_path(context, block, start, finish, is_passed=passed, each=path.route)
    empty = Automaton(path, context.t_norm).empty
    may_repeat = isinstance(path, Traced) and path.may_repeat

    def build(block: Block) -> Solutions:
        if empty < lowest_reaching(context.threshold):
            solutions, is_distinct = _routes(context, block, start, path, finish)
            return solutions if is_distinct or may_repeat else merge_equal_rows(block, solutions)
        still, moving = block.nested(), block.nested()
        stays = zero_length_path(context, still, start, finish, is_passed=operator.is_passed)
        if empty < 1:
            stays = replace(
                stays, degrees=stays.degrees + context.factors(Parameter("degree", empty))
            )
        if isinstance(path, Traced) and path.route:
            nothing = native(Kind.STRING, Parameter("route", ""), optional=False)
            stays = replace(stays, scope={**stays.scope, path.route: nothing})
        branches = [(still, stays), (moving, _routes(context, moving, start, path, finish)[0])]
        solutions = called(block, branches, {})
        if may_repeat:
            return solutions
        if isinstance(path, Traced) and path.route:
            return _best_route(block, solutions, path.route)
        return merge_equal_rows(block, solutions)

    return isolated(block, build)


def _best_route(block: Block, solutions: Solutions, route: Variable) -> Solutions:
    """One row for each pair. Of two routes that are equally strong, that of no steps wins."""
    steps, best, first = solutions[route], Name("degree"), Name("route")
    block.add(tree.With(order=((solutions.degree, True), (steps.carrier, False))))
    ends = {it: value for it, value in solutions.scope.items() if it != route}
    keys, carried, scope = grouping_columns(ends)
    carried.append((call("max", solutions.degrees.combined), best))
    carried.append((call("head", call("collect", steps.carrier)), first))
    block.add(tree.With((*keys, *carried), keep_all=False))
    return Solutions({**scope, route: steps.over(first)}, solutions.degrees.held_in(best))


def _bound_or_not(
    context: Context, operator: ops.Path, block: Block, bindings: Scope, variable: Variable
) -> Solutions:
    """An end that may be unbound is a start where it is bound."""
    maybe, branches = bindings[variable], []
    others = {it: value for it, value in bindings.items() if it != variable}
    for test, known in (
        (maybe.bound, {**others, variable: replace(maybe, optional=False)}),
        (negation(maybe.bound), others),
    ):
        inner = block.nested()
        inner.where(test)
        inside = replace(context, substituted=only(known, tuple(context.substituted)))
        branches.append((inner, _pairs(inside, operator, inner, known)))
    return called(block, branches, {})


def _routes(
    context: Context, block: Block, start: End, path: PathExpression, finish: End
) -> tuple[Solutions, bool]:
    """The pairs that one step or more connect, and whether each comes once.

    Routes of no steps may be among them, if `zero_length_path` matches them as strongly.
    """
    match path:
        case Repeat(inner, _, 1):
            return _routes(context, block, start, inner, finish)
        case Repeat(inner, least, most) if (
            1 < least <= _FEW_JOINS and is_one_step(inner) and not _has_goal(start, finish)
        ):
            fewer = Repeat(inner, least - 1, most and most - 1)
            return _routes(context, block, start, paths.Sequence(fewer, inner), finish)
        case GradedRoute(inner, "STRENGTH", term, power) if not (
            context.logic.fades or _is_graded(inner)
        ):
            solutions, is_distinct = _routes(context, block, start, inner, finish)
            strength = block.column(solutions.degree, "strength")
            grade = block.column(membership(strength, term, power), "degree")
            block.where(infix(grade, ">=", context.alpha))
            degrees = context.factors(strength) + context.factors(grade)
            return replace(solutions, degrees=degrees), is_distinct
    if _is_whole(context, path):
        return _repeated(_narrowed(context, path), block, start, path, finish)
    ends = {it.slot: it.known for it in (start, finish) if isinstance(it.slot, Variable)}
    vias = (it for number in count(1) if (it := Variable(f".via{number}")) not in ends)
    bindings = {variable: known for variable, known in ends.items() if known}
    solutions = context.lower(
        _taken_apart(context, start.slot, path, finish.slot, vias), block, bindings
    )
    return Solutions(only(solutions.scope, tuple(ends)), solutions.degrees), False


def _has_goal(start: End, finish: End) -> bool:
    """A search then stops when it gets there, where a join would go on to every end."""
    return bool(finish.known) or start.slot == finish.slot


def _is_graded(path: PathExpression) -> bool:
    return any(isinstance(it, GradedRoute) for it in walk(path))


def _is_whole(context: Context, path: PathExpression) -> bool:
    """Where each part of a sequence may have no steps, none could tell if the route passes it."""
    if isinstance(path, paths.Sequence):
        return context.logic.fades and paths.may_stay(path)
    return isinstance(path, Repeat | InOrder | GradedRoute | Traced)


def _taken_apart(
    context: Context,
    start: ops.Slot,
    path: PathExpression,
    finish: ops.Slot,
    vias: Iterator[Variable],
) -> ops.Operator:
    if _is_whole(context, path):
        return ops.Path(start, path, finish)
    match path:
        case paths.Sequence(first, second):
            via = next(vias)
            # Each part gives distinct pairs, or a long sequence would list all its routes.
            parts = (start, first, via), (via, second, finish)
            return ops.Join(tuple(ops.Path(a, part, b, is_passed=True) for a, part, b in parts))
        case paths.Alternative(first, second):
            branches = (_taken_apart(context, start, it, finish, vias) for it in (first, second))
            return ops.Union(tuple(branches))
    assert isinstance(path, paths.Hop)
    subject, object_ = (finish, start) if isinstance(path, paths.Inverse) else (start, finish)
    return ops.Basic((ops.Triple(subject, paths.predicate_of(path), object_, may_repeat=True),))


def _narrowed(context: Context, path: PathExpression) -> Context:
    """A merge, without the graphs that the path cannot enter."""
    if not context.graph.is_merge:
        return context
    predicates = [paths.predicate_of(it) for it in Automaton(path, context.t_norm).hops]
    entries = tuple(
        entry
        for entry in context.graph.entries
        if any(isinstance(it, paths.AnyExcept) or it in entry.predicates for it in predicates)
    )
    return context.inside(context.builder.active(entries)) if entries else context


def _repeated(
    context: Context, block: Block, start: End, path: PathExpression, finish: End
) -> tuple[Solutions, bool]:
    way = find_way(context, Automaton(path, context.t_norm).hops)
    if way is None:
        block.where(FALSE)
        return Solutions(), True
    # One search from a constant serves all the rows, where each would need many expansions.
    is_shared = finish.known and _is_constant(start) != _is_constant(finish)
    # So does one search for all cycles, where each vertex would need an expansion for each level.
    is_cycle = start.slot == finish.slot and not _is_constant(start)
    most_levels = 1 if is_cycle else _FEW_LEVELS if is_shared else math.inf
    levels = expansion_levels(context, way) if repeats_single_steps(path) else None
    if levels is not None and len(levels) <= most_levels:
        assert isinstance(path, Repeat)
        return expand(context, block, start, way, finish, levels, path.most), True
    if is_shared and _is_constant(finish):
        start, finish, path = finish, start, paths.oriented(path, backwards=True)
        way = way.reversed()
    traced = path if isinstance(path, Traced) else None
    solutions = search(context, block, start, Automaton(path, context.t_norm), way, finish, traced)
    return solutions, not context.graph.is_merge


def _is_constant(end: End) -> bool:
    return isinstance(end.known, Constant)
