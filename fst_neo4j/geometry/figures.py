"""Geometry literals as GeoSPARQL sees them: possibly empty, and in a CRS of their own."""

import threading
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import shapely
from shapely import contains_xy, intersects_xy

from fst_neo4j.geometry.sphere import check_same_crs
from fst_neo4j.geometry.topology import POINT_AND_AREA
from fst_neo4j.literals.place_text import POINT, as_written, is_wkt, parse_place, reading
from fst_neo4j.literals.reference_systems import DEFAULT_SYSTEMS, FLAT, System
from fst_neo4j.literals.track_text import is_track, parse_track
from fst_neo4j.literals.wkt_text import read_wkt
from fst_neo4j.model import shapes
from fst_neo4j.model.blurs import MARK
from fst_neo4j.model.places import WGS84, Place, point
from fst_neo4j.model.vocabulary import GML, TRACK, WKT

_INDEXING = threading.Lock()
# A piece of about a kilometre strays a few centimetres from its edge.
_TRACED_DEGREES = 0.01
_MOST_TRACED_PIECES = 1000


@dataclass(frozen=True, eq=False)
class Figure:
    """`shape` is east first, whatever the system's axis order."""

    shape: Any
    system: System
    datatype: str = WKT

    @property
    def crs(self) -> str:
        return self.system.crs

    @cached_property
    def members(self) -> Any:
        """Valid and two-dimensional, in its own system. Those of a collection may overlap."""
        if type(self.shape) is shapely.Point and not (self.shape.has_z or self.shape.has_m):
            return self.shape
        return shapes.repaired(shapes.footprint(self.shape))

    @cached_property
    def flat(self) -> Any:
        """The same with overlapping polygons united."""
        return shapes.merged(self.members)

    @cached_property
    def world(self) -> Any:
        """The same in longitude and latitude, or on the plane."""
        if self.system.code is None:
            return self.flat
        return self._converted(self.flat)

    @cached_property
    def traced(self) -> Any:
        """As `world`, but its edges follow the lines that are straight in its own system."""
        if self.system.code is None or not self.flat.length:
            return self.world
        pieces = min(max(self.world.length / _TRACED_DEGREES, 1), _MOST_TRACED_PIECES)
        return self._converted(shapely.segmentize(self.flat, self.flat.length / pieces))

    @cached_property
    def on_grid(self) -> "Figure":
        """Its own coordinates, taken as those of a plane."""
        return Figure(self.flat, FLAT)

    def _converted(self, flat: Any) -> Any:
        return shapes.merged(shapes.repaired(shapes.moved(flat, self.system.to_wgs84)))

    def shares_grid(self, other: "Figure") -> bool:
        """Whether both are in one system that has to be converted, which bends its edges."""
        return self.system.code is not None and self.system.code == other.system.code

    @cached_property
    def position(self) -> tuple[float, float] | None:
        """Its longitude and latitude, if it is one point."""
        world = self.world
        return world.bounds[:2] if type(world) is shapely.Point and not world.is_empty else None

    @cached_property
    def bounds(self) -> tuple[float, ...]:
        return tuple(self.world.bounds)

    @cached_property
    def is_area(self) -> bool:
        return type(self.world) in (shapely.Polygon, shapely.MultiPolygon) and bool(self.world)

    def locate(self, x: float, y: float) -> int:
        """0 outside an area, 1 on its boundary and 2 inside it, in logarithmic time."""
        # GEOS builds the index on first use, which two threads must not do at once.
        with _INDEXING:
            indexed = self._indexed
            return 1 + int(contains_xy(indexed, x, y)) if intersects_xy(indexed, x, y) else 0

    def is_near(self, shape: Any, units: float) -> bool:
        """Whether it comes within so many degrees of the shape, or on the plane so many km."""
        with _INDEXING:
            return bool(shapely.dwithin(self._indexed, shape, units))

    def meeting(self, shapes: Any) -> list[tuple[int, bool]]:
        """The index of each shape in an array that it meets, and whether it covers that."""
        with _INDEXING:
            [met] = shapely.intersects(self._indexed, shapes).nonzero()
            return list(zip(met, shapely.covers(self._indexed, shapes[met]), strict=True))

    @cached_property
    def _indexed(self) -> Any:
        own = copy(self.world)
        shapely.prepare(own)
        return own

    def with_shape(self, shape: Any) -> "Figure":
        """A computed geometry, in this one's system and notation."""
        return replace(self, shape=shapes.normalised(shape))

    def with_world(self, world: Any) -> "Figure":
        if self.system.code:
            world = shapes.moved(world, self.system.from_wgs84)
        return self.with_shape(world)

    def written_as(self, datatype: str) -> "Figure":
        return replace(self, datatype=datatype)

    def transformed(self, system: System) -> "Figure":
        """GeoJSON and KML cannot name a system, so they become WKT."""
        return self.in_system(system).written_as(GML if self.datatype == GML else WKT)

    def in_system(self, system: System) -> "Figure":
        check_same_crs(self.crs, system.crs)
        if system.code == self.system.code:
            return replace(self, system=system)
        world = shapes.moved(self.shape, self.system.to_wgs84)
        return replace(self, shape=shapes.moved(world, system.from_wgs84), system=system)


@lru_cache(maxsize=4096)
def read_figure(text: str, datatype: str = WKT, crs: str = WGS84) -> Figure:
    """Any form of a place, or an empty geometry. `crs` holds where the text names none."""
    if datatype == TRACK or is_track(text):
        return figure_of(parse_track(text, crs).place)
    if MARK in text and (blurred := parse_place(text, crs)).blur:
        return figure_of(blurred)
    if (found := POINT.fullmatch(text)) and not (found[1] or found[4]):
        return figure_of(point(float(found[2]), float(found[3]), crs), datatype)
    with reading(text):
        written = as_written(text)
        if not is_wkt(written):
            return figure_of(parse_place(text, crs))
        shape = read_wkt(written)
    system = written.system or DEFAULT_SYSTEMS[crs]
    if not shape.is_empty and system.code is None:
        shape = shapes.in_range(shape, system.crs)
    shapes.altitude_of(shape)
    figure = Figure(shape, system, datatype)
    # Converting and repairing may fail, and should do so while the text is at hand.
    if not figure.world.is_empty:
        shapes.in_range(figure.world, figure.crs)
    return figure


def figure_of(place: Place, datatype: str = WKT) -> Figure:
    if place.box or place.altitude:
        return Figure(place.geometry, DEFAULT_SYSTEMS[place.crs], datatype)
    figure = Figure(shapely.Point(place.x, place.y), DEFAULT_SYSTEMS[place.crs], datatype)
    # Asking Shapely for these would take longer than the relation that they are needed for.
    vars(figure).update(world=figure.shape, position=(place.x, place.y))
    return figure


def matrix(a: Figure, b: Figure) -> str:
    """Their DE-9IM matrix: in the system that they share, or else in longitude and latitude."""
    check_same_crs(a.crs, b.crs)
    if a.shares_grid(b):
        a, b = a.on_grid, b.on_grid
    if a.position and b.is_area:
        return POINT_AND_AREA[b.locate(*a.position)]
    if b.position and a.is_area:
        found = POINT_AND_AREA[a.locate(*b.position)]
        return found[::3] + found[1::3] + found[2::3]
    return str(shapely.relate(a.world, b.world))
