"""Finds the geometry columns of a Parquet file, and reads them as the text of cells.

Parquet's own types, GeoArrow's field metadata and GeoParquet's file metadata can each declare one.
All three put the east first, whatever the CRS says.
"""

import json
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import shapely
from shapely.geometry import shape

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.cell_values import CRS84_PREFIX, geometry_text
from fst_neo4j.formats.extras import needed
from fst_neo4j.formats.geoparquet.great_circles import TOLERANCE_METRES, with_straight_edges
from fst_neo4j.literals.reference_systems import find_system, transformer_from
from fst_neo4j.model.shapes import moved

_CRS84 = "OGC:CRS84"
_NUMBERED = re.compile(r"(?:EPSG:|srid:)?([0-9]{1,9})", re.IGNORECASE)
_NESTED = {
    it.lower(): it
    for it in ("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon")
}
_ENCODINGS = ("wkb", "wkt", *_NESTED)
_EDGES = ("planar", "spherical", "vincenty", "thomas", "andoyer", "karney")
_SAVE_AGAIN = "Save the file again, with GeoPandas or ogr2ogr."

Convert = Callable[[Any, Any], tuple[Any, Any]]


class Geometries(NamedTuple):
    readers: dict[str, Callable[[Any], str]]
    """For each column, gives the text of a value. Raises DataError for a bad one."""
    primary: str | None


def geometry_columns(file: Any, name: str, warn: Callable[[str], None]) -> Geometries:
    stored = {**(file.metadata.metadata or {}), **(file.schema_arrow.metadata or {})}
    match geo := _json(stored.get(b"geo", "{}")):
        case {"columns": dict(described)} if all(type(it) is dict for it in described.values()):
            pass
        case dict() if "columns" not in geo:
            described = {}
        case _:
            raise DataError("its GeoParquet metadata is damaged", hint=_SAVE_AGAIN, where=name)
    declared = _native(file) | _geoarrow(file)
    for column, it in described.items():
        declared[column] = declared.get(column, {}) | {"crs": _CRS84} | it
    readers: dict[str, Callable[[Any], str]] = {}
    # The metadata stays behind when a program leaves a column out.
    for column in filter(declared.__contains__, file.schema_arrow.names):
        try:
            readers[column] = _reader(column, declared[column], stored, warn)
        except DataError as error:
            raise error.at(f"{name}, column {quoted(column)}") from None
    primary = [it for it in readers if it == geo.get("primary_column")] or list(readers)
    return Geometries(readers, primary[0] if len(primary) == 1 else None)


def _json(text: str | bytes) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _native(file: Any) -> dict[str, dict[str, Any]]:
    found = {}
    for column in file.schema:
        if (kind := column.logical_type.type) in ("GEOMETRY", "GEOGRAPHY"):
            said = json.loads(column.logical_type.to_json())
            edges = "planar" if kind == "GEOMETRY" else said.get("algorithm", "spherical")
            found[column.path] = {"crs": said.get("crs") or _CRS84, "edges": edges}
    return found


def _geoarrow(file: Any) -> dict[str, dict[str, Any]]:
    found = {}
    for field in file.schema_arrow:
        metadata = field.metadata or {}
        kind = metadata.get(b"ARROW:extension:name", b"").decode()
        said = metadata.get(b"ARROW:extension:metadata")
        # Once a library has registered the type, it holds the metadata itself.
        if hasattr(field.type, "__arrow_ext_serialize__"):
            kind, said = field.type.extension_name, field.type.__arrow_ext_serialize__()
        if (encoding := kind.removeprefix("geoarrow.")) != kind and encoding in _ENCODINGS:
            if not isinstance(said := _json(said or "{}"), dict):
                raise ValueError(f"the metadata of the column {quoted(field.name)} is damaged")
            found[field.name] = {"crs": None, **said, "encoding": encoding}
    return found


