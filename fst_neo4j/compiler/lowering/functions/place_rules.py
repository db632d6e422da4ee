"""What Cypher can say of places exactly: points against points and boxes, and altitudes."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import permutations

from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    TRUE,
    all_of,
    call,
    case,
    infix,
    is_not_null,
    negation,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Parameter
from fst_neo4j.compiler.implications import nearness
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.space import boxes
from fst_neo4j.compiler.lowering.space.grids import WrittenPlace, may_bend
from fst_neo4j.compiler.lowering.space.place_arguments import (
    beside,
    constant_place,
    is_one_point,
    place_argument,
    vertex_place,
)
from fst_neo4j.compiler.lowering.space.prefilters import prefilter
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import PlaceOf
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value, boolean, native
from fst_neo4j.compiler.lowering.values.number_values import measure
from fst_neo4j.compiler.query_dataset import UNREAD
from fst_neo4j.functions import FUNCTIONS, Undefined
from fst_neo4j.functions.space import relations as space
from fst_neo4j.functions.space.geosparql import BUFFERS, TRANSFORM, target_system
from fst_neo4j.functions.space.radii import radius_of
from fst_neo4j.functions.space.unusable import Unusable
from fst_neo4j.geometry import kilometres
from fst_neo4j.geometry.sphere import check_same_crs
from fst_neo4j.geometry.topology import POINT_AND_AREA, TWO_POINTS, WITHIN, Relation
from fst_neo4j.literals.meanings import PLACE_DATATYPES, RESOURCES, Kind, from_python
from fst_neo4j.literals.place_text import check_system
from fst_neo4j.model.places import EARTH_RADIUS_KM, PLANAR
from fst_neo4j.model.rectangles import as_box
from fst_neo4j.model.terms import Literal
from fst_neo4j.schema import storage

NEO4J_EARTH_RADIUS_METRES = 6_378_140
_TAKING_PLACES = [
    name
    for name, function in FUNCTIONS.items()
    if function.parameters[:1] in ((space.figure,), (space.place,)) and not function.internal
]


def _with_places(name: str, site: Site, *arguments: Expression) -> Value:
    for it, parameter in zip(arguments, FUNCTIONS[name].parameters, strict=False):
        if parameter in (space.figure, space.place):
            _check_listed(site, it)
    values = [
        place_argument(site, it) if parameter in (space.figure, space.place) else site.argument(it)
        for it, parameter in zip(arguments, FUNCTIONS[name].parameters, strict=False)
    ]
    return on_places(name, site, *values)


def on_places(name: str, site: Site, *values: Value) -> Value:
    try:
        _check_constants(name, site, values)
        if all(isinstance(it, Constant) for it in values):
            return _folded(name, site, values)
    except Unusable as fault:
        raise fault.error from None
    except Undefined:
        return UNBOUND
    return site.call(name, *values)


def _check_constants(name: str, site: Site, values: Sequence[Value]) -> None:
    """In a client step their faults would pass for those of the data, which only have no value."""
    environment = site.context.environment
    pairs = zip(values, FUNCTIONS[name].parameters, strict=False)
    places = [it for it, parameter in pairs if parameter is space.figure]
    for one, other in permutations(places, 2):
        if not isinstance(other, Constant):
            beside(site, one, other)
    match values:
        case [shape, Constant(term=target)] if name == TRANSFORM and not isinstance(
            shape, Constant
        ):
            if environment.crs_in_use:
                check_same_crs(environment.crs, target_system(target, environment).crs)
        case [_, Constant(term=radius)] if name in BUFFERS:
            radius_of(radius, BUFFERS[name])
        case [_, Constant(term=radius), Constant(term=unit)] if name in BUFFERS:
            radius_of(radius, space.name(unit, environment))


def _folded(name: str, site: Site, values: Sequence[Value]) -> Value:
    terms = [it.term for it in values if isinstance(it, Constant)]
    result = FUNCTIONS[name].apply(terms, site.context.environment)
    return UNBOUND if result is None else site.context.constant(from_python(result))


def _check_listed(site: Site, argument: Expression) -> None:
    """A geometry in VALUES is the query's own too, so a CRS that cannot be used is an error."""
    if not isinstance(argument, Variable):
        return
    for table in site.context.info.tables:
        if argument in table.variables:
            column = table.variables.index(argument)
            for term in (row[column] for row in table.rows):
                if isinstance(term, Literal) and term.datatype in PLACE_DATATYPES:
                    check_system(term.lexical)


def _prefilter(name: str, site: Site, *arguments: Expression) -> tree.Expression:
    near = nearness(site.context.environment, Call(name, arguments))
    return prefilter(site, near) if near else TRUE


