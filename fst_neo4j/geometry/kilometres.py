"""How many kilometres a unit of length, area or angle is, on the sphere or the plane."""

import math
from functools import lru_cache

from fst_neo4j.errors import QueryError, quoted
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR
from fst_neo4j.model.units import Unit, find_named_unit

_LENGTH, _AREA, _ANGLE, _SOLID_ANGLE = "m", "m2", "rad", "rad2"
_HINT = "Use uom:metre, uom:kilometre, uom:mile, uom:degree or a unit of QUDT."


@lru_cache(maxsize=64)
def is_angle(name: str) -> bool:
    return _named(name).dimension == _ANGLE


@lru_cache(maxsize=64)
def kilometres_in(name: str, crs: str) -> float:
    """The length of one unit. An angle is that much of a great circle."""
    unit = _named(name)
    if unit.dimension == _LENGTH:
        return float(unit.factor) / 1000
    if unit.dimension == _ANGLE and crs != PLANAR:
        return float(unit.factor) * EARTH_RADIUS_KM
    raise QueryError(f"{quoted(name)} is not a unit of length here", hint=_HINT)


@lru_cache(maxsize=64)
def square_kilometres_in(name: str) -> float:
    """The area of one unit. A unit of length stands for its square."""
    unit = _named(name)
    if unit.dimension == _ANGLE:
        return math.pow(float(unit.factor) * EARTH_RADIUS_KM, 2)
    if unit.dimension == _SOLID_ANGLE:
        return float(unit.factor) * EARTH_RADIUS_KM**2
    if unit.dimension in (_AREA, _LENGTH):
        return float(unit.factor if unit.dimension == _AREA else unit.factor**2) / 1e6
    raise QueryError(f"{quoted(name)} is not a unit of area", hint=_HINT)


def _named(name: str) -> Unit:
    if found := find_named_unit(name):
        return found
    raise QueryError(f"the unit {quoted(name)} is not known", hint=_HINT)
