"""The measures, accessors, constructions and aggregates of GeoSPARQL 1.1 and stRDFS.

The modules that compute them load Shapely, so each is imported by the call that needs it.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from fst_neo4j.errors import QueryError
from fst_neo4j.functions.library import (
    Environment,
    Function,
    Parameter,
    function,
    of_kind,
    term,
)
from fst_neo4j.functions.space.radii import radius_of
from fst_neo4j.functions.space.relations import GEOMETRY, figure, name
from fst_neo4j.functions.space.unusable import on_figures
from fst_neo4j.geometry.kilometres import is_angle, kilometres_in, square_kilometres_in
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.literals.reference_systems import CRS84, System, UnusableSystem, find_system
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.places import PLANAR
from fst_neo4j.model.terms import Literal, Term

if TYPE_CHECKING:
    from fst_neo4j.geometry.figures import Figure

TRANSFORM = voc.GEOF + "transform"
BUFFERS = {voc.GEOF + "buffer": None, voc.STRDFS + "buffer": None, voc.GEOF + "metricBuffer": "m"}
"""The unit of a bare radius, or None if a third argument gives it."""

# An empty geometry is no place, and so is of no known kind.
_GEOMETRIES = frozenset({Kind.PLACE, Kind.OTHER})


def _on_figure(
    names: str,
    compute: Callable[..., Any],
    *others: Parameter,
    returns: Kind | frozenset[Kind] = _GEOMETRIES,
    optional: int = 0,
) -> list[Function]:
    """A row for each name, which is GeoSPARQL's unless it has `strdfs:`. A geometry comes first."""

    def implementation(environment: Environment, *arguments: Any) -> Any:
        with on_figures(*arguments):
            result = compute(*arguments)
            return _literal(result, environment) if returns == _GEOMETRIES else result

    return [
        function(
            it.replace("strdfs:", voc.STRDFS) if ":" in it else voc.GEOF + it,
            implementation,
            figure,
            *others,
            returns=returns,
            optional=optional,
            reason=GEOMETRY,
            with_environment=True,
        )
        for it in names.split()
    ]


def _construction(attribute: str) -> Callable[..., Any]:
    def construct(*arguments: Any) -> Any:
        from fst_neo4j.geometry import constructions

        return getattr(constructions, attribute)(*arguments)

    return construct


def _measure(attribute: str, **keywords: Any) -> Callable[["Figure"], Any]:
    def measure(of: "Figure") -> Any:
        from fst_neo4j.geometry import measures

        return getattr(measures, attribute)(of, **keywords)

    return measure


def _literal(result: "Figure", environment: Environment) -> Literal:
    from fst_neo4j.geometry.figure_text import literal

    written = literal(result)
    if written.datatype == voc.WKT and result.system == CRS84 and environment.crs == PLANAR:
        return Literal(f"<{CRS84.iri}> {written.lexical}", voc.WKT)
    return written


def _any_uri(iri: str) -> Literal:
    return Literal(iri, voc.XSD + "anyURI")


def _geometry_type(of: "Figure") -> Literal:
    from fst_neo4j.geometry.measures import geometry_type

    return _any_uri(geometry_type(of))


def _length_in(attribute: str) -> Callable[..., float]:
    measure = _measure(attribute)
    return lambda of, unit="m": measure(of) / kilometres_in(unit, of.crs)


def _area(of: "Figure", unit: str = "m") -> float:
    from fst_neo4j.geometry.measures import area

    return area(of) / square_kilometres_in(unit)


def _buffer(of: "Figure", given: Term, unit: str | None = None) -> "Figure":
    from fst_neo4j.geometry.buffers import buffer, buffer_by_degrees

    radius, unit = radius_of(given, unit)
    km = kilometres_in(unit, of.crs)
    if is_angle(unit):
        degrees = km / kilometres_in("deg", of.crs)
        return buffer_by_degrees(of, radius * degrees)
    return buffer(of, radius * km)


def target_system(argument: Term, environment: Environment) -> System:
    try:
        return find_system(name(argument, environment))
    except UnusableSystem as error:
        raise QueryError(error.message, hint=error.hint) from None


def _written_as(datatype: str) -> Callable[..., Any]:
    return lambda of, *_: of.written_as(datatype)


def _collection(*members: "Figure") -> "Figure":
    from fst_neo4j.geometry.constructions import collection

    return collection(members)