def place(site: Site, vertex: Expression) -> Value:
    value = site.argument(vertex)
    if isinstance(value, Constant) and not value.kinds & RESOURCES:
        found = constant_place(site, value)
        return site.context.constant(found.literal()) if found else UNBOUND
    if value.kinds <= {Kind.PLACE} and not site.context.graph.holds(value):
        return site.call(space.PLACE_IN, value) if value.profile.track_axes else value
    return vertex_place(site, value)


def geometry_of(site: Site, vertex: Expression) -> Value:
    found = place(site, vertex)
    if isinstance(found, PlaceOf) and Kind.PLACE in site.context.graph.terms.kinds:
        return WrittenPlace(found.carrier, found.profile, found.optional, crs=found.crs)
    return found


def altitude(_: Site, of: Value) -> Value | None:
    return None if of.kinds & UNREAD else measure(of.facet(storage.LOW), "m")


def _distance(name: str, site: Site, a: Value, b: Value, *rest: Value) -> Value | None:
    a, b, crs = beside(site, a, b), beside(site, b, a), site.context.environment.crs
    unit = space.DISTANCES[name]
    if unit is None:
        if not isinstance(rest[0], Constant) or not rest[0].kinds <= {Kind.IRI, *UNREAD}:
            return None
        unit = getattr(rest[0].term, "lexical", None) or str(rest[0].term)
    factor = 1 / kilometres.kilometres_in(unit, crs)
    if not (is_one_point(a) and is_one_point(b)):
        return None
    apart, km = point_distance(a.facet(storage.POINT), b.facet(storage.POINT), crs)
    factor *= km
    if name == "DISTANCE":
        return measure(apart, "km", factor)
    return native(Kind.DOUBLE, times(apart, Parameter("factor", factor)))


def point_distance(
    a: tree.Expression, b: tree.Expression, crs: str
) -> tuple[tree.Expression, float]:
    """As Neo4j measures it, and the factor that makes km of that."""
    apart = call("point.distance", a, b)
    if crs == PLANAR:
        return apart, 1
    # Neo4j gives NaN for some antipodes. The CASE also keeps it from the index: see `boxes`.
    halfway = math.pi * NEO4J_EARTH_RADIUS_METRES
    apart = case((call("isNaN", apart), halfway), default=apart)
    return apart, EARTH_RADIUS_KM / NEO4J_EARTH_RADIUS_METRES


def _related(relation: Relation, site: Site, a: Value, b: Value) -> Value | None:
    written = a, b
    a, b = beside(site, a, b), beside(site, b, a)
    if is_one_point(a) and is_one_point(b):
        apart, equal = map(relation.holds, TWO_POINTS)
        return _by_test(infix(a.facet(storage.POINT), "=", b.facet(storage.POINT)), equal, apart)
    is_converse = isinstance(a, Constant)
    point, area = (b, a) if is_converse else (a, b)
    found = constant_place(site, area)
    if not found or not (box := as_box(found)) or point.kinds & UNREAD:
        return None
    if may_bend(site, *written):
        return None
    is_split = box[0] > box[2]
    if point.profile.shapes:
        is_exact = relation is WITHIN and not is_converse and not is_split
        return boolean(boxes.lies_in(point, area, found.crs)) if is_exact else None

    outside, on_edge, inside = (
        relation.holds(it[::3] + it[1::3] + it[2::3] if is_converse else it)
        for it in POINT_AND_AREA
    )
    in_box = boxes.holds_point(boxes.corners(box, found.crs), point)
    if on_edge == inside:
        return _by_test(in_box, inside, outside)
    if is_split or outside:
        return None
    off_edge = all_of(*map(infix, boxes.sides(point), ">><<", boxes.sides(area)))
    return boolean(all_of(in_box, off_edge if inside else negation(off_edge)))


def _by_test(test: tree.Expression, if_true: bool, if_false: bool) -> Value:
    if if_true == if_false:
        return boolean(when(is_not_null(test), TRUE if if_true else FALSE))
    return boolean(test if if_true else negation(test))


def relate(site: Site, a: Value, b: Value, pattern: Value) -> Value | None:
    if isinstance(pattern, Constant) and Kind.STRING in pattern.kinds:
        return _related(space.relation_of_pattern(pattern.record[storage.NAME]), site, a, b)
    return None


RULES = Rules(
    forms={
        **{name: partial(_with_places, name) for name in _TAKING_PLACES},
        "PLACE": place,
        space.GEOMETRY_OF: geometry_of,
    },
    native={
        "ALTITUDE": altitude,
        space.RELATE: relate,
        **{it: partial(_related, relation) for it, relation in space.RELATIONS.items()},
        **{it: partial(_distance, it) for it in space.DISTANCES},
    },
    prefilters={it: partial(_prefilter, it) for it in (*space.RELATIONS, space.RELATE)},
)
