"""Sends each operator to the function that lowers it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fst_neo4j.algebra import operators as ops
from fst_neo4j.algebra.analysis import calls
from fst_neo4j.emit.build import call
from fst_neo4j.lowering import (
    groups,
    joins,
    modifiers,
    native,
    paths,
    quantifiers,
    spreads,
    tables,
)
from fst_neo4j.lowering.blocks import Block
from fst_neo4j.lowering.context import Context
from fst_neo4j.lowering.expressions import Site
from fst_neo4j.lowering.solutions import Scope, Solutions, shared
from fst_neo4j.lowering.space import joins as spatial
from fst_neo4j.lowering.space import predicates
from fst_neo4j.lowering.space.operators import Given, Located

native.register()


def _extend(context: Context, extend: ops.Extend, block: Block, hints: Scope) -> Solutions:
    solutions = context.lower(extend.operand, block, hints)
    if solutions.seed is None and calls(extend.expression, {"BNODE"}):
        solutions = replace(solutions, seed=block.column(call("randomUUID"), "seed"))
    value = shared(
        block, Site(context, block, solutions).value(extend.expression), extend.variable.name
    )
    return replace(solutions, scope={**solutions.scope, extend.variable: value})


_LOWERINGS: dict[type, Callable[[Context, Any, Block, Scope], Solutions]] = {
    ops.Basic: predicates.lower_basic,
    Located: predicates.lower_located,
    Given: spatial.lower_given,
    ops.Path: paths.lower_path,
    ops.Values: tables.lower_values,
    ops.Pinned: tables.lower_pinned,
    ops.Join: joins.lower_join,
    ops.Union: joins.lower_union,
    ops.LeftJoin: joins.lower_left_join,
    ops.Minus: joins.lower_minus,
    ops.InGraph: joins.lower_in_graph,
    ops.Filter: spatial.lower_filter,
    ops.Extend: _extend,
    ops.Spread: spreads.lower_spread,
    ops.Group: groups.lower_group,
    ops.Quantify: quantifiers.lower_quantify,
    ops.OrderBy: modifiers.lower_order_by,
    ops.Project: modifiers.lower_project,
    ops.Distinct: modifiers.lower_distinct,
    ops.Slice: modifiers.lower_slice,
}


def lower(context: Context, operator: ops.Operator, block: Block, hints: Scope) -> Solutions:
    return _LOWERINGS[type(operator)](context, operator, block, hints)
