"""Places: geometries with one canonical text each. Points never need Shapely."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from fst_neo4j.errors import DataError
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import FST, WKT

if TYPE_CHECKING:
    from shapely import Geometry

WGS84 = "wgs84"
PLANAR = "planar"
PLANAR_IRI = FST + PLANAR
EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True, slots=True)
class Place:
    """A point, line or polygon, single or multiple. `str()` gives its WKT, longitude first.

    `x` and `y` are the point itself, or a point that lies on the shape. `box` is a shape's west,
    south, east and north, and `altitude` the lowest and highest Z, in metres.
    """

    wkt: str
    crs: str
    x: float = field(compare=False, repr=False)
    y: float = field(compare=False, repr=False)
    box: tuple[float, float, float, float] | None = field(default=None, compare=False, repr=False)
    altitude: tuple[float, float] | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return self.wkt

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return self.box or (self.x, self.y, self.x, self.y)

    @property
    def geometry(self) -> "Geometry":
        """The place as a Shapely geometry."""
        return _geometry(self.wkt)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        from shapely.geometry import mapping

        return mapping(self.geometry)  # type: ignore[arg-type]

    def literal(self) -> Literal:
        return Literal(f"<{PLANAR_IRI}> {self.wkt}" if self.crs == PLANAR else self.wkt, WKT)


def point(x: float, y: float, crs: str, altitude: float | None = None) -> Place:
    check_bounds((x, y, x, y), crs)
    if altitude is None:
        return Place(f"POINT({number_text(x)} {number_text(y)})", crs, x, y)
    coordinates = " ".join(map(number_text, (x, y, altitude)))
    return Place(f"POINT Z({coordinates})", crs, x, y, altitude=(altitude, altitude))


def check_bounds(bounds: tuple[float, float, float, float], crs: str) -> None:
    west, south, east, north = bounds
    if not math.isfinite(west + south + east + north):
        raise DataError(
            "a coordinate is not a finite number", hint="Correct or leave out the place."
        )
    if crs == PLANAR:
        return
    if south < -90 or north > 90:
        raise DataError(
            f"the latitude {number_text(max(south, north, key=abs))} is beyond ±90",
            hint="Are latitude and longitude swapped? WKT and GeoJSON put the longitude first, "
            "coordinate(…) the latitude. Flat coordinates need a graph with the CRS planar.",
        )
    if west < -180 or east > 180:
        raise DataError(
            f"the longitude {number_text(max(west, east, key=abs))} is beyond ±180",
            hint="Write longitudes from -180 to 180. Flat coordinates need the CRS planar.",
        )


def number_text(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(number + 0.0).removesuffix(".0")


@lru_cache(maxsize=4096)
def _geometry(wkt: str) -> "Geometry":
    import shapely

    return shapely.from_wkt(wkt)
