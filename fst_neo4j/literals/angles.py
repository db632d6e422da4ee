"""Reads a latitude or longitude: signed or with a hemisphere, in degrees, minutes and seconds."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Real

from fst_neo4j.errors import DataError, quoted

_PART = r"\d{1,20}(?:[.,]\d{0,40})?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\ ?(?P<sign>[+-])?(?P<degrees>{_PART}|\.\d{{1,40}})
    (?:(?:\ ?[°:]\ ?|\ )(?P<minutes>{_PART})
        (?:(?:\ ?[':]\ ?|\ )(?P<seconds>{_PART})(?:\ ?")?|\ ?')?
    |\ ?°)?
    \ ?(?P<after>[NSEW])?""",
    re.ASCII | re.IGNORECASE | re.VERBOSE,
)
_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_MARKS = str.maketrans("º˚′’‘´″”“−", "°°''''\"\"\"-")
_BETWEEN = re.compile(r" ?[,;/] ?| |(?<=[NSEWnsew])(?=\d)|(?<=[\d°'\"])(?=[NSEWnsew])")
_LONGEST = 160


def latitude(cell: object) -> float:
    """The range is not checked here, since it depends on the CRS."""
    return _angle(cell, "latitude", "NS")


def longitude(cell: object) -> float:
    return _angle(cell, "longitude", "EW")


def angle_pair(text: str) -> tuple[float, float] | None:
    """The latitude and longitude in `22°30'N 83°24'E`. Hemispheres overrule the order."""
    if len(text) > _LONGEST:
        return None
    tidy = _tidy(text)
    readings = set()
    for cut in _BETWEEN.finditer(tidy):
        first, second = _ANGLE.fullmatch(tidy[: cut.start()]), _ANGLE.fullmatch(tidy[cut.end() :])
        if not first or not second:
            continue
        # Two bare numbers with a space between them are as often longitude first.
        marked = all(_hemisphere(found) or "°" in found[0] for found in (first, second))
        if not marked and not cut[0].strip():
            continue
        # In `48,1 11,5` the commas are decimal marks, and the space does not set off minutes.
        if not marked and cut[0] == "," and " " in tidy:
            continue
        if _hemisphere(first) in ("E", "W") and _hemisphere(second) in ("N", "S"):
            first, second = second, first
        north, east = _degrees(first, "NS"), _degrees(second, "EW")
        if north is not None and east is not None:
            readings.add((north, east))
    return readings.pop() if len(readings) == 1 else None


def _angle(cell: object, what: str, hemispheres: str) -> float:
    degrees = None
    if isinstance(cell, str | Real | Decimal):
        text = _tidy(str(cell))
        if _DECIMAL.fullmatch(text):
            degrees = float(text)
        elif found := _ANGLE.fullmatch(text):
            degrees = _degrees(found, hemispheres)
    if degrees is None or not math.isfinite(degrees):
        positive, negative = tuple(hemispheres)
        raise DataError(
            f"{quoted(cell)} is not a {what}",
            hint=f"Write it as -22.5, 22.5{negative} or 22°30'15\"{positive}.",
        )
    return degrees


def _tidy(text: str) -> str:
    return " ".join(text.translate(_MARKS).replace("''", '"').split())


def _hemisphere(found: re.Match[str]) -> str:
    return ((found["before"] or "") + (found["after"] or "")).upper()


def _degrees(found: re.Match[str], hemispheres: str) -> float | None:
    hemisphere = _hemisphere(found)
    if hemisphere and (found["sign"] or hemisphere not in tuple(hemispheres)):
        return None
    texts = [text for text in found.group("degrees", "minutes", "seconds") if text]
    number = Fraction if texts[1:] else float  # Only a sum needs the slow, exact kind.
    parts = [number(text.replace(",", ".")) for text in texts]
    if not all(text.isdigit() for text in texts[:-1]) or any(part >= 60 for part in parts[1:]):
        return None
    degrees = float(sum(part / 60**place for place, part in enumerate(parts)))
    return -degrees if found["sign"] == "-" or hemisphere == hemispheres[1] else degrees