def _reader(
    column: str, said: dict[str, Any], stored: Mapping[bytes, bytes], warn: Callable[[str], None]
) -> Callable[[Any], str]:
    encoding = _one_of(_ENCODINGS, "encoding", said.get("encoding") or "wkb")
    is_curved = _one_of(_EDGES, "kind of edges", said.get("edges") or "planar") != "planar"
    is_oriented = said.get("orientation") == "counterclockwise"
    prefix, convert = _system(said["crs"], stored, in_degrees=is_curved)

    def text(value: Any) -> str:
        if (geometry := _decoded(value, encoding, column)) is None or geometry.is_empty:
            return ""
        if convert:
            geometry = moved(geometry, convert)
        if is_curved and (straight := with_straight_edges(geometry, is_oriented)) is not geometry:
            geometry = straight
            warn(
                f"The edges in the column {quoted(column)} are curved. Positions were added so "
                f"that straight ones follow great circles to within {TOLERANCE_METRES} m."
            )
        return geometry_text(geometry, prefix)

    return text


def _one_of(known: tuple[str, ...], what: str, given: object) -> str:
    if (name := str(given).lower()) in known:
        return name
    raise DataError(f"the {what} {quoted(given)} is none of {', '.join(known)}", hint=_SAVE_AGAIN)


def _system(
    crs: Any, stored: Mapping[bytes, bytes], *, in_degrees: bool
) -> tuple[str, Convert | None]:
    """What to write before the WKT, and what to do to its coordinates first."""
    if isinstance(crs, str):
        if crs.startswith("projjson:"):
            crs = stored.get(crs.removeprefix("projjson:").encode(), crs.encode()).decode()
        if crs.lstrip().startswith("{"):
            crs = _json(crs) or crs
    match crs:
        case None:
            return "", None
        case {"id": {"authority": authority, "code": code}}:
            name = f"{authority}:{code}"
        case {"id": {"code": "CRS84"}}:
            name = _CRS84
        case _:
            name = str(crs)
    if name.upper() == _CRS84:
        return CRS84_PREFIX, None
    if not (found := _NUMBERED.fullmatch(name)):
        return CRS84_PREFIX, _conversion(crs)
    if not (number := int(found[1])):
        return "", None
    if in_degrees:
        return CRS84_PREFIX, find_system(f"EPSG:{number}").to_wgs84
    return f"SRID={number};", None


def _conversion(crs: Any) -> Convert:
    """For a CRS that a literal could not name."""
    pyproj = needed("pyproj", "crs")
    name = quoted(crs.get("name", "with no name") if isinstance(crs, dict) else crs)
    try:
        source = pyproj.CRS.from_user_input(json.dumps(crs) if isinstance(crs, dict) else str(crs))
        transformer = transformer_from(pyproj, source)
    except pyproj.exceptions.ProjError:
        transformer = None
    if transformer is None or not (source.is_geographic or source.is_projected):
        raise DataError(
            f"the CRS {name} is not known, or cannot be converted to longitude and latitude",
            hint="Convert the data to WGS 84 first, or save it with no CRS and load it into a "
            "planar graph.",
        )

    def convert(east: Any, north: Any) -> tuple[Any, Any]:
        try:
            longitude, latitude = transformer.transform(east, north, errcheck=True)
        except pyproj.exceptions.ProjError:
            raise DataError(
                f"a position lies outside the CRS {name}", hint="Check the file's CRS."
            ) from None
        return longitude, latitude

    return convert


def _decoded(value: Any, encoding: str, column: str) -> Any:
    try:
        if value is None:
            return None
        if encoding not in _NESTED:
            return shapely.from_wkb(value) if encoding == "wkb" else shapely.from_wkt(value)
        coordinates = _coordinates(value)
        if encoding == "point" and all(map(math.isnan, coordinates)):
            return None
        return shape({"type": _NESTED[encoding], "coordinates": coordinates})
    except (shapely.errors.ShapelyError, NotImplementedError, ValueError, TypeError, LookupError):
        raise DataError(
            f"the column {quoted(column)} holds no point, line or polygon in the encoding "
            f"{encoding}",
            hint="Correct the geometry in a GIS, and turn any curves into straight lines.",
        ) from None


def _coordinates(value: Any) -> Any:
    """A position is a struct, or a list of numbers. M values are left out."""
    if isinstance(value, dict):
        return [value["x"], value["y"], *([value["z"]] if "z" in value else [])]
    return value[:3] if value and isinstance(value[0], float) else list(map(_coordinates, value))
