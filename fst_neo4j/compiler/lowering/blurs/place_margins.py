"""What Cypher can say of `geometry.margins`: for a point beside another point, or beside a box."""

import math

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    all_of,
    call,
    case,
    extreme,
    infix,
    map_of,
    prop,
    times,
    when,
)
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.functions.place_rules import point_distance
from fst_neo4j.compiler.lowering.space import boxes
from fst_neo4j.compiler.lowering.space.grids import may_bend
from fst_neo4j.compiler.lowering.space.place_arguments import beside, constant_place, is_one_point
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.functions.blur_functions import SEPARATION
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR, WGS84
from fst_neo4j.model.rectangles import as_box
from fst_neo4j.schema import storage

# Beyond a quarter of the globe, the nearest point of a meridian is not where the formula puts it.
_FARTHEST_KM = 5000


def margin_in_cypher(
    name: str, site: Site, a: Value, b: Value, reach: float, *, with_depth: bool
) -> tree.Expression | None:
    if may_bend(site, a, b):
        return None
    a, b, crs = beside(site, a, b), beside(site, b, a), site.context.environment.crs
    if name == SEPARATION and isinstance(a, Constant):
        a, b = b, a
    if not is_one_point(a):
        return None
    if is_one_point(b):
        return _km(a.facet(storage.POINT), b.facet(storage.POINT), crs)
    box = as_box(place) if (place := constant_place(site, b)) else None
    if box is None or (crs != PLANAR and (not 0 < box[2] - box[0] < 180 or reach > _FARTHEST_KM)):
        return None
    is_inside = boxes.holds_point(boxes.corners(box, crs), a)
    point = site.block.column(a.facet(storage.POINT), "point")
    to_edge = _to_edge(point, boxes.sides(b), crs)
    if with_depth:
        return times(case((is_inside, -1.0), default=1.0), to_edge)
    return case((is_inside, 0.0), default=to_edge)


def _km(a: tree.Expression, b: tree.Expression, crs: str) -> tree.Expression:
    return times(*point_distance(a, b, crs))


def _to_edge(point: tree.Expression, sides: list[tree.Expression], crs: str) -> tree.Expression:
    west, south, east, north = sides
    x, y, srid = prop(point, "x"), prop(point, "y"), tree.Constant(storage.SRID[crs])
    distances = []
    for side in (west, east):
        nearest = y
        if crs == WGS84:
            up, across = call("radians", y), call("radians", infix(x, "-", side))
            level = times(call("cos", up), call("cos", across))
            nearest = call("degrees", call("atan2", call("sin", up), level))
        held = extreme("<", [extreme(">", [nearest, south]), north])
        distances.append(_km(point, call("point", map_of(x=side, y=held, srid=srid)), crs))
    scale = 1.0 if crs == PLANAR else math.radians(EARTH_RADIUS_KM)
    is_between = all_of(infix(x, ">=", west), infix(x, "<=", east))
    for side in (south, north):
        straight = when(is_between, times(call("abs", infix(y, "-", side)), scale))
        distances.append(straight)
    # A comparison with null is never true, so those parallels are passed over.
    return extreme("<", distances)
