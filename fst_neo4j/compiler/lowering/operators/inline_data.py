"""Solutions that Python supplies: VALUES, and those of an operator that must run only once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import physical
from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import NULL, call, item, list_of
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.client_steps import (
    add_step,
    entry,
    graph_in_turn,
    handle_of,
)
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, merged
from fst_neo4j.compiler.lowering.values.constants import Argument, Constant
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Sent, Value
from fst_neo4j.functions import Environment
from fst_neo4j.model.terms import Term
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.records import result_record, term_record

_DESCRIPTION = "Holds rows that depend on chance or on order, so that later steps see the same ones"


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
    def lower(context: Context, block: Block, _: Scope) -> Solutions:
        return context.lower(materialized.operand, block)

    return held_in_python(context, materialized, block, {}, lower, _DESCRIPTION)


@dataclass(frozen=True, eq=False)
class Unfinished(Value):
    """Its carrier is what Python makes the term of. Only `held_in_python` can take it."""

    finish: Callable[[Any, Environment], Term | None] = field(kw_only=True)


def held_in_python(
    context: Context,
    operator: ops.Operator,
    block: Block,
    bindings: Scope,
    lower: Callable[[Context, Block, Scope], Solutions],
    description: str,
) -> Solutions:
    """One step fetches the operator's solutions, and later statements are given them."""
    outer = only(context.substituted, tuple(mentioned(operator)))
    turn = graph_in_turn(context)
    given = dict.fromkeys((*outer.values(), *bindings.values(), *turn))
    varying = [it for it in given if _varies(it)]
    alone = inner = Block()
    if varying:
        handle = block.column(handle_of(varying), "outer")
        alone, key, moved = _each_once(block, handle, varying)
        outer = {variable: moved.get(it, it) for variable, it in outer.items()}
        bindings = {variable: moved.get(it, it) for variable, it in bindings.items()}
        if turn:
            context = context.inside(replace(context.graph, turn=moved[turn[0]].carrier))
        inner = alone.nested()
    solutions = lower(replace(context, substituted=outer), inner, bindings)
    readers = list(map(_reader, solutions.scope.values()))
    columns = [solutions.degrees.combined, solutions.seed or NULL, *(it for it, _ in readers)]

    def remember(rows: Iterable[Sequence[Any]], environment: Environment) -> list[list[Any]]:
        crs, held = context.literal_crs, []
        for degree, seed, *raw in rows:
            environment.remaining_time()
            cells = zip(raw, readers, strict=True)
            terms = (None if it is None else read(it, environment) for it, (_, read) in cells)
            held.append(
                [degree, seed, *(it if it is None else result_record(it, crs) for it in terms)]
            )
        return held

    def remember_each(found: Iterable[Sequence[Any]], environment: Environment) -> dict[str, Any]:
        return {text: remember(rows, environment) for text, rows in found}

    if not varying:
        rows = add_step(context, alone, columns, remember, description, distinct=False)
    else:
        listed = Name("rows")
        gathered = tree.Return(((call("collect", list_of(*columns)), listed),))
        alone.add(tree.CallSubquery(((*inner.clauses, gathered),)))
        table = add_step(context, alone, [key, listed], remember_each, description, distinct=False)
        rows = entry(table, handle)
    row = Name("row")
    block.add(tree.Unwind(rows, row))
    scope = {
        variable: Sent(item(row, index), replace(value.profile, long=True), value.optional)
        if value.kinds
        else UNBOUND
        for index, (variable, value) in enumerate(solutions.scope.items(), start=2)
    }
    degrees = solutions.degrees.held_in(item(row, 0))
    return Solutions(scope, degrees, seed=solutions.seed and item(row, 1))


def _reader(value: Value) -> tuple[Expression, Callable[[Any, Environment], Term | None]]:
    if isinstance(value, Unfinished):
        return value.carrier, value.finish
    exported, decoder = value.exported()
    return exported, lambda raw, _: decoder(raw)


def _varies(value: Value) -> bool:
    return bool(value.kinds) and not isinstance(value, Constant | Argument)


def _each_once(
    block: Block, handle: Expression, values: Sequence[Value]
) -> tuple[Block, Name, dict[Value, Value]]:
    """A statement with a row for each handle in the block's rows, and the values as it has them."""
    key, names = Name("key"), {it: (Name("each"), Name("outer")) for it in values}
    probe, alone = Block(block.parent), Block()
    columns = ((handle, key), *((it.carrier, each) for it, (each, _) in names.items()))
    probe.clauses = [*block.clauses, tree.With(columns, keep_all=False)]
    firsts = ((call("head", call("collect", each)), first) for each, first in names.values())
    alone.clauses = [
        *probe.whole(*(name for _, name in columns)),
        tree.With(((key, key), *firsts), keep_all=False),
    ]
    return alone, key, {it: it.over(first) for it, (_, first) in names.items()}
