"""Queries and updates."""

from collections.abc import Iterator, Mapping
from functools import partial

from fst_neo4j.api.result import Result
from fst_neo4j.api.scope import Scope
from fst_neo4j.compiler.algebra.forms import Update
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.generic_plans import planned
from fst_neo4j.compiler.pipeline import Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.compiler.standard_sparql import standard_sparql
from fst_neo4j.engine.execution import run_query
from fst_neo4j.engine.explanation import Explanation, statements_of, steps_of
from fst_neo4j.engine.instantiation import Template
from fst_neo4j.engine.notes import notes_on_query
from fst_neo4j.engine.updates import UpdateReport, explain_update, run_update
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.results.rows import Row, columns_of
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.connection import Deadline

Params = Mapping[str, object] | None


class Asking(Scope):
    def query(
        self,
        text: str,
        params: Params = None,
        *,
        base: str | None = None,
        strict: bool = False,
        timeout: float | None = None,
    ) -> Result:
        """Answer a SELECT, ASK, CONSTRUCT or DESCRIBE.

        `params` binds variables to values, and there a string is text. `strict` turns the
        extensions off. `timeout` is in seconds.
        """
        return self._answer(Request(text, params, base, strict, self._name), Deadline(timeout))

    def _answer(self, request: Request, deadline: Deadline) -> Result:
        def compiler(catalog: Catalog, safe_mode: bool) -> Plan:
            if safe_mode:
                return request.plan(request.query(catalog), catalog, safe_mode)
            return planned(request, catalog)

        with request.reporting():
            plan, raw_rows = run_query(self._dataset, compiler, deadline, request.key)
        columns = columns_of(plan.query.variables, plan.decoders, graded=plan.compilation.graded)
        rows = map(partial(Row, columns), raw_rows)
        form, prefixes = plan.query.form, plan.compilation.catalog.prefixes
        notes = partial(notes_on_query, plan, self._dataset, self._name)
        if form == "CONSTRUCT":
            return Result(form, [], _constructed(plan, rows), notes, prefixes)
        return Result(form, list(columns) if form == "SELECT" else [], rows, notes, prefixes)

    def update(
        self,
        text: str,
        params: Params = None,
        *,
        base: str | None = None,
        strict: bool = False,
        timeout: float | None = None,
    ) -> UpdateReport:
        """Carry out all the operations of a SPARQL update, or none of them."""
        request = Request(text, params, base, strict, self._name)
        with request.reporting():
            return run_update(self._dataset, request, Deadline(timeout))

    def explain(
        self,
        text: str,
        params: Params = None,
        *,
        base: str | None = None,
        strict: bool = False,
        timeout: float | None = None,
    ) -> Explanation:
        """The algebra and Cypher of a query or an update, which is not run."""
        Deadline(timeout)
        request, catalog = Request(text, params, base, strict, self._name), self._dataset.catalog()
        with request.reporting():
            query = request.translated(catalog)
            if isinstance(query, Update):
                return explain_update(request, query, catalog)
            plan = request.plan(query, catalog)
            return Explanation(
                Notation(catalog.prefixes).query(query),
                statements_of(plan),
                steps_of([plan]),
                standard_sparql(query),
            )


def _constructed(plan: Plan, rows: Iterator[Row]) -> Iterator[Assertion]:
    """A graph is a set: equal statements merge as they do in a union."""
    crs = min(plan.compilation.environment.crs_in_use, default=WGS84)
    template = Template(plan.query.template, None, lambda _: crs)
    graph: dict[Statement, Assertion] = {}
    for row in rows:
        for _, _, (statement, *ends) in template.filled(row.terms, row.degree):
            identity, degree = statement._replace(degree=1.0), min(statement.degree, *ends)
            if identity not in graph or graph[identity].statement.degree < degree:
                graph[identity] = Assertion(statement._replace(degree=degree), *ends)
    return iter(graph.values())
