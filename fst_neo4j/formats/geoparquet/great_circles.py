"""Redraws a geometry whose edges are great circles with edges that are straight on the map."""

from typing import Any

import numpy
import shapely
from shapely.affinity import translate

from fst_neo4j.errors import DataError
from fst_neo4j.model.places import EARTH_RADIUS_KM, check_size
from fst_neo4j.model.shapes import altitude_of, simple_parts, without_m

TOLERANCE_METRES = 10

_TOLERANCE = TOLERANCE_METRES / (EARTH_RADIUS_KM * 1000)
_WORLD = shapely.box(-180, -90, 180, 90)


def with_straight_edges(geometry: Any, is_oriented: bool) -> Any:
    """The same object if it needs no change. It is cut where it crosses the antimeridian.

    A ring encloses its smaller side, or if `is_oriented`, the one on its left.
    """
    parts = list(simple_parts(without_m(geometry)))
    positions = shapely.get_coordinates(geometry)
    if all(it.geom_type == "Point" for it in parts) or not (abs(positions) <= (360, 90)).all():
        return geometry
    redrawn = [_redrawn(it, is_oriented) for it in parts]
    if all(new is old for new, old in zip(redrawn, parts, strict=True)):
        return geometry
    pieces = [piece for it in redrawn for piece in simple_parts(it)]
    if geometry.geom_type == "GeometryCollection" or not pieces:
        return shapely.GeometryCollection(pieces)
    if len(pieces) == 1 and not hasattr(geometry, "geoms"):
        return pieces[0]
    return getattr(shapely, "Multi" + pieces[0].geom_type)(pieces)


def _redrawn(part: Any, is_oriented: bool) -> Any:
    if part.geom_type == "Point":
        return part
    if part.geom_type != "Polygon":
        rows = _followed(part)
        if _is_unchanged(rows, part):
            return part
        return shapely.GeometryCollection(_cut_line(rows))
    rings = shapely.get_rings(part)
    shell, *holes = followed = list(map(_followed, rings))
    if all(map(_is_unchanged, followed, rings)) and (rings[0].is_ccw or not is_oriented):
        return part
    area, is_on_left = _smaller_side(shell)
    if is_oriented and not is_on_left:
        area = _WORLD.difference(area)
    for hole in holes:
        inside, is_on_left = _smaller_side(hole)
        area = area.intersection(inside) if is_oriented and is_on_left else area.difference(inside)
    area = shapely.MultiPolygon([it for it in simple_parts(area) if it.geom_type == "Polygon"])
    if area.is_empty:
        raise DataError("a polygon encloses nothing on the sphere", hint="Correct it in a GIS.")
    return _with_heights(area, part)


def _with_heights(area: Any, part: Any) -> Any:
    """The corners of the map have none of their own, and get the lowest."""
    if not (altitude := altitude_of(part)):
        return area
    return shapely.transform(
        shapely.force_3d(area, altitude[0]),
        lambda rows: numpy.nan_to_num(rows, nan=altitude[0]),
        include_z=True,
    )


def _is_unchanged(rows: Any, line: Any) -> bool:
    return numpy.array_equal(rows[:, :2], shapely.get_coordinates(line))


def _followed(line: Any) -> Any:
    """Its positions and enough between them, with longitudes that run on past ±180."""
    rows = _around_poles(shapely.get_coordinates(line, include_z=line.has_z))
    if line.geom_type == "LinearRing" and (rows[0] != rows[-1]).any():
        rows = numpy.vstack([rows, rows[0]])
    while True:
        turns = numpy.round(numpy.diff(rows[:, 0], prepend=rows[0, 0]) / 360)
        rows[:, 0] -= 360 * numpy.cumsum(turns)
        points = _vectors(rows)
        starts, ends = points[:-1], points[1:]
        if (numpy.linalg.norm(starts + ends, axis=1) < _TOLERANCE).any():
            raise DataError(
                "an edge joins opposite points of the globe, so its course is not known",
                hint="Add a position between them.",
            )
        normals = numpy.cross(starts, ends)
        allowed = _TOLERANCE * numpy.linalg.norm(normals, axis=1)
        # An edge that is symmetrical about the equator is right in its middle.
        strays = numpy.zeros(len(starts), bool)
        for share in (0.2, 0.5, 0.8):
            between = _vectors(rows[:-1] + share * numpy.diff(rows, axis=0))
            strays |= abs(((between - starts) * normals).sum(axis=1)) > 0.8 * allowed
        strays &= numpy.linalg.norm(ends - starts, axis=1) > _TOLERANCE
        if not len(at := numpy.flatnonzero(strays)):
            return rows
        check_size(positions=len(rows) + len(at))
        x, y, z = (starts[at] + ends[at]).T
        middles = (rows[at] + rows[at + 1]) / 2
        middles[:, 0] = numpy.degrees(numpy.arctan2(y, x))
        middles[:, 1] = numpy.degrees(numpy.arctan2(z, numpy.hypot(x, y)))
        rows = numpy.insert(rows, at + 1, middles, axis=0)


