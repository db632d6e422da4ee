"""Lowers a whole query, by sending each operator to the function that lowers it."""

from collections.abc import Callable
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import physical
from fst_neo4j.compiler.algebra.analysis import calls, most_solutions
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.fetches import Fetch
from fst_neo4j.compiler.lowering import conditions, late_binding, triples
from fst_neo4j.compiler.lowering.blurs import blur_rules
from fst_neo4j.compiler.lowering.cited_statements import cited_statements
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Compilation, Context, PlanBuilder
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions
from fst_neo4j.compiler.lowering.core.traces import derivation
from fst_neo4j.compiler.lowering.functions import rule_table
from fst_neo4j.compiler.lowering.joining import (
    partitions,
    rankings,
    seeks,
    spatial_joins,
    temporal_joins,
    widenings,
)
from fst_neo4j.compiler.lowering.operators import (
    extensions,
    groups,
    inline_data,
    joins,
    modifiers,
    probabilities,
    quantifiers,
    triple_parts,
)
from fst_neo4j.compiler.lowering.paths import path_patterns
from fst_neo4j.compiler.lowering.space import computed_lengths, located, prefilters
from fst_neo4j.compiler.plan import Plan, Probe
from fst_neo4j.compiler.query_info import QueryInfo

_LOWERINGS: dict[type, Callable[[Context, Any, Block, Scope], Solutions]] = {
    ops.Basic: triples.lower_basic,
    physical.Located: located.lower_located,
    physical.TripleParts: triple_parts.lower_triple_parts,
    physical.SpatialJoin: spatial_joins.lower_spatial_join,
    physical.TemporalJoin: temporal_joins.lower_temporal_join,
    physical.Sought: seeks.lower_sought,
    physical.Widening: widenings.lower_widening,
    physical.Prefilter: prefilters.lower_prefilter,
    ops.Path: path_patterns.lower_path,
    ops.Values: inline_data.lower_values,
    physical.Materialize: inline_data.lower_materialize,
    ops.Join: joins.lower_join,
    physical.OrderedJoin: joins.lower_join,
    physical.HashJoin: partitions.lower_hash_join,
    physical.SemiJoin: partitions.lower_semi_join,
    partitions.Partition: partitions.lower_partition,
    ops.Union: joins.lower_union,
    ops.LeftJoin: joins.lower_left_join,
    ops.Lateral: joins.lower_lateral,
    physical.RankingJoin: rankings.lower_ranking_join,
    physical.Candidates: rankings.lower_candidates,
    ops.Minus: joins.lower_minus,
    ops.InGraph: joins.lower_in_graph,
    ops.Filter: conditions.lower_filter,
    ops.Extend: extensions.lower_extend,
    ops.Unnest: extensions.lower_unnest,
    ops.Group: groups.lower_group,
    ops.Quantify: quantifiers.lower_quantify,
    ops.OrderBy: modifiers.lower_order_by,
    ops.Project: modifiers.lower_project,
    ops.Distinct: modifiers.lower_distinct,
    ops.Probable: probabilities.lower_probable,
    ops.Slice: modifiers.lower_slice,
}
_LEAVING_GAPS = (ops.Union, ops.LeftJoin, ops.Group)
"""These can leave a variable unbound although the outer solution binds it."""

_RULES = rule_table.RULES | computed_lengths.RULES | late_binding.RULES | blur_rules.RULES


def lower_query(
    pattern: ops.Operator, info: QueryInfo, *, safe_mode: bool, is_probed: bool
) -> Plan:
    """`pattern` is that of the query, optimized."""
    query, dataset = info.query, info.dataset
    for time in filter(None, (query.as_of, query.known_at)):
        info.check_axis(time)
    compilation = Compilation(info, safe_mode, _lower, _RULES)
    builder, block = PlanBuilder(), Block()
    context = Context(
        compilation,
        builder,
        builder.active(dataset.default.entries),
        info.threshold,
        is_probed=is_probed,
    )
    solutions = context.lower(pattern, block)

    exports = [(*solutions[it].forgetting().exported(), Name(it.name)) for it in query.variables]
    columns = [(value, name) for value, _, name in exports]
    if info.graded:
        columns.append((solutions.degree, Name("degree")))
    if info.why:
        columns.append((derivation(solutions.scope), Name("why")))
    cited = (
        cited_statements(context, solutions.scope) if info.why and not info.with_claims else None
    )
    returned = tuple(columns) or ((TRUE, Name("found")),)
    return Plan(
        info,
        pattern,
        tuple(builder.steps),
        Fetch(tuple(block.clauses), returned, most_rows=most_solutions(pattern), appendix=cited),
        tuple(decoder for _, decoder, _ in exports),
        builder.lookups(dataset.missing(query.pattern)),
        is_reusable=not calls(pattern, {"NOW"}),
        evaluated=tuple(builder.evaluated),
        late_conditions=tuple(builder.late_conditions),
        unkeyed=tuple(builder.unkeyed),
        probes=tuple(builder.probes),
    )


def _lower(context: Context, operator: ops.Operator, block: Block, bindings: Scope) -> Solutions:
    solutions = _LOWERINGS[type(operator)](context, operator, block, bindings)
    solutions = context.reaching(block, solutions)
    if context.substituted and isinstance(operator, _LEAVING_GAPS):
        solutions = joins.with_outer_values(context, block, solutions)
    if context.is_probed:
        probe, row = Block(block.parent), Name("row")
        probe.clauses = [*block.clauses, tree.With(((TRUE, row),), keep_all=False)]
        context.builder.probes.append(Probe(operator, probe.whole(row), len(context.builder.steps)))
    return solutions