def _of_all(attribute: str) -> Callable[..., Any]:
    construct = _construction(attribute)
    return lambda *members: construct(_collection(*members))


FUNCTIONS = (
    *_on_figure("boundary", _construction("boundary")),
    *_on_figure("boundingCircle", _construction("bounding_circle")),
    *_on_figure("centroid", _construction("centroid")),
    *_on_figure("concaveHull", _construction("concave_hull")),
    *_on_figure("convexHull", _construction("convex_hull")),
    *_on_figure("envelope strdfs:spEnvelope", _construction("envelope")),
    *_on_figure("intersection strdfs:intersection", _construction("intersection"), figure),
    *_on_figure("union strdfs:union", _construction("union"), figure),
    *_on_figure("difference strdfs:difference", _construction("difference"), figure),
    *_on_figure("symDifference", _construction("symmetric_difference"), figure),
    *_on_figure("strdfs:spfilter strdfs:spFilter", _construction("parts_meeting"), figure),
    *_on_figure("strdfs:spCartesian", _collection, figure),
    *_on_figure("geometryN", _construction("member"), of_kind(Kind.INTEGER)),
    *_on_figure("buffer strdfs:buffer", _buffer, term, name, optional=1),
    *_on_figure("metricBuffer", partial(_buffer, unit="m"), term),
    *_on_figure("transform", lambda of, system: of.transformed(system), target_system),
    *_on_figure("asWKT", _written_as(voc.WKT)),
    *_on_figure("asGeoJSON", _written_as(voc.GEOJSON)),
    *_on_figure("asKML", _written_as(voc.KML)),
    *_on_figure("asGML", _written_as(voc.GML), of_kind(Kind.STRING), optional=1),
    *_on_figure("length", _length_in("length"), name, returns=Kind.DOUBLE),
    *_on_figure("metricLength", _length_in("length"), returns=Kind.DOUBLE),
    *_on_figure("perimeter", _length_in("perimeter"), name, returns=Kind.DOUBLE),
    *_on_figure("metricPerimeter", _length_in("perimeter"), returns=Kind.DOUBLE),
    *_on_figure("area", _area, name, returns=Kind.DOUBLE),
    *_on_figure("metricArea", _area, returns=Kind.DOUBLE),
    *_on_figure("minX", _measure("extreme", axis=0, highest=False), returns=Kind.DOUBLE),
    *_on_figure("maxX", _measure("extreme", axis=0, highest=True), returns=Kind.DOUBLE),
    *_on_figure("minY", _measure("extreme", axis=1, highest=False), returns=Kind.DOUBLE),
    *_on_figure("maxY", _measure("extreme", axis=1, highest=True), returns=Kind.DOUBLE),
    *_on_figure("minZ", _measure("extreme", axis=2, highest=False), returns=Kind.DOUBLE),
    *_on_figure("maxZ", _measure("extreme", axis=2, highest=True), returns=Kind.DOUBLE),
    *_on_figure("dimension", _measure("dimension"), returns=Kind.INTEGER),
    *_on_figure("spatialDimension", _measure("spatial_dimension"), returns=Kind.INTEGER),
    *_on_figure("coordinateDimension", _measure("coordinate_dimension"), returns=Kind.INTEGER),
    *_on_figure("numGeometries", _construction("member_count"), returns=Kind.INTEGER),
    *_on_figure("isEmpty", lambda of: bool(of.shape.is_empty), returns=Kind.BOOLEAN),
    *_on_figure("is3D", lambda of: bool(of.shape.has_z), returns=Kind.BOOLEAN),
    *_on_figure("isMeasured", _measure("is_measured"), returns=Kind.BOOLEAN),
    *_on_figure("isSimple", _measure("is_simple"), returns=Kind.BOOLEAN),
    *_on_figure("getSRID", lambda of: _any_uri(of.system.iri), returns=Kind.OTHER),
    *_on_figure("geometryType", _geometry_type, returns=Kind.OTHER),
)
AGGREGATES = (
    *_on_figure("aggBoundingBox", _of_all("envelope")),
    *_on_figure("aggBoundingCircle", _of_all("bounding_circle")),
    *_on_figure("aggCentroid", _of_all("centroid")),
    *_on_figure("aggConcaveHull", _of_all("concave_hull")),
    *_on_figure("aggConvexHull", _of_all("convex_hull")),
    *_on_figure("aggUnion", _of_all("dissolved")),
)