def _around_poles(rows: Any) -> Any:
    """An edge reaches a pole along the meridian of its other end."""
    at_pole = abs(rows[:, 1]) == 90
    if not at_pole.any():
        return rows
    made = []
    for i, row in enumerate(rows):
        beside = [j for j in (i - 1, i + 1) if 0 <= j < len(rows) and not at_pole[j]]
        made += [(rows[j, 0], *row[1:]) for j in beside] if at_pole[i] else [row]
    return numpy.array(made) if made else rows


def _vectors(rows: Any) -> Any:
    longitude, latitude = numpy.radians(rows[:, :2]).T
    across = numpy.cos(latitude)
    return numpy.column_stack(
        [across * numpy.cos(longitude), across * numpy.sin(longitude), numpy.sin(latitude)]
    )


def _smaller_side(ring: Any) -> tuple[Any, bool]:
    """That side on the map, and whether it is on the ring's left."""
    longitudes, heights = ring[:, 0], numpy.sin(numpy.radians(ring[:, 1]))
    turn = longitudes[-1] - longitudes[0]
    # With the sine of the latitude as its height, a map keeps areas. The globe's is 720.
    left = -(numpy.diff(longitudes) * ((heights[1:] + heights[:-1]) / 2 - heights[0])).sum()
    left += turn * (1 - heights[0])
    if abs(turn) > 180:
        # It goes round a pole. From its northernmost position, the way to the top is clear.
        top = heights.argmax()
        following = ring[1 : top + 1].copy()
        following[:, 0] += turn
        ring = numpy.vstack([ring[top:], following])
        corners = ring[[-1, 0]]
        corners[:, 1] = 90
        ring = numpy.vstack([ring, corners])
    area = shapely.make_valid(shapely.Polygon(ring))
    area = shapely.union_all([it for it in simple_parts(area) if it.geom_type == "Polygon"])
    area = area if area.is_empty else shapely.union_all(_on_the_map(area))
    if abs(left) <= 360:
        return area, bool(left >= 0)
    return _WORLD.difference(area), bool(left < 0)


def _on_the_map(area: Any) -> list[Any]:
    west, _, east, _ = area.bounds
    if west >= -180 and east <= 180:
        return [area]
    turns = range(int((west + 180) // 360), int((east + 180) // 360) + 1)
    pieces = (translate(area, -360 * it).intersection(_WORLD) for it in turns)
    return [it for piece in pieces for it in simple_parts(piece) if it.geom_type == "Polygon"]


def _cut_line(rows: Any) -> list[Any]:
    """Shapely would also cut it wherever it crosses itself."""
    turns = (rows[:, 0] + 180) // 360
    at = numpy.flatnonzero(numpy.diff(turns))
    meridians = numpy.maximum(turns[at], turns[at + 1]) * 360 - 180
    shares = (meridians - rows[at, 0]) / (rows[at + 1, 0] - rows[at, 0])
    crossings = rows[at] + shares[:, None] * (rows[at + 1] - rows[at])
    crossings[:, 0] = meridians
    lines = []
    for i, stretch in enumerate(numpy.split(rows, at + 1)):
        line = numpy.vstack([crossings[max(i - 1, 0) : i], stretch, crossings[i : i + 1]])
        line[:, 0] -= 360 * ((stretch[0, 0] + 180) // 360)
        if (line != line[0]).any():
            lines.append(shapely.LineString(line))
    return lines
