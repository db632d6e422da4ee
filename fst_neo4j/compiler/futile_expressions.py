"""Finds the expressions that can never have a value, or be true, for the terms that occur.

Lowering leaves the profile of every expression in the plan, so nothing here reads the data.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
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
    Variable,
    conjuncts,
)
from fst_neo4j.compiler.implications import scale_of_term
from fst_neo4j.compiler.plan import Evaluated, Plan
from fst_neo4j.errors import FstError
from fst_neo4j.functions import AGGREGATES, FUNCTIONS, Environment, Function, Undefined
from fst_neo4j.functions.space.relations import figure, place
from fst_neo4j.functions.time.interval_functions import times
from fst_neo4j.functions.varieties import Variety, outcomes, results, samples, varieties, variety_of
from fst_neo4j.literals.meanings import RESOURCES, Kind, from_python
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import TRUE, Term
from fst_neo4j.model.vocabulary import DECIMAL, XSD

# Whether such a term is a place or a time depends on more than its kind.
_MAY_STAND_FOR_ANYTHING = RESOURCES | {Kind.STRING, Kind.OTHER}
_MOST_CASES = 2_000


class Operand(NamedTuple):
    expression: Expression
    varieties: list[Variety]
    term: Term | None
    """Its value, if that is constant."""


class Futility(NamedTuple):
    expression: Expression | Aggregate
    operands: list[Operand]
    """Those that are to blame."""
    has_value: bool = False
    """It has one, but is never true."""


class Futilities:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._strict = plan, plan.environment.strict
        self._seen: dict[Expression, Evaluated] = {}
        late = (it for each in plan.late_conditions for it in each.evaluate(plan.arguments))
        # What is lowered in several places is futile only if it is in all of them.
        for expression, profile, term in (*plan.evaluated, *late):
            if earlier := self._seen.get(expression):
                profile, term = profile | earlier.profile, term if term == earlier.term else None
            self._seen[expression] = Evaluated(expression, profile, term)

    def __iter__(self) -> Iterator[Futility]:
        """Inner expressions come first. One that fails only because of those does not come."""
        # A comparison without a position is the compiler's own, implied by another condition.
        calls = (it for it in self._seen if isinstance(it, Call))
        found = [self._of_call(it) for it in calls if it.position or it.function == "IN"]
        for part in walk(self._plan.pattern):
            if isinstance(part, Aggregate):
                found.append(self._of_aggregate(part))
            elif isinstance(part, Membership):
                found.append(self._of_membership(part))
            elif isinstance(part, ops.Filter | ops.LeftJoin) and part.condition is not None:
                found += map(self._of_condition, conjuncts(part.condition))
        return filter(None, found)

    def unbound_operands(self) -> set[Variable]:
        """The variables that some function needs, and that no row binds."""
        calls = (it for it in self._seen if isinstance(it, Call))
        return {
            argument
            for call in calls
            if call.function not in ("BOUND", "COALESCE", "IF")
            for argument in call.arguments
            if isinstance(argument, Variable)
            and argument in self._seen
            and not self._seen[argument].profile.kinds
        }

    def _operands(self, arguments: Iterable[Expression]) -> list[Operand]:
        """None of them, unless all have values."""
        operands = []
        for argument in arguments:
            if not (seen := self._seen.get(argument)) or not seen.profile.kinds:
                return []
            found = varieties(seen.profile) if seen.term is None else [variety_of(seen.term)]
            operands.append(Operand(argument, found, seen.term))
        return operands

    def _of_call(self, call: Call) -> Futility | None:
        if not (operands := self._operands(call.arguments)):
            return None
        if call.function in ("=", "IN"):
            sought, *candidates = operands
            pairs = product(sought.varieties, {it for each in candidates for it in each.varieties})
            is_futile = candidates and not any(self._may_be_equal(*it) for it in pairs)
            return Futility(call, operands[:2], has_value=True) if is_futile else None
        function = FUNCTIONS[call.function]
        if blamed := self._refused(function, operands):
            return Futility(call, blamed)
        has_value = self._seen[call].profile.kinds and self._may_have_value(function, operands)
        return None if has_value else Futility(call, operands)

    def _may_be_equal(self, a: Variety, b: Variety) -> bool:
        is_vague = a.has_unit and b.has_unit and None in (a.dimension, b.dimension)
        return a == b or is_vague or TRUE in results(FUNCTIONS["="], (a, b), strict=self._strict)

    def _refused(self, function: Function, operands: Sequence[Operand]) -> list[Operand]:
        """The operands that have no term which their parameter takes."""
        environment, refused = Environment(strict=self._strict), []
        for index, operand in enumerate(operands if function.parameters else ()):
            parameter = function.parameters[min(index, len(function.parameters) - 1)]
            kinds = {it.kind for it in operand.varieties}
            if function.lenient or (
                parameter in (figure, place, times) and kinds & _MAY_STAND_FOR_ANYTHING
            ):
                continue
            terms = [it for each in operand.varieties for it in samples(each)]
            for term in terms if operand.term is None else [operand.term]:
                with suppress(Undefined):
                    with suppress(FstError):
                        parameter(term, environment)
                    break
            else:
                refused += [] if Kind.OTHER in kinds and operand.term is None else [operand]
        return refused

    def _may_have_value(self, function: Function, operands: Sequence[Operand]) -> bool:
        if function.name.startswith(XSD):
            if Kind.STRING in {it.kind for it in operands[0].varieties}:
                return True
            # The samples need not lie in the range of a derived type.
            function = FUNCTIONS[DECIMAL] if function.returns == {Kind.INTEGER} else function
        elif not function.by_kind:
            return True
        count = len(operands) - function.settings
        settings = [it.term for it in operands[count:] if it.term is not None]
        cases = list(islice(product(*(it.varieties for it in operands[:count])), _MOST_CASES))
        if len(settings) < function.settings or len(cases) == _MOST_CASES:
            return True
        return any(outcomes(function, (*it, *settings), self._strict) for it in cases)

    def _of_aggregate(self, aggregate: Aggregate) -> Futility | None:
        function = AGGREGATES[aggregate.function]
        if aggregate.argument is None or not (operands := self._operands([aggregate.argument])):
            return None
        settings = [from_python(0)] * function.settings
        has_value = not self._refused(function, operands) and (
            not function.by_kind
            or any(
                outcomes(function, (it, it, *settings), self._strict)
                for it in operands[0].varieties
            )
        )
        return None if has_value else Futility(aggregate, operands)

    def _of_membership(self, membership: Membership) -> Futility | None:
        scale, operands = scale_of_term(membership.term), self._operands([membership.operand])
        if not operands or not (scale.is_number or scale.unit):
            return None
        bound = Quantity(Decimal(1), scale.unit).literal() if scale.unit else from_python(1)
        cases = ((it, variety_of(bound)) for it in operands[0].varieties)
        if any(outcomes(FUNCTIONS["<"], it, False) for it in cases):
            return None
        written = (membership.term.rising or membership.term.falling or (bound,))[0]
        return Futility(membership, [*operands, Operand(written, [variety_of(bound)], written)])

    def _of_condition(self, condition: Expression) -> Futility | None:
        operands = self._operands([condition])
        cases = ((it,) for each in operands for it in each.varieties)
        if not operands or any(outcomes(FUNCTIONS["EBV"], it, self._strict) for it in cases):
            return None
        return Futility(condition, operands, has_value=True)
