"""Runs a plan: its client steps, and then the statement that gives the answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any
from weakref import WeakKeyDictionary

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.physical import Source
from fst_neo4j.compiler.all_pairs import blaming_all_pairs
from fst_neo4j.compiler.fetches import PACKED, ROWS_PER_CHUNK, DatasetName, Fetch, StepResult
from fst_neo4j.compiler.plan import Plan, Step
from fst_neo4j.engine.attempts import Attempt
from fst_neo4j.functions import Environment
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.spool import Spool
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.python_gc import rare_collections

APPENDIX = "appendix"
"""The section of a spool that holds a fetch's."""
REMARKS = "remarks"
"""The section with the notes that client steps have made."""

# The plans that one generic plan gives share their fetch.
_sought: WeakKeyDictionary[Fetch, frozenset[str]] = WeakKeyDictionary()


def execute(plan: Plan, attempt: Attempt) -> Spool:
    """As the last thing that an attempt reads. All rows have left Neo4j when it returns."""
    prepare(plan, attempt)
    run = partial(run_plan, plan, attempt, is_last=True)
    snapshot = attempt.snapshot
    return snapshot.in_one_transaction(run) if plan.steps else run(snapshot.runner)


def prepare(plan: Plan, attempt: Attempt) -> None:
    """For before any part of the plan is run."""
    attempt.snapshot.cover(partial(graphs_read, plan))
    if (predicates := _sought.get(plan.fetch)) is None:
        sources = (getattr(it, "source", None) for it in walk(plan.pattern))
        triples = (it.triple for it in sources if isinstance(it, Source) and it.triple)
        predicates = _sought[plan.fetch] = frozenset(str(it.predicate) for it in triples)
    if predicates and not attempt.snapshot.write:
        attempt.dataset.indexes.serve(plan.catalog, predicates, attempt.deadline)


def run_plan(plan: Plan, attempt: Attempt, runner: Runner, *, is_last: bool = False) -> Spool:
    results: list[Any] = []
    remarks: dict[str, str] = {}
    with blaming_all_pairs(plan):
        for step in plan.steps:
            results.append(run_step(plan, step, results, attempt, runner, remarks.setdefault))
        rows = fetch_rows(plan, plan.fetch, results, attempt, runner, is_last=is_last)
    if remarks:
        rows.add(list(remarks.values()), REMARKS)
    return rows


def run_step(
    plan: Plan,
    step: Step,
    results: list[Any],
    attempt: Attempt,
    runner: Runner,
    remark: Callable[[str, str], object] = Environment.remark,
) -> Any:
    environment = replace(
        plan.environment, remaining_time=attempt.deadline.remaining, remark=remark
    )
    with rare_collections():
        spool = fetch_rows(plan, step.fetch, results, attempt, runner)
        return step.compute(spool.rows(), environment)


def fetch_rows(
    plan: Plan,
    fetch: Fetch,
    results: list[Any],
    attempt: Attempt,
    runner: Runner,
    *,
    is_last: bool = False,
) -> Spool:
    """`results` are those of the client steps so far."""
    statement = fetch.streamed if attempt.is_streamed else fetch.chunked
    values = dict(plan.values(statement))
    for name, value in values.items():
        if isinstance(value, StepResult):
            values[name] = results[value.index]
        elif isinstance(value, DatasetName):
            values[name] = attempt.dataset.name
    records, spool = runner.stream(statement.text, {PACKED: values}), Spool()
    if attempt.is_streamed:
        chunks = iter(lambda: list(map(tuple, islice(records, ROWS_PER_CHUNK))), [])
    else:
        tick, version, first, *appendix = next(records)
        if appendix:
            spool.add(appendix, APPENDIX)
        if is_last:
            attempt.snapshot.ends_at(tick, version)
        chunks = chain([first], (it[2] for it in records))
    with rare_collections():
        for chunk in chunks:
            attempt.deadline.remaining()
            spool.add(chunk)
    return spool


def graphs_read(plan: Plan) -> list[GraphEntry]:
    """The default graph also gives the places and times of names."""
    dataset = plan.info.dataset
    return [*dataset.default.entries, *dataset.read_by(plan.query.pattern)]
