"""Notes on units that are used lawfully, but almost surely not as they were meant."""

from collections.abc import Iterator
from decimal import Decimal

from fst_neo4j.compiler.algebra.expressions import Call
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.operands import Operand, Operands
from fst_neo4j.literals.meanings import DURATIONS, NUMBERS, Kind, meaning
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.times import TICKS

_MEETINGS = ("=", "!=", "<", ">", "<=", ">=", "+", "-", "*", "/")
# People multiply by these to go from one unit to another.
_CONVERSION_FACTORS = frozenset(map(Decimal, ("1000", "0.001", "1000000", "60", "3600", "3.6")))


def doubtful_units(operands: Operands, notation: Notation) -> Iterator[str]:
    calls = dict(operands.of_calls())
    for call, given in calls.items():
        if call.function not in _MEETINGS or not call.position:
            continue
        for number, other in (given, given[::-1]):
            inner = calls.get(number.expression, []) if isinstance(number.expression, Call) else []
            shown, whole = notation.expression(number.expression), notation.expression(call)
            if _is_converted_by_hand(number) and _is_measured(other, _dimensions(number)):
                yield (
                    f"In {whole}, {shown} keeps the unit of its quantity, and is that many times "
                    "as large. To change a unit use CONVERT, and to drop it use xsd:decimal."
                )
            elif _counts_ticks(number, inner) and _is_measured(other, {"s"}):
                yield f"In {whole}, the unit is ignored, since {shown} counts ticks. Leave it out."


def _dimensions(operand: Operand) -> set[str | None]:
    return {it.dimension for it in operand.varieties}


def _is_measured(operand: Operand, dimensions: set[str | None]) -> bool:
    """Whether it is a quantity or a duration of one of these dimensions."""
    measured = (it for it in operand.varieties if it.kind in {Kind.QUANTITY, *DURATIONS})
    return any(it.dimension in dimensions for it in measured)


def _is_converted_by_hand(operand: Operand) -> bool:
    call = operand.expression
    if not (isinstance(call, Call) and call.function in ("*", "/")):
        return False
    factors = (meaning(it) for it in call.arguments if isinstance(it, Literal))
    is_factor = any(kind in NUMBERS and value in _CONVERSION_FACTORS for kind, value in factors)
    return is_factor and any(it.remembers for it in operand.varieties)


def _counts_ticks(operand: Operand, inner: list[Operand]) -> bool:
    is_integer = {it.kind for it in operand.varieties} == {Kind.INTEGER}
    return is_integer and any(_dimensions(it) == {TICKS} for it in inner)
