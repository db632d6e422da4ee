"""Reads WKT as a Shapely geometry."""

import re
from itertools import accumulate
from typing import Any

import numpy
import shapely

from fst_neo4j.literals.geometry_text import Written, check_nesting
from fst_neo4j.model.places import Warn, check_size
from fst_neo4j.model.shapes import moved

# GEOS also reads curves, hexadecimal numbers and "nan", and stops at a NUL.
_WKT_WORDS = re.compile(
    r"(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION|EMPTY|[ZM]",
    re.ASCII | re.IGNORECASE,
)
_NOT_WKT = re.compile(r"[^-+.,()\deE\s]", re.ASCII)
_BRACKETS = re.compile(r"[()]")


def read_wkt(written: Written, warn: Warn = None) -> Any:
    """The geometry in its own system, east first. Raises ValueError for what is not WKT."""
    text = written.wkt.upper().replace("LINEARRING", "LINESTRING")
    if _NOT_WKT.search(_WKT_WORDS.sub("", text)):
        raise ValueError
    check_size(positions=text.count(",") + 1)
    steps = (1 if bracket == "(" else -1 for bracket in _BRACKETS.findall(text))
    check_nesting(max(accumulate(steps), default=0))
    with numpy.errstate(all="ignore"):
        geometry = shapely.from_wkt(text, on_invalid="ignore")
        if geometry is None:
            if (geometry := shapely.from_wkt(text, on_invalid="fix")) is None:
                raise ValueError
            if warn:
                warn("An invalid geometry was repaired (a ring was not closed).")
    return moved(geometry, lambda north, east: (east, north)) if written.north_first else geometry
