"""Client steps: the one way in which Python does a part of a query.

A step is a statement, a computation on its rows, and a parameter by which later statements get the
result. For a function, the statement finds the distinct arguments at that point of the query, and
the result is a table that the rest looks values up in. So a step works at any depth of nesting.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    call,
    coalesce,
    expression,
    force_retry,
    item,
    list_of,
    plus,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.fetches import Fetch, StepResult
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.signatures import call_profile
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import PlaceOf
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Record, Sent, Value, native
from fst_neo4j.compiler.plan import Compute, Step
from fst_neo4j.functions import Environment, Function
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.schema import storage
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.records import result_record

_SENT_PLAIN = ({Kind.BOOLEAN}, {Kind.STRING})


class NeedsClient(Exception):
    """Raised where a context allows no steps."""


@dataclass(frozen=True, eq=False, slots=True)
class _Result(Name):
    """Each step repeats the clauses before it, so a call that comes again takes this column."""

    of: tuple[object, ...]


def add_step(
    context: Context,
    block: Block,
    inputs: Sequence[Expression],
    compute: Compute,
    description: str,
    *,
    distinct: bool = True,
) -> Expression:
    """Hand `inputs` of the block's rows so far to `compute`. Gives the parameter of its result."""
    return _add(context, Step(description, _fetch(block, inputs, distinct=distinct), compute))


def _add(context: Context, step: Step) -> Expression:
    if not context.allows_steps:
        raise NeedsClient
    steps = context.builder.steps
    steps.append(step)
    return Parameter(f"step{len(steps)}", StepResult(len(steps) - 1))


def _fetch(block: Block, inputs: Sequence[Expression], *, distinct: bool) -> Fetch:
    names = [Name("input") for _ in inputs]
    probe = Block(block.parent)
    projection = tree.With(
        tuple(zip(inputs, names, strict=True)), keep_all=False, distinct=distinct
    )
    probe.clauses = [*block.clauses, projection]
    clauses = probe.whole(*names)
    columns = tuple((name, name) for name in names)
    if block.parent and distinct:
        clauses = (*clauses, tree.With(columns, keep_all=False, distinct=True))
    return Fetch(clauses, columns)


def look_up(
    context: Context,
    block: Block,
    handle: Expression,
    inputs: Sequence[Expression],
    compute: Callable[[Sequence[Any], Environment], Any],
    description: str,
) -> Expression:
    """The result of `compute(inputs)` in each row. The text `handle` determines the inputs."""
    found = _looked_up(context, block, handle, inputs, compute, description)
    return block.column(found, "computed")


def _looked_up(
    context: Context,
    block: Block,
    handle: Expression,
    inputs: Sequence[Expression],
    compute: Callable[[Sequence[Any], Environment], Any],
    description: str,
) -> Expression:
    def table(rows: Iterable[Sequence[Any]], environment: Environment) -> dict[str, list[Any]]:
        results = {}
        for key, *values in rows:
            environment.remaining_time()
            results[key] = [compute(values, environment)]
        return results

    if isinstance(handle, tree.Constant):
        # Neo4j would take a constant for a property key, and evaluate `force_retry` while planning.
        handle = block.column(call("toString", 1), "only")
    results = add_step(context, block, [handle, *inputs], table, description)
    return item(entry(results, handle), 0)


def entry(table: Expression, handle: Expression) -> Expression:
    # A miss means that another writer changed the rows between the two statements.
    return coalesce(item(table, handle), force_retry(handle))


def graph_in_turn(context: Context) -> list[Value]:
    """Under `GRAPH ?g`, the graph's id, which a handle needs if its inputs depend on the graph."""
    return [native(Kind.STRING, context.graph.turn)] if context.graph.turn else []


def handle_of(values: Sequence[Value]) -> Expression:
    """A text that is equal exactly where all the values are."""
    return joined([_written(value) for value in values if not isinstance(value, Constant)])


def joined(parts: Sequence[Expression]) -> Expression:
    """One text, which is equal only if all the parts are."""
    if len(parts) <= 1:
        return parts[0] if parts else expression("")
    return plus(
        *(plus(call("toString", call("size", it)), ":", it) for it in parts[:-1]), parts[-1]
    )


def _written(value: Value) -> Expression:
    as_written = plus(value.identity, "@", value.facet(storage.LANGUAGE))
    with_unit = plus(value.identity, " ", value.facet(storage.UNIT))
    return coalesce(as_written, with_unit, value.identity, "")


