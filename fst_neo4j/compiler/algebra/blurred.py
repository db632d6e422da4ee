"""A comparison of blurred places or times, as the membership of its shortfall in a fuzzy set."""

from typing import NamedTuple

from fst_neo4j.compiler.algebra.expressions import Call, Expression, Membership, Trapezoid
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import GEOF, INTEGER

_MINUS_ONE, _ZERO, _ONE = (Literal(it, INTEGER) for it in ("-1", "0", "1"))
POSSIBLY_NONE = Trapezoid("possibly none", None, (_ZERO, _ONE))
CERTAINLY_NONE = Trapezoid("certainly none", None, (_MINUS_ONE, _ZERO))

WITHIN, INTERSECTS, DISJOINT = "WITHIN", GEOF + "sfIntersects", GEOF + "sfDisjoint"
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}


class Comparison(NamedTuple):
    """One that blurs give a degree."""

    relation: str
    """A relation of places, or a sign."""
    first: Expression
    second: Expression
    limit: Expression | None = None
    """What the sign compares their distance with. Without it, a sign compares times."""

    @property
    def operands(self) -> tuple[Expression, ...]:
        """Those whose blurs count. There are four if two distances are compared."""
        match self.limit:
            case Call("DISTANCE", places):
                return self.first, self.second, *places
        return self.first, self.second

    @property
    def is_spatial(self) -> bool:
        return self.limit is not None or self.relation in (WITHIN, INTERSECTS, DISJOINT)


def comparison(condition: Expression) -> Comparison | None:
    """A plain sign is taken for one of times. The caller knows whether its operands may be."""
    match condition:
        case Call(sign, (Call("DISTANCE", (a, b)), limit)) if sign in MIRRORED:
            return Comparison(sign, a, b, limit)
        case Call(sign, (limit, Call("DISTANCE", (a, b)))) if sign in MIRRORED:
            return Comparison(MIRRORED[sign], a, b, limit)
        case Call(name, (a, b)) if name in (WITHIN, INTERSECTS, DISJOINT, *MIRRORED):
            return Comparison(name, a, b)
        case Call(name, (a, b)) if name.startswith("TIME "):
            return Comparison(name.removeprefix("TIME "), a, b)
    return None


def split_blur(operand: Expression) -> tuple[Expression, tuple[Expression, ...]]:
    """What a BLUR blurs, and its radii. Any other operand has none."""
    if isinstance(operand, Call) and operand.function == "BLUR":
        return split_blur(operand.arguments[0])[0], operand.arguments[1:]
    return operand, ()


def is_fading(condition: object) -> bool:
    return isinstance(condition, Membership) and condition.term in (POSSIBLY_NONE, CERTAINLY_NONE)
