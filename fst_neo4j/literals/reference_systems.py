"""Coordinate reference systems and their axis order. Only those beyond WGS 84 need pyproj."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.places import PLANAR, PLANAR_IRI, WGS84

_OGC = "http://www.opengis.net/def/crs/"
_NAME = re.compile(
    r"(?:https?://www\.opengis\.net/def/crs/(?P<by>\w+)/(?:[\d.]+/)?"
    r"|urn:(?:x-)?ogc:def:crs:(?P<urn_by>\w+):(?:[\d.]*:)?"
    r"|(?P<short_by>EPSG|OGC|ESRI):|https?://www\.opengis\.net/gml/srs/epsg\.xml#|(?=CRS84))"
    r"(?P<code>\w{1,20})",
    re.ASCII | re.IGNORECASE,
)
_NAMES = f"Name a CRS as <{_OGC}EPSG/0/4326> or SRID=4326; or leave it out."


class UnusableSystem(DataError):
    """The geometry may be sound, but where it lies cannot be known."""


class NeedsPyproj(UnusableSystem):
    """The fault is in the installation, and not in the geometry."""


@dataclass(frozen=True, slots=True)
class System:
    """`code` is pyproj's name for a system whose coordinates must be converted."""

    iri: str
    north_first: bool = False
    code: str | None = None

    @property
    def crs(self) -> str:
        """The CRS of the places that it gives."""
        return PLANAR if self.iri == PLANAR_IRI else WGS84

    def to_wgs84(self, east: Any, north: Any) -> tuple[Any, Any]:
        """Converts two numbers, or two arrays."""
        return self._converted(east, north, "FORWARD")

    def from_wgs84(self, longitude: Any, latitude: Any) -> tuple[Any, Any]:
        return self._converted(longitude, latitude, "INVERSE")

    def _converted(self, x: Any, y: Any, direction: str) -> tuple[Any, Any]:
        if self.code is None:
            return x, y
        transformer = _transformer(self.code)
        try:
            x, y = transformer.transform(x, y, errcheck=True, direction=direction)
        except _pyproj(self.code).exceptions.ProjError:
            raise DataError(
                f"a position lies outside the CRS {self.code}",
                hint="Check the CRS and the order of its axes.",
            ) from None
        return x, y


CRS84 = System(_OGC + "OGC/1.3/CRS84")
FLAT = System(PLANAR_IRI)
DEFAULT_SYSTEMS = {WGS84: CRS84, PLANAR: FLAT}
_BUILT_IN = {
    "OGC:CRS84": CRS84,
    "OGC:CRS84H": System(_OGC + "OGC/0/CRS84h"),
    "EPSG:4326": System(_OGC + "EPSG/0/4326", north_first=True),
    "EPSG:4979": System(_OGC + "EPSG/0/4979", north_first=True),
}


@lru_cache(maxsize=256)
def find_system(name: str) -> System:
    """The system for an OGC IRI or URN, or for a short name such as `EPSG:3857`."""
    if name in (PLANAR_IRI, "fst:planar"):
        return FLAT
    if not (found := _NAME.fullmatch(name)):
        raise UnusableSystem(f"the CRS {quoted(name)} is not known", hint=_NAMES)
    number = found["code"].upper()
    unnamed = "OGC" if number.startswith("CRS") else "EPSG"
    authority = (found["by"] or found["urn_by"] or found["short_by"] or unnamed).upper()
    code = f"{authority}:{number}"
    if code in _BUILT_IN:
        return _BUILT_IN[code]
    pyproj = _pyproj(code)
    try:
        definition = pyproj.CRS.from_authority(authority, number)
    except pyproj.exceptions.CRSError:
        raise UnusableSystem(f"the CRS {quoted(name)} is not known", hint=_NAMES) from None
    if not (definition.is_geographic or definition.is_projected):
        raise _inconvertible(code)
    _transformer(code)
    first_axis = definition.axis_info[0].name.lower()
    north_first = "northing" in first_axis or "latitude" in first_axis
    return System(f"{_OGC}{authority}/0/{number}", north_first, code)


def transformer_from(pyproj: Any, crs: Any) -> Any:
    """To longitude and latitude, with the east first. Raises pyproj's error if there is none."""
    # A "ballpark" conversion ignores the datum, and can be hundreds of metres off.
    return pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True, allow_ballpark=False)


@lru_cache(maxsize=256)
def _transformer(code: str) -> Any:
    pyproj = _pyproj(code)
    try:
        return transformer_from(pyproj, code)
    except pyproj.exceptions.ProjError:
        raise _inconvertible(code) from None


def _inconvertible(code: str) -> DataError:
    return UnusableSystem(
        f"the CRS {code} cannot be converted to longitude and latitude",
        hint="Convert the data to WGS 84 first, or load it without its CRS into a planar graph.",
    )


def _pyproj(code: str) -> Any:
    try:
        import pyproj
    except ImportError:
        raise NeedsPyproj(
            f"the CRS {code} needs pyproj", hint="Install fst-neo4j with its extra: [crs]."
        ) from None
    return pyproj
