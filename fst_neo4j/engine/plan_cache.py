"""Remembers plans, since compiling takes longer than a selective query runs.

A request that comes again has its plan by its text. Among requests of one structure, the constants
that have varied become the parameters of a generic plan. Those that never have stay in the query,
where the optimizer can use them. Constants that select far more or fewer rows than the first ones
get a generic plan of their own.
"""

from collections.abc import Hashable
from contextlib import suppress
from typing import NamedTuple

from fst_neo4j.compiler.fingerprints import Fingerprint, WrittenConstant, fingerprint, liftable
from fst_neo4j.compiler.generic_plans import GenericPlan, compile_generic
from fst_neo4j.compiler.pipeline import compile_query
from fst_neo4j.compiler.plan import NotGeneric, Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.engine.lru import LruCache
from fst_neo4j.errors import FstError
from fst_neo4j.schema.catalog import Catalog

_ENTRIES = 256
_LONGEST_GENERIC_TEXT = 5_000


class _History(NamedTuple):
    """What the requests of one structure have had for constants. Sets hold their positions."""

    first: list[str]
    """The texts of the first request's constants."""
    liftable: frozenset[int] | None = None
    """Found when a second request comes, since that takes a parse."""
    varied: frozenset[int] = frozenset()


class PlanCache:
    """Threads may share it. A plan is kept for one version of the catalog."""

    def __init__(self) -> None:
        self._plans: LruCache[Plan] = LruCache(_ENTRIES)
        self._histories: LruCache[_History] = LruCache(_ENTRIES)
        self._generic: LruCache[GenericPlan | type[NotGeneric]] = LruCache(_ENTRIES)

    def plan(self, request: Request, catalog: Catalog, *, safe_mode: bool = False) -> Plan:
        key = request.key, catalog.version, safe_mode
        if plan := self._plans.get(key):
            return plan
        if not safe_mode and len(request.text) <= _LONGEST_GENERIC_TEXT:
            # An error is left to the request's own plan, which points into its own text.
            with suppress(NotGeneric, FstError):
                plan = self._bound_generic(request, catalog)
        plan = plan or compile_query(request, catalog, safe_mode=safe_mode)
        return self._plans.put(key, plan) if plan.is_reusable else plan

    def _bound_generic(self, request: Request, catalog: Catalog) -> Plan:
        structure, constants = found = fingerprint(request)
        varied = self._varied(request, found)
        if not varied:
            raise NotGeneric
        lifted = [constants[position] for position in sorted(varied)]
        kept = [text for position, (_, text, _) in enumerate(constants) if position not in varied]
        key = structure, varied, catalog.version, *kept
        generic = self._generic_plan(key, request, catalog, lifted)
        arguments = generic.arguments(request, lifted)
        if any(deviations := generic.deviations(arguments)):
            generic = self._generic_plan((key, deviations), request, catalog, lifted)
        return generic.bind(arguments)

    def _generic_plan(
        self, key: Hashable, request: Request, catalog: Catalog, lifted: list[WrittenConstant]
    ) -> GenericPlan:
        if (generic := self._generic.get(key)) is None:
            # If the compiler refuses, that is remembered too.
            self._generic.put(key, NotGeneric)
            generic = self._generic.put(key, compile_generic(request, catalog, lifted))
        if not isinstance(generic, GenericPlan):
            raise NotGeneric
        return generic

    def _varied(self, request: Request, found: Fingerprint) -> frozenset[int]:
        """The positions of the constants that may be lifted, and have not always been the same."""
        structure, constants = found
        if (history := self._histories.get(structure)) is None:
            return self._histories.put(
                structure, _History([text for _, text, _ in constants])
            ).varied
        first, candidates, varied = history
        if candidates is None:
            candidates = liftable(request, constants)
        varied |= {it for it in candidates - varied if constants[it][1] != first[it]}
        if (candidates, varied) != history[1:]:
            self._histories.put(structure, _History(first, candidates, varied))
        return varied
