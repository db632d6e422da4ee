"""What a call can give, for the values that it is lowered with."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.functions import Environment, Function
from fst_neo4j.functions.varieties import Variety, outcomes, profile_of, varieties
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.terms import Term
from fst_neo4j.schema.profiles import TermProfile, any_term_of


def valued_pairs(
    function: Function, left: Value, right: Value, environment: Environment
) -> Iterator[tuple[Variety, Variety]]:
    """The varieties of two operands for which an operator has a value."""
    for pair in product(varieties(left.profile), varieties(right.profile)):
        if outcomes(function, pair, environment.strict):
            yield pair


def call_profile(
    function: Function, arguments: Sequence[Value], environment: Environment
) -> TermProfile:
    count = len(arguments) - function.settings
    settings = [it.term for it in arguments[count:] if isinstance(it, Constant)]
    if not function.by_kind or len(settings) < function.settings:
        return _declared(function)
    cases = product(*(varieties(it.profile) for it in arguments[:count]))
    return _sampled(function, ((*it, *settings) for it in cases), environment)


def aggregate_profile(
    function: Function, members: Value, settings: Sequence[Term], environment: Environment
) -> TermProfile:
    """No larger group gives a variety that one of at most two members does not."""
    if not function.by_kind:
        return _declared(function)
    each = varieties(members.profile)
    groups = (it for size in range(3) for it in product(each, repeat=size))
    return _sampled(function, ((*it, *settings) for it in groups), environment)


def _sampled(
    function: Function,
    cases: Iterable[tuple[Variety | Term, ...]],
    environment: Environment,
) -> TermProfile:
    found = {it for case in cases for it in outcomes(function, case, environment.strict)}
    return profile_of(found)


def _declared(function: Function) -> TermProfile:
    profile = any_term_of(function.returns)
    if function.dimension is not None:
        return replace(profile, dimensions=frozenset({function.dimension}))
    if function.keeps_units or (function.by_kind and Kind.QUANTITY in function.returns):
        return replace(profile, memory=frozenset({False, True}))
    return profile
