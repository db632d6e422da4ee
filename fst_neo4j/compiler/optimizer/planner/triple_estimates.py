"""How many statements a triple pattern matches, and how many Neo4j reads to find them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fst_neo4j.compiler.algebra.expressions import Call, Parameter, Variable
from fst_neo4j.compiler.algebra.operators import Slot, Triple, TriplePattern
from fst_neo4j.compiler.algebra.paths import AnyExcept
from fst_neo4j.compiler.optimizer.planner.estimates import Column, Estimate
from fst_neo4j.compiler.optimizer.planner.inflows import Inflow
from fst_neo4j.compiler.optimizer.planner.selectivities import selectivity
from fst_neo4j.literals.meanings import DATED
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.keys import encode, key_of
from fst_neo4j.schema.statistics import EndStatistics, PredicateStatistics

_SOURCES = 20
_UNKNOWN = PredicateStatistics(1000, EndStatistics(500), EndStatistics(200))
_NONE = PredicateStatistics(0, EndStatistics(0), EndStatistics(0))
_TIME = Variable(".time")


class Statements(NamedTuple):
    """Those of some predicates in the graphs of an inflow."""

    total: float
    subjects: Column
    predicates: Column
    objects: Column
    places: Column
    times: Column
    degrees: Column


def statements_of(predicate: Slot | AnyExcept, inflow: Inflow) -> Statements:
    key = Statements, predicate if isinstance(predicate, IRI) else None, inflow.setting[0]
    if key not in inflow.memo:
        inflow.memo[key] = _statements(predicate, inflow)
    found: Statements = inflow.memo[key]
    return found


def _statements(predicate: Slot | AnyExcept, inflow: Inflow) -> Statements:
    """The counts add up. For the spread, the largest of them stands for all."""
    graph = inflow.graph
    named = [predicate] if isinstance(predicate, IRI) else graph.predicates
    found = [
        entry.statistics.get(it, _UNKNOWN)
        for entry in graph.entries
        for it in (named if isinstance(predicate, IRI) else entry.predicates)
        if it in entry.predicates
    ]
    largest = max(found, key=lambda it: it.count, default=_NONE)
    total = sum(it.count for it in found)
    is_dated = (profile := graph.profile(named)) and profile.objects.kinds <= DATED

    def end(of: EndStatistics, distinct: float) -> Column:
        common = {key: count / total for key, count in of.common.items() if total}
        return Column(max(distinct, 1), places=of.places, common=common)

    objects = end(largest.objects, sum(it.objects.distinct for it in found))
    length = largest.lengths.quantile(0.65) if largest.lengths else 0.0
    return Statements(
        total,
        end(largest.subjects, max((it.subjects.distinct for it in found), default=1)),
        Column(max(len(named), 1)),
        replace(objects, values=largest.values, length=0.0 if is_dated else None),
        Column(total, places=largest.places),
        Column(total, largest.starts, length),
        Column(min(total, 100), largest.degrees),
    )


def estimate_triple(triple: Triple, inflow: Inflow) -> Estimate:
    held = statements_of(triple.predicate, inflow)
    estimate = Estimate().times(held.total)
    if held.degrees.values and not triple.crisp:
        estimate = estimate.times(held.degrees.values.share_between(inflow.threshold, 1))
    estimate = estimate.times(share_as_of(triple, inflow))
    slots = (
        (triple.subject, held.subjects),
        (triple.predicate if isinstance(triple.predicate, Variable) else None, held.predicates),
        (triple.object, held.objects),
        (triple.place, held.places),
        (triple.time, held.times),
        (triple.degree, held.degrees),
        *_claim_slots(triple, held),
    )
    is_narrowed = False
    for slot, column in slots:
        if isinstance(slot, Variable):
            estimate = estimate.joined(Estimate(1, {slot: column}))
        elif slot is not None:
            estimate, is_narrowed = estimate.times(share_of(slot, column, inflow)), True
    return estimate.capped() if is_narrowed else estimate


def _claim_slots(triple: Triple, held: Statements) -> Iterator[tuple[Slot, Column]]:
    """No statistics are kept of claims. A statement has about one, and a few sources make them."""
    if claim := triple.claim:
        yield claim.reifier, Column(max(held.total, 1))
        for _, value in claim.says:
            if value not in (triple.place, triple.time):
                yield value, Column(max(min(held.total, _SOURCES), 1))


def share_as_of(triple: Triple, inflow: Inflow) -> float:
    """That of its predicate's statements which hold at the time of AS OF."""
    times = statements_of(triple.predicate, inflow).times
    if not (times.values and (moment := inflow.info.query.as_of)):
        return 1.0
    return selectivity([Call("TIME AT", (_TIME, moment.literal()))], {_TIME: times}, inflow.info)


def statements_read(triple: Triple, inflow: Inflow) -> float:
    """For each incoming row. Neo4j starts from the end that has fewer."""
    held = statements_of(triple.predicate, inflow)
    shares = [1.0]
    for slot, column in ((triple.subject, held.subjects), (triple.object, held.objects)):
        if not isinstance(slot, Variable):
            shares.append(share_of(slot, column, inflow))
        elif slot in inflow.known:
            shares.append(1 / max(column.distinct, inflow.columns.get(slot, column).distinct))
    return held.total * min(shares)


def share_of(constant: Slot, column: Column, inflow: Inflow) -> float:
    assert not isinstance(constant, Variable | TriplePattern)
    term = inflow.info.arguments[constant.number] if isinstance(constant, Parameter) else constant
    return column.share_of(key_of(encode(term)))
