"""Makes solutions, or a constructed graph, of the rows that a plan gave."""

from collections.abc import Callable, Iterable
from functools import partial

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Path, Triple
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.templates.claim_templates import made_of
from fst_neo4j.engine.templates.instantiation import Template
from fst_neo4j.model.places import PLANAR, WGS84, point
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.times import TICKS, Interval
from fst_neo4j.model.vocabulary import FST
from fst_neo4j.results.answers import Answer
from fst_neo4j.results.citations import Citations
from fst_neo4j.results.rows import Column, Row, SpooledRows, columns_of
from fst_neo4j.spool import Spool


def solutions(plan: Plan, rows: Spool) -> SpooledRows:
    return SpooledRows(_columns(plan), rows)


def answer(
    plan: Plan, rows: Spool, notes: Callable[[], list[str]], cited: Citations | None
) -> Answer:
    form, prefixes = plan.query.form, plan.catalog.prefixes
    columns, samples = _columns(plan), partial(_samples, plan)
    found, crs = SpooledRows(columns, rows, cited), _literal_crs(plan)
    if form == "CONSTRUCT":
        return Answer(form, [], _constructed(plan, found), notes, prefixes, samples, crs)
    return Answer(
        form, list(columns) if form == "SELECT" else [], found, notes, prefixes, samples, crs
    )


def _samples(plan: Plan) -> dict[str, Term]:
    """For the columns whose kind the query tells, a term of that kind."""
    graphs = plan.info.dataset.read_by(plan.query.pattern)
    ticks = {it.axis for it in graphs if it.axis} == {TICKS}
    name, time = IRI(FST), Interval(0, 0, ticks).literal()
    place = point(0, 0, plan.environment.literal_crs).literal()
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


def _literal_crs(plan: Plan) -> str:
    """Among graphs of both kinds, a literal that names no CRS is taken as GeoSPARQL does."""
    return PLANAR if plan.environment.crs_in_use == {PLANAR} else WGS84


def _columns(plan: Plan) -> dict[str, Column]:
    names = [it.name for it in plan.query.variables]
    return columns_of(names, plan.decoders, _literal_crs(plan), graded=plan.is_graded)


def _constructed(plan: Plan, rows: Iterable[Row]) -> list[Assertion]:
    """A graph is a set: equal statements merge as they do in a union."""
    crs = plan.environment.literal_crs
    template = Template(plan.query.template, None, lambda _: crs, lenient=True)
    graph: dict[Statement, Assertion] = {}
    for _, made in made_of(template, rows):
        if (cap := min(made.subject_degree, made.object_degree)) < 1:
            made = made.resting_on(it._replace(degree=min(it.degree, cap)) for it in made.claims)
        identity = made.statement._replace(degree=1.0)
        identity = identity._replace(reference=None) if made.listed else identity
        if (known := graph.setdefault(identity, made)) is not made:
            stronger = max(known, made, key=lambda it: it.statement.degree)
            graph[identity] = stronger.resting_on((*known.claims, *made.claims))
    return list(graph.values())
