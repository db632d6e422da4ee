"""UNDER PROBABILITY. Neo4j collects each row's derivations, and a client step counts them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

from fst_neo4j.algorithms.lineages import probability
from fst_neo4j.algorithms.t_norms import settled
from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.expressions import trace
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    call,
    coalesce,
    infix,
    is_not_null,
    item,
    list_of,
    prop,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.client_steps import add_step, joined
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import grouping_columns, merge_equal_rows, only
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions
from fst_neo4j.compiler.lowering.core.traces import derivation, without_traces
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import native
from fst_neo4j.errors import LimitError
from fst_neo4j.functions import Environment
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.degrees import SMALLEST
from fst_neo4j.schema import storage

MOST_DERIVATIONS = 1_000_000

_DESCRIPTION = "Counts the exact probability of each row, from the statements of its derivations"


def lower_probable(
    context: Context, operator: ops.Probable, block: Block, bindings: Scope
) -> Solutions:
    found = context.lower(operator.operand, block, bindings)
    gathering = Block()
    gathering.clauses = list(block.clauses)
    lineages = _lineages(gathering, found.scope, operator)
    counter = _Counter(max(context.info.query.threshold or 0, SMALLEST), context.info.why)
    inputs = [lineages, _events(context, gathering, lineages)]
    table = add_step(context, gathering, inputs, counter, _DESCRIPTION, distinct=False)

    scope = dict(merge_equal_rows(block, Solutions(without_traces(found.scope))).scope)
    counted = Name("counted")
    block.add(tree.With(((item(table, _handle(only(scope, operator.variables))), counted),)))
    block.where(is_not_null(counted))
    if context.info.why:
        scope[trace(1)] = native(Kind.STRING, item(counted, 1))
    return Solutions(scope, context.factors(item(counted, 0)))


def _handle(row: Scope) -> Expression:
    """A text that is equal exactly for equal rows. Neo4j would take a constant for a property."""
    varying = (it for it in row.values() if it.kinds and not isinstance(it, Constant))
    texts = [coalesce(it.identity, "") for it in varying]
    return joined(texts or [call("toString", 1)])


def _lineages(block: Block, scope: Scope, operator: ops.Probable) -> Name:
    """Leaves one row, which lists each handle with its derivations."""
    derivations, lineages = Name("derivations"), Name("lineages")
    keys, carried, row = grouping_columns(
        {it: scope[it] for it in operator.variables if it in scope}
    )
    block.add(tree.With(limit=tree.Constant(MOST_DERIVATIONS + 1)))
    collected = (call("collect", derivation(scope)), derivations)
    block.add(tree.With((*keys, *carried, collected), keep_all=False))
    each = list_of(_handle(row), derivations)
    block.add(tree.With(((call("collect", each), lineages),), keep_all=False))
    return lineages


def _events(context: Context, block: Block, lineages: Name) -> Name:
    """For each statement, its id and its probability. In a merge, also what pools it."""
    lineage, ids, number, statement, events = map(Name, ("lineage", "ids", "id", "r", "events"))
    claims = context.claims(statement)
    cells = [number, claims.probability]
    if context.graph.is_merge:
        ends = (prop(call(it, statement), storage.KEY) for it in ("startNode", "endNode"))
        extent = (prop(statement, it) for it in (storage.PLACE, storage.TIME))
        merged = Parameter("graphs", list(context.graph.ids))
        is_merged = infix(prop(statement, storage.GRAPH), "IN", merged)
        cells += [when(is_merged, list_of(call("type", statement), *ends, *extent)), claims.counted]
    is_found = infix(call("id", statement), "=", number)
    clauses = (
        tree.Unwind(lineages, lineage),
        tree.Unwind(item(lineage, 1), ids),
        tree.Unwind(ids, number),
        tree.With(((number, number),), keep_all=False, distinct=True),
        tree.Match((tree.Node(), tree.Relationship(statement), tree.Node()), is_found),
        tree.Return(((call("collect", list_of(*cells)), events),)),
    )
    block.add(tree.CallSubquery((clauses,)))
    return events


@dataclass(frozen=True)
class _Counter:
    """Gives each row that reaches the threshold its probability, and its likeliest derivation."""

    threshold: float
    why: bool

    def __call__(self, rows: Iterable[Sequence[Any]], environment: Environment) -> dict[str, Any]:
        [(lineages, events)] = rows
        if sum(len(it) for _, it in lineages) > MOST_DERIVATIONS:
            raise LimitError(
                f"the rows have more than {MOST_DERIVATIONS:,} derivations to count",
                hint="Narrow the pattern, or use UNDER PRODUCT for the best derivations alone.",
            )
        event_of, chances = _pooled(events)

        def merit(ids: list[int]) -> tuple[float, int]:
            return settled(prod(chances[it] for it in {event_of[it] for it in ids})), -len(ids)

        by_row: dict[str, list[list[int]]] = defaultdict(list)
        for handle, found in lineages:
            by_row[handle] += [[it for it in ids if it is not None] for ids in found]
        table: dict[str, list[Any]] = {}
        for handle, derivations in by_row.items():
            environment.remaining_time()
            clauses = (map(event_of.__getitem__, it) for it in derivations)
            degree = settled(probability(clauses, chances, environment.remaining_time))
            if degree >= self.threshold:
                table[handle] = [degree]
                if self.why:
                    table[handle].append(" ".join(map(str, max(derivations, key=merit))))
        return table


def _pooled(events: Iterable[Sequence[Any]]) -> tuple[dict[int, int], dict[int, float]]:
    """The event of each statement, and the probability of each event.

    What several graphs of a merge hold is one statement, in which each source counts once.
    """
    event_of, chances = {}, {}
    firsts: dict[tuple[Any, ...], int] = {}
    sources: dict[int, dict[str, float]] = defaultdict(dict)
    for number, chance, *pooling in events:
        event_of[number], chances[number] = number, chance
        if pooling and pooling[0]:
            event = event_of[number] = firsts.setdefault(tuple(pooling[0]), number)
            for provenance, degree in pooling[1]:
                sources[event][provenance] = max(degree, sources[event].get(provenance, 0.0))
    for event, degrees in sources.items():
        chances[event] = 1 - prod(1 - it for it in degrees.values())
    return event_of, chances
