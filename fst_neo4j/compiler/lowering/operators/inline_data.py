"""Solutions that Python supplies: VALUES, and those of an operator that must run only once."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import physical
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import NULL, item
from fst_neo4j.compiler.cypher.tree import Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.client_steps import add_step, argument_reader
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, merged
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Sent, Value
from fst_neo4j.functions import Environment
from fst_neo4j.model.terms import Term
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.records import term_record


def lower_values(context: Context, table: ops.Values, block: Block, bindings: Scope) -> Solutions:
    scope: dict[Variable, Value]
    if len(table.rows) == 1:
        cells = zip(table.variables, table.rows[0], strict=True)
        scope = {variable: UNBOUND if it is None else context.fixed(it) for variable, it in cells}
    else:
        crs, row = context.literal_crs, Name("row")
        records = [
            [term_record(it, crs) if isinstance(it, Term) else None for it in cells]
            for cells in table.rows
        ]
        block.add(tree.Unwind(Parameter("values", records), row))
        scope = {}
        for index, variable in enumerate(table.variables):
            present = [cells[index] for cells in records if cells[index] is not None]
            value = Sent(
                item(row, index), TermProfile.of(filter(None, present)), len(present) < len(records)
            )
            scope[variable] = value if present else UNBOUND
    outer = {it: context.substituted[it] for it in scope if it in context.substituted}
    return merged(block, Solutions(scope), Solutions(outer))


def lower_materialize(
    context: Context, materialized: physical.Materialize, block: Block, bindings: Scope
) -> Solutions:
    if context.substituted or context.graph.turn:
        return context.lower(materialized.operand, block, bindings)
    alone = Block()
    solutions = context.lower(materialized.operand, alone)
    inputs, terms = argument_reader(list(solutions.scope.values()))

    def remember(rows: Iterable[Sequence[Any]], _: Environment) -> list[list[Any]]:
        crs = context.literal_crs
        return [
            [degree, seed, *(None if it is None else term_record(it, crs) for it in terms(raw))]
            for degree, seed, *raw in rows
        ]

    description = (
        "Holds rows that depend on chance or on order, so that later steps see the same ones"
    )
    rows = add_step(
        context,
        alone,
        [solutions.degree, solutions.seed or NULL, *inputs],
        remember,
        description,
        distinct=False,
    )
    row = Name("row")
    block.add(tree.Unwind(rows, row))
    scope = {
        variable: Sent(item(row, index), replace(value.profile, long=True), value.optional)
        if value.kinds
        else UNBOUND
        for index, (variable, value) in enumerate(solutions.scope.items(), start=2)
    }
    degrees = (item(row, 0),) if solutions.degrees else ()
    return Solutions(scope, degrees, seed=solutions.seed and item(row, 1))
