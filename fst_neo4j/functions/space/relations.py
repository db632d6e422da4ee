"""Relations and distances of places. Shapely is imported when a function first needs it."""

from functools import cache, partial
from typing import TYPE_CHECKING

from fst_neo4j.errors import DataError, FstError, LimitError, QueryError, quoted
from fst_neo4j.functions.library import (
    Environment,
    Function,
    Undefined,
    declared,
    function,
    of_kind,
)
from fst_neo4j.functions.space.unusable import on_figures
from fst_neo4j.geometry import topology
from fst_neo4j.geometry.kilometres import kilometres_in
from fst_neo4j.geometry.topology import Relation
from fst_neo4j.literals.meanings import PLACE_DATATYPES, Kind, double_text
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.point_sets import is_point_set
from fst_neo4j.literals.reference_systems import NeedsPyproj
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI, Literal, Term

if TYPE_CHECKING:
    from fst_neo4j.geometry.figures import Figure

TOPOLOGY = "Neo4j has no lines or polygons; it narrows by their boxes, and Shapely decides"
GEOMETRY = "Neo4j has no lines or polygons, so Shapely computes it"
RELATE = voc.GEOF + "relate"
PLACE_IN = "POINT_SET_PLACE"
GEOMETRY_OF = "GEOMETRY_OF"
"""As PLACE, but a geometry literal stays in its own CRS."""

RELATIONS: dict[str, Relation] = {
    "WITHIN": topology.WITHIN,
    **{voc.GEOF + name: it for name, it in topology.GEOSPARQL.items()},
    **{f"{voc.STRDFS}sp{name}": it for name, it in topology.STRDFS.items()},
}
DISTANCES: dict[str, str | None] = {
    "DISTANCE": "km",
    voc.STRDFS + "distance": "km",
    voc.GEOF + "metricDistance": "m",
    voc.GEOF + "distance": None,
}
"""The unit of each, or None if its third argument gives it."""


def may_be_place(argument: Term) -> bool:
    return isinstance(argument, Literal) and (
        argument.datatype in PLACE_DATATYPES
        or argument.datatype == voc.STRING
        or is_point_set(argument)
    )


def figure(argument: Term, environment: Environment) -> "Figure":
    """What cannot be read has no value. The compiler has refused such a constant before."""
    from fst_neo4j.geometry.figures import read_figure

    if not (isinstance(argument, Literal) and may_be_place(argument)):
        raise Undefined
    is_geometry = argument.datatype in PLACE_DATATYPES
    if not is_geometry and not argument.lexical.strip():
        raise Undefined
    try:
        datatype = argument.datatype if is_geometry else voc.WKT
        return read_figure(argument.lexical, datatype, environment.crs)
    except (DataError, LimitError) as error:
        raise _unreadable(argument, error) from None


def place(argument: Term, environment: Environment) -> Place:
    try:
        found = as_place(argument, environment.crs) if may_be_place(argument) else None
    except (DataError, LimitError) as error:
        raise _unreadable(argument, error) from None
    if found is None:
        raise Undefined
    return found


def _unreadable(argument: Term, error: FstError) -> Exception:
    if isinstance(error, NeedsPyproj) and getattr(argument, "datatype", "") != voc.STRING:
        return QueryError(f"{error.message}, in {quoted(argument)}", hint=error.hint)
    return Undefined()


def name(argument: Term, _: Environment) -> str:
    """The IRI of a unit or CRS, which GeoSPARQL also writes as an `xsd:anyURI`."""
    if isinstance(argument, IRI):
        return str(argument)
    if isinstance(argument, Literal) and argument.datatype in (voc.STRING, voc.XSD + "anyURI"):
        return argument.lexical
    raise Undefined


@cache
def relation_of_pattern(pattern: str) -> Relation:
    try:
        topology.check_pattern(pattern)
    except ValueError as error:
        raise QueryError(
            f"{quoted(pattern)} is no pattern: {error}", hint="Try T*F**F***."
        ) from None
    return topology.relating(pattern)


def _holds(relation: Relation, a: "Figure", b: "Figure") -> bool:
    from fst_neo4j.geometry.figures import matrix

    with on_figures(a, b):
        return relation.holds(matrix(a, b))


def relate(a: "Figure", b: "Figure", pattern: str) -> bool:
    return _holds(relation_of_pattern(pattern), a, b)


def _distance(a: "Figure", b: "Figure", unit: str) -> float:
    from fst_neo4j.geometry.distances import distance

    with on_figures(a, b):
        km = distance(a, b)
    return km / kilometres_in(unit, a.crs)


def _distance_function(iri: str, unit: str | None) -> Function:
    if unit is None:
        return function(iri, _distance, figure, figure, name, returns=Kind.DOUBLE, reason=GEOMETRY)
    in_unit = partial(_distance, unit=unit)
    return function(iri, in_unit, figure, figure, returns=Kind.DOUBLE, reason=GEOMETRY)


def distance_in_km(a: "Figure", b: "Figure") -> Literal:
    return Literal(f"{double_text(_distance(a, b, 'km'))} km", voc.QUANTITY)


def altitude(of: Place) -> Literal | None:
    """Of a range, the lowest."""
    return of.altitude and Literal(f"{double_text(of.altitude[0])} m", voc.QUANTITY)


def place_in(text: Place) -> Place:
    return text


FUNCTIONS = (
    *(
        function(
            iri,
            partial(_holds, it),
            figure,
            figure,
            returns=Kind.BOOLEAN,
            reason=TOPOLOGY,
            extension=True,
        )
        for iri, it in RELATIONS.items()
    ),
    function(
        RELATE, relate, figure, figure, of_kind(Kind.STRING), returns=Kind.BOOLEAN, reason=TOPOLOGY
    ),
    function(
        "DISTANCE",
        distance_in_km,
        figure,
        figure,
        returns=Kind.QUANTITY,
        dimension="m",
        reason=GEOMETRY,
        extension=True,
    ),
    function(
        "ALTITUDE",
        altitude,
        place,
        returns=Kind.QUANTITY,
        dimension="m",
        reason=GEOMETRY,
        extension=True,
    ),
    function(
        PLACE_IN,
        place_in,
        place,
        returns=Kind.PLACE,
        reason="Cypher cannot read places",
        internal=True,
    ),
    *(_distance_function(iri, unit) for iri, unit in DISTANCES.items() if iri != "DISTANCE"),
    declared("PLACE", 1, 1, extension=True),
    declared(GEOMETRY_OF, 1, 1, internal=True),
)
