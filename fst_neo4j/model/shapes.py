"""Turns Shapely geometries into places. It loads Shapely, so import it only where one is needed."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy
import shapely

from fst_neo4j.errors import DataError
from fst_neo4j.model.places import (
    ROUNDING_SLACK,
    WGS84,
    EmptyGeometry,
    Place,
    Warn,
    check_bounds,
    check_magnitude,
    check_size,
    number_text,
    point,
    point_between,
    wkt_list,
)


def moved(geometry: Any, move: Callable[[Any, Any], tuple[Any, Any]]) -> Any:
    """Applies `move` to the arrays of first and second coordinates. Altitudes stay."""

    def move_rows(rows: Any) -> Any:
        return numpy.column_stack([*move(rows[:, 0], rows[:, 1]), rows[:, 2:]])

    if geometry.is_empty:
        return geometry
    return shapely.transform(without_m(geometry), move_rows, include_z=geometry.has_z)


def without_m(geometry: Any) -> Any:
    """`force_3d` and `transform` would lose Z along with M."""
    if not shapely.has_m(geometry):
        return geometry
    return shapely.from_wkb(shapely.to_wkb(geometry, output_dimension=3 if geometry.has_z else 2))


def shape(geometry: Any, crs: str, warn: Warn = None) -> Place:
    """The place of a geometry. An invalid polygon is repaired, and `warn` is told."""
    if geometry.is_empty:
        raise EmptyGeometry
    check_size(positions=int(shapely.get_num_coordinates(geometry)))
    if warn and shapely.has_m(geometry):
        warn("A place keeps no M values; they were left out.")
    altitude = altitude_of(geometry)
    geometry = normalised(repaired(in_range(without_m(geometry), crs), warn))
    if altitude and not _has_altitude(geometry, altitude):
        return shape_between(shape(shapely.force_2d(geometry), crs), *altitude)
    flat = footprint(geometry)
    if flat.geom_type == "Point":
        place = point(flat.x, flat.y, crs)
        return point_between(place, *altitude) if altitude else place
    inside = _point_on(flat)
    return Place(
        exact_wkt(geometry), crs, inside.x + 0.0, inside.y + 0.0, geometry.bounds, altitude
    )


def repaired(geometry: Any, warn: Warn = None) -> Any:
    if geometry.is_empty:
        return geometry
    check_magnitude(float(numpy.abs(shapely.get_coordinates(geometry)).max()))
    with numpy.errstate(all="ignore"):
        if geometry.is_valid:
            return geometry
        reason = shapely.is_valid_reason(geometry)
        try:
            geometry = _made_valid(geometry)
            if geometry.is_empty or not geometry.is_valid:
                raise ValueError
        except (shapely.errors.ShapelyError, ValueError):
            raise DataError(
                f"an invalid geometry cannot be repaired ({reason})", hint="Correct it in a GIS."
            ) from None
    if warn:
        warn(f"An invalid geometry was repaired ({reason}).")
    return geometry


def _made_valid(geometry: Any) -> Any:
    """GEOS goes by the even-odd rule, which would make a hole where two parts overlap."""
    if geometry.is_valid:
        return geometry
    if geometry.geom_type == "GeometryCollection":
        return shapely.GeometryCollection([_made_valid(member) for member in geometry.geoms])
    if geometry.geom_type == "MultiPolygon":
        parts = shapely.make_valid(shapely.get_parts(geometry))
        if _have_common_ground(shapely.GeometryCollection(list(parts))):
            return shapely.union_all(parts)
    return shapely.make_valid(geometry)


def _have_common_ground(collection: Any) -> bool:
    """Whether some of its polygons, which are valid each, overlap or share an edge."""
    polygons = [part for part in simple_parts(collection) if part.geom_type == "Polygon"]
    return len(polygons) > 1 and not shapely.MultiPolygon(polygons).is_valid


def merged(flat: Any) -> Any:
    """A valid geometry with the polygons of a collection united, where they have ground in common.

    Places keep their members apart, since a place's text is part of its statement's identity.
    """
    if flat.geom_type != "GeometryCollection" or not _have_common_ground(flat):
        return flat
    parts = list(simple_parts(flat))
    area = shapely.union_all([part for part in parts if part.geom_type == "Polygon"])
    others = [part for part in parts if part.geom_type != "Polygon"]
    return shapely.GeometryCollection([area, *others]) if others else area


def altitude_of(geometry: Any) -> tuple[float, float] | None:
    if geometry.is_empty or not geometry.has_z:
        return None
    heights = shapely.get_coordinates(geometry, include_z=True)[:, 2]
    if numpy.isnan(heights).any():
        raise DataError(
            "only some positions of a geometry have an altitude", hint="Give all one, or none."
        )
    low, high = float(heights.min()), float(heights.max())
    check_magnitude(low, high)
    return low, high


def footprint(geometry: Any) -> Any:
    """The geometry seen from above. The two copies that make an altitude range become one."""
    if not geometry.has_z:
        return without_m(geometry)
    flat = shapely.force_2d(geometry)
    if flat.geom_type != "GeometryCollection":
        return flat
    distinct = list({exact_wkt(normalised(part)): part for part in flat.geoms}.values())
    return distinct[0] if len(distinct) == 1 else shapely.GeometryCollection(distinct)


def shape_between(place: Place, low: float, high: float) -> Place:
    """The place from one altitude up to another. It may be a shape that has shrunk to a point."""
    if not place.box:
        return point_between(place, low, high)
    return shape(_lifted(footprint(place.geometry), low, high), place.crs)


def _lifted(flat: Any, low: float, high: float) -> Any:
    if low == high:
        return shapely.force_3d(flat, low)
    parts = flat.geoms if flat.geom_type == "GeometryCollection" else [flat]
    return shapely.GeometryCollection(
        [shapely.force_3d(part, height) for part in parts for height in (low, high)]
    )


def united(places: Sequence[Place], warn: Warn = None) -> Place:
    """All the places as one, whose altitude reaches from their lowest to their highest."""
    place = shape(shapely.union_all([footprint(each.geometry) for each in places]), places[0].crs)
    altitudes = {each.altitude for each in places}
    if warn and len(altitudes) > 1:
        warn("A place has one altitude range; those of its parts were widened to fit them all.")
    if None in altitudes:
        return place
    heights = [height for altitude in altitudes for height in altitude or ()]
    return shape_between(place, min(heights), max(heights))


def simple_parts(geometry: Any) -> Iterator[Any]:
    """Its single points, lines and polygons."""
    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from simple_parts(part)
    elif not geometry.is_empty:
        yield geometry


def normalised(geometry: Any) -> Any:
    """Shapely's normal form without empty parts, except that a line keeps its direction."""
    kind = geometry.geom_type
    if geometry.is_empty or kind in ("Point", "LineString"):
        return geometry
    if kind == "LinearRing":
        return shapely.LineString(_rows(geometry))
    if kind == "Polygon":
        shell, *holes = (_ring(ring) for ring in shapely.get_rings(geometry) if not ring.is_empty)
        return shapely.Polygon(shell, holes).normalize()
    parts = [normalised(part) for part in geometry.geoms if not part.is_empty]
    return type(geometry)(sorted(parts, key=exact_wkt))


