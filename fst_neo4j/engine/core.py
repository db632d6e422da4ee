"""The engine: what stands between a request and its answer."""

from collections.abc import Callable
from typing import Self

from fst_neo4j.compiler.algebra.forms import Update
from fst_neo4j.compiler.pipeline import as_update, compile_query, to_algebra
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine.answering import answer
from fst_neo4j.engine.attempts import Attempt, with_retries
from fst_neo4j.engine.citing import Cited
from fst_neo4j.engine.execution import REMARKS, execute
from fst_neo4j.engine.explanation import Explanation, explain
from fst_neo4j.engine.notes import notes_on_query
from fst_neo4j.engine.notes.probes import Findings
from fst_neo4j.engine.plan_cache import PlanCache
from fst_neo4j.engine.updates import UpdateReport, run_update
from fst_neo4j.results.answers import Answer
from fst_neo4j.spool import Spool
from fst_neo4j.store.dataset import Dataset

_FINDINGS_KEPT = 1024


class Engine:
    """Runs requests on one dataset. Threads may share it."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self._plans = PlanCache()
        self._findings = Findings(_FINDINGS_KEPT)

    def query(self, request: Request, deadline: Deadline) -> Answer:
        """The whole way: a catalog, a plan for it, the plan's rows, and their answer."""

        def run(attempt: Attempt) -> tuple[Plan, Spool, Cited | None]:
            # Inside a write the catalog changes while its version stays, so no plan can be kept.
            compile_plan = compile_query if attempt.snapshot.write else self._plans.plan
            plan = compile_plan(request, attempt.catalog, safe_mode=attempt.safe_mode)
            rows = execute(plan, attempt)
            cited = Cited(plan, rows, attempt) if request.why else None
            return plan, rows, cited

        with request.reporting():
            doing = f"the query {request.text}"
            plan, rows, cited = with_retries(self.dataset, deadline, run, doing)

        def notes() -> list[str]:
            found = notes_on_query(plan, self.dataset, request, self._findings)
            return [*found, *rows.rows(REMARKS)]

        return answer(plan, rows, notes, cited)

    def update(
        self,
        request: Request,
        deadline: Deadline,
        check: Callable[[Request, Update], None] | None = None,
    ) -> UpdateReport:
        """`check` may refuse the operations before any of them runs."""
        with request.reporting():
            update = as_update(to_algebra(request, self.dataset.catalog(deadline=deadline)))
            if check:
                check(request, update)
            return run_update(self.dataset, request, update, deadline)

    def explain(
        self, request: Request, deadline: Deadline, *, inline: bool = False, analyze: bool = False
    ) -> Explanation:
        """With `inline`, the Cypher has its values in the places of its parameters."""
        catalog = self.dataset.catalog(deadline=deadline)
        with request.reporting():
            if not analyze:
                return explain(request, catalog, inline=inline)
            return with_retries(
                self.dataset,
                deadline,
                lambda it: explain(request, it.catalog, inline=inline, attempt=it),
                f"an analysis of {request.text}",
            )

    def close(self) -> None:
        self.dataset.connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
