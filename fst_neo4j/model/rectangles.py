"""Places that are boxes. Only one that is flat or crosses the antimeridian needs Shapely."""

from fst_neo4j.errors import DataError
from fst_neo4j.model.places import PLANAR, WGS84, Place, check_bounds, number_text, point


def box(west: float, south: float, east: float, north: float, crs: str) -> Place:
    """With no width or height it is a line or point. West beyond east crosses the antimeridian."""
    check_bounds((min(west, east), south, max(west, east), north), crs)
    if south > north or (west > east and crs == PLANAR):
        low, high = (south, north) if south > north else (west, east)
        raise DataError(
            f"the range from {number_text(low)} to {number_text(high)} runs backwards",
            hint="Write a box as MBR((south, north)(west, east)).",
        )
    if (west, south) == (east, north):
        return point(west, south, crs)
    if west < east and south < north:
        corners = ((west, south), (west, north), (east, north), (east, south), (west, south))
        ring = ", ".join(f"{number_text(x)} {number_text(y)}" for x, y in corners)
        middle = (west + east) / 2 + 0.0, (south + north) / 2 + 0.0
        return Place(f"POLYGON(({ring}))", crs, *middle, (west, south, east, north))
    import shapely

    from fst_neo4j.model.shapes import shape, united

    if west > east:
        return united([box(west, south, 180, north, crs), box(-180, south, east, north, crs)])
    return shape(shapely.LineString([(west, south), (east, north)]), crs)


def as_box(place: Place) -> tuple[float, float, float, float] | None:
    """The sides that `box` would make this place of, if there are any."""
    west, south, east, north = place.bounds
    is_two_rectangles = place.wkt.startswith("MULTIPOLYGON") and place.wkt.count(",") == 9
    if is_two_rectangles and (west, east, place.crs) == (-180, 180, WGS84):
        halves = sorted(part.bounds for part in place.geometry.geoms)  # type: ignore[attr-defined]
        west, east = halves[-1][0], halves[0][2]
    is_box = place.box and box(west, south, east, north, place.crs) == place
    return (west, south, east, north) if is_box and west != east and south != north else None
