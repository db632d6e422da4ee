"""ORDER BY, projection, DISTINCT and LIMIT."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, call, item, list_of
from fst_neo4j.compiler.cypher.tree import Column, Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.sort_keys import sort_keys


def isolated(block: Block, build: Callable[[Block], Solutions]) -> Solutions:
    """Run clauses that look across rows, on no rows but their own."""
    if not block.clauses:
        return build(block)
    inner = block.nested()
    return called(block, [(inner, build(inner))], {})


def only(scope: Scope, variables: tuple[Variable, ...]) -> dict[Variable, Value]:
    return {variable: scope[variable] for variable in variables if variable in scope}


def lower_order_by(
    context: Context, order: ops.OrderBy, block: Block, bindings: Scope
) -> Solutions:
    solutions = context.lower(order.operand, block, bindings)
    site = Site(context, block, solutions)
    keys = tuple(
        (key, it.descending) for it in order.keys for key in sort_keys(site.argument(it.expression))
    )
    keys = tuple(it for it in keys if not isinstance(it[0], tree.Constant))
    if keys:
        block.add(tree.With(order=keys))
    return replace(solutions, order=keys)


def lower_project(
    context: Context, project: ops.Project, block: Block, bindings: Scope
) -> Solutions:
    inside = replace(context, substituted=only(context.substituted, project.variables))
    solutions = inside.lower(project.operand, block, only(bindings, project.variables))
    return replace(solutions, scope=only(solutions.scope, project.variables), seed=None)


def lower_slice(context: Context, limits: ops.Slice, block: Block, bindings: Scope) -> Solutions:
    def build(block: Block) -> Solutions:
        solutions = context.lower(limits.operand, block)
        last = block.clauses[-1] if block.clauses else None
        is_sort = (
            isinstance(last, tree.With)
            and last.order
            and not (last.where or last.limit or last.skip)
        )
        clause = block.clauses.pop() if is_sort else tree.With()
        assert isinstance(clause, tree.With)
        skip = Parameter("offset", limits.offset) if limits.offset else None
        limit = None if limits.limit is None else Parameter("limit", limits.limit)
        block.add(replace(clause, skip=skip, limit=limit))
        return solutions

    return isolated(block, build)


def lower_distinct(
    context: Context, distinct: ops.Distinct, block: Block, bindings: Scope
) -> Solutions:
    def build(block: Block) -> Solutions:
        return merge_equal_rows(block, context.lower(distinct.operand, block, bindings))

    return isolated(block, build)


def merge_equal_rows(block: Block, solutions: Solutions) -> Solutions:
    """For a block whose rows are all its own. Each row keeps its highest degree and first rank."""
    keys, carried, scope = grouping_columns(solutions.scope)
    best, first = Name("degree"), Name("rank")
    if solutions.degrees:
        carried.append((call("max", solutions.degree), best))
    if solutions.order:
        carried.append(
            (call("head", call("collect", list_of(*(it for it, _ in solutions.order)))), first)
        )
    block.add(tree.With((*keys, *carried), keep_all=False, distinct=not carried))
    order = tuple((item(first, i), descending) for i, (_, descending) in enumerate(solutions.order))
    if order:
        block.add(tree.With(order=order))
    return Solutions(scope, (best,) if solutions.degrees else (), order)


def grouping_columns(
    values: Mapping[Variable, Value],
) -> tuple[list[Column], list[Column], dict[Variable, Value]]:
    """The keys to group by, the aggregates that carry the values along, and the values after."""
    keys: list[Column] = []
    carried: list[Column] = []
    scope = dict(values)
    for variable, value in values.items():
        if value.kinds and not isinstance(value, Constant):
            name = Name(variable.name)
            if value.distinct_key is value.carrier:
                keys.append((value.carrier, name))
            else:
                keys.append((value.distinct_key, Name(variable.name + "_key")))
                carried.append((call("head", call("collect", value.carrier)), name))
            scope[variable] = value.over(name)
    # Without any key, Cypher would make one group even of no rows.
    return keys or [(TRUE, Name("one"))], carried, scope
