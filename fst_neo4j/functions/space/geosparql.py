"""The measures, accessors, constructions and aggregates of GeoSPARQL 1.1 and stRDFS."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from fst_neo4j.errors import DataError, QueryError
from fst_neo4j.functions.library import (
    AGGREGATES,
    FUNCTIONS,
    Environment,
    Parameter,
    Undefined,
    function,
    of_kind,
)
from fst_neo4j.functions.space.relations import GEOMETRY, figure, name
from fst_neo4j.geometry.kilometres import is_angle, kilometres_in, square_kilometres_in
from fst_neo4j.literals.meanings import NUMBERS, Kind
from fst_neo4j.literals.reference_systems import CRS84, UnusableSystem, find_system
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.places import PLANAR
from fst_neo4j.model.terms import Literal

if TYPE_CHECKING:
    from fst_neo4j.geometry.figures import Figure

# An empty geometry is no place, and so is of no known kind.
_GEOMETRIES = frozenset({Kind.PLACE, Kind.OTHER})


def _late(path: str) -> Callable[..., Any]:
    """A function of `fst_neo4j.geometry`, imported with Shapely when it is first called."""
    module, _, attribute = path.partition(".")
    return lambda *arguments: getattr(import_module(f"fst_neo4j.geometry.{module}"), attribute)(
        *arguments
    )


def _enter(
    names: str,
    compute: Callable[..., Any],
    *others: Parameter,
    returns: Kind | frozenset[Kind] = _GEOMETRIES,
    optional: int = 0,
    aggregate: bool = False,
) -> None:
    """Its first argument is a geometry. A name with `strdfs:` is not GeoSPARQL's."""

    def implementation(environment: Environment, *arguments: Any) -> Any:
        from shapely.errors import ShapelyError

        try:
            result = compute(*arguments)
            return _literal(result, environment) if returns == _GEOMETRIES else result
        except (UnusableSystem, ShapelyError) as error:
            raise QueryError(f"{names.split()[0]} failed: {error}") from None
        except (ValueError, OverflowError, DataError):
            raise Undefined from None

    function(
        [it.replace("strdfs:", voc.STRDFS) if ":" in it else voc.GEOF + it for it in names.split()],
        figure,
        *others,
        returns=returns,
        optional=optional,
        reason=GEOMETRY,
        with_environment=True,
        table=AGGREGATES if aggregate else FUNCTIONS,
    )(implementation)


def _literal(result: "Figure", environment: Environment) -> Literal:
    written: Literal = _late("figure_text.literal")(result)
    if written.datatype == voc.WKT and result.system == CRS84 and environment.crs == PLANAR:
        return Literal(f"<{CRS84.iri}> {written.lexical}", voc.WKT)
    return written


def _any_uri(iri: str) -> Literal:
    return Literal(iri, voc.XSD + "anyURI")


def _length_in(measure: str) -> Callable[..., float]:
    return lambda of, unit="m": _late(measure)(of) / kilometres_in(unit, of.crs)


def _area(of: "Figure", unit: str = "m") -> Any:
    return _late("measures.area")(of) / square_kilometres_in(unit)


def _buffer(of: "Figure", radius: Any, unit: str = "m") -> Any:
    km = kilometres_in(unit, of.crs)
    if is_angle(unit):
        degrees = km / kilometres_in("deg", of.crs)
        return _late("buffers.buffer_by_degrees")(of, float(radius) * degrees)
    return _late("buffers.buffer")(of, float(radius) * km)


def _extreme(axis: int, *, highest: bool) -> Callable[["Figure"], Any]:
    return lambda of: _late("measures.extreme")(of, axis, highest)


def _written_as(datatype: str) -> Callable[..., Any]:
    return lambda of, *_: of.written_as(datatype)


def _of_all(construction: str) -> Callable[..., Any]:
    return lambda *members: _late(construction)(_late("constructions.collection")(members))


for _names, _path in {
    "boundary": "boundary",
    "boundingCircle": "bounding_circle",
    "centroid": "centroid",
    "concaveHull": "concave_hull",
    "convexHull": "convex_hull",
    "envelope strdfs:spEnvelope": "envelope",
}.items():
    _enter(_names, _late(f"constructions.{_path}"))
for _names, _path in {
    "intersection strdfs:intersection": "intersection",
    "union strdfs:union": "union",
    "difference strdfs:difference": "difference",
    "symDifference": "symmetric_difference",
    "strdfs:spfilter strdfs:spFilter": "parts_meeting",
}.items():
    _enter(_names, _late(f"constructions.{_path}"), figure)
for _names, _path in {
    "aggBoundingBox": "envelope",
    "aggBoundingCircle": "bounding_circle",
    "aggCentroid": "centroid",
    "aggConcaveHull": "concave_hull",
    "aggConvexHull": "convex_hull",
    "aggUnion": "dissolved",
}.items():
    _enter(_names, _of_all(f"constructions.{_path}"), aggregate=True)
_enter("strdfs:spCartesian", lambda *both: _late("constructions.collection")(both), figure)
_enter("geometryN", _late("constructions.member"), of_kind(Kind.INTEGER))
_enter("buffer", _buffer, of_kind(*NUMBERS), name)
_enter("metricBuffer", _buffer, of_kind(*NUMBERS))
_enter("transform", lambda of, crs: of.transformed(find_system(crs)), name)
_enter("asWKT", _written_as(voc.WKT))
_enter("asGeoJSON", _written_as(voc.GEOJSON))
_enter("asKML", _written_as(voc.GEO + "kmlLiteral"))
_enter("asGML", _written_as(voc.GML), of_kind(Kind.STRING), optional=1)

for _name, _measure in {
    "Length": _length_in("measures.length"),
    "Perimeter": _length_in("measures.perimeter"),
    "Area": _area,
}.items():
    _enter(_name.lower(), _measure, name, returns=Kind.DOUBLE)
    _enter(f"metric{_name}", _measure, returns=Kind.DOUBLE)
for _axis, _name in enumerate("XYZ"):
    _enter(f"min{_name}", _extreme(_axis, highest=False), returns=Kind.DOUBLE)
    _enter(f"max{_name}", _extreme(_axis, highest=True), returns=Kind.DOUBLE)
_enter("dimension", _late("measures.dimension"), returns=Kind.INTEGER)
_enter("spatialDimension", _late("measures.spatial_dimension"), returns=Kind.INTEGER)
_enter("coordinateDimension", _late("measures.coordinate_dimension"), returns=Kind.INTEGER)
_enter("numGeometries", _late("constructions.member_count"), returns=Kind.INTEGER)
_enter("isEmpty", lambda of: bool(of.shape.is_empty), returns=Kind.BOOLEAN)
_enter("is3D", lambda of: bool(of.shape.has_z), returns=Kind.BOOLEAN)
_enter("isMeasured", _late("measures.is_measured"), returns=Kind.BOOLEAN)
_enter("isSimple", _late("measures.is_simple"), returns=Kind.BOOLEAN)
_enter("getSRID", lambda of: _any_uri(of.system.iri), returns=Kind.OTHER)
_enter("geometryType", lambda of: _any_uri(_late("measures.geometry_type")(of)), returns=Kind.OTHER)
