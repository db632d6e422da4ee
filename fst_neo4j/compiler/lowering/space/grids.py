"""Keeps boxes from losing a pair of geometry literals that share a projected CRS.

Such a pair is related in that CRS. Its edges bend in longitude and latitude, and so leave the
stored boxes, which hold only the corners. No edge strays by more than the `size` of its box: one
that goes round a pole or over the antimeridian has a box that is half the world wide.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    TRUE,
    all_of,
    any_of,
    case,
    infix,
    is_null,
    negation,
    plus,
    prop,
    times,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.space import boxes
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import PlaceOf
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR, WGS84
from fst_neo4j.schema import storage

# The usual texts that are surely in longitude and latitude. Java and Python read it alike.
_UNPROJECTED = (
    "(?is) *(?:(?:<[^>]*(?:CRS84|/4326)> *)?(?:POINT|LINE|POLY|MULTI|GEOM|MBR|coordinate)"
    "|[{](?!.*crs)).*"
)


@dataclass(frozen=True, eq=False)
class WrittenPlace(PlaceOf):
    """The place of a vertex. That of a geometry literal has the literal's own text."""

    @property
    def form(self) -> object:
        return WrittenPlace, self.crs

    @property
    def text(self) -> Expression:
        is_literal = infix(prop(self.carrier, storage.KIND), "=", tree.Constant(Kind.PLACE.value))
        return case((is_literal, prop(self.carrier, storage.NAME)), default=super().text)


def may_bend(site: Site, *places: Value) -> bool:
    """Whether all may be in one projected CRS. Constants are given as they were written."""
    return all(_is_projected(site, it) != FALSE for it in places)


def loosened(
    site: Site, test: Expression, written: Sequence[Value], a: Value, b: Value, km: float | None
) -> Expression:
    """A test of two boxes, which now also passes the pairs that a bent edge may bring together."""
    if not (may_bend(site, *written) and (a.profile.shapes or b.profile.shapes)):
        return test
    if isinstance(a, Constant):
        a, b = b, a
    if isinstance(b, Constant) and not a.profile.shapes:
        # One box, which an index can serve.
        west, south, east, north = (b.record[side] for side in storage.BOX_PROPERTIES)
        bend = math.radians(east - west + north - south) * EARTH_RADIUS_KM
        return boxes.comes_near(site.block, a, b, max(km or 0, 0) + bend, WGS84)
    bends = site.block.column(plus(*map(boxes.size, _shapes(a, b))), "bends")
    reach = boxes.around(site.block, b, km, WGS84).widened(site.block, bends, bends)
    return any_of(test, all_of(reach.meets(a), *(_is_projected(site, it) for it in written)))


def with_bends(
    site: Site, reach: boxes.Surroundings, written: Value, place: Value
) -> boxes.Surroundings:
    """Widened for the bends of the place, and for those of another that is no larger."""
    if not (place.profile.shapes and may_bend(site, written)):
        return reach
    bends = case((_is_projected(site, written), times(boxes.size(place), 2)), default=0)
    margin = site.block.column(bends, "bends")
    return reach.widened(site.block, margin, margin)


def _shapes(*places: Value) -> list[Value]:
    return [it for it in places if it.profile.shapes]


def _is_projected(site: Site, place: Value) -> Expression:
    """It may be true of a place that is not, which costs only time."""
    if type(place) is PlaceOf or site.context.environment.crs == PLANAR:
        return FALSE
    if isinstance(place, Constant):
        is_straight = place.profile.track_axes or re.fullmatch(
            _UNPROJECTED, place.record[storage.NAME]
        )
        return FALSE if is_straight else TRUE
    is_no_track = is_null(place.facet(storage.START)) if place.profile.track_axes else TRUE
    return all_of(is_no_track, negation(infix(place.text, "=~", tree.Constant(_UNPROJECTED))))
