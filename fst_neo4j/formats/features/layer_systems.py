"""Converts a layer's geometries from its coordinate reference system."""

from typing import Any

import numpy
import shapely

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.cell_values import CRS84_PREFIX
from fst_neo4j.formats.extras import needed
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.literals.reference_systems import transformer_from
from fst_neo4j.model.places import PLANAR, ROUNDING_SLACK
from fst_neo4j.model.shapes import repaired

_ASSIGN = "Assign it its CRS in a GIS, or load flat kilometres into a planar graph (--crs planar)."


class LayerSystem:
    def __init__(self, definition: str | None, title: str, lack: str, load: LoadContext) -> None:
        """`lack` says in the format's own words that there is no definition."""
        self._title, self._lack, self._load = title, lack, load
        self._transformer: Any = None
        self._metres = 1.0
        self._is_known = definition in ("EPSG:4326", "OGC:CRS84")
        if definition and not self._is_known:
            self._define(definition)

    def _define(self, definition: str) -> None:
        pyproj = needed("pyproj", "gis")
        name = definition
        try:
            crs = pyproj.CRS(definition)
            name = crs.name
            # GeoPackage has two entries that stand for having no CRS.
            if crs.is_engineering or name.lower().startswith("undefined"):
                return
            self._transformer = transformer_from(pyproj, crs.to_2d())
        except pyproj.exceptions.ProjError:
            raise DataError(
                f"its CRS {quoted(name)} cannot be converted to longitude and latitude",
                hint="Convert the file to WGS 84 in a GIS, where you can choose the datum shift.",
                where=self._title,
            ) from None
        for axis in crs.axis_info[2:]:
            self._metres = axis.unit_conversion_factor * (-1 if axis.direction == "down" else 1)
        self._is_known = True
        self._load.explanation.append(f"{self._title} is converted from {name}.")

    def places(self, wkb: Any) -> list[str | DataError | None]:
        """The WKT of each geometry, or what is wrong with it."""
        with numpy.errstate(all="ignore"):
            shapes = numpy.fromiter(map(_shape, wkb), object, len(wkb))
            faults = {
                i: DataError(
                    "its geometry is of a kind that cannot be stored, or is damaged",
                    hint="Convert it to points, lines or polygons in a GIS.",
                )
                for i in numpy.flatnonzero(shapely.is_missing(shapes)).tolist()
                if wkb[i] is not None
            }
            if self._transformer:
                shapes = self._converted(shapes, faults)
            elif not self._is_known:
                self._check_degrees(shapes)
            texts = shapely.to_wkt(shapes, rounding_precision=40, output_dimension=3).tolist()
        prefix = CRS84_PREFIX if self._is_known else ""
        return [faults.get(i) or (text and prefix + text) for i, text in enumerate(texts)]

    def _converted(self, shapes: Any, faults: dict[int, DataError]) -> Any:
        # Parts that share an edge may drift apart when they are converted, so they unite first.
        multiple = shapely.get_type_id(shapes) == shapely.GeometryType.MULTIPOLYGON
        for i in numpy.flatnonzero(multiple & ~shapely.has_z(shapes)).tolist():
            try:
                shapes[i] = repaired(shapes[i], lambda it: self._load.warn(f"{self._title}: {it}"))
            except DataError as error:
                faults[i] = error
        rows, owners = shapely.get_coordinates(shapes, include_z=True, return_index=True)
        x, y = self._transformer.transform(rows[:, 0].tolist(), rows[:, 1].tolist())
        rows = numpy.column_stack([x, y, rows[:, 2] * self._metres])
        for i in set(owners[~numpy.isfinite(rows[:, :2]).all(axis=1)].tolist()):
            faults[i] = DataError(
                "a position lies outside the file's CRS", hint="Check the CRS in a GIS."
            )
        rows[~numpy.isfinite(rows[:, :2]).all(axis=1)] = 0
        return shapely.set_coordinates(shapes, rows)

    def _check_degrees(self, shapes: Any) -> None:
        rows = numpy.abs(shapely.get_coordinates(shapes))
        if not len(rows) or self._load.crs_of(self._load.graph) == PLANAR:
            return
        if (rows > numpy.array([180, 90]) + ROUNDING_SLACK).any():
            raise DataError(
                f"it {self._lack}, and its coordinates are not longitudes and latitudes",
                hint=_ASSIGN,
                where=self._title,
            )
        self._load.warn(f"{self._title} {self._lack}, and was read as WGS 84.")


def _shape(wkb: bytes | None) -> Any:
    """None also for what GEOS does not know, such as a surface of triangles."""
    try:
        return shapely.from_wkb(wkb, on_invalid="fix")
    except (shapely.errors.ShapelyError, NotImplementedError):
        return None
