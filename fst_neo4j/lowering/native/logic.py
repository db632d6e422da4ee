"""The forms that do not simply evaluate all their arguments."""

from dataclasses import replace
from functools import partial

from fst_neo4j.algebra.expressions import Call, Expression
from fst_neo4j.emit.build import all_of, any_of, infix, negation
from fst_neo4j.emit.tree import Parameter
from fst_neo4j.lowering import fuzzy
from fst_neo4j.lowering.expressions import FORMS, Site, registers
from fst_neo4j.lowering.numbers import degree
from fst_neo4j.lowering.solutions import chosen, first_bound
from fst_neo4j.lowering.values import Value, boolean
from fst_neo4j.model.terms import IRI

_CONNECTIVES = {"&&": all_of, "||": any_of, "!": negation}


def _connective(sign: str, site: Site, *operands: Expression) -> Value:
    if fuzzy.is_gradual(condition := Call(sign, operands)):
        return fuzzy.gradual_value(site, condition)
    return boolean(_CONNECTIVES[sign](*map(site.truth, operands)))  # type: ignore[operator]


FORMS.update({sign: partial(_connective, sign) for sign in _CONNECTIVES})


@registers(FORMS, "IN")
def among(site: Site, sought: Expression, *candidates: Expression) -> Value:
    value = site.argument(sought)
    iris = [str(it) for it in candidates if isinstance(it, IRI)]
    others = [site.argument(it) for it in candidates if not isinstance(it, IRI)]
    tests = [site.truth_of(site.call("=", value, other)) for other in others]
    if iris:
        tests.append(infix(value.identity, "IN", Parameter("terms", iris)))
    return boolean(any_of(*tests))


@registers(FORMS, "BOUND")
def bound(site: Site, variable: Expression) -> Value:
    return replace(boolean(site.value(variable).bound), optional=False)


@registers(FORMS, "IF")
def either(site: Site, condition: Expression, then: Expression, otherwise: Expression) -> Value:
    holds = site.block.column(site.truth(condition), "holds")
    return chosen([(holds, site.argument(then)), (negation(holds), site.argument(otherwise))])


@registers(FORMS, "COALESCE")
def first(site: Site, *candidates: Expression) -> Value:
    return first_bound([site.argument(candidate) for candidate in candidates])


@registers(FORMS, "DEGREE")
def solution_degree(site: Site) -> Value:
    return degree(site.solutions.degree)
