"""The aggregates that Cypher cannot always do exactly. Each takes the values of one group."""

from fractions import Fraction

from fst_neo4j.functions.library import Environment, declared, function
from fst_neo4j.functions.numbers import AMOUNTS, amount, as_decimal, calculate
from fst_neo4j.literals.meanings import Kind, Meaning, from_python
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import Term

_REASON = "Cypher cannot add numbers of these types, sizes or units exactly"


def total(environment: Environment, *members: Meaning) -> Term:
    if all(member.kind is Kind.QUANTITY for member in members):
        # The order of a group is arbitrary, and must not decide the unit of its sum.
        members = tuple(sorted(members, key=lambda it: (-abs(it.value.amount), it.value.unit)))
    if not members:
        return from_python(0)
    first, *others = members
    if first.kind is Kind.QUANTITY:
        result: Term = first.value.literal()
    else:
        result = calculate("+", Meaning(Kind.INTEGER, 0), first)
    for member in others:
        result = calculate("+", environment.meaning(result), member)
    return result


def average(environment: Environment, *members: Meaning) -> Term:
    if not members:
        return from_python(0)
    summed = environment.meaning(total(environment, *members))
    if summed.kind is Kind.QUANTITY:
        mean = Fraction(summed.value.magnitude) / len(members)
        return Quantity(as_decimal(mean), summed.value.unit).literal()
    return calculate("/", summed, Meaning(Kind.INTEGER, len(members)))


AGGREGATES = (
    *(declared(it, 1, 1) for it in ("COUNT", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT")),
    function("SUM", total, amount, returns=AMOUNTS, with_environment=True, reason=_REASON),
    function("AVG", average, amount, returns=AMOUNTS, with_environment=True, reason=_REASON),
)
