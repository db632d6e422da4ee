"""Makes solutions, or a constructed graph, of the rows that a plan gave."""

from collections.abc import Callable, Iterable
from functools import partial

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Path, Triple
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.instantiation import Template
from fst_neo4j.model.places import WGS84, point
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.times import TICKS, Interval
from fst_neo4j.model.vocabulary import FST
from fst_neo4j.results.answers import Answer
from fst_neo4j.results.citations import Cite
from fst_neo4j.results.rows import Column, Row, SpooledRows, columns_of
from fst_neo4j.spool import Spool


def solutions(plan: Plan, rows: Spool) -> SpooledRows:
    return SpooledRows(_columns(plan), rows)


def answer(plan: Plan, rows: Spool, notes: Callable[[], list[str]], cite: Cite | None) -> Answer:
    form, prefixes = plan.query.form, plan.catalog.prefixes
    columns, samples = _columns(plan), partial(_samples, plan)
    found = SpooledRows(columns, rows, cite)
    if form == "CONSTRUCT":
        return Answer(form, [], _constructed(plan, found), notes, prefixes, samples)
    return Answer(form, list(columns) if form == "SELECT" else [], found, notes, prefixes, samples)


def _samples(plan: Plan) -> dict[str, Term]:
    """For the columns whose kind the query tells, a term of that kind."""
    graphs = plan.info.dataset.read_by(plan.query.pattern)
    ticks = {it.axis for it in graphs if it.axis} == {TICKS}
    name, time = IRI(FST), Interval(0, 0, ticks).literal()
    place = point(0, 0, _crs(plan)).literal()
    if plan.query.form == "CONSTRUCT":
        return {"subject": name, "predicate": name, "object": name, "place": place, "time": time}
    kinds: dict[str, Term] = {"subject": name, "predicate": name, "place": place, "time": time}
    return {
        slot.name: sample
        for it in walk(plan.query.pattern)
        if isinstance(it, Triple | Path)
        for position, sample in kinds.items()
        if isinstance(slot := getattr(it, position, None), Variable)
    }


def _crs(plan: Plan) -> str:
    return min(plan.environment.crs_in_use, default=WGS84)


def _columns(plan: Plan) -> dict[str, Column]:
    names = [it.name for it in plan.query.variables]
    return columns_of(names, plan.decoders, graded=plan.is_graded)


def _constructed(plan: Plan, rows: Iterable[Row]) -> list[Assertion]:
    """A graph is a set: equal statements merge as they do in a union."""
    crs = _crs(plan)
    template = Template(plan.query.template, None, lambda _: crs, lenient=True)
    graph: dict[Statement, Assertion] = {}
    for row in rows:
        for _, _, (statement, mu_s, mu_o, _) in template.filled(row.terms, row.degree):
            identity, degree = statement._replace(degree=1.0), min(statement.degree, mu_s, mu_o)
            if identity not in graph or graph[identity].statement.degree < degree:
                graph[identity] = Assertion(statement._replace(degree=degree), mu_s, mu_o)
    return list(graph.values())
