"""Reads the statements that the rows of an answer rest on."""

from collections.abc import Mapping, Sequence
from typing import Any

from fst_neo4j.compiler.lowering.core.traces import statement_ids
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.attempts import Attempt
from fst_neo4j.engine.execution import graphs_read
from fst_neo4j.model.statements import Assertion
from fst_neo4j.model.times import Interval
from fst_neo4j.results.citations import Cite
from fst_neo4j.schema.storage import decode_statement
from fst_neo4j.spool import Spool
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.pages import chunks
from fst_neo4j.store.python_gc import rare_collections


def read_cited(plan: Plan, rows: Spool, attempt: Attempt) -> Cite:
    """In the attempt that gave the rows. That is repeated if a commit has changed their ids."""
    snapshot, found = attempt.snapshot, {}
    with rare_collections():
        ids = {it for row in rows.rows() for it in statement_ids(row[-1])}
        for chunk in chunks(sorted(ids)):
            batch = {"ids": chunk, "dataset": attempt.dataset.name}
            [(tick, version, cited)] = snapshot.runner.run(
                fixed("read/cited_statements"), {"batch": batch}
            )
            snapshot.ends_at(tick, version)
            found.update({it[0]: it for it in cited})
    return _Cited(plan, found).of


class _Cited(dict[int, Assertion]):
    """Each is decoded when it is first asked for."""

    def __init__(self, plan: Plan, rows: Mapping[int, Sequence[Any]]) -> None:
        self._rows, self._predicates = rows, plan.catalog.predicates
        self._crs = {it.id: it.effective_crs for it in graphs_read(plan)}
        self._known_at = plan.query.known_at

    def of(self, derivation: Any) -> list[Assertion]:
        return [self[it] for it in statement_ids(derivation)]

    def __missing__(self, number: int) -> Assertion:
        _, graph, row = self._rows[number]
        found = decode_statement(row, self._predicates[row[0]], self._crs[graph])
        return self.setdefault(number, _as_known(found, self._known_at))


def _as_known(assertion: Assertion, time: Interval | None) -> Assertion:
    if time is None or time.end is None or not assertion.listed:
        return assertion
    return assertion.resting_on(
        it for it in assertion.claims if not it.reference or (it.reference.start or 0) <= time.end
    )
