"""Makes solutions, or a constructed graph, of the rows that a plan gave."""

from collections.abc import Callable, Iterator
from functools import partial

from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.execution import Rows
from fst_neo4j.engine.instantiation import Template
from fst_neo4j.model.degrees import DEGREE_COLUMN
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.results.answers import Answer
from fst_neo4j.results.rows import Row, columns_of


def solutions(plan: Plan, rows: Rows) -> Iterator[Row]:
    names = [it.name for it in plan.query.variables]
    return map(partial(Row, columns_of(names, plan.decoders, graded=plan.is_graded)), rows)


def answer(plan: Plan, rows: Rows, notes: Callable[[], list[str]]) -> Answer:
    form, prefixes = plan.query.form, plan.catalog.prefixes
    if form == "CONSTRUCT":
        return Answer(form, [], _constructed(plan, solutions(plan, rows)), notes, prefixes)
    names = [it.name for it in plan.query.variables] + [DEGREE_COLUMN] * plan.is_graded
    return Answer(form, names if form == "SELECT" else [], solutions(plan, rows), notes, prefixes)


def _constructed(plan: Plan, rows: Iterator[Row]) -> Iterator[Assertion]:
    """A graph is a set: equal statements merge as they do in a union."""
    crs = min(plan.environment.crs_in_use, default=WGS84)
    template = Template(plan.query.template, None, lambda _: crs)
    graph: dict[Statement, Assertion] = {}
    for row in rows:
        for _, _, (statement, *ends) in template.filled(row.terms, row.degree):
            identity, degree = statement._replace(degree=1.0), min(statement.degree, *ends)
            if identity not in graph or graph[identity].statement.degree < degree:
                graph[identity] = Assertion(statement._replace(degree=degree), *ends)
    return iter(graph.values())
