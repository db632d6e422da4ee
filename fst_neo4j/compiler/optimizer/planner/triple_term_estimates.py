"""How many triple terms fit a pattern, and how many Neo4j reads to find them."""

from dataclasses import replace

from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Slot, TriplePattern
from fst_neo4j.compiler.algebra.physical import TripleParts
from fst_neo4j.compiler.optimizer.planner import costs
from fst_neo4j.compiler.optimizer.planner.estimates import Column, Estimate
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.triple_estimates import share_of, statements_of
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.terms import IRI

_CUTTING = 3.0


def estimate_parts(parts: TripleParts, inflow: Inflow) -> Estimate:
    """Triple terms are taken to be spread as the statements that they speak of are."""
    pattern, total = parts.pattern, _total(inflow)
    held = statements_of(pattern.predicate, inflow)
    rows = min(total, held.total) if held.total else total
    subjects, objects = (it if held.total else Column(rows) for it in (held.subjects, held.objects))
    estimate = Estimate(1, {parts.term: Column(total)}).times(rows)
    for slot, spread in (
        (pattern.subject, subjects),
        (pattern.predicate, held.predicates),
        (pattern.object, objects),
    ):
        column = Column(max(min(spread.distinct, rows), 1), common=spread.common)
        if variables := mentioned(slot):
            estimate = estimate.joined(Estimate(1, dict.fromkeys(variables, column)))
        elif isinstance(slot, TriplePattern):
            estimate = estimate.times(1 / column.distinct)
        else:
            estimate = estimate.times(share_of(slot, column, inflow))
    return estimate


def cost_of_parts(parts: TripleParts, inflow: Inflow) -> float:
    """For each incoming row. The index finds a whole key, or one that starts with a subject."""

    def is_known(slot: Slot) -> bool:
        return inflow.known.issuperset(mentioned(slot))

    if parts.term in inflow.known:
        return _CUTTING
    if is_known(parts.pattern):
        return costs.RANGE_SEEK
    if is_known(parts.pattern.subject):
        verb = parts.pattern.predicate if is_known(parts.pattern.predicate) else Variable(".p")
        start = replace(parts.pattern, predicate=verb, object=Variable(".o"))
        found = inflow.row().joined(estimate_parts(replace(parts, pattern=start), inflow))
        return costs.RANGE_SEEK + _CUTTING * found.rows
    return costs.RANGE_SEEK + _CUTTING * _total(inflow)


def _total(inflow: Inflow) -> float:
    holding = {
        predicate
        for entry in inflow.graph.entries
        for predicate, profile in entry.predicates.items()
        if Kind.TRIPLE in profile.objects.kinds
    }
    return max(sum(statements_of(IRI(it), inflow).objects.distinct for it in holding), 1)
