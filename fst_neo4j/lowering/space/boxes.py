"""Conditions on boxes, which hold wherever two places meet or are near, and which an index serves.

Distances are narrowed by a box of ours, too. Neo4j's index can serve `point.distance` itself, but
then loses answers near the poles and for large radii.
"""

import math
from collections.abc import Callable

from fst_neo4j.emit import tree
from fst_neo4j.emit.build import (
    all_of,
    any_of,
    call,
    case,
    coalesce,
    extreme,
    infix,
    is_null,
    item,
    let,
    list_of,
    map_of,
    plus,
    prop,
)
from fst_neo4j.emit.tree import Expression, Parameter
from fst_neo4j.geometry.sphere import SLACK, Box, box_around
from fst_neo4j.lowering.space.arguments import UNREAD
from fst_neo4j.lowering.values import Constant, Value
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR
from fst_neo4j.schema.records import SRID

Corners = tuple[Expression, Expression]
"""The south-west and north-east points."""

_SIDES = (("west", "x"), ("south", "y"), ("east", "x"), ("north", "y"))


def sides(place: Value) -> list[Expression]:
    """West, south, east and north. Only a shape stores them."""
    point = place.facet("point")
    if not place.facts.shapes:
        return [prop(point, axis) for _, axis in _SIDES]
    if isinstance(place, Constant):
        return [place.facet(side) for side, _ in _SIDES]
    return [coalesce(place.facet(side), prop(point, axis)) for side, axis in _SIDES]


def size(place: Value) -> Expression:
    """No part of the place is further from its `point` than this, along either axis."""
    west, south, east, north = sides(place)
    return plus(infix(east, "-", west), infix(north, "-", south))


def corners(box: Box, crs: str) -> Corners:
    south_west, north_east = (
        call("point", Parameter("corner", {"x": float(x), "y": float(y), "srid": SRID[crs]}))
        for x, y in (box[:2], box[2:])
    )
    return south_west, north_east


def holds_point(box: Corners, place: Value) -> Expression:
    return call("point.withinBBox", place.facet("point"), *box)


def lies_in(inner: Value, outer: Value, crs: str) -> Expression:
    """Whether one's box lies in the other's."""
    tests = [with_corners(outer, None, crs, lambda box: holds_point(box, inner))]
    if inner.facts.shapes:
        tests += map(infix, sides(inner), (">=", ">=", "<=", "<="), sides(outer))
    return _unless_unread(all_of(*tests), inner, outer)


def comes_near(a: Value, b: Value, km: float | None, crs: str) -> Expression:
    """Whether their boxes may be within `km` of each other, or with None, may meet."""
    if isinstance(a, Constant) or (
        a.facts.shapes and not (b.facts.shapes or isinstance(b, Constant))
    ):
        a, b = b, a

    def meets(box: Corners) -> Expression:
        if not a.facts.shapes:
            return holds_point(box, a)
        west, south, east, north = sides(a)
        (left, bottom), (right, top) = ((prop(it, "x"), prop(it, "y")) for it in box)
        across = infix(east, ">=", left), infix(west, "<=", right)
        sideways = all_of(*across)
        if km is not None and crs != PLANAR:
            sideways = any_of(sideways, all_of(infix(left, ">", right), any_of(*across)))
        return all_of(infix(north, ">=", bottom), infix(south, "<=", top), sideways)

    return _unless_unread(with_corners(b, km, crs, meets), a, b)


def _unless_unread(condition: Expression, *places: Value) -> Expression:
    return any_of(*(is_null(it.facet("point")) for it in places if it.kinds & UNREAD), condition)


def with_corners(
    place: Value, km: float | None, crs: str, use: Callable[[Corners], Expression]
) -> Expression:
    if isinstance(place, Constant):
        x, y, _ = place.record["point"]
        west, south, east, north = (
            place.record.get(side, x if axis == "x" else y) for side, axis in _SIDES
        )
        box = west, south, east, north
        return use(corners(box if km is None else box_around(box, km, crs), crs))
    if km is None:
        return use(_points(sides(place), crs))
    return let(around(place, km, crs), lambda it: use((item(it, 0), item(it, 1))), "box")


def around(
    place: Value, km: float | None, crs: str, margin: Expression | None = None
) -> Expression:
    """The two corners of `box_around` as a list, `margin` further out on each side."""
    west, south, east, north = sides(place)
    if km is None and margin is None:
        return list_of(*_points([west, south, east, north], crs))
    km = max(km or 0, 0) * (1 + SLACK) + SLACK
    extra = [] if margin is None else [margin]

    def widened(across: Expression, up: Expression) -> list[Expression]:
        return [
            infix(west, "-", across),
            infix(south, "-", up),
            plus(east, across),
            plus(north, up),
        ]

    if crs == PLANAR:
        reach = plus(Parameter("reach", km), *extra)
        return let(reach, lambda it: list_of(*_points(widened(it, it), crs)), "reach")

    angle = min(km / EARTH_RADIUS_KM, math.pi)
    up = Parameter("reach", math.degrees(angle))

    def half_width(widest: Expression) -> Expression:
        sine = infix(Parameter("sine", math.sin(angle)), "/", call("cos", call("radians", widest)))
        is_polar = infix(plus(widest, up), ">=", 90 - SLACK)
        return case((is_polar, 360), default=call("degrees", call("asin", sine)))

    def on_the_globe(box: Expression) -> Expression:
        left, bottom, right, top = (item(box, index) for index in range(4))
        is_round = infix(infix(right, "-", left), ">=", 360)
        wrapped = [
            case((is_round, -180), (infix(left, "<", -180), plus(left, 360)), default=left),
            case((infix(bottom, "<", -90), -90), default=bottom),
            case((is_round, 180), (infix(right, ">", 180), infix(right, "-", 360)), default=right),
            case((infix(top, ">", 90), 90), default=top),
        ]
        return list_of(*_points(wrapped, crs))

    widest = extreme(">", [call("abs", it) for it in dict.fromkeys((south, north))])
    across = plus(let(widest, half_width, "latitude"), *extra)
    box = let(across, lambda it: list_of(*widened(it, plus(up, *extra))), "across")
    return let(box, on_the_globe, "sides")


def _points(box: list[Expression], crs: str) -> Corners:
    srid = tree.Constant(SRID[crs])
    south_west, north_east = (
        call("point", map_of(x=x, y=y, srid=srid)) for x, y in (box[:2], box[2:])
    )
    return south_west, north_east
