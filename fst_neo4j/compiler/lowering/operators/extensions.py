"""The operators that add a variable to each solution: BIND, and the split of a point set."""

from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import calls
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, case, infix, list_of
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, merged, shared, unified
from fst_neo4j.compiler.lowering.time_arguments import time_argument
from fst_neo4j.compiler.lowering.values.facets import Value


def lower_extend(context: Context, extend: ops.Extend, block: Block, bindings: Scope) -> Solutions:
    solutions = context.lower(extend.operand, block, bindings)
    if solutions.seed is None and calls(extend.expression, {"BNODE"}):
        solutions = replace(solutions, seed=block.column(call("randomUUID"), "seed"))
    value = shared(
        block, Site(context, block, solutions).value(extend.expression), extend.variable.name
    )
    value = _agreeing(context, block, extend.variable, value)
    return replace(solutions, scope={**solutions.scope, extend.variable: value})


def _agreeing(context: Context, block: Block, variable: Variable, value: Value) -> Value:
    """Keeps the rows whose new value fits the outer solution."""
    outer = context.substituted.get(variable)
    return unified(block, outer, value) if outer else value


def lower_unnest(context: Context, unnest: ops.Unnest, block: Block, bindings: Scope) -> Solutions:
    """`?g (?l, ?t)`: a solution for each time of a point set."""
    solutions = context.lower(unnest.operand, block, bindings)
    [argument] = unnest.expression.arguments
    times = time_argument(Site(context, block, solutions), argument)
    time = times.each
    if times.listed is not None:
        name, has_some = Name(unnest.variable.name), infix(call("size", times.listed), ">", 0)
        block.add(tree.Unwind(case((has_some, times.listed), default=list_of(None)), name))
        time = replace(time, carrier=name, optional=True)
    time = _agreeing(context, block, unnest.variable, time)
    return merged(block, solutions, Solutions({unnest.variable: time}))
