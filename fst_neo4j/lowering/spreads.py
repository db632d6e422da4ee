"""`?g (?l, ?t)`: a solution for each time of a point set."""

from dataclasses import replace

from fst_neo4j.algebra import operators as ops
from fst_neo4j.emit import tree
from fst_neo4j.emit.build import call, case, infix, list_of
from fst_neo4j.emit.tree import Name
from fst_neo4j.lowering.blocks import Block
from fst_neo4j.lowering.context import Context
from fst_neo4j.lowering.expressions import Site
from fst_neo4j.lowering.solutions import Scope, Solutions, merged
from fst_neo4j.lowering.times import time_argument


def lower_spread(context: Context, spread: ops.Spread, block: Block, hints: Scope) -> Solutions:
    solutions = context.lower(spread.operand, block, hints)
    [argument] = spread.expression.arguments
    times = time_argument(Site(context, block, solutions), argument)
    time = times.each
    if times.listed is not None:
        name, has_some = Name(spread.variable.name), infix(call("size", times.listed), ">", 0)
        block.add(tree.Unwind(case((has_some, times.listed), default=list_of(None)), name))
        time = replace(time, carrier=name, optional=True)
    return merged(block, solutions, Solutions({spread.variable: time}))
