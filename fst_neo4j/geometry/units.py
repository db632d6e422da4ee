"""Units of length, area and angle, by the IRIs that OGC, EPSG, QUDT and OM give them."""

import math
import re
from fractions import Fraction

from fst_neo4j.errors import QueryError, quoted
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR
from fst_neo4j.model.quantities import find_unit

_NAMES = {
    "m": "metre meter m 9001",
    "km": "kilometre kilometer kilom km 9036",
    "cm": "centimetre centimeter centim cm 1033",
    "mm": "millimetre millimeter millim mm 1025",
    "ft": "foot feet ft 9002",
    "in": "inch in",
    "yd": "yard yd 9096",
    "mi": "mile statutemile mileinternational mi 9093",
    "nmi": "nauticalmile nauticalmileinternational min 9030",
    "deg": "degree deg 9102 9122",
    "rad": "radian rad 9101",
    "ha": "hectare ha",
}
_UCUM = {name: unit for unit, names in _NAMES.items() for name in names.split()}
_ACRE_KM2 = Fraction("0.0040468564224")
_HINT = "Use uom:metre, uom:kilometre, uom:mile, uom:degree or a unit of QUDT."


def is_angle(unit: str) -> bool:
    return _ucum(unit)[0] in ("deg", "rad")


def kilometres_in(unit: str, crs: str) -> float:
    """The length of one unit. An angle is that much of a great circle."""
    ucum, squared = _ucum(unit)
    if squared or ucum in ("ha", "acre") or (crs == PLANAR and is_angle(unit)):
        raise QueryError(f"{quoted(unit)} is not a unit of length here", hint=_HINT)
    return _factor(ucum) * EARTH_RADIUS_KM if is_angle(unit) else _factor(ucum) / 1000


def square_kilometres_in(unit: str) -> float:
    """The area of one unit. A unit of length stands for its square."""
    ucum, _ = _ucum(unit)
    if is_angle(unit):
        return math.pow(_factor(ucum) * EARTH_RADIUS_KM, 2)
    if ucum == "acre":
        return float(_ACRE_KM2)
    return _factor(ucum if ucum == "ha" else ucum + "2") / 1e6


def _ucum(unit: str) -> tuple[str, bool]:
    name = re.sub(r"[-_ ]", "", re.split(r"[/#:]", unit)[-1].lower())
    if name in ("acre", "ac"):
        return "acre", False
    plain = name if name.isdigit() else name.removeprefix("square").removesuffix("2")
    if ucum := _UCUM.get(plain) or _UCUM.get(plain.removesuffix("s")):
        return ucum, plain != name
    raise QueryError(f"the unit {quoted(unit)} is not known", hint=_HINT)


def _factor(ucum: str) -> float:
    unit = find_unit(ucum)
    assert unit
    return float(unit.factor)
