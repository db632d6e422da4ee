"""Compiles the patterns of selection, projection and joins (paper 1, Definitions 11 to 13)."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fst_neo4j.compiler.algebra.forms import Query
from fst_neo4j.compiler.algebra.operators import InGraph, Operator
from fst_neo4j.compiler.pipeline import plan_query
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.compiler.syntax.pattern_text import PatternText
from fst_neo4j.compiler.translate.subgraph_patterns import Pattern, joined, translate_pattern
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog, GraphEntry, combined

# GRAPH cannot name the default graph, so the operands get these names while they are compiled.
_ALIASES = {"left": IRI("urn:fst:operand:left"), "right": IRI("urn:fst:operand:right")}


class Operand(NamedTuple):
    graph: IRI | None
    text: PatternText


class Side(NamedTuple):
    pattern: Pattern
    graph: GraphEntry


@dataclass(frozen=True)
class SubgraphQuery:
    """One pattern to match in its graph, or two whose matches are joined."""

    operands: tuple[Operand, ...]
    threshold: float
    keep_unpaired: bool = False
    request: Request = field(default_factory=lambda: Request(""))
    """A pattern has no parameters or options, but NOW() has a value in it."""


def compile_subgraph_query(
    asked: SubgraphQuery, catalog: Catalog, *, safe_mode: bool = False
) -> tuple[Plan, tuple[Side, ...]]:
    """The plan's rows hold the variables of each side, and the ids of its statements."""
    sides: dict[IRI, Side] = {}
    for (role, alias), (name, text) in zip(_ALIASES.items(), asked.operands, strict=False):
        with text.reporting():
            pattern = translate_pattern(text.tree, catalog.prefixes, role)
        sides[alias] = Side(pattern, catalog.graphs.get(name) or GraphEntry(name, id=""))
    graphs = dict(catalog.graphs) | {alias: side.graph for alias, side in sides.items()}
    patterns = {alias: side.pattern for alias, side in sides.items()}
    variables = dict.fromkeys(it for p in patterns.values() for it in (*p.variables, *p.traces))

    def planned(operator: Operator) -> Plan:
        query = Query("SELECT", operator, tuple(variables), threshold=asked.threshold)
        return plan_query(
            query, asked.request, replace(catalog, graphs=graphs), safe_mode=safe_mode
        )

    # Each pattern is first compiled alone, so that an error is shown in the right text.
    for (alias, pattern), (_, text) in zip(patterns.items(), asked.operands, strict=True):
        with text.reporting():
            plan = planned(InGraph(pattern.operator, alias))
    if len(sides) > 1:
        combined(*(side.graph for side in sides.values()))
        plan = planned(joined(patterns, keep_unpaired=asked.keep_unpaired))
    missing = dict.fromkeys(it for it, _ in asked.operands if it and it not in catalog.graphs)
    lookups = replace(plan.lookups, missing_graphs=tuple(missing))
    info = replace(plan.info, dataset=replace(plan.info.dataset, catalog=catalog))
    return replace(plan, info=info, lookups=lookups), tuple(sides.values())