def computed(
    context: Context, block: Block, function: Function, arguments: Sequence[Value]
) -> Value:
    """The function's value, computed in Python."""
    profile = call_profile(function, arguments, context.environment)
    if not profile.kinds:
        return UNBOUND
    called = (
        function.name,
        *(
            (it.term, it.record) if isinstance(it, Constant) else (it.form, it.carrier, it.profile)
            for it in arguments
        ),
    )
    for name in block.columns():
        if isinstance(name, _Result) and name.of == called:
            return received(name, profile)

    def apply(terms: list[Term | None], environment: Environment) -> Any:
        return sent_form(function.evaluate(terms, environment), profile, context)

    if any(map(_short_name, arguments)):
        result = _look_up_by_name(context, block, arguments, apply, describe(function))
    else:
        inputs, terms = argument_reader(arguments)
        handle = handle_of(arguments)
        result = _looked_up(
            context,
            block,
            handle,
            inputs,
            lambda raw, it: apply(terms(raw), it),
            describe(function),
        )
    column = _Result("computed", called)
    block.add(tree.With(((result, column),)))
    return received(column, profile)


def _short_name(value: Value) -> Expression | None:
    """For what may be a large geometry, a short text that determines it."""
    if Kind.PLACE not in value.kinds or not value.profile.shapes or Kind.LANG_STRING in value.kinds:
        return None
    if isinstance(value, PlaceOf):
        return call("elementId", value.carrier)
    if isinstance(value, Record):
        return call("elementId", value.carrier) if value.home else value.facet(storage.KEY)
    return None


def _look_up_by_name(
    context: Context,
    block: Block,
    arguments: Sequence[Value],
    apply: Callable[[list[Term | None], Environment], Any],
    description: str,
) -> Expression:
    """Like `look_up`, but a geometry is sent once, and not once for each call that it is in."""
    names = [_short_name(it) for it in arguments]
    pairs = list(zip(arguments, names, strict=True))
    handle = joined(
        [
            coalesce(name, "") if name else _written(it)
            for it, name in pairs
            if not isinstance(it, Constant)
        ]
    )
    inputs = [it.carrier if name else it.exported()[0] for it, name in pairs]
    calls = _fetch(block, [handle, *inputs], distinct=True)

    key, *columns = (name for _, name in calls.columns)
    cells: list[Expression] = [key]
    gathered: list[tree.Column] = []
    texts: list[Expression] = []
    for index, ((value, name), column) in enumerate(zip(pairs, columns, strict=True)):
        cells.append(_short_name(value.over(column)) or column)
        if name:
            each, holders = value.over(Name("holder")), Name("holders")
            assert isinstance(each.carrier, Name)
            gathered.append((call("collect", column, distinct=True), holders))
            written = list_of(index, _short_name(each), each.exported()[0])
            texts.append(tree.Comprehension(each.carrier, holders, result=written))
    listed, row = Name("calls"), Name("row")
    clauses = (
        *calls.clauses,
        tree.With(((call("collect", list_of(*cells)), listed), *gathered), keep_all=False),
        tree.Unwind(plus(*texts, listed), row),
    )
    decoders = [it.exported()[1] for it in arguments]

    def table(rows: Iterable[Sequence[Any]], environment: Environment) -> dict[str, list[Any]]:
        named: list[dict[str | None, Term | None]] = [{None: None} for _ in arguments]
        results = {}
        for ((first, *rest),) in rows:
            if isinstance(first, int):
                named[first][rest[0]] = None if rest[1] is None else decoders[first](rest[1])
                continue
            environment.remaining_time()
            terms = [
                named[i][raw] if names[i] or raw is None else decoders[i](raw)
                for i, raw in enumerate(rest)
            ]
            results[first] = [apply(terms, environment)]
        return results

    step = Step(description, Fetch(clauses, ((row, row),)), table)
    return item(entry(_add(context, step), handle), 0)


def argument_reader(
    arguments: Sequence[Value],
) -> tuple[list[Expression], Callable[[Sequence[Any]], list[Term | None]]]:
    """The inputs of a step for these values, and the function that makes terms of them again."""
    exports = [argument.exported() for argument in arguments]

    def terms(raw: Sequence[Any]) -> list[Term | None]:
        pairs = zip(raw, exports, strict=True)
        return [None if it is None else decoder(it) for it, (_, decoder) in pairs]

    return [column for column, _ in exports], terms


def describe(function: Function) -> str:
    name = f"<{function.name}>" if ":" in function.name else function.name
    return f"{name}: {function.reason}"


def sent_form(term: Term | None, profile: TermProfile, context: Context) -> Any:
    """A result as it goes back to Neo4j, where `received` takes it."""
    if isinstance(term, Literal) and profile.kinds in _SENT_PLAIN:
        return term.lexical if Kind.STRING in profile.kinds else term.lexical == "true"
    return None if term is None else result_record(term, context.literal_crs)


def received(carrier: Expression, profile: TermProfile) -> Value:
    if profile.kinds in _SENT_PLAIN:
        return native(min(profile.kinds), carrier)
    return Sent(carrier, profile, optional=True)
