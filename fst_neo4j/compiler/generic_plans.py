"""One plan for all the queries that differ only in some vertices and in FILTERs' literals.

Compiling takes longer than Neo4j needs for a selective query. So those constants are lifted out as
parameters, and each later request only binds them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, is_dataclass, replace
from functools import partial
from types import MappingProxyType
from typing import Any

from lark import Token

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.fingerprints import IRI_TOKENS, NUMBER_TOKENS, WrittenConstant
from fst_neo4j.compiler.optimizer.blurs.blurred_literals import may_be_blurred
from fst_neo4j.compiler.optimizer.parameterize import parameterize, parameters_in
from fst_neo4j.compiler.optimizer.planner.gauges import Gauge, deviations, gauges
from fst_neo4j.compiler.pipeline import as_query, compile_query, plan_query, translation_of
from fst_neo4j.compiler.plan import NotGeneric, Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.compiler.translate import fsa
from fst_neo4j.compiler.translate.request_reader import translate
from fst_neo4j.compiler.translate.token_values import read_date, read_iri, read_number, read_text
from fst_neo4j.model.terms import IRI, Literal, Term
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.keys import KEY_LENGTH


@dataclass(frozen=True)
class GenericPlan:
    plan: Plan
    """With the arguments of the request that it was compiled from."""
    prefixes: Mapping[str, str]
    gauges: Sequence[Gauge]
    readings: Sequence[float]
    """What the gauges show for those arguments."""

    def arguments(self, request: Request, constants: Sequence[WrittenConstant]) -> tuple[Term, ...]:
        """Those of a request with the same structure, given its lifted constants."""
        terms = map(partial(self._term, request), constants, self.plan.arguments)
        arguments = tuple(map(_checked, terms))
        for extended in self.plan.info.further_arguments:
            arguments = extended(arguments)
        return arguments

    def deviations(self, arguments: tuple[Term, ...]) -> tuple[int, ...]:
        """All zero if the arguments select about as much as those that it was planned for."""
        return deviations(self.readings, [gauge(arguments) for gauge in self.gauges])

    def bind(self, arguments: tuple[Term, ...]) -> Plan:
        """Raises NotGeneric if they need other Cypher, as a polygon does in the place of a box."""
        rebound: dict[tree.Parameter, tree.Parameter] = {}
        for condition in self.plan.late_conditions:
            if not _correspond(condition.cypher, condition.lower(arguments), rebound):
                raise NotGeneric
        return replace(self.plan, arguments=arguments, rebound=MappingProxyType(rebound))

    def _term(self, request: Request, constant: WrittenConstant, first: Term) -> Term:
        kind, text, where = constant
        if isinstance(where, str):
            return request.params[where]
        if kind in NUMBER_TOKENS:
            return read_number(text)
        token = Token(kind, text)
        if kind in IRI_TOKENS:
            return read_iri(token, self.prefixes, self.plan.query.base)
        if kind == "DATE":
            return read_date(token)
        # The tag or datatype after a string belongs to the structure.
        assert isinstance(first, Literal)
        return replace(first, lexical=read_text(token))


def compile_generic(
    request: Request, catalog: Catalog, constants: Sequence[WrittenConstant]
) -> GenericPlan:
    """Makes parameters of these constants. Raises NotGeneric if the plan depends on one of them."""
    numbers = {where: number for number, (_, _, where) in enumerate(constants)}
    state = translation_of(request, catalog, numbers)
    query = as_query(translate(state))
    # A constant that left no parameter was read in some other way, as that of LIMIT is.
    if {it.number for it in parameters_in(query)} != set(numbers.values()):
        raise NotGeneric
    arguments = tuple(_checked(state.arguments[number]) for number in numbers.values())
    plan = plan_query(parameterize(query), request, catalog, arguments=arguments)
    if plan.steps or not plan.is_reusable:
        raise NotGeneric
    # A condition that the optimizer can see may lead to a better statement, as in a spatial join.
    if plan.late_conditions and _text(plan) != _text(compile_query(request, catalog)):
        raise NotGeneric
    found = gauges(plan.info)
    plan = replace(plan, arguments=plan.info.arguments)
    readings = [gauge(plan.arguments) for gauge in found]
    return GenericPlan(plan, MappingProxyType(state.prefixes), found, readings)


def _text(plan: Plan) -> str:
    return plan.fetch.chunked.text


def _checked(argument: Term) -> Term:
    """A long IRI is not its own key. One of FSA-SPARQL's, or a blur, changes the query's sense."""
    if may_be_blurred(argument):
        raise NotGeneric
    if isinstance(argument, IRI) and (
        len(argument) > KEY_LENGTH or argument.startswith(fsa.NAMESPACES)
    ):
        raise NotGeneric
    return argument


def _correspond(old: Any, new: Any, rebound: dict[Any, Any]) -> bool:
    """Whether they are the same Cypher but for their parameters, which `rebound` then pairs."""
    if type(old) is not type(new):
        return False
    if isinstance(old, tree.Parameter):
        return rebound.setdefault(old, new) is new
    if isinstance(old, tuple):
        pairs = zip(old, new, strict=False)
        return len(old) == len(new) and all(_correspond(a, b, rebound) for a, b in pairs)
    # Each lowering makes variables of its own.
    if isinstance(old, tree.Comprehension):
        rebound[old.item] = new.item
    if isinstance(old, tree.Reduce):
        rebound.update({old.item: new.item, old.total: new.total})
    if isinstance(old, tree.With):
        rebound.update((a, b) for (_, a), (_, b) in zip(old.columns, new.columns, strict=False))
    if isinstance(old, tree.Name):
        return rebound.get(old, old) is new
    if not is_dataclass(old):
        return bool(old == new)
    names: tuple[str, ...] = type(new).__match_args__
    return all(_correspond(getattr(old, it), getattr(new, it), rebound) for it in names)
