"""The operators that combine patterns: ⋈, ⟕, ∪, LATERAL, MINUS and GRAPH."""

from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.physical import OrderedJoin
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    TRUE,
    all_of,
    any_of,
    call,
    coalesce,
    item,
    negation,
    prop,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.conditions import restrict
from fst_neo4j.compiler.lowering.core.active_graph import ActiveGraph
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.sites import Site, exists
from fst_neo4j.compiler.lowering.core.solutions import (
    Scope,
    Solutions,
    called,
    compatible,
    first_bound,
    merged,
    shared,
)
from fst_neo4j.compiler.lowering.values.facets import Record, Value, native
from fst_neo4j.literals.meanings import Kind


def lower_join(context: Context, join: ops.Join, block: Block, bindings: Scope) -> Solutions:
    solutions = Solutions()
    for index, operand in enumerate(join.operands):
        if index and isinstance(join, OrderedJoin):
            block.keep_order()
        found = context.lower(operand, block, _extended(bindings, solutions))
        solutions = context.reaching(block, merged(block, solutions, found))
    return solutions


def _extended(bindings: Scope, solutions: Solutions) -> Scope:
    known = {
        it: value
        for it, value in solutions.scope.items()
        if not (value.optional and it in bindings)
    }
    return {**bindings, **known}


def lower_lateral(context: Context, join: ops.Lateral, block: Block, bindings: Scope) -> Solutions:
    left = context.lower(join.left, block, bindings)
    return for_each_row(context, left, join.right, block, bindings)


def for_each_row(
    context: Context, left: Solutions, right: ops.Operator, block: Block, bindings: Scope
) -> Solutions:
    """Cypher runs a clause for each incoming row anyway. The right side only has to see the row."""
    row = {it: value for it, value in left.scope.items() if value.kinds}
    inside = replace(context, substituted={**context.substituted, **row})
    return merged(block, left, inside.lower(right, block, _extended(bindings, left)))


def with_outer_values(context: Context, block: Block, solutions: Solutions) -> Solutions:
    """Where a variable is unbound, it takes the value that the outer solution has for it."""
    scope = dict(solutions.scope)
    for variable, outer in only(context.substituted, tuple(scope)).items():
        if scope[variable].optional and scope[variable] is not outer:
            scope[variable] = shared(block, first_bound([outer, scope[variable]]), variable.name)
    return replace(solutions, scope=scope)


def lower_union(context: Context, union: ops.Union, block: Block, bindings: Scope) -> Solutions:
    blocks = [block.nested() for _ in union.operands]
    pairs = zip(union.operands, blocks, strict=True)
    return called(
        block, [(inner, context.lower(it, inner, bindings)) for it, inner in pairs], bindings
    )


def lower_left_join(
    context: Context, join: ops.LeftJoin, block: Block, bindings: Scope
) -> Solutions:
    # The right side gets no outer bindings: a match that disagrees with them still pairs its row.
    left = context.lower(join.left, block, bindings)
    inner = block.nested()
    right = context.lower(join.right, inner, left.scope)
    both = context.reaching(inner, merged(inner, left, right))
    if join.condition is not None:
        both = restrict(Site(context, inner, both), join.condition)
    changed = {
        variable: value
        for variable, value in both.scope.items()
        if value is not left.scope.get(variable) and left[variable].optional
    }
    added = both.degrees.parts[len(left.degrees.parts) :]
    addition = Solutions(changed, replace(both.degrees, parts=added))
    found = _optional_match(block, inner, addition) or called(
        block, [(inner, addition)], {}, optional=True
    )
    scope = dict(left.scope)
    for variable, value in found.scope.items():
        scope[variable] = shared(block, first_bound([left[variable], value]), variable.name)
    return Solutions(scope, replace(left.degrees + found.degrees, least=both.degrees.least))


def _optional_match(block: Block, inner: Block, addition: Solutions) -> Solutions | None:
    """A lone MATCH needs no subquery, if all that it adds turns null when it fails."""
    match inner.clauses:
        case [tree.Match(pattern, _, False) as only]:
            new = {it.name for it in pattern if isinstance(it, tree.Relationship) or it.label}
            has_own_degrees = all(
                isinstance(it, tree.Property) and it.subject in new for it in addition.degrees.parts
            )
            own = {*new, *(call("id", it) for it in new if it)}
            if has_own_degrees and all(
                it.carrier in own or not it.kinds for it in addition.scope.values()
            ):
                block.add(replace(only, optional=True))
                parts = tuple(coalesce(it, 1.0) for it in addition.degrees.parts)
                return Solutions(
                    {
                        variable: replace(it, optional=True)
                        for variable, it in addition.scope.items()
                    },
                    replace(addition.degrees, parts=parts),
                )
    return None


def lower_minus(context: Context, minus: ops.Minus, block: Block, bindings: Scope) -> Solutions:
    left = context.lower(minus.left, block, bindings)
    injected = only(context.substituted, minus.injected)
    common = [
        it
        for it in in_scope(minus.right)
        if left[it].kinds and (it in injected or it not in context.substituted)
    ]
    if common or injected:
        inner = block.nested()
        right = context.lower(minus.right, inner, left.scope)
        inner.where(all_of(*(compatible(left[it], right[it]) for it in common)))
        in_both = [all_of(left[it].bound, right[it].bound) for it in common]
        inner.where(any_of(*in_both, *(it.bound for it in injected.values())))
        block.where(negation(exists(context, inner)))
    return left


def lower_in_graph(
    context: Context, operator: ops.InGraph, block: Block, bindings: Scope
) -> Solutions:
    dataset, variable = context.info.dataset, operator.graph
    entries = dataset.under(variable).entries
    if not isinstance(variable, Variable):
        block.where(TRUE if entries else FALSE)
        return context.inside(context.builder.active(entries)).lower(
            operator.operand, block, bindings
        )

    turn = Name(variable.name)
    graphs = [{"id": entry.id, "name": str(name)} for name, entry in dataset.named.items()]
    given = [it[variable] for it in (bindings, context.substituted) if variable in it]
    turns: Expression = Parameter("graphs", graphs)
    if sure := next((it for it in given if it.kinds and not it.optional), None):
        by_name = Parameter("graphs", {it["name"]: [it] for it in graphs})
        turns = item(by_name, sure.identity)
    block.add(tree.Unwind(turns, turn))
    name = native(Kind.IRI, prop(turn, "name"), optional=False)
    for known in given:
        block.where(compatible(known, name))
    graph = ActiveGraph(entries, in_turn=True, turn=prop(turn, "id"))
    solutions = context.inside(graph).lower(operator.operand, block, bindings)

    def homeless(value: Value) -> Value:
        return (
            replace(value, home=None)
            if isinstance(value, Record) and value.home is graph
            else value
        )

    scope = {it: homeless(value) for it, value in solutions.scope.items()}
    return merged(block, Solutions({variable: name}), Solutions(scope, solutions.degrees))
