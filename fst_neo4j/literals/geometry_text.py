"""What the readers of WKT, GeoJSON, GML and KML have in common: each gives plain WKT and a CRS."""

import re
from typing import NamedTuple

from fst_neo4j.errors import LimitError
from fst_neo4j.literals.reference_systems import System, find_system

MAX_NESTING = 16
EMPTY = "GEOMETRYCOLLECTION EMPTY"
NUMBER = r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"

_CRS = re.compile(r"<([^<>\s]*)>\s*|SRID\s*=\s*(\d{1,9})\s*;\s*", re.ASCII | re.IGNORECASE)


class Written(NamedTuple):
    """A geometry as it was written: neither checked, repaired nor converted."""

    wkt: str
    system: System | None = None
    north_first: bool = False


def split_crs(text: str) -> Written:
    """Takes GeoSPARQL's `<IRI>` or EWKT's `SRID=…;` off the front."""
    if not (found := _CRS.match(text)):
        return Written(text)
    rest = text[found.end() :]
    if found[2] is None:
        system = find_system(found[1])
        return Written(rest, system, system.north_first)
    # As in PostGIS, EWKT is east first in every system, and SRID 0 names none.
    return Written(rest, find_system(f"EPSG:{int(found[2])}") if int(found[2]) else None)


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise LimitError(
            f"a geometry is nested more than {MAX_NESTING} deep",
            hint="Put its parts into one collection.",
        )
