"""Writes a figure as a WKT, GeoJSON, GML or KML literal."""

import json
from typing import Any

import shapely
from shapely.geometry import mapping

from fst_neo4j.geometry.figures import Figure
from fst_neo4j.literals.reference_systems import CRS84, DEFAULT_SYSTEMS
from fst_neo4j.model.places import number_text
from fst_neo4j.model.shapes import exact_wkt, moved, normalised, without_m
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import GEOJSON, GML, KML, WKT

_GML_COLLECTIONS = {
    "MultiPoint": ("MultiPoint", "pointMember"),
    "MultiLineString": ("MultiCurve", "curveMember"),
    "MultiPolygon": ("MultiSurface", "surfaceMember"),
    "GeometryCollection": ("MultiGeometry", "geometryMember"),
}


def literal(figure: Figure, datatype: str | None = None) -> Literal:
    """In the figure's own notation, unless another is asked for."""
    datatype = datatype or figure.datatype
    if datatype in (GEOJSON, KML):
        # Both know only longitude and latitude, and want the outer ring anticlockwise.
        shape = without_m(figure.in_system(DEFAULT_SYSTEMS[figure.crs]).shape)
        shape = shapely.orient_polygons(normalised(shape))
        return Literal(json.dumps(mapping(shape)) if datatype == GEOJSON else _kml(shape), datatype)
    shape, system = figure.shape, figure.system
    if system.north_first:
        shape = moved(shape, lambda east, north: (north, east))
    if datatype == GML:
        attributes = f' xmlns:gml="http://www.opengis.net/gml/3.2" srsName="{system.iri}"'
        return Literal(_gml(shape, attributes + (' srsDimension="3"' if shape.has_z else "")), GML)
    return Literal(("" if system == CRS84 else f"<{system.iri}> ") + exact_wkt(shape), WKT)


def _element(name: str, content: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{content}</{name}>"


def _numbers(shape: Any, within: str) -> str:
    rows = shapely.get_coordinates(shape, include_z=shape.has_z).tolist()
    return " ".join(within.join(map(number_text, row)) for row in rows)


def _gml(shape: Any, attributes: str = "") -> str:
    name = shape.geom_type
    if name in _GML_COLLECTIONS:
        name, member = _GML_COLLECTIONS[name]
        content = "".join(_element(f"gml:{member}", _gml(part)) for part in shape.geoms)
    elif name == "Polygon":
        content = "".join(
            _element("gml:interior" if index else "gml:exterior", _gml(ring))
            for index, ring in enumerate(shapely.get_rings(shape))
        )
    else:
        content = _element("gml:pos" if name == "Point" else "gml:posList", _numbers(shape, " "))
    return _element(f"gml:{name}", content, attributes)


def _kml(shape: Any) -> str:
    if hasattr(shape, "geoms"):
        return _element("MultiGeometry", "".join(map(_kml, shape.geoms)))
    if shape.geom_type != "Polygon":
        return _element(shape.geom_type, _element("coordinates", _numbers(shape, ",")))
    rings = (
        _element("innerBoundaryIs" if index else "outerBoundaryIs", _kml(ring))
        for index, ring in enumerate(shapely.get_rings(shape))
    )
    return _element("Polygon", "".join(rings))
