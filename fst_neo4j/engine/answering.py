"""Makes solutions, or a constructed graph, of the rows that a plan gave."""

from collections.abc import Callable, Iterator
from functools import partial

from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.execution import Rows
from fst_neo4j.engine.instantiation import Template
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.results.answers import Answer
from fst_neo4j.results.rows import Column, Row, columns_of


def solutions(plan: Plan, rows: Rows) -> Iterator[Row]:
    return map(partial(Row, _columns(plan)), rows)


def answer(plan: Plan, rows: Rows, notes: Callable[[], list[str]]) -> Answer:
    form, prefixes = plan.query.form, plan.catalog.prefixes
    columns = _columns(plan)
    found = map(partial(Row, columns), rows)
    if form == "CONSTRUCT":
        return Answer(form, [], _constructed(plan, found), notes, prefixes)
    return Answer(form, list(columns) if form == "SELECT" else [], found, notes, prefixes)


def _columns(plan: Plan) -> dict[str, Column]:
    names = [it.name for it in plan.query.variables]
    return columns_of(names, plan.decoders, graded=plan.is_graded)


def _constructed(plan: Plan, rows: Iterator[Row]) -> Iterator[Assertion]:
    """A graph is a set: equal statements merge as they do in a union."""
    crs = min(plan.environment.crs_in_use, default=WGS84)
    template = Template(plan.query.template, None, lambda _: crs, lenient=True)
    graph: dict[Statement, Assertion] = {}
    for row in rows:
        for _, _, (statement, *ends) in template.filled(row.terms, row.degree):
            identity, degree = statement._replace(degree=1.0), min(statement.degree, *ends)
            if identity not in graph or graph[identity].statement.degree < degree:
                graph[identity] = Assertion(statement._replace(degree=degree), *ends)
    return iter(graph.values())