def exact_wkt(geometry: Any) -> str:
    """WKT whose numbers read back exactly."""
    name = geometry.geom_type.upper().replace("LINEARRING", "LINESTRING")
    if geometry.is_empty:
        return f"{name} EMPTY"
    return str(name + (" Z" if geometry.has_z else "") + _body(geometry))


def _body(geometry: Any) -> str:
    if geometry.geom_type == "Polygon":
        parts = [geometry.exterior, *geometry.interiors]
    elif hasattr(geometry, "geoms"):
        parts = list(geometry.geoms)
    else:
        return wkt_list([" ".join(map(number_text, row)) for row in _rows(geometry).tolist()])
    text = exact_wkt if geometry.geom_type == "GeometryCollection" else _body
    return wkt_list([text(part) for part in parts if not part.is_empty])


def _rows(geometry: Any) -> Any:
    return shapely.get_coordinates(geometry, include_z=geometry.has_z)


def _ring(ring: Any) -> Any:
    """Without repeated positions, which would leave it open where the normal form starts."""
    rows = _rows(ring)
    distinct = rows[1:][(rows[1:, :2] != rows[:-1, :2]).any(axis=1)]
    return distinct if len(distinct) >= 3 else rows


def in_range(geometry: Any, crs: str) -> Any:
    west, south, east, north = geometry.bounds
    if crs == WGS84 and 0 < max(-180 - west, -90 - south, east - 180, north - 90) < ROUNDING_SLACK:
        return moved(geometry, lambda x, y: (x.clip(-180, 180), y.clip(-90, 90)))
    check_bounds(geometry.bounds, crs)
    return geometry


def _has_altitude(geometry: Any, altitude: tuple[float, float]) -> bool:
    """Repairing and normalising work in two dimensions, and may lose heights."""
    heights = shapely.get_coordinates(geometry, include_z=True)[:, 2]
    return bool((heights.min(), heights.max()) == altitude)


def _point_on(flat: Any) -> Any:
    with numpy.errstate(all="ignore"):
        inside = flat.representative_point()
        if not inside.is_empty and flat.intersects(inside):
            return inside
    # Rounding can put the middle of a sliver outside it.
    return shapely.Point(shapely.get_coordinates(flat)[0])
