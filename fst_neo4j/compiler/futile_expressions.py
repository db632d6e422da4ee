"""Finds the expressions that can never have a value, or be true, for the terms that occur."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice, product
from typing import NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import (
    Aggregate,
    Call,
    Expression,
    Membership,
    conjuncts,
)
from fst_neo4j.compiler.implications import scale_of_term
from fst_neo4j.compiler.operands import Operand, Operands
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.errors import FstError
from fst_neo4j.functions import AGGREGATES, FUNCTIONS, Environment, Function, Undefined
from fst_neo4j.functions.library import Parameter
from fst_neo4j.functions.space.relations import figure, place
from fst_neo4j.functions.time.interval_functions import lasting, times
from fst_neo4j.functions.track_functions import AT_A_TIME, CUTTING, track_or_figure
from fst_neo4j.functions.varieties import Variety, outcomes, results, samples, variety_of
from fst_neo4j.literals.meanings import RESOURCES, Kind, from_python
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import TRUE, Term
from fst_neo4j.model.vocabulary import DECIMAL, XSD

# A constant divisor or time zone can rule out every row.
_DECIDED_BY_THE_LAST = ("/", "ADJUST")
_READING = (figure, place, times, lasting, track_or_figure)
# Good constants give these no value outside the track.
_MAY_MISS = (*AT_A_TIME, *CUTTING, "APPROACH")
_MOST_CASES = 2_000


class Futility(NamedTuple):
    expression: Expression | Aggregate
    operands: list[Operand]
    """Those that are to blame."""
    has_value: bool = False
    """It has one, but is never true."""


def futilities(plan: Plan, operands: Operands) -> Iterator[Futility]:
    """Inner expressions come first. One that fails only because of those does not come."""
    strict, found = plan.environment.strict, []
    for call, given in operands.of_calls():
        # A call without a position is the compiler's own, such as a range that a term implies.
        if (call.position or call.function == "IN") and given and all(it.varieties for it in given):
            found.append(_of_call(call, given, operands.of(call), strict))
    for part in walk(plan.pattern):
        match part:
            case Aggregate(_, argument) if argument is not None:
                found.append(_of_aggregate(part, operands.of(argument), strict))
            case Membership(operand):
                found.append(_of_membership(part, operands.of(operand)))
            case ops.Filter(_, condition) | ops.LeftJoin(_, _, condition) if condition is not None:
                found += [_of_condition(operands.of(it), strict) for it in conjuncts(condition)]
    return filter(None, found)


def _of_call(call: Call, given: list[Operand], result: Operand, strict: bool) -> Futility | None:
    if call.function in ("=", "IN"):
        sought, *candidates = given
        pairs = product(sought.varieties, {it for each in candidates for it in each.varieties})
        is_futile = candidates and not any(_may_be_equal(*it, strict) for it in pairs)
        return Futility(call, given[:2], has_value=True) if is_futile else None
    function = FUNCTIONS[call.function]
    if blamed := _refused(function, given, strict):
        return Futility(call, blamed)
    if call.function in _MAY_MISS and all(it.term is not None for it in given):
        return None
    has_value = result.varieties and _may_have_value(function, given, strict)
    return None if has_value else Futility(call, given)


def _may_be_equal(a: Variety, b: Variety, strict: bool) -> bool:
    is_vague = a.has_unit and b.has_unit and None in (a.dimension, b.dimension)
    return a == b or is_vague or TRUE in results(FUNCTIONS["="], (a, b), strict=strict)


def _refused(function: Function, given: Sequence[Operand], strict: bool) -> list[Operand]:
    """The operands that have no term which their parameter takes."""
    if function.lenient or not function.parameters:
        return []
    parameters = (*function.parameters, *function.parameters[-1:] * len(given))
    pairs = zip(parameters, given, strict=False)
    return [it for parameter, it in pairs if not _may_take(parameter, it, strict)]


def _may_take(parameter: Parameter, operand: Operand, strict: bool) -> bool:
    kinds = {it.kind for it in operand.varieties}
    if parameter in _READING and kinds & {*RESOURCES, Kind.STRING, Kind.OTHER}:
        return True  # Whether such a term is a place or a time depends on more than its kind.
    if operand.term is not None:
        return _takes(parameter, operand.term, strict)
    terms = (it for each in operand.varieties for it in samples(each))
    return Kind.OTHER in kinds or any(_takes(parameter, it, strict) for it in terms)


def _takes(parameter: Parameter, term: Term, strict: bool) -> bool:
    try:
        parameter(term, Environment(strict=strict))
    except Undefined:
        return False
    except FstError:
        pass
    return True


def _may_have_value(function: Function, given: Sequence[Operand], strict: bool) -> bool:
    if function.name.startswith(XSD):
        if Kind.STRING in {it.kind for it in given[0].varieties}:
            return True
        # The samples need not lie in the range of a derived type.
        function = FUNCTIONS[DECIMAL] if function.returns == {Kind.INTEGER} else function
    elif not function.by_kind:
        return True
    choices: list[Sequence[Variety | Term]] = [it.varieties for it in given]
    if function.settings or function.name in _DECIDED_BY_THE_LAST:
        if (last := given[-1].term) is not None and not variety_of(last).remembers:
            choices[-1] = [last]
        elif function.settings:
            return True
    cases = list(islice(product(*choices), _MOST_CASES))
    return len(cases) == _MOST_CASES or any(outcomes(function, it, strict) for it in cases)


def _of_aggregate(aggregate: Aggregate, members: Operand, strict: bool) -> Futility | None:
    function = AGGREGATES[aggregate.function]
    settings = [from_python(0)] * function.settings
    has_value = not _refused(function, [members], strict) and (
        not function.by_kind
        or any(outcomes(function, (it, it, *settings), strict) for it in members.varieties)
    )
    return None if has_value or not members.varieties else Futility(aggregate, [members])


def _of_membership(membership: Membership, operand: Operand) -> Futility | None:
    scale, term = scale_of_term(membership.term), membership.term
    if not operand.varieties or not (scale.is_number or scale.unit):
        return None
    bound = variety_of(Quantity(Decimal(1), scale.unit).literal() if scale.unit else from_python(1))
    if any(outcomes(FUNCTIONS["<"], (it, bound), False) for it in operand.varieties):
        return None
    written = (*(term.rising or ()), *(term.falling or ()))[0]
    return Futility(membership, [operand, Operand(written, [bound], written)])


def _of_condition(condition: Operand, strict: bool) -> Futility | None:
    truths = (outcomes(FUNCTIONS["EBV"], (it,), strict) for it in condition.varieties)
    if not condition.varieties or any(truths):
        return None
    return Futility(condition.expression, [condition], has_value=True)
