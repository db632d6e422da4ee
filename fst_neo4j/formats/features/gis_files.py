"""Opens a GIS file of any format."""

from collections.abc import Iterator
from contextlib import ExitStack

from fst_neo4j.formats import kinds
from fst_neo4j.formats.extras import needed
from fst_neo4j.formats.features.feature import Layer
from fst_neo4j.formats.features.feature_reader import read_features
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.model.statements import Addition


def read_gis(
    source: Source, kind: Format, load: LoadContext, resources: ExitStack
) -> Iterator[Addition]:
    always_utf8 = ("encoding",) if kind in (kinds.GEOPACKAGE, kinds.FLATGEOBUF) else ()
    load.options.allow_all_but(("header", "delimiter", *always_utf8), kind.title)
    return read_features(source.name, _layers(source, kind, load, resources), load)


def _layers(source: Source, kind: Format, load: LoadContext, resources: ExitStack) -> list[Layer]:
    if kind is kinds.KML:
        from fst_neo4j.formats.features.kml import kml_layers

        return kml_layers(source, load, resources)
    if kind is kinds.GPX:
        from fst_neo4j.formats.features.gpx import gpx_layers

        return gpx_layers(source, load)
    needed("pyogrio", "gis")
    if kind is kinds.SHAPEFILE:
        from fst_neo4j.formats.features.shapefiles import shapefile_layers

        return shapefile_layers(source, load, resources)
    if kind is kinds.GEOPACKAGE:
        from fst_neo4j.formats.features.geopackage import geopackage_layers

        return geopackage_layers(source, load, resources)
    from fst_neo4j.formats.features.copies import copied
    from fst_neo4j.formats.features.gdal_layers import GdalLayer

    return [GdalLayer(copied(source, kind, resources), "features", source.name, load).layer()]
