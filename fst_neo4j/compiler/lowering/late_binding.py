"""Lowers a condition with parameters apart from its query, so that it alone is lowered again.

The rest of the plan depends on the arguments only through the Cypher that the condition gave. So it
is right for all arguments that give the same Cypher with other values in its parameters.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from fst_neo4j.compiler.algebra.analysis import contains, is_intact, substituted
from fst_neo4j.compiler.algebra.expressions import Expression, LateBound, Parameter
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE
from fst_neo4j.compiler.implications import nearness
from fst_neo4j.compiler.lowering.core.client_steps import NeedsClient
from fst_neo4j.compiler.lowering.core.context import PlanBuilder, Rules
from fst_neo4j.compiler.lowering.core.sites import LATE_BOUND, Site
from fst_neo4j.compiler.lowering.space.prefilters import prefilter
from fst_neo4j.compiler.lowering.values.facets import Value, boolean
from fst_neo4j.compiler.plan import Evaluated, LateCondition, LateCypher, NotGeneric
from fst_neo4j.model.terms import Term

T = TypeVar("T")


def bound_late(
    site: Site, node: T, lower: Callable[[Site, T], tree.Expression], *, with_columns: bool = False
) -> tree.Expression:
    """The Cypher for a part of the algebra. With parameters, it is lowered for each binding."""
    if not contains(node, Parameter):
        return lower(site, node)

    def with_arguments(arguments: Sequence[Term], builder: PlanBuilder | None = None) -> LateCypher:
        """It needs no client step, and no clause but perhaps those that compute columns."""
        context = replace(site.context, builder=builder or PlanBuilder(), allows_steps=False)
        alone = Site(context, site.block.nested(), site.solutions)
        try:
            cypher = lower(alone, substituted(node, arguments))
        except NeedsClient:
            raise NotGeneric from None
        clauses = tuple(alone.block.clauses)
        if not all(with_columns and _only_computes(it) for it in clauses):
            raise NotGeneric
        return LateCypher(clauses, cypher)

    def evaluated(arguments: Sequence[Term]) -> list[Evaluated]:
        builder = PlanBuilder()
        with_arguments(arguments, builder)
        return builder.evaluated

    builder = site.context.builder
    known = len(builder.evaluated)
    cypher = with_arguments(site.context.info.arguments, builder)
    del builder.evaluated[known:]
    builder.late_conditions.append(LateCondition(cypher, with_arguments, evaluated))
    for clause in cypher.clauses:
        site.block.add(clause)
    return cypher.value


def _only_computes(clause: tree.Clause) -> bool:
    return isinstance(clause, tree.With) and clause == tree.With(clause.columns)


def unsealed(late: LateBound) -> Expression:
    if not is_intact(late):
        raise NotGeneric
    return late.condition.expression


def lower_late_bound(site: Site, late: LateBound) -> Value:
    lower = _prefilter if late.is_prefilter else Site.truth
    return boolean(bound_late(site, unsealed(late), lower))


def _prefilter(site: Site, condition: Expression) -> tree.Expression:
    near = nearness(site.context.environment, condition)
    return prefilter(site, near) if near and isinstance(near.km, float) else TRUE


RULES = Rules(forms={LATE_BOUND: lower_late_bound})
