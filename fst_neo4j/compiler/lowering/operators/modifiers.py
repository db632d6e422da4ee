"""ORDER BY, projection, DISTINCT and LIMIT."""

from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.tree import Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import isolated, merge_equal_rows, only
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions
from fst_neo4j.compiler.lowering.core.traces import traces


def lower_order_by(
    context: Context, order: ops.OrderBy, block: Block, bindings: Scope
) -> Solutions:
    solutions = context.lower(order.operand, block, bindings)
    site = Site(context, block, solutions)
    keys = tuple(
        (key, it.descending)
        for it in order.keys
        for key in site.sort_keys(site.argument(it.expression))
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
    scope = only(solutions.scope, project.variables) | traces(solutions.scope)
    return replace(solutions, scope=scope, seed=None)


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
