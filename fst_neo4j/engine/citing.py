"""Reads the statements that the rows of an answer rest on."""

from collections.abc import Iterable, Sequence
from functools import cached_property, partial
from itertools import chain, repeat
from typing import Any

from fst_neo4j.compiler.lowering.core.traces import statement_ids
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.engine.attempts import Attempt
from fst_neo4j.engine.execution import graphs_read
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.statements import Assertion, Statement
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.keys import decode
from fst_neo4j.schema.storage import decode_statement, stored_place
from fst_neo4j.spool import Spool
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.pages import chunks
from fst_neo4j.store.python_gc import rare_collections


class Cited:
    """The statements by their ids. They are decoded when the first is asked for."""

    def __init__(self, plan: Plan, rows: Spool, attempt: Attempt, *, with_claims: bool) -> None:
        """In the attempt that gave the rows, which is repeated if a commit has changed the ids."""
        graphs = GraphSet(tuple(graphs_read(plan)))
        self._predicates, self._known_at = plan.catalog.predicates, plan.query.known_at
        self._crs = {it.id: it.effective_crs for it in graphs.entries}
        self._only_crs = min(self._crs.values(), default=WGS84)
        self._rows: dict[int, Sequence[Any]] = {}
        self._has_routes = False
        if (profile := graphs.profile(graphs.predicates)) is None:
            return
        # A key is cut short, and has its language tag in small letters.
        are_terms = not graphs.terms.long and Kind.LANG_STRING not in graphs.terms.kinds
        is_short = are_terms and len(set(self._crs.values())) == 1 and not self._known_at
        settings = {
            "dataset": attempt.dataset.name,
            "whole": with_claims or not is_short,
            "placed": profile.placed,
            "timed": profile.timed,
        }
        with rare_collections():
            traces = set(chain.from_iterable(row[-1] for row in rows.rows()))
            self._has_routes = str in map(type, traces)
            for ids in chunks(sorted(set(map(int, set(statement_ids(traces)))))):
                [(tick, version, found)] = attempt.snapshot.runner.run(
                    fixed("read/cited_statements"), {"batch": {"ids": ids, **settings}}
                )
                attempt.snapshot.ends_at(tick, version)
                self._rows.update({it[0]: it for it in found})

    def statements(self, derivation: Iterable[Any]) -> tuple[Statement, ...]:
        return tuple(map(self._statements.__getitem__, statement_ids(derivation)))

    def assertions(self, derivation: Iterable[Any]) -> list[Assertion]:
        """Only `with_claims`."""
        return [self._assertion(self._rows[int(it)]) for it in statement_ids(derivation)]

    @cached_property
    def _statements(self) -> dict[int | str, Statement]:
        with rare_collections():
            rows = self._rows.values()
            found = self._from_short_rows([it for it in rows if len(it) > 3])
            found.update({it[0]: self._assertion(it).statement for it in rows if len(it) == 3})
            if self._has_routes:
                found.update(list(zip(map(str, found), found.values(), strict=True)))
        return found

    def _from_short_rows(self, rows: list[Sequence[Any]]) -> dict[int | str, Statement]:
        """A column at a time, which is three times as fast."""
        if not rows:
            return {}
        ids, subjects, types, objects, rhos, places, times = zip(*rows, strict=True)
        terms = {it: decode(it) for it in {*subjects, *objects}}
        columns = (
            map(terms.get, subjects),
            map({it: IRI(self._predicates[it]) for it in set(types)}.get, types),
            map(terms.get, objects),
            rhos,
            map({it: stored_place(it, self._only_crs) for it in set(places)}.get, places),
            [it and parse_time(it) for it in times],
            repeat(None),
        )
        made = map(partial(tuple.__new__, Statement), zip(*columns, strict=False))
        return dict(zip(ids, made, strict=True))

    def _assertion(self, cited: Sequence[Any]) -> Assertion:
        """As it was known."""
        _, graph, row = cited
        found = decode_statement(row, self._predicates[row[0]], self._crs[graph])
        if not (found.listed and self._known_at) or (last := self._known_at.end) is None:
            return found
        return found.resting_on(
            it for it in found.claims if not it.reference or (it.reference.start or 0) <= last
        )
