"""The aggregates that Python computes. All those of one grouping share a client step."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from fst_neo4j.compiler.algebra.expressions import Aggregate
from fst_neo4j.compiler.cypher.build import call, item, list_of
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core import client_steps
from fst_neo4j.compiler.lowering.core.signatures import aggregate_profile
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value
from fst_neo4j.compiler.plan import Decoder
from fst_neo4j.functions import AGGREGATES, Environment
from fst_neo4j.functions.aggregates import checked_share
from fst_neo4j.model.terms import Term
from fst_neo4j.schema.profiles import TermProfile

Finish = Callable[[Sequence[Value]], Value]
"""Gives an aggregate's value once the rows are grouped, from the values of the group's keys."""


class _Call(NamedTuple):
    aggregate: Aggregate
    settings: list[Term]
    profile: TermProfile


class ClientAggregates:
    def __init__(self, site: Site, column: Callable[[Expression, str], Expression]) -> None:
        """`column` adds one of Cypher's aggregates to the grouping."""
        self._site, self._column = site, column
        self._members: dict[object, tuple[Expression, Decoder]] = {}
        self._calls: list[_Call] = []
        self._results: Expression | None = None

    def add(self, aggregate: Aggregate, value: Value) -> Finish:
        given = map(self._site.value, aggregate.settings)
        settings = [checked_share(it.term if isinstance(it, Constant) else None) for it in given]
        function, environment = AGGREGATES[aggregate.function], self._site.context.environment
        profile = aggregate_profile(function, value, settings, environment)
        if not profile.kinds:
            return lambda _: UNBOUND
        if aggregate.argument not in self._members:
            exported, decoder = value.exported()
            members = self._column(call("collect", list_of(exported)), "members")
            self._members[aggregate.argument] = members, decoder
        index = len(self._calls)
        self._calls.append(_Call(aggregate, settings, profile))
        return lambda keys: client_steps.received(item(self._looked_up(keys), index), profile)

    def _looked_up(self, keys: Sequence[Value]) -> Expression:
        if self._results is None:
            context = self._site.context
            # A group's members depend on its keys, and on what the enclosing patterns have fixed.
            turn = client_steps.graph_in_turn(context)
            functions = dict.fromkeys(AGGREGATES[it.aggregate.function] for it in self._calls)
            self._results = client_steps.look_up(
                context,
                self._site.block,
                client_steps.handle_of([*keys, *context.substituted.values(), *turn]),
                [members for members, _ in self._members.values()],
                self._compute,
                "; ".join(map(client_steps.describe, functions)),
            )
        return self._results

    def _compute(self, inputs: Sequence[Any], environment: Environment) -> list[Any]:
        groups = {
            argument: [None if raw is None else decoder(raw) for (raw,) in members]
            for (argument, (_, decoder)), members in zip(self._members.items(), inputs, strict=True)
        }
        results = []
        for aggregate, settings, profile in self._calls:
            terms = groups[aggregate.argument]
            if aggregate.distinct:
                terms = list({(it, getattr(it, "unit", None)): it for it in terms}.values())
            result = AGGREGATES[aggregate.function].evaluate([*terms, *settings], environment)
            results.append(client_steps.sent_form(result, profile, self._site.context))
        return results
