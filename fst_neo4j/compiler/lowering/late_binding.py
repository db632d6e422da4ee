"""Lowers a condition with parameters apart from its query, so that it alone is lowered again.

The rest of the plan depends on the arguments only through the Cypher that the condition gave. So it
is right for all arguments that give the same Cypher with other values in its parameters.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra.analysis import mentioned, substituted
from fst_neo4j.compiler.algebra.expressions import LateBound
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE
from fst_neo4j.compiler.implications import nearness
from fst_neo4j.compiler.lowering.core.client_steps import NeedsClient
from fst_neo4j.compiler.lowering.core.context import PlanBuilder, Rules
from fst_neo4j.compiler.lowering.core.sites import LATE_BOUND, Site
from fst_neo4j.compiler.lowering.space.prefilters import prefilter
from fst_neo4j.compiler.lowering.values.facets import Value, boolean
from fst_neo4j.compiler.plan import Evaluated, LateCondition, NotGeneric
from fst_neo4j.model.terms import Term


def lower_late_bound(site: Site, late: LateBound) -> Value:
    # A rewrite that replaced one of the variables has missed it inside the condition.
    if late.variables != tuple(mentioned(late.condition.expression)):
        raise NotGeneric
    builder = site.context.builder
    known = len(builder.evaluated)
    cypher = _with_arguments(site, late, site.context.compilation.arguments, builder)
    del builder.evaluated[known:]
    again = partial(_with_arguments, site, late), partial(_evaluated, site, late)
    builder.late_conditions.append(LateCondition(cypher, *again))
    return boolean(cypher)


def _evaluated(site: Site, late: LateBound, arguments: Sequence[Term]) -> list[Evaluated]:
    builder = PlanBuilder()
    _with_arguments(site, late, arguments, builder)
    return builder.evaluated


def _with_arguments(
    site: Site, late: LateBound, arguments: Sequence[Term], builder: PlanBuilder | None = None
) -> tree.Expression:
    """One expression, which needs no clause and no client step."""
    condition = substituted(late.condition.expression, arguments)
    context = replace(site.context, builder=builder or PlanBuilder(), allows_steps=False)
    alone = Site(context, site.block.nested(), site.solutions)
    try:
        if late.is_prefilter:
            near = nearness(context.environment, condition)
            cypher = prefilter(alone, near) if near and near.km is not None else TRUE
        else:
            cypher = alone.truth(condition)
    except NeedsClient:
        raise NotGeneric from None
    if alone.block.clauses:
        raise NotGeneric
    return cypher


RULES = Rules(forms={LATE_BOUND: lower_late_bound})
