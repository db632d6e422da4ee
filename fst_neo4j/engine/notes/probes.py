"""Small queries by which a note looks at the data, remembered until the next write."""

from dataclasses import replace
from functools import cached_property

from fst_neo4j.compiler.algebra.forms import Logic, Query
from fst_neo4j.compiler.pipeline import plan_query
from fst_neo4j.compiler.request import Request
from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine.answering import solutions
from fst_neo4j.engine.attempts import Attempt, with_retries
from fst_neo4j.engine.execution import execute
from fst_neo4j.engine.lru import LruCache
from fst_neo4j.errors import QueryTimeout
from fst_neo4j.results.rows import Row
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.signals.clock import read_clock

Findings = LruCache[list[Row]]

_PATIENCE_SECONDS = 10


class Prober:
    """Serves the notes of one answer. Inside a write the data is in flux, so nothing is kept."""

    def __init__(self, dataset: Dataset, request: Request, findings: Findings | None) -> None:
        self._dataset, self._request = dataset, replace(request, why=False)
        self._findings = None if dataset.current_write else findings

    @cached_property
    def _state(self) -> object:
        """The catalog's version would not do: it stays as it is while the profiles do."""
        tick = read_clock(self._dataset.reader(), self._dataset.name).tick
        return tick, self._request.graph, self._request.strict

    def rows(self, query: Query) -> list[Row]:
        if self._findings is None:
            return self._asked(query)
        key = self._state, query
        found = self._findings.get(key)
        return self._findings.put(key, self._asked(query)) if found is None else found

    def has_come_before(self, query: Query) -> bool:
        """Whether this was called for the query since the last write."""
        if self._findings is None:
            return False
        key = self._state, query, "met"
        met = self._findings.get(key) is not None
        self._findings.put(key, [])
        return met

    def _asked(self, query: Query) -> list[Row]:
        if query.logic is Logic.PROBABILITY:
            query = replace(query, logic=Logic.MINIMUM, threshold=0.0)

        def run(attempt: Attempt) -> list[Row]:
            plan = plan_query(query, self._request, attempt.catalog, safe_mode=attempt.safe_mode)
            return list(solutions(plan, execute(plan, attempt)))

        try:
            return with_retries(self._dataset, Deadline(_PATIENCE_SECONDS), run)
        except QueryTimeout:
            if self._dataset.current_write:
                raise
            return []
