"""Clauses that look across rows: keeping them apart from outer rows, and merging equal ones."""

from collections.abc import Callable, Mapping

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, call, item, list_of
from fst_neo4j.compiler.cypher.tree import Column, Expression, Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called
from fst_neo4j.compiler.lowering.core.traces import of_the_best, without_traces
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value


def isolated(block: Block, build: Callable[[Block], Solutions]) -> Solutions:
    """Run clauses that look across rows, on no rows but their own."""
    if not block.clauses:
        return build(block)
    inner = block.nested()
    return called(block, [(inner, build(inner))], {})


def only(scope: Scope, variables: tuple[Variable, ...]) -> dict[Variable, Value]:
    return {variable: scope[variable] for variable in variables if variable in scope}


def merge_equal_rows(block: Block, solutions: Solutions) -> Solutions:
    """For a block whose rows are all its own. Each row keeps its highest degree and first rank."""
    keys, carried, scope = grouping_columns(without_traces(solutions.scope))
    best, first = Name("degree"), Name("rank")

    def aggregated(aggregate: Expression) -> Name:
        carried.append((aggregate, Name("best")))
        return carried[-1][1]

    scope |= of_the_best(solutions, aggregated)
    if solutions.degrees:
        carried.append((call("max", solutions.degrees.combined), best))
    if solutions.order:
        carried.append(
            (call("head", call("collect", list_of(*(it for it, _ in solutions.order)))), first)
        )
    block.add(tree.With((*keys, *carried), keep_all=False, distinct=not carried))
    order = tuple((item(first, i), descending) for i, (_, descending) in enumerate(solutions.order))
    if order:
        block.add(tree.With(order=order))
    return Solutions(scope, solutions.degrees.held_in(best), order)


def grouping_columns(
    values: Mapping[Variable, Value],
) -> tuple[list[Column], list[Column], dict[Variable, Value]]:
    """The keys to group by, the aggregates that carry the values along, and the values after."""
    keys: list[Column] = []
    carried: list[Column] = []
    scope = dict(values)
    for variable, value in values.items():
        if value.kinds and not isinstance(value, Constant):
            name = Name(variable.name)
            if value.distinct_key is value.carrier:
                keys.append((value.carrier, name))
            else:
                keys.append((value.distinct_key, Name(variable.name + "_key")))
                carried.append((call("head", call("collect", value.carrier)), name))
            scope[variable] = value.over(name)
    # Without any key, Cypher would make one group even of no rows.
    return keys or [(TRUE, Name("one"))], carried, scope
