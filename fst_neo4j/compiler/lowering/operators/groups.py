"""GROUP BY and the aggregates."""

from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import Aggregate
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    TRUE,
    call,
    case,
    coalesce,
    expression,
    force_retry,
    infix,
    item,
    list_of,
    plus,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Column, Expression, Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import grouping_columns, isolated, only
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, in_one_form, shared
from fst_neo4j.compiler.lowering.core.traces import of_the_best
from fst_neo4j.compiler.lowering.operators.client_aggregates import ClientAggregates, Finish
from fst_neo4j.compiler.lowering.operators.inline_data import held_in_python
from fst_neo4j.compiler.lowering.operators.track_aggregates import gathered_track
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value, native
from fst_neo4j.compiler.lowering.values.float_values import INEXACT, inexact, to_single, total
from fst_neo4j.compiler.lowering.values.number_values import exact
from fst_neo4j.compiler.lowering.values.track_values import with_native_times
from fst_neo4j.functions.track_functions import TRACK
from fst_neo4j.literals.meanings import DURATIONS, NUMBERS, Kind
from fst_neo4j.schema import storage


def lower_group(context: Context, group: ops.Group, block: Block, bindings: Scope) -> Solutions:
    if all(it.function != TRACK for _, it in group.aggregates):
        return _grouped(group, context, block, bindings)
    # Several steps tend to follow, and each would gather the fixes again.
    description = "TRACK: Neo4j gathers the fixes of each group, and Python joins them up"
    keys = only(bindings, group.keys)
    held = held_in_python(context, group, block, keys, partial(_grouped, group), description)
    scope = {
        it: shared(block, with_native_times(value), it.name) for it, value in held.scope.items()
    }
    return replace(held, scope=scope)


def _grouped(group: ops.Group, context: Context, block: Block, bindings: Scope) -> Solutions:
    def build(block: Block) -> Solutions:
        solutions = context.lower(group.operand, block, only(bindings, group.keys))
        aggregator = Aggregator(Site(context, block, solutions), may_be_empty=not group.keys)
        finishers = [
            (variable, aggregator.add(aggregate)) for variable, aggregate in group.aggregates
        ]
        keys, carried, scope = grouping_columns({it: solutions[it] for it in group.keys})
        if degrees := solutions.degrees:
            best = aggregator.column(call("max", degrees.combined), "degree")
            degrees = degrees.held_in(best if group.keys else coalesce(best, 1.0))
        cited = of_the_best(
            solutions, lambda it: aggregator.column(it, "best"), optional=not group.keys
        )
        if not (group.keys or aggregator.columns):
            aggregator.column(call("count"), "rows")
        columns = (*(keys if group.keys else ()), *carried, *aggregator.columns)
        block.add(tree.With(columns, keep_all=False, distinct=columns == tuple(keys)))
        grouped, steps = len(block.clauses), len(context.builder.steps)
        group_keys = list(scope.values())
        scope |= cited
        for variable, finish in finishers:
            scope[variable] = shared(block, finish(group_keys), variable.name)
        if not group.keys and len(context.builder.steps) > steps:
            # It gives one row in any case. If client steps have all its values, none need be read.
            later = walk(
                (*block.clauses[grouped:], *degrees.parts, *(it.carrier for it in scope.values()))
            )
            if {name for _, name in columns}.isdisjoint(it for it in later if isinstance(it, Name)):
                del block.clauses[:grouped]
        return Solutions(scope, degrees)

    return isolated(block, build)


