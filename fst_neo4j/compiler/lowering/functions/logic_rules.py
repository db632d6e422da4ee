"""The forms that do not simply evaluate all their arguments."""

from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra.expressions import Call, Expression, is_gradual
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, all_of, any_of, case, infix, negation, times
from fst_neo4j.compiler.cypher.tree import Parameter
from fst_neo4j.compiler.lowering import fuzzy
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import MEMBERSHIP, Site
from fst_neo4j.compiler.lowering.core.solutions import chosen, first_bound
from fst_neo4j.compiler.lowering.functions.comparison_rules import unsigned_zero
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import FLOAT_DIGITS, SINGLE_DIGITS, Value, boolean
from fst_neo4j.compiler.lowering.values.number_values import degree, rounded
from fst_neo4j.functions.term_functions import WEIGHT, WITH_UNIT
from fst_neo4j.literals.meanings import NUMBERS, Kind

_CONNECTIVES = {"&&": all_of, "||": any_of, "!": negation}


def _connective(sign: str, site: Site, *operands: Expression) -> Value:
    if is_gradual(condition := Call(sign, operands)):
        return fuzzy.gradual_value(site, condition)
    return boolean(_CONNECTIVES[sign](*map(site.truth, operands)))  # type: ignore[operator]


def among(site: Site, sought: Expression, *candidates: Expression) -> Value:
    value = site.argument(sought)
    lists: dict[Kind, list[Constant]] = {}
    tests = []
    for candidate in map(site.argument, candidates):
        if isinstance(candidate, Constant) and _can_be_listed(site, value, candidate):
            lists.setdefault(min(candidate.kinds), []).append(candidate)
        else:
            tests.append(site.truth_of(site.call("=", value, candidate)))
    return boolean(any_of(*(_in_list(site, value, *it) for it in lists.items()), *tests))


def _can_be_listed(site: Site, value: Value, candidate: Constant) -> bool:
    """Whether Cypher's own equality of the two is SPARQL's, where both are of a like kind."""
    if site.quantity_beside(candidate, value):
        return False
    if candidate.kinds != {Kind.INTEGER}:
        return candidate.kinds <= {Kind.IRI, Kind.STRING}
    digits = FLOAT_DIGITS if Kind.FLOAT not in value.kinds else SINGLE_DIGITS
    is_exact = not value.profile.wide and Kind.QUANTITY not in value.kinds
    return is_exact and candidate.profile.digits <= digits


def _in_list(site: Site, value: Value, kind: Kind, members: list[Constant]) -> tree.Expression:
    if kind is Kind.IRI:
        return infix(value.identity, "IN", Parameter("terms", [str(it.term) for it in members]))
    if kind is Kind.STRING:
        is_alike, mine, facet = value.is_kind(kind), value.text, "name"
    else:
        is_alike, mine, facet = value.is_kind(*NUMBERS), unsigned_zero(value), "value"
    is_listed = infix(mine, "IN", Parameter("values", [it.record[facet] for it in members]))
    if is_alike == TRUE:
        return is_listed
    # To a term of another kind, every member gives the same answer: false, or an error.
    return case((is_alike, is_listed), default=site.truth_of(site.call("=", value, members[0])))


def bound(site: Site, variable: Expression) -> Value:
    return replace(boolean(site.value(variable).bound), optional=False)


def either(site: Site, condition: Expression, then: Expression, otherwise: Expression) -> Value:
    holds = site.block.column(site.truth(condition), "holds")
    return chosen([(holds, site.argument(then)), (negation(holds), site.argument(otherwise))])


def first(site: Site, *candidates: Expression) -> Value:
    return first_bound([site.argument(candidate) for candidate in candidates])


def weight(site: Site, *degrees: Expression) -> Value:
    product: tree.Expression = tree.Constant(1.0)
    for value in (it for it in map(site.argument, degrees) if it.kinds):
        product = times(product, case((value.bound, fuzzy.as_written(value)), default=1.0))
    return degree(site.block.column(rounded(product), "weight"), optional=True)


def solution_degree(site: Site) -> Value:
    return degree(site.solutions.degree)


RULES = Rules(
    forms={
        "IN": among,
        "BOUND": bound,
        "IF": either,
        "COALESCE": first,
        "OF_ROUTE": first,
        WEIGHT: weight,
        WITH_UNIT: lambda site, number: site.with_unit(site.argument(number)),
        "DEGREE": solution_degree,
        **{sign: partial(_connective, sign) for sign in _CONNECTIVES},
        MEMBERSHIP: fuzzy.gradual_value,
    }
)
