"""Places: geometries with one canonical text each. Points never need Shapely."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from fst_neo4j.errors import DataError, LimitError
from fst_neo4j.model.blurs import MARK, Blur
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import BLURRED_PLACE, FST, WKT

if TYPE_CHECKING:
    from shapely import Geometry

WGS84 = "wgs84"
PLANAR = "planar"
PLANAR_IRI = FST + PLANAR
EARTH_RADIUS_KM = 6371.0088
MAX_COORDINATE = 1e15
MAX_POSITIONS = 1_000_000
MAX_CHARACTERS = 80 * MAX_POSITIONS
ROUNDING_SLACK = 1e-9
"""Published borders often pass ±180 by a rounding error. That much is cut off."""

Warn = Callable[[str], None] | None


class EmptyGeometry(DataError):
    """A legal geometry, but no place."""

    def __init__(self) -> None:
        super().__init__("the geometry is empty", hint="Leave the place out instead.")


class PastAntimeridian(DataError):
    """No place, unless its longitudes are taken to run up to 360."""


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
        if self.wkt.startswith("POINT"):
            return {"type": "Point", "coordinates": (self.x, self.y, *(self.altitude or ())[:1])}
        from shapely.geometry import mapping

        return mapping(self.geometry)  # type: ignore[arg-type]

    @property
    def blur(self) -> Blur | None:
        return None

    @property
    def text(self) -> str:
        """Its WKT and any blur, which together tell it from other places."""
        return self.wkt

    def blurred(self, blur: Blur | None) -> "Place":
        """The same shape with this blur in the place of its own."""
        shape = self.wkt, self.crs, self.x, self.y, self.box, self.altitude
        return BlurredPlace(*shape, blur=blur) if blur else Place(*shape) if self.blur else self

    def literal(self) -> Literal:
        text = f"<{PLANAR_IRI}> {self.text}" if self.crs == PLANAR else self.text
        return Literal(text, BLURRED_PLACE if self.blur else WKT)


@dataclass(frozen=True, slots=True)
class BlurredPlace(Place):
    blur: Blur = field(kw_only=True)

    @property
    def text(self) -> str:
        return f"{self.wkt}{MARK}{self.blur}"


def point(x: float, y: float, crs: str, altitude: float | None = None) -> Place:
    if not (-180 <= x <= 180 and -90 <= y <= 90):
        check_bounds((x, y, x, y), crs)
    # Neo4j tells a point at -0.0 from one at 0.0.
    x, y = x + 0.0, y + 0.0
    if altitude is None:
        return Place(f"POINT({number_text(x)} {number_text(y)})", crs, x, y)
    check_magnitude(altitude)
    coordinates = " ".join(map(number_text, (x, y, altitude)))
    return Place(f"POINT Z({coordinates})", crs, x, y, altitude=(altitude, altitude))


def point_between(place: Place, low: float, high: float) -> Place:
    """The point from one altitude up to another."""
    bottom, top = (point(place.x, place.y, place.crs, height) for height in (low, high))
    if low == high:
        return bottom
    wkt = f"GEOMETRYCOLLECTION Z({', '.join(sorted((bottom.wkt, top.wkt)))})"
    return Place(wkt, place.crs, place.x, place.y, altitude=(low, high))


def check_magnitude(*coordinates: float) -> None:
    for coordinate in coordinates:
        if not abs(coordinate) <= MAX_COORDINATE:
            raise DataError(
                f"a coordinate is not a number between ±{MAX_COORDINATE:g}",
                hint="Correct or leave out the place.",
            )


def check_bounds(bounds: tuple[float, float, float, float], crs: str) -> None:
    west, south, east, north = bounds
    check_magnitude(west, south, east, north)
    if crs == PLANAR:
        return
    if south < -90 or north > 90:
        raise DataError(
            f"the latitude {number_text(max(south, north, key=abs))} is beyond ±90",
            hint="Are latitude and longitude swapped? WKT and GeoJSON put the longitude first, "
            "coordinate(…) the latitude. Flat coordinates need a graph with the CRS planar.",
        )
    if west < -180 or east > 180:
        raise (PastAntimeridian if west >= -180 and east <= 360 else DataError)(
            f"the longitude {number_text(max(west, east, key=abs))} is beyond ±180",
            hint="Write longitudes from -180 to 180. Flat coordinates need the CRS planar.",
        )


def check_size(positions: int = 0, characters: int = 0) -> None:
    if positions > MAX_POSITIONS or characters > MAX_CHARACTERS:
        raise LimitError(
            f"a geometry has more than {MAX_POSITIONS:,} positions "
            f"or {MAX_CHARACTERS:,} characters",
            hint="Simplify it, or split it into several places.",
        )


def number_text(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def wkt_list(parts: list[str]) -> str:
    return f"({', '.join(parts)})" if parts else "EMPTY"


@lru_cache(maxsize=4096)
def _geometry(wkt: str) -> "Geometry":
    import shapely

    return shapely.from_wkt(wkt)
