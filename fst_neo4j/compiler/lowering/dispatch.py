"""Sends each operator to the function that lowers it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import calls
from fst_neo4j.compiler.cypher.build import call
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, shared
from fst_neo4j.compiler.lowering.operators import (
    extensions,
    groups,
    inline_data,
    joins,
    modifiers,
    quantifiers,
)
from fst_neo4j.compiler.lowering.paths import path_patterns
from fst_neo4j.compiler.lowering.space import relation_patterns
from fst_neo4j.compiler.lowering.space import spatial_joins as spatial
from fst_neo4j.compiler.lowering.space.physical_operators import Evaluated, Located


def _extend(context: Context, extend: ops.Extend, block: Block, bindings: Scope) -> Solutions:
    solutions = context.lower(extend.operand, block, bindings)
    if solutions.seed is None and calls(extend.expression, {"BNODE"}):
        solutions = replace(solutions, seed=block.column(call("randomUUID"), "seed"))
    value = shared(
        block, Site(context, block, solutions).value(extend.expression), extend.variable.name
    )
    return replace(solutions, scope={**solutions.scope, extend.variable: value})


_LOWERINGS: dict[type, Callable[[Context, Any, Block, Scope], Solutions]] = {
    ops.Basic: relation_patterns.lower_basic,
    Located: relation_patterns.lower_located,
    Evaluated: spatial.lower_evaluated,
    ops.Path: path_patterns.lower_path,
    ops.Values: inline_data.lower_values,
    ops.Materialize: inline_data.lower_materialize,
    ops.Join: joins.lower_join,
    ops.Union: joins.lower_union,
    ops.LeftJoin: joins.lower_left_join,
    ops.Minus: joins.lower_minus,
    ops.InGraph: joins.lower_in_graph,
    ops.Filter: spatial.lower_filter,
    ops.Extend: _extend,
    ops.Unnest: extensions.lower_unnest,
    ops.Group: groups.lower_group,
    ops.Quantify: quantifiers.lower_quantify,
    ops.OrderBy: modifiers.lower_order_by,
    ops.Project: modifiers.lower_project,
    ops.Distinct: modifiers.lower_distinct,
    ops.Slice: modifiers.lower_slice,
}


def lower(context: Context, operator: ops.Operator, block: Block, bindings: Scope) -> Solutions:
    return _LOWERINGS[type(operator)](context, operator, block, bindings)
