"""The fuzzy aggregates of FSA-SPARQL's later tool. A solution weighs what its pairs' degrees do."""

from collections.abc import Callable
from functools import reduce
from operator import or_

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.expressions import Aggregate, Call, Expression, Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.functions.term_functions import WEIGHT, WITH_UNIT
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import FUZZY, INTEGER, LATTICE

NAMES = {
    namespace + name: name
    for namespace in (FUZZY, LATTICE)
    for name in ("FCOUNT", "FSUM", "FMIN", "FMAX", "FAVG", "WEIGHT")
}
_PURPOSE = "weight"
_ZERO, _ONE = Literal("0", INTEGER), Literal("1", INTEGER)


def weighing(state: Translation, pair: Operator, degree: Variable) -> Operator:
    """Where it is needed, each pair has a weight of its own, as others may share its variable."""
    names = (it.rstrip(">") for it in state.tokens if it.type in ("PNAME", "IRIREF"))
    is_needed = any(it.endswith(tuple(NAMES.values())) for it in names)
    return ops.Extend(pair, state.fresh(_PURPOSE), degree) if is_needed else pair


def fuzzy_aggregate(
    name: str, value: Expression | None, pattern: Operator, named: Callable[[Aggregate], Variable]
) -> Expression:
    """As standard aggregates, each of which `named` sets aside. Only FCOUNT may lack a value."""
    weight: Expression = Call(WEIGHT, tuple(_weights(pattern)))
    if name == "FCOUNT" or value is None:
        if isinstance(value, Variable):
            weight = Call("IF", (Call("BOUND", (value,)), weight, _ZERO))
        return named(Aggregate("SUM", weight))
    weighted = Call(WITH_UNIT, (Call("*", (value, weight)),))
    if name == "FAVG":
        sums = tuple(named(Aggregate("SUM", it)) for it in (weighted, weight))
        return Call(WITH_UNIT, (Call("/", sums),))
    return weighted if name == "WEIGHT" else named(Aggregate(name.removeprefix("F"), weighted))


def standard_weight(degrees: tuple[Expression, ...]) -> Expression:
    """WEIGHT in FSA-SPARQL's own words."""
    weight: Expression = _ONE
    for degree in degrees:
        weight = Call(FUZZY + "AND_PROD", (weight, Call("COALESCE", (degree, _ONE))))
    return weight


def _weights(pattern: Operator) -> dict[Variable, Variable]:
    """For each pair that counts, the variable that has its weight, and that of its degree."""
    match pattern:
        case ops.Extend(operand, weight, Variable() as degree) if weight.name.startswith(
            f".{_PURPOSE}"
        ):
            return _weights(operand) | {weight: degree}
        case ops.Join(operands) | ops.Union(operands):
            return reduce(or_, map(_weights, operands))
        case ops.LeftJoin(left, right) | ops.Lateral(left, right):
            return _weights(left) | _weights(right)
        case ops.Minus(left):
            return _weights(left)
        case ops.Project(operand, kept) | ops.Group(operand, kept) | ops.Quantify(operand, kept):
            return {it: it for it in _weights(operand).values() if it in kept}
        case ops.Unary(operand):
            return _weights(operand)
    return {}
