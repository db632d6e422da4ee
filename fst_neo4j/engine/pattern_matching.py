"""Runs selection, projection and joins, whose answers are subgraphs."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.subgraph_queries import Operand, Side, SubgraphQuery, compile_subgraph_query
from fst_neo4j.compiler.syntax.pattern_text import PatternText
from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine.attempts import Attempt, with_retries
from fst_neo4j.engine.execution import prepare, run_plan
from fst_neo4j.engine.notes import notes_on
from fst_neo4j.engine.subgraphs import Found, Match, Solution, subgraphs, united
from fst_neo4j.errors import DataError, LimitError, QueryError, quoted
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.statements import Assertion, Vertex
from fst_neo4j.model.terms import IRI, Literal, Term
from fst_neo4j.spool import Spool
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.python_gc import rare_collections
from fst_neo4j.store.reading import assertions_by_id, vertices_of
from fst_neo4j.store.stored_claims import StoredClaims
from fst_neo4j.store.write.ingest import add_all
from fst_neo4j.store.write.transaction import Write


@dataclass(frozen=True)
class Matched:
    matches: list[Match]
    """Best first."""
    variables: list[str]
    notes: Callable[[], list[str]]
    crs: str | None


def select(
    dataset: Dataset, graph: IRI | None, pattern: str, threshold: float, timeout: float | None
) -> Matched:
    query = SubgraphQuery((Operand(graph, PatternText(pattern)),), as_degree(threshold))
    return _match(dataset, query, Deadline(timeout), None)


def project(
    dataset: Dataset,
    graph: IRI | None,
    pattern: str,
    keep: Iterable[str],
    threshold: float,
    timeout: float | None,
) -> Matched:
    names = keep if isinstance(keep, Iterable) and not isinstance(keep, str) else [keep]
    kept = list(dict.fromkeys(Variable(str(it).lstrip("?$")) for it in names))
    query = SubgraphQuery((Operand(graph, PatternText(pattern)),), as_degree(threshold))
    return _match(dataset, query, Deadline(timeout), kept or None)


def join(
    dataset: Dataset,
    graphs: tuple[IRI | None, IRI | None],
    patterns: tuple[str, str],
    threshold: float,
    timeout: float | None,
    *,
    keep_unpaired: bool = False,
) -> Matched:
    texts = map(PatternText, patterns, ("the left pattern", "the right pattern"))
    query = SubgraphQuery(tuple(map(Operand, graphs, texts)), as_degree(threshold), keep_unpaired)
    return _match(dataset, query, Deadline(timeout), None)


def save(dataset: Dataset, matched: Matched, into: IRI | None, *, replacing: bool) -> None:
    """Writes the union of the subgraphs, as they were matched."""

    def change(write: Write) -> None:
        target = write.graph(into)
        if not replacing:
            if write.read("read/any", graph=target.id):
                raise DataError(
                    f"{graph_label(into)} already holds data",
                    hint="Choose another graph, or overwrite it with replace=True (--replace).",
                )
            target.holding(crs=matched.crs)
        write.record(replace(target, crs=matched.crs or target.crs))
        add_all(write, ((into, it) for it in united(matched.matches)), replacing=[into])

    dataset.write(change, [into], f"saving matches as {graph_label(into)}")


def _match(
    dataset: Dataset, query: SubgraphQuery, deadline: Deadline, keep: list[Variable] | None
) -> Matched:
    def run(attempt: Attempt) -> tuple[Plan, Found]:
        plan, sides = compile_subgraph_query(query, attempt.catalog, safe_mode=attempt.safe_mode)
        if keep is not None:
            _check_kept(keep, sides[0].pattern.variables)
        prepare(plan, attempt)
        attempt.snapshot.cover(lambda: (side.graph for side in sides))
        # A solution names its statements by id, and an id is safe only within one transaction.
        return plan, attempt.snapshot.in_one_transaction(partial(_read, plan, sides, attempt))

    try:
        plan, found = with_retries(dataset, deadline, run, "a pattern operation")
    except RecursionError:
        raise LimitError("the pattern is nested too deeply", hint="Split it.") from None
    named = keep or dict.fromkeys(it for side in found.sides for it in side.pattern.variables)
    return Matched(
        subgraphs(found, keep),
        [it.name for it in named],
        cache(partial(notes_on, plan, dataset)),
        min((side.graph.crs for side in found.sides if side.graph.crs), default=None),
    )


def _read(plan: Plan, sides: Sequence[Side], attempt: Attempt, runner: Runner) -> Found:
    graphs = {side.graph.id: side.graph for side in sides}
    wanted: dict[str, set[Term]] = {graph: set() for graph in graphs}
    assertions: dict[int, Assertion] = {}
    claimed: dict[str, list[Assertion]] = {graph: [] for graph in graphs}
    with rare_collections():
        solutions = _solutions(plan, sides, run_plan(plan, attempt, runner), attempt.deadline)
        ids = list({it for found in solutions for ids in found.statements for it in ids})
        for number, graph, it in assertions_by_id(runner, plan.catalog, graphs.values(), ids):
            assertions[number] = it
            claimed[graph].append(it)
            wanted[graph] |= {it.statement.subject, it.statement.object}
    for side in sides:
        for variable in side.pattern.vertices:
            bound = (it.bindings[variable] for it in solutions if variable in it.bindings)
            wanted[side.graph.id].update(bound)
    vertices: dict[tuple[str, Term], Vertex] = {
        (graph, it.term): it if it.place_stated else it._replace(place=None)
        for graph, terms in wanted.items()
        for it in vertices_of(runner, graphs[graph], terms)
    }
    descriptions = {
        (graph, reifier): about
        for graph, own in claimed.items()
        for reifier, about in StoredClaims(runner, plan.catalog, graphs[graph])
        .descriptions(own)
        .items()
    }
    return Found(sides, solutions, assertions, vertices, descriptions)


def _solutions(
    plan: Plan, sides: Sequence[Side], rows: Spool, deadline: Deadline
) -> list[Solution]:
    columns, solutions = list(zip(plan.query.variables, plan.decoders, strict=True)), []
    for *raw, degree in rows.rows():
        deadline.remaining()
        cells = zip(columns, raw, strict=True)
        terms = {name: decoder(it) for (name, decoder), it in cells if it is not None}
        traces = [[terms.pop(it, None) for it in side.pattern.traces] for side in sides]
        solutions.append(Solution(float(degree), terms, [list(map(_ids, it)) for it in traces]))
    return solutions


def _ids(trace: Term | None) -> list[int]:
    return list(map(int, trace.lexical.split())) if isinstance(trace, Literal) else []


def _check_kept(keep: list[Variable], variables: tuple[Variable, ...]) -> None:
    if unknown := [it for it in keep if it not in variables]:
        raise QueryError(
            f"the pattern has no variable {quoted('?' + unknown[0].name)} to keep",
            hint=f"Its variables are: {', '.join(map(str, variables)) or 'none'}.",
        )
