"""Runs plans: their client steps, and then the statement that gives the answer."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from fst_neo4j.compiler.cypher.printer import Statement
from fst_neo4j.compiler.fetches import PACKED, ROWS_PER_CHUNK, DatasetName, Fetch, packed
from fst_neo4j.compiler.lowering.core.client_steps import Step
from fst_neo4j.compiler.pipeline import Plan
from fst_neo4j.engine.lru import LruCache
from fst_neo4j.errors import DataError, QueryError, QuerySyntaxError
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.connection import Deadline, Runner
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.failures import OutOfMemory, Overflow, Vanished
from fst_neo4j.store.python_gc import rare_collections

Rows = Iterator[Sequence[Any]]
Compiler = Callable[[Catalog, bool], Plan]
"""Makes the plan for a catalog, in safe mode if asked."""

_ATTEMPTS = 8
_plans: LruCache[Plan] = LruCache(256)


class _Stale(Exception):
    """The catalog changed after the plan was made."""


def run_query(
    dataset: Dataset, compiler: Compiler, deadline: Deadline, key: Hashable = None
) -> tuple[Plan, Rows]:
    """Equal keys stand for equal requests. Any failure but a lost connection is raised here."""
    if write := dataset.current_write:
        # An overflow would end the whole transaction, so there could be no second attempt.
        plan = compiler(write.catalog, True)
        return plan, _Run(dataset.name, write.transaction, None).rows(plan, deadline)

    catalog, safe_mode, chunked = dataset.catalog(cached=True), False, True
    for attempt in range(_ATTEMPTS):
        try:
            plan = _plan(compiler, catalog, safe_mode, key)
            return plan, _rows(dataset, plan, catalog, deadline, chunked=chunked)
        except (_Stale, Vanished):
            catalog = dataset.catalog()
        except Overflow:
            safe_mode = True
        except OutOfMemory:
            if not chunked:
                raise
            # The rows do not fit in Neo4j's memory all at once, but may one at a time.
            catalog, chunked = dataset.catalog(), False
        except (QuerySyntaxError, QueryError, DataError):
            # A prefix or graph may be unknown only because our copy of the catalog is old.
            used, catalog = catalog, dataset.catalog() if not attempt else catalog
            if used.version == catalog.version:
                raise
    # Other writers keep changing what the query reads, so it takes its turn among them.
    with dataset.writing(deadline):
        return run_query(dataset, compiler, deadline)


def _plan(compiler: Compiler, catalog: Catalog, safe_mode: bool, key: Hashable) -> Plan:
    # No two catalogs share a version, so one cache serves every dataset.
    key = key and (key, catalog.version, safe_mode)
    if plan := _plans.get(key):
        return plan
    plan = compiler(catalog, safe_mode)
    return _plans.put(key, plan) if key and plan.reusable else plan


def _rows(
    dataset: Dataset, plan: Plan, catalog: Catalog, deadline: Deadline, *, chunked: bool
) -> Rows:
    connection, name = dataset.connection, dataset.name
    if not plan.steps or not chunked:
        rows = _Run(name, connection.reads(deadline), catalog, chunked).rows(plan, deadline)
        return rows if chunked else _unless_replaced(rows, dataset, catalog)

    def streamed() -> Rows:
        with closing(connection.begin(write=False, deadline=deadline)) as transaction:
            rows = _Run(name, transaction, catalog).rows(plan, deadline)
            # Few rows are read at once, which frees the connection before they are used.
            first = list(islice(rows, ROWS_PER_CHUNK))
            if len(first) == ROWS_PER_CHUNK:
                yield from chain(first, rows)
                return
        yield from first

    def started() -> Rows:
        rows = streamed()
        return chain(list(islice(rows, 1)), rows)

    return connection.retrying(started)


def _unless_replaced(rows: Rows, dataset: Dataset, catalog: Catalog) -> Rows:
    """Rows that were streamed cannot be taken back, so the most that we can do is say so."""
    yield from rows
    current = {entry.id for entry in dataset.catalog().graphs.values()}
    if any(entry.id not in current for entry in catalog.graphs.values()):
        raise QueryError(
            "a graph was replaced or dropped while it was being read", hint="Ask again."
        )


class _Run:
    """One attempt at a plan. With a catalog, each statement confirms that it is still current."""

    def __init__(
        self, dataset: str, runner: Runner, catalog: Catalog | None, chunked: bool = True
    ) -> None:
        self._runner, self._catalog, self._chunked = runner, catalog, chunked
        self._results: dict[object, Any] = {DatasetName: dataset}

    def rows(self, plan: Plan, deadline: Deadline) -> Rows:
        environment = replace(plan.compilation.environment, remaining_time=deadline.remaining)
        for step in plan.steps:
            with rare_collections():
                self._results[step] = step.compute(self._fetch(step.fetch), environment)
        return self._fetch(plan.fetch)

    def _fetch(self, fetch: Fetch) -> Rows:
        statement = fetch.chunked if self._chunked else packed(fetch.plain)
        records = self._runner.stream(statement.text, self._parameters(statement))
        first = list(islice(records, 1))
        if not self._chunked:
            return chain(first, records)
        if self._catalog and first[0][0] != self._catalog.version:
            list(records)
            raise _Stale
        if len(first[0][1]) < ROWS_PER_CHUNK:
            # This is the last chunk. Reading on frees the connection before the rows are used.
            first += records
        return chain.from_iterable(chunk for _, chunk in chain(first, records))

    def _parameters(self, statement: Statement) -> dict[str, Any]:
        values = {
            name: self._results[value] if value is DatasetName or isinstance(value, Step) else value
            for name, value in statement.parameters.items()
        }
        return {PACKED: values}
