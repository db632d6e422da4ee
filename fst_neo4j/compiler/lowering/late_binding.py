"""Lowers a condition with parameters apart from its query, so that it alone is lowered again.

The rest of the plan depends on the arguments only through the Cypher that the condition gave. So it
is right for all arguments that give the same Cypher with other values in its parameters.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from fst_neo4j.compiler.algebra.analysis import contains, mentioned, substituted
from fst_neo4j.compiler.algebra.expressions import Expression, LateBound, Parameter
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

T = TypeVar("T")


def bound_late(site: Site, node: T, lower: Callable[[Site, T], tree.Expression]) -> tree.Expression:
    """The Cypher for a part of the algebra. With parameters, it is lowered for each binding."""
    if not contains(node, Parameter):
        return lower(site, node)

    def with_arguments(
        arguments: Sequence[Term], builder: PlanBuilder | None = None
    ) -> tree.Expression:
        """One expression, which needs no clause and no client step."""
        context = replace(site.context, builder=builder or PlanBuilder(), allows_steps=False)
        alone = Site(context, site.block.nested(), site.solutions)
        try:
            cypher = lower(alone, substituted(node, arguments))
        except NeedsClient:
            raise NotGeneric from None
        if alone.block.clauses:
            raise NotGeneric
        return cypher

    def evaluated(arguments: Sequence[Term]) -> list[Evaluated]:
        builder = PlanBuilder()
        with_arguments(arguments, builder)
        return builder.evaluated

    builder = site.context.builder
    known = len(builder.evaluated)
    cypher = with_arguments(site.context.info.arguments, builder)
    del builder.evaluated[known:]
    builder.late_conditions.append(LateCondition(cypher, with_arguments, evaluated))
    return cypher


def lower_late_bound(site: Site, late: LateBound) -> Value:
    # A rewrite that replaced one of the variables has missed it inside the condition.
    if late.variables != tuple(mentioned(late.condition.expression)):
        raise NotGeneric
    lower = _prefilter if late.is_prefilter else Site.truth
    return boolean(bound_late(site, late.condition.expression, lower))


def _prefilter(site: Site, condition: Expression) -> tree.Expression:
    near = nearness(site.context.environment, condition)
    return prefilter(site, near) if near and isinstance(near.km, float) else TRUE


RULES = Rules(forms={LATE_BOUND: lower_late_bound})
