"""The numbers that come from a quantity and a plain number, such as `2 * 65 kg`."""

from dataclasses import dataclass, field

from fst_neo4j.model.terms import Literal, Term


@dataclass(frozen=True, slots=True, eq=False)
class BareNumber(Literal):
    """It is the same term as the plain number, but remembers a unit until its query ends."""

    unit: str = field(kw_only=True)


def remembering(number: Term, unit: str | None) -> Term:
    """With no unit, the plain term."""
    if not isinstance(number, Literal) or not (unit or isinstance(number, BareNumber)):
        return number
    plain = number.lexical, number.datatype
    return BareNumber(*plain, unit=unit) if unit else Literal(*plain)
