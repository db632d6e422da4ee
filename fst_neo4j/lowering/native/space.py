"""Boxes and distances, as `point.withinBBox` and `point.distance`."""

from fst_neo4j.algebra.expressions import Expression
from fst_neo4j.emit.build import call
from fst_neo4j.emit.tree import Parameter
from fst_neo4j.errors import QueryError
from fst_neo4j.lowering.expressions import FORMS, Site, registers
from fst_neo4j.lowering.numbers import measure
from fst_neo4j.lowering.values import Constant, Value, boolean
from fst_neo4j.model.place_text import as_place
from fst_neo4j.model.places import EARTH_RADIUS_KM, WGS84
from fst_neo4j.model.values import Kind
from fst_neo4j.schema.records import SRID

NEO4J_EARTH_RADIUS_METRES = 6_378_140


def place_argument(site: Site, expression: Expression) -> Value:
    value = site.argument(expression)
    if isinstance(value, Constant) and Kind.STRING in value.kinds:
        place = as_place(value.term, site.context.environment.crs)
        assert place
        return site.context.constant(place.literal())
    return value


@registers(FORMS, "WITHIN")
def within(site: Site, inner: Expression, outer: Expression) -> Value:
    a, b = place_argument(site, inner), place_argument(site, outer)
    if not isinstance(b, Constant) or a.facts.shapes:
        raise QueryError("this construct is not built yet")
    srid = SRID[site.context.environment.crs]
    corners = (
        call("point", Parameter("corner", {"x": b.record[x], "y": b.record[y], "srid": srid}))
        for x, y in (("west", "south"), ("east", "north"))
    )
    return boolean(call("point.withinBBox", a.facet("point"), *corners))


@registers(FORMS, "DISTANCE")
def distance(site: Site, first: Expression, second: Expression) -> Value:
    a, b = place_argument(site, first), place_argument(site, second)
    is_spherical = site.context.environment.crs == WGS84
    factor = EARTH_RADIUS_KM / NEO4J_EARTH_RADIUS_METRES if is_spherical else 1.0
    return measure(call("point.distance", a.facet("point"), b.facet("point")), "km", factor)
