"""What each expression of a plan was given, as lowering saw it. Nothing here reads the data."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fst_neo4j.compiler.algebra.expressions import Call, Expression
from fst_neo4j.compiler.plan import Evaluated, Plan
from fst_neo4j.functions.amounts import BETWEEN_QUANTITIES
from fst_neo4j.functions.varieties import Variety, varieties, variety_of
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.literals.quantity_text import spelled_quantity
from fst_neo4j.model.terms import Term


class Operand(NamedTuple):
    expression: Expression
    varieties: list[Variety]
    """There are none if it never has a value."""
    term: Term | None
    """Its value, if that is constant."""


class Operands:
    """What is lowered in several places, such as the branches of a UNION, counts in all of them."""

    def __init__(self, plan: Plan) -> None:
        self._strict = plan.environment.strict
        self._anywhere: dict[Expression, Evaluated] = {}
        self._given: dict[Call, list[Evaluated]] = {}
        late = (it.evaluate(plan.arguments) for it in plan.late_conditions)
        for evaluated in (plan.evaluated, *late):
            for index, it in enumerate(evaluated):
                self._anywhere[it.expression] = _either(it, self._anywhere.get(it.expression, it))
                if isinstance(it.expression, Call):
                    self._add(it.expression, evaluated[index - it.parts : index])

    def _add(self, call: Call, parts: Sequence[Evaluated]) -> None:
        # By identity, since a variable inside an EXISTS may be the namesake of one outside.
        found = {id(it.expression): it for it in parts}
        if all(id(it) in found for it in call.arguments):
            given = [found[id(it)] for it in call.arguments]
            self._given[call] = list(map(_either, given, self._given.get(call, given)))

    def of_calls(self) -> Iterator[tuple[Call, list[Operand]]]:
        """Inner calls come first."""
        for call, given in self._given.items():
            operands = list(map(_operand, given))
            has_quantity = any(
                it.kind is Kind.QUANTITY for each in operands for it in each.varieties
            )
            if has_quantity and call.function in (*BETWEEN_QUANTITIES, "IN") and not self._strict:
                operands = list(map(_as_quantity, operands))
            yield call, operands

    def of(self, expression: Expression) -> Operand:
        """Wherever it stands."""
        found = self._anywhere.get(expression)
        return _operand(found) if found else Operand(expression, [], None)


def _either(a: Evaluated, b: Evaluated) -> Evaluated:
    if a is b:
        return a
    return a._replace(profile=a.profile | b.profile, term=a.term if a.term == b.term else None)


def _as_quantity(operand: Operand) -> Operand:
    quantity = spelled_quantity(operand.term)
    return Operand(operand.expression, [variety_of(quantity)], quantity) if quantity else operand


def _operand(of: Evaluated) -> Operand:
    found = varieties(of.profile) if of.term is None else [variety_of(of.term)]
    return Operand(of.expression, found, of.term)
