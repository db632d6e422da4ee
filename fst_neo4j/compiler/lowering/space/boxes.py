"""Conditions on boxes, which hold wherever two places meet or are near, and which an index serves.

Distances are narrowed by a box of ours, too. Neo4j's index can serve `point.distance` itself, but
then loses answers near the poles and for large radii.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    all_of,
    any_of,
    call,
    case,
    coalesce,
    infix,
    is_not_null,
    is_null,
    map_of,
    plus,
    prop,
    times,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.query_dataset import UNREAD
from fst_neo4j.geometry.sphere import SLACK, Box, box_around
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR
from fst_neo4j.schema import storage
from fst_neo4j.schema.storage import SRID

Corners = tuple[Expression, Expression]
"""The south-west and north-east points."""

_FARTHEST = 1e300
_SIDES = ((storage.WEST, "x"), (storage.SOUTH, "y"), (storage.EAST, "x"), (storage.NORTH, "y"))


def sides(place: Value) -> list[Expression]:
    """West, south, east and north. Only a shape stores them."""
    point = place.facet(storage.POINT)
    if not place.profile.shapes:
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
    return call("point.withinBBox", place.facet(storage.POINT), *box)


def lies_in(inner: Value, outer: Value, crs: str) -> Expression:
    """Whether one's box lies in the other's."""
    own = (
        corners(_bounds(outer), crs) if isinstance(outer, Constant) else _points(sides(outer), crs)
    )
    tests = [holds_point(own, inner)]
    if inner.profile.shapes:
        tests += map(infix, sides(inner), (">=", ">=", "<=", "<="), sides(outer))
    return _unless_unread(all_of(*tests), inner, outer)


def comes_near(
    block: Block, a: Value, b: Value, km: float | Expression | None, crs: str
) -> Expression:
    """Whether their boxes may be within `km` of each other, or with None, may meet."""
    if isinstance(a, Constant) or (
        a.profile.shapes and not (b.profile.shapes or isinstance(b, Constant))
    ):
        a, b = b, a
    if a.profile.shapes:
        test = around(block, b, km, crs).meets(a)
    elif isinstance(b, Constant) and isinstance(km, int | float | None):
        box = _bounds(b) if km is None else box_around(_bounds(b), km, crs)
        test = holds_point(corners(box, crs), a)
    else:
        test = holds_point(around(block, b, km, crs).corners(), a)
    return _unless_unread(test, a, b)


def _unless_unread(condition: Expression, *places: Value) -> Expression:
    return any_of(
        *(is_null(it.facet(storage.POINT)) for it in places if it.kinds & UNREAD), condition
    )


@dataclass(frozen=True)
class Surroundings:
    """A box around a place."""

    sides: Sequence[Expression]
    crs: str
    overhangs: bool = False
    """It may reach beyond the poles and the antimeridian."""

    def widened(self, block: Block, across: Expression, up: Expression) -> "Surroundings":
        names = [Name(side) for side, _ in _SIDES]
        moved = map(infix, self.sides, "--++", (across, up, across, up))
        block.add(tree.With(tuple(zip(moved, names, strict=True))))
        return Surroundings(names, self.crs, overhangs=self.crs != PLANAR)

    def corners(self) -> Corners:
        if not self.overhangs:
            return _points(self.sides, self.crs)
        # Neo4j wraps longitudes itself, and then reads the box as crossing the antimeridian.
        west, south, east, north = self.sides
        is_round = infix(infix(east, "-", west), ">=", 360)
        on_the_globe = [
            case((is_round, -180), default=west),
            case((infix(south, "<", -90), -90), default=south),
            case((is_round, 180), default=east),
            case((infix(north, ">", 90), 90), default=north),
        ]
        return _points(on_the_globe, self.crs)

    def meets(self, place: Value) -> Expression:
        """Whether it shares a point with the place's box."""
        (west, south, east, north), (left, bottom, right, top) = sides(place), self.sides
        sideways = all_of(infix(east, ">=", left), infix(west, "<=", right))
        if self.overhangs:
            beyond = infix(east, ">=", plus(left, 360)), infix(west, "<=", infix(right, "-", 360))
            sideways = any_of(sideways, *beyond)
        return all_of(infix(north, ">=", bottom), infix(south, "<=", top), sideways)


def around(block: Block, place: Value, km: float | Expression | None, crs: str) -> Surroundings:
    """`box_around`, for a place that only the row knows."""
    own = Surroundings(sides(place), crs)
    if km is None:
        return own
    if crs == PLANAR:
        reach = _reach(block, km)
        return own.widened(block, reach, reach)
    up, sine = _angle(block, km)
    _, south, _, north = own.sides
    widest = call("abs", north)
    if place.profile.shapes:
        widest = case((infix(plus(south, north), "<", 0), call("abs", south)), default=widest)
    widest = block.column(widest, "latitude")
    sine = infix(sine, "/", call("cos", call("radians", widest)))
    is_polar = infix(plus(widest, up), ">=", 90 - SLACK)
    across = case((is_polar, 360), default=call("degrees", call("asin", sine)))
    return own.widened(block, block.column(across, "across"), up)


def _reach(block: Block, km: float | Expression) -> Expression:
    if isinstance(km, int | float):
        return Parameter("reach", max(km, 0) * (1 + SLACK) + SLACK)
    # Neo4j refuses a point whose coordinates are not finite.
    within = case(
        (infix(km, ">", _FARTHEST), _FARTHEST), (infix(km, ">", 0), km), (infix(km, "<=", 0), 0)
    )
    reach = block.column(plus(times(within, 1 + SLACK), SLACK), "reach")
    block.where(is_not_null(reach))
    return reach


def _angle(block: Block, km: float | Expression) -> tuple[Expression, Expression]:
    """What the distance spans on the globe, in degrees, and its sine."""
    reach = _reach(block, km)
    if isinstance(reach, Parameter):
        angle = min(reach.value / EARTH_RADIUS_KM, math.pi)
        return Parameter("reach", math.degrees(angle)), Parameter("sine", math.sin(angle))
    radians = infix(reach, "/", EARTH_RADIUS_KM)
    return block.column(call("degrees", radians), "up"), call("sin", radians)


def _bounds(place: Constant) -> Box:
    x, y, _ = place.record[storage.POINT]
    west, south, east, north = (
        place.record.get(side, x if at == "x" else y) for side, at in _SIDES
    )
    return west, south, east, north


def _points(box: Sequence[Expression], crs: str) -> Corners:
    srid = tree.Constant(SRID[crs])
    south_west, north_east = (
        call("point", map_of(x=x, y=y, srid=srid)) for x, y in (box[:2], box[2:])
    )
    return south_west, north_east
