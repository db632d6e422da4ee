"""Runs a plan: its client steps, and then the statement that gives the answer."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from fst_neo4j.compiler.all_pairs import blaming_all_pairs
from fst_neo4j.compiler.fetches import PACKED, ROWS_PER_CHUNK, DatasetName, Fetch, StepResult
from fst_neo4j.compiler.plan import Plan, Step
from fst_neo4j.engine.attempts import Attempt
from fst_neo4j.errors import QueryError
from fst_neo4j.store.connection import Runner
from fst_neo4j.store.python_gc import rare_collections

Rows = Iterator[Sequence[Any]]


def execute(plan: Plan, attempt: Attempt) -> Rows:
    """Any failure but a lost connection is raised here, and not while the rows are read."""
    connection, deadline = attempt.dataset.connection, attempt.deadline
    if attempt.write:
        return run_plan(plan, attempt, attempt.write)
    if attempt.is_streamed:
        return _unless_replaced(run_plan(plan, attempt, connection.reads(deadline)), attempt)
    if not plan.steps:
        return run_plan(plan, attempt, connection.reads(deadline))

    def in_one_transaction() -> Rows:
        with closing(connection.begin(write=False, deadline=deadline)) as transaction:
            rows = run_plan(plan, attempt, transaction)
            # Few rows are read at once, which frees the connection before they are used.
            first = list(islice(rows, ROWS_PER_CHUNK))
            if len(first) == ROWS_PER_CHUNK:
                yield from chain(first, rows)
                return
        yield from first

    def started() -> Rows:
        rows = in_one_transaction()
        return chain(list(islice(rows, 1)), rows)

    return connection.retrying(started)


def run_plan(plan: Plan, attempt: Attempt, runner: Runner) -> Rows:
    results: list[Any] = []
    with blaming_all_pairs(plan):
        for step in plan.steps:
            results.append(run_step(plan, step, results, attempt, runner))
        return fetch_rows(plan, plan.fetch, results, attempt, runner)


def run_step(plan: Plan, step: Step, results: list[Any], attempt: Attempt, runner: Runner) -> Any:
    environment = replace(plan.environment, remaining_time=attempt.deadline.remaining)
    with rare_collections():
        return step.compute(fetch_rows(plan, step.fetch, results, attempt, runner), environment)


def fetch_rows(
    plan: Plan, fetch: Fetch, results: list[Any], attempt: Attempt, runner: Runner
) -> Rows:
    """`results` are those of the client steps so far."""
    statement = fetch.streamed if attempt.is_streamed else fetch.chunked
    values = dict(plan.values(statement))
    for name, value in values.items():
        if isinstance(value, StepResult):
            values[name] = results[value.index]
        elif isinstance(value, DatasetName):
            values[name] = attempt.dataset.name
    records = runner.stream(statement.text, {PACKED: values})
    first = list(islice(records, 1))
    if attempt.is_streamed:
        return chain(first, records)
    version, rows = first[0]
    if len(rows) < ROWS_PER_CHUNK or version != attempt.catalog.version:
        # No more will be asked for. Reading on frees the connection before the rows are used.
        first += records
    attempt.confirm(version)
    return chain.from_iterable(chunk for _, chunk in chain(first, records))


def _unless_replaced(rows: Rows, attempt: Attempt) -> Rows:
    """Rows that were streamed cannot be taken back, so the most that we can do is say so."""
    yield from rows
    current = {entry.id for entry in attempt.dataset.catalog().graphs.values()}
    if any(entry.id not in current for entry in attempt.catalog.graphs.values()):
        raise QueryError(
            "a graph was replaced or dropped while it was being read", hint="Ask again."
        )
