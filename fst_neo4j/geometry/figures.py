"""Geometry literals as GeoSPARQL sees them: possibly empty, and in a CRS of their own."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import shapely

from fst_neo4j.geometry.sphere import check_same_crs
from fst_neo4j.model import shapes
from fst_neo4j.model.place_text import as_written, is_wkt, parse_place, reading
from fst_neo4j.model.places import WGS84, Place
from fst_neo4j.model.reference_systems import DEFAULT_SYSTEMS, System
from fst_neo4j.model.vocabulary import WKT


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
    def flat(self) -> Any:
        """Valid and two-dimensional, in its own system."""
        return shapes.repaired(shapes.footprint(self.shape))

    @cached_property
    def world(self) -> Any:
        """The same in longitude and latitude, or on the plane."""
        if self.system.code is None:
            return self.flat
        return shapes.repaired(shapes.moved(self.flat, self.system.to_wgs84))

    def with_shape(self, shape: Any) -> "Figure":
        """A computed geometry, in this one's system and notation."""
        return replace(self, shape=shapes.normalised(shape))

    def with_world(self, world: Any) -> "Figure":
        if self.system.code:
            world = shapes.moved(world, self.system.from_wgs84)
        return self.with_shape(world)

    def in_system(self, system: System) -> "Figure":
        check_same_crs(self.crs, system.crs)
        if system.code == self.system.code:
            return replace(self, system=system)
        world = shapes.moved(self.shape, self.system.to_wgs84)
        return replace(self, shape=shapes.moved(world, system.from_wgs84), system=system)


@lru_cache(maxsize=4096)
def read_figure(text: str, datatype: str = WKT, crs: str = WGS84) -> Figure:
    """Any form of a place, or an empty geometry. `crs` holds where the text names none."""
    with reading(text):
        written = as_written(text)
        if not is_wkt(written):
            return figure_of(parse_place(text, crs))
        shape = shapes.read(written)
    system = written.system or DEFAULT_SYSTEMS[crs]
    if not shape.is_empty and system.code is None:
        shape = shapes.in_range(shape, system.crs)
    shapes.altitude_of(shape)
    return Figure(shape, system, datatype)


def figure_of(place: Place) -> Figure:
    shape = shapely.Point(place.x, place.y) if not place.box and not place.altitude else None
    return Figure(shape or place.geometry, DEFAULT_SYSTEMS[place.crs])


def side_by_side(a: Figure, b: Figure) -> tuple[Any, Any]:
    """Both in one system: their own if they share it, as converting would round them."""
    check_same_crs(a.crs, b.crs)
    return (a.flat, b.flat) if a.system.code == b.system.code else (a.world, b.world)


def matrix(a: Figure, b: Figure) -> str:
    """Their DE-9IM matrix, for `relations`."""
    return str(shapely.relate(*side_by_side(a, b)))
