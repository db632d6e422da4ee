"""FILTER. Cypher's own conditions go first, so that a client step sees as few rows as possible."""

from dataclasses import replace

from fst_neo4j.compiler.algebra.analysis import contains, mentioned
from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Exists,
    Expression,
    Membership,
    conjuncts,
    is_gradual,
)
from fst_neo4j.compiler.algebra.operators import Filter
from fst_neo4j.compiler.cypher.build import infix
from fst_neo4j.compiler.implications import implied_ranges
from fst_neo4j.compiler.lowering import fuzzy
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.client_steps import NeedsClient
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions


def lower_filter(context: Context, selection: Filter, block: Block, bindings: Scope) -> Solutions:
    solutions = context.lower(selection.operand, block, bindings)
    return restrict(Site(context, block, solutions), selection.condition)


def restrict(site: Site, condition: Expression) -> Solutions:
    """Keep the rows that satisfy the condition. A fuzzy one also lowers their degrees."""
    parts = conjuncts(condition)
    gradual = [part for part in parts if is_gradual(part)]
    implied = [it for part in gradual for it in implied_ranges(part, site.context.threshold)]
    crisp = [part for part in parts if part not in gradual]
    served = [it for it in crisp if not site.context.builder.narrowed.isdisjoint(mentioned(it))]
    later = _applied(site, [it for it in crisp if it not in served] + implied)
    later = [it for it in later if it in crisp]
    if served and len(served) + len(later) < len(crisp):
        site.block.fence()
    later += _applied(site, served)
    for part in sorted(later, key=lambda it: not contains(it, Exists)):
        site.block.where(site.truth(part))

    degrees = site.solutions.degrees
    for part in gradual:
        degree = site.block.column(fuzzy.degree_of(site, part), "degree")
        site.block.where(infix(degree, ">=", site.context.alpha))
        degrees += site.context.factors(degree)
    return site.context.reaching(site.block, replace(site.solutions, degrees=degrees))


def _applied(site: Site, conditions: list[Expression]) -> list[Expression]:
    """Applies those that Cypher decides by itself, and gives the others, which it narrows."""
    with_columns, others = [], []
    for condition in conditions:
        if contains(condition, Exists) or contains(condition, Membership):
            others.append(condition)
            continue
        trial = Site(replace(site.context, allows_steps=False), site.block.nested(), site.solutions)
        try:
            truth = trial.truth(condition)
        except NeedsClient:
            prefilters = site.context.compilation.rules.prefilters
            if isinstance(condition, Call) and condition.function in prefilters:
                site.block.where(prefilters[condition.function](site, *condition.arguments))
            others.append(condition)
            continue
        if trial.block.clauses:
            with_columns.append(condition)
        else:
            site.block.where(truth)
    for condition in with_columns:
        site.block.where(site.truth(condition))
    return others