class Aggregator:
    """Gathers the Cypher aggregates that one grouping needs."""

    def __init__(self, site: Site, *, may_be_empty: bool) -> None:
        self.columns: list[Column] = []
        self._site, self._may_be_empty = site, may_be_empty
        self._in_python = ClientAggregates(site, self.column)

    def column(self, aggregate: Expression, hint: str) -> Expression:
        for known, name in self.columns:
            if known == aggregate:
                return name
        self.columns.append((aggregate, Name(hint)))
        return self.columns[-1][1]

    def add(self, aggregate: Aggregate) -> Finish:
        if aggregate.argument is None:
            return self._count_rows(aggregate.distinct)
        if aggregate.function == TRACK:
            track = gathered_track(self._site, aggregate, self.column)
            return lambda _: track
        value = self._site.argument(aggregate.argument)
        match aggregate.function:
            case "COUNT":
                counted = (
                    value.distinct_key
                    if aggregate.distinct
                    else value.witness
                    if value.optional
                    else TRUE
                )
                return self._count(call("count", counted, distinct=aggregate.distinct))
            case "MIN" | "MAX" | "SAMPLE":
                return self._pick(aggregate.function, value)
            case "GROUP_CONCAT":
                return self._concatenate(aggregate, value)
            case "SUM" | "AVG" if finish := self._add_up(aggregate, value):
                return finish
        return self._in_python.add(aggregate, value)

    def _count(self, count: Expression) -> Finish:
        result = native(Kind.INTEGER, self.column(count, "count"), optional=False)
        return lambda _: result

    def _count_rows(self, distinct: bool) -> Finish:
        scope = self._site.solutions.scope
        row = list_of(*(it.distinct_key for variable, it in scope.items() if not variable.hidden))
        if distinct:
            return self._count(call("count", row, distinct=True))
        return self._count(call("count"))

    def _is_complete(self, value: Value, usable: Expression) -> Expression:
        """Whether no member of the group is an error, given `usable`, which is null for those."""
        return infix(
            self.column(call("count", usable), "usable"), "=", self.column(call("count"), "members")
        )

    def _pick(self, function: str, value: Value) -> Finish:
        if not value.kinds:
            return lambda _: UNBOUND
        [carrier], model = in_one_form([value])
        extreme = "min" if function == "MIN" else "max"
        keys = [] if function == "SAMPLE" else self._site.sort_keys(replace(value, optional=False))
        if not keys:
            picked = self.column(
                call("head", call("collect", when(value.bound, carrier))), "sample"
            )
        elif keys == [carrier]:
            picked = self.column(call(extreme, carrier), extreme)
        else:
            ranked = call(extreme, when(value.bound, list_of(*keys, carrier)))
            picked = item(self.column(ranked, extreme), -1)
        if function != "SAMPLE" and value.optional:
            picked = when(self._is_complete(value, value.witness), picked)
        return lambda _: replace(model, carrier=picked, optional=True)

    def _members(self, aggregate: Aggregate, value: Value, member: Expression) -> Expression:
        """The list of `member` over the group, where that is not null."""
        if not aggregate.distinct:
            return self.column(call("collect", member), "members")
        pair = Name("pair")
        pairs = self.column(
            call("collect", list_of(value.distinct_key, member), distinct=True), "members"
        )
        return tree.Comprehension(
            pair, pairs, tree.Postfix(item(pair, 1), "IS NOT NULL"), item(pair, 1)
        )

    def _concatenate(self, aggregate: Aggregate, value: Value) -> Finish:
        member = value.text
        members, text, each = self._members(aggregate, value, member), Name("text"), Name("each")
        step = plus(text, Parameter("separator", aggregate.separator), each)
        joined = tree.Reduce(
            text, coalesce(call("head", members), ""), each, call("tail", members), step
        )
        is_sure = not value.optional and Kind.BLANK not in value.kinds
        complete = TRUE if is_sure else self._is_complete(value, member)
        return lambda _: native(Kind.STRING, when(complete, joined))

    def _add_up(self, aggregate: Aggregate, value: Value) -> Finish | None:
        context, numbers = self._site.context, value.kinds & NUMBERS
        has_quantities = Kind.QUANTITY in value.kinds and not context.environment.strict
        if has_quantities or value.profile.remembers or value.kinds & DURATIONS:
            return None
        if context.compilation.safe_mode and numbers != {Kind.DOUBLE}:
            return None
        if numbers & INEXACT:
            return None if len(numbers) > 1 else self._add_floats(aggregate, value, min(numbers))
        ratio = value.ratio() if numbers else (NULL, 1)
        if ratio is None or not isinstance(unit := ratio[1], int):
            return None
        member = self._site.block.column(ratio[0], "member")
        summed, count, complete = self._sum(aggregate, value, member, Kind.INTEGER)
        if aggregate.function == "AVG":
            is_empty = infix(count, "=", 0) if self._may_be_empty else FALSE
            # Where no member is a number, the mean is null whatever it is divided by.
            denominator = case((is_empty, 1), default=times(count, unit))
            return lambda _: exact((when(complete, summed), denominator), is_empty)
        is_integer: Expression = TRUE
        if Kind.DECIMAL in numbers:
            decimals = self.column(
                call("count", when(value.is_kind(Kind.DECIMAL), member)), "decimals"
            )
            is_integer = infix(decimals, "=", 0)
        return lambda _: exact((when(complete, summed), unit), is_integer)

    def _add_floats(self, aggregate: Aggregate, value: Value, kind: Kind) -> Finish:
        number = when(value.is_kind(kind), value.facet(storage.VALUE))
        member = self._site.block.column(number, "member")
        result, count, complete = self._sum(aggregate, value, member, kind)
        if aggregate.function == "AVG":
            result = infix(result, "/", count)
            result = to_single(result) if kind is Kind.FLOAT else result
        if not self._may_be_empty:
            return lambda _: inexact(kind, when(complete, result))
        or_zero = case((infix(count, "=", 0), 0), default=result)
        return lambda _: total(kind, when(complete, or_zero))

    def _sum(
        self, aggregate: Aggregate, value: Value, member: Expression, kind: Kind
    ) -> tuple[Expression, Expression, Expression]:
        """The sum of the members, their number, and whether none is an error."""
        summed: Expression
        if aggregate.distinct or kind is Kind.FLOAT:
            members = self._members(aggregate, value, member)
            so_far, each = Name("total"), Name("each")
            step = to_single(plus(so_far, each)) if kind is Kind.FLOAT else plus(so_far, each)
            summed = tree.Reduce(so_far, expression(0), each, members, step)
            count = call("size", members)
        else:
            summed = self.column(call("sum", member), "total")
            count = self.column(call("count", member), "count")
            if kind is Kind.INTEGER:
                # Where Cypher's sum outgrows 64 bits, it goes on in floats without a word.
                is_exact = tree.Postfix(summed, "IS :: INTEGER")
                summed = case((is_exact, summed), default=force_retry(summed))
        is_sure = not value.optional and value.kinds <= NUMBERS
        return summed, count, TRUE if is_sure else self._is_complete(value, member)
