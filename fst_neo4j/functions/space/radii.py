"""Reads the radius of a buffer."""

from contextlib import suppress

from fst_neo4j.errors import QueryError, quoted
from fst_neo4j.functions.amounts import as_quantity
from fst_neo4j.functions.library import Environment, Undefined
from fst_neo4j.functions.space.unusable import Unusable
from fst_neo4j.literals.meanings import NUMBERS, Kind, meaning
from fst_neo4j.model.terms import Term

_HINT = "Give a length such as 20 km, or a number and then its unit, as in 20, uom:kilometre."


def radius_of(given: Term, unit: str | None) -> tuple[float, str]:
    """Its size, and the name of its unit. `unit` is the call's, and only a bare number takes it.

    A quantity counts in strict mode too, where GeoSPARQL would give it no other meaning.
    """
    # Beside a unit, programs convert by hand, as in `metricBuffer(?g, DISTANCE(…) * 1000)`.
    kind, value = meaning(given if unit else as_quantity(Environment(), given))
    if kind is Kind.QUANTITY:
        for own in ("m", "deg"):
            with suppress(ValueError, OverflowError):
                return float(value.magnitude_in(own)), own
        raise Unusable(QueryError(f"the radius {value} is not a length or an angle", hint=_HINT))
    if kind not in NUMBERS:
        raise Undefined
    if unit is None:
        raise Unusable(QueryError(f"the radius {quoted(value)} has no unit", hint=_HINT))
    with suppress(OverflowError):
        return float(value), unit
    raise Undefined
