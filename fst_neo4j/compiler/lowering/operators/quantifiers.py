"""FURQL's quantified statements, "Q B X are A", under the three readings of paper 5."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.expressions import conjunction, conjuncts
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    call,
    coalesce,
    expression,
    extreme,
    infix,
    is_not_null,
    item,
    list_of,
    plus,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.conditions import restrict
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import grouping_columns, isolated, only
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, merged
from fst_neo4j.compiler.lowering.core.traces import as_one, of_the_best, traces
from fst_neo4j.compiler.lowering.fuzzy import membership
from fst_neo4j.compiler.lowering.values.facets import native
from fst_neo4j.compiler.lowering.values.number_values import rounded
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.degrees import SMALLEST

Quantifier = Callable[[Expression], Expression]
"""μQ of a fuzzy count."""


def lower_quantify(
    context: Context, quantify: ops.Quantify, block: Block, bindings: Scope
) -> Solutions:
    def build(block: Block) -> Solutions:
        # The threshold holds for the final degree alone.
        members, mu_b, mu_a = _members(
            replace(context, threshold=SMALLEST), quantify, block, bindings
        )
        keys, carried, scope = grouping_columns(only(members, quantify.keys))
        total, fitting, pairs = Name("total"), Name("fitting"), Name("pairs")
        if quantify.reading == "ZADEH":
            counted = extreme("<", [mu_a, mu_b]) if quantify.relative else mu_a
            gathered = (call("sum", counted), fitting)
        else:
            implication = rounded(extreme(">", [infix(1.0, "-", mu_b), mu_a]))
            gathered = (call("collect", list_of(mu_b, implication)), pairs)
        if cited := traces(members):
            # The group's degree rests on all its members.
            texts, text, each = Name("traces"), Name("trace"), Name("each")
            carried.append((call("collect", as_one(cited)), texts))
            joined = tree.Reduce(text, expression(""), each, texts, plus(text, each))
            scope[next(iter(cited))] = native(Kind.STRING, joined)
        block.add(
            tree.With((*keys, *carried, (call("sum", mu_b), total), gathered), keep_all=False)
        )

        def quantifier(count: Expression) -> Expression:
            x = Name("x")
            amount = call("round", infix(count, "/", total) if quantify.relative else count, 13)
            return item(
                tree.Comprehension(x, list_of(amount), result=membership(x, quantify.quantifier)), 0
            )

        if quantify.reading == "ZADEH":
            truth = quantifier(fitting)
        else:
            truth = (_owa if quantify.reading == "OWA" else _competitive)(block, pairs, quantifier)
        degree = block.column(truth, "degree")
        block.where(infix(degree, ">=", context.alpha))
        return Solutions(scope, context.factors(degree))

    return isolated(block, build)


def _members(
    context: Context, quantify: ops.Quantify, block: Block, bindings: Scope
) -> tuple[Scope, Expression, Expression]:
    """A row for each (?r, ?x), with its best μB and μA."""
    left = context.lower(quantify.operand, block, only(bindings, quantify.keys))
    inner, pattern = block.nested(), quantify.condition
    # As in an OPTIONAL, the filters of A also see the variables of B.
    conditions = conjuncts(pattern.condition) if isinstance(pattern, ops.Filter) else []
    right = context.lower(
        pattern.operand if isinstance(pattern, ops.Filter) else pattern, inner, left.scope
    )
    both = merged(inner, Solutions(left.scope), right)
    if conditions:
        both = restrict(Site(context, inner, both), conjunction(conditions))
    mu_b, mu_a = Name("mu_b"), Name("mu_a")
    keys, carried, scope = grouping_columns(only(left.scope, quantify.keys + quantify.members))

    def aggregated(columns: list[tree.Column], aggregate: Expression) -> Name:
        columns.append((aggregate, Name("best")))
        return columns[-1][1]

    returned: list[tree.Column] = []
    fitting = of_the_best(
        replace(both, scope=right.scope), partial(aggregated, returned), optional=True
    )
    best = _where_found(block, inner, both.degree, returned)
    for side in (left, Solutions(fitting, context.factors(coalesce(best, 0.0)))):
        scope |= of_the_best(side, partial(aggregated, carried))
    degrees = ((call("max", left.degree), mu_b), (call("max", coalesce(best, 0.0)), mu_a))
    block.add(tree.With((*keys, *carried, *degrees), keep_all=False))
    return scope, mu_b, mu_a


def _where_found(
    block: Block, inner: Block, degree: Expression, also: list[tree.Column]
) -> Expression:
    """Keeps every row, with the degree of its inner rows, or with null if it has none."""
    match inner.clauses:
        case [
            tree.Match((_, tree.Relationship(Name() as found, quantifier=""), _), _, False) as one
        ] if not also:
            # Neo4j runs this as one expansion, and a subquery anew for each row.
            block.add(replace(one, optional=True))
            return when(is_not_null(found), degree)
    best = Name("best")
    block.add(
        tree.CallSubquery(((*inner.clauses, tree.Return(((call("max", degree), best), *also))),))
    )
    return best


def _sorted(block: Block, pairs: Name, index: int, *, descending: bool) -> Expression:
    pair = Name("pair")
    clauses = (
        tree.Unwind(pairs, pair),
        tree.With(order=((item(pair, index), descending),)),
        tree.Return(((pair, pair),)),
    )
    return block.column(tree.Subquery("COLLECT", clauses), "sorted")


def _owa(block: Block, pairs: Name, quantifier: Quantifier) -> Expression:
    """Formula 4: weights from the μB in rising order, times the implications in falling order."""
    by_b, by_c = (
        _sorted(block, pairs, 0, descending=False),
        _sorted(block, pairs, 1, descending=True),
    )
    state, i = Name("state"), Name("i")
    reached = plus(item(state, 0), item(item(by_b, i), 0))
    weight = infix(quantifier(reached), "-", quantifier(item(state, 0)))
    step = list_of(reached, plus(item(state, 1), times(weight, item(item(by_c, i), 1))))
    positions = call("range", 0, infix(call("size", pairs), "-", 1))
    return rounded(item(tree.Reduce(state, list_of(0.0, 0.0), i, positions, step), 1))


def _competitive(block: Block, pairs: Name, quantifier: Quantifier) -> Expression:
    """Formula 2. The best subset is always one of those made of the k highest implications."""
    by_c = _sorted(block, pairs, 1, descending=True)
    state, pair = Name("state"), Name("pair")
    reached = plus(item(state, 0), item(pair, 0))
    candidate = extreme("<", [quantifier(reached), item(pair, 1)])
    step = list_of(reached, extreme(">", [item(state, 1), candidate]))
    return item(tree.Reduce(state, list_of(0.0, quantifier(expression(0.0))), pair, by_c, step), 1)
