"""The fuzzy aggregates of FSA-SPARQL's later tool. A solution weighs what its pairs' degrees do."""

from collections import Counter
from collections.abc import Callable
from functools import reduce
from operator import add, or_

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import certain, in_scope
from fst_neo4j.compiler.algebra.expressions import Aggregate, Call, Expression, Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.translate import fsa
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import FUZZY, INTEGER

NAMES = {
    namespace + name: name
    for namespace in fsa.NAMESPACES
    for name in ("FCOUNT", "FSUM", "FMIN", "FMAX", "FAVG", "WEIGHT")
}
_ZERO, _ONE = Literal("0", INTEGER), Literal("1", INTEGER)


def fuzzy_aggregate(
    name: str,
    value: Expression | None,
    pattern: Operator,
    named: Callable[[Aggregate], Variable],
) -> Expression:
    """As standard aggregates, each of which `named` sets aside. Only FCOUNT may lack a value."""
    weight = _weight(pattern)
    if name == "FCOUNT" or value is None:
        is_counted = Call("BOUND", (value,)) if isinstance(value, Variable) else None
        return named(
            Aggregate("SUM", Call("IF", (is_counted, weight, _ZERO)) if is_counted else weight)
        )
    weighted = Call("*", (value, weight))
    if name == "FAVG":
        return Call("/", tuple(named(Aggregate("SUM", it)) for it in (weighted, weight)))
    return weighted if name == "WEIGHT" else named(Aggregate(name.removeprefix("F"), weighted))


def _weight(pattern: Operator) -> Expression:
    """AND_PROD reads the `xsd:float` 0.7 as 0.7, which `*` would not."""
    weight: Expression = _ONE
    sure = certain(pattern)
    for degree in _pair_degrees(pattern).elements():
        factor = degree if degree in sure else Call("COALESCE", (degree, _ONE))
        weight = Call(FUZZY + "AND_PROD", (weight, factor))
    return weight


def _pair_degrees(pattern: Operator) -> Counter[Variable]:
    """The variables in scope that pairs bind, each with how many pairs of a solution do."""
    match pattern:
        case ops.Basic(triples):
            return Counter(filter(None, map(fsa.degree_of_pair, triples)))
        case ops.Join(operands):
            return reduce(add, map(_pair_degrees, operands))
        case ops.Union(operands):
            return reduce(or_, map(_pair_degrees, operands))
        case ops.LeftJoin(left, right):
            return _pair_degrees(left) | _pair_degrees(right)
        case ops.Lateral(left, right):
            return _pair_degrees(left) + _pair_degrees(right)
        case ops.Minus(left):
            return _pair_degrees(left)
        case ops.Unary(operand):
            scope = in_scope(pattern)
            return Counter({it: n for it, n in _pair_degrees(operand).items() if it in scope})
    return Counter()
