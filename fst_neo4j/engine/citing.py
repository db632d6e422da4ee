"""The statements that the rows of an answer rest on."""

from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from typing import Any

from fst_neo4j.compiler.lowering.core.traces import statement_ids
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.attempts import Attempt
from fst_neo4j.engine.execution import APPENDIX, graphs_read
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.times import Interval
from fst_neo4j.spool import Spool
from fst_neo4j.store.python_gc import rare_collections
from fst_neo4j.store.reading import assertions_by_id


class Cited:
    """They came with the rows, unless their claims are wanted or the rows were streamed."""

    def __init__(self, plan: Plan, rows: Spool, attempt: Attempt) -> None:
        """In the attempt that gave the rows, which is repeated if a commit has changed the ids."""
        self._assertions: dict[int | str, Assertion] = {}
        self._decode = self._without_claims
        if plan.fetch.appendix and rows.size(APPENDIX):
            self._decode = partial(plan.fetch.appendix.read, *rows.rows(APPENDIX))
            return
        snapshot, known_at = attempt.snapshot, plan.query.known_at
        with rare_collections():
            wanted = {it for row in rows.rows() for it in statement_ids(row[-1])}
            ids = sorted(set(map(int, wanted)))
            snapshot.is_confirmed = snapshot.is_confirmed and not ids
            found = assertions_by_id(snapshot.runner, plan.catalog, graphs_read(plan), ids)
            known = {number: _as_known(it, known_at) for number, _, it in found}
            self._assertions = {it: known[int(it)] for it in wanted}

    def statements(self, derivation: Iterable[Any]) -> tuple[Statement, ...]:
        return tuple(map(self._statements.__getitem__, statement_ids(derivation)))

    def assertions(self, derivation: Iterable[Any]) -> list[Assertion]:
        """Only for a request `with_claims`."""
        return [self._assertions[it] for it in statement_ids(derivation)]

    @cached_property
    def _statements(self) -> Mapping[int | str, Statement]:
        with rare_collections():
            return self._decode()

    def _without_claims(self) -> Mapping[int | str, Statement]:
        return {number: it.statement for number, it in self._assertions.items()}


def _as_known(assertion: Assertion, time: Interval | None) -> Assertion:
    if not (assertion.listed and time) or (last := time.end) is None:
        return assertion
    return assertion.resting_on(
        it for it in assertion.claims if not it.reference or (it.reference.start or 0) <= last
    )
