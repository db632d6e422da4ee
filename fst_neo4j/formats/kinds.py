"""The formats, by their names, extensions and media types."""

import re
from dataclasses import dataclass
from pathlib import Path

from fst_neo4j.errors import DataError, quoted


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    media_type: str
    extensions: tuple[str, ...]
    named_graphs: bool = False


TURTLE = Format("turtle", "Turtle", "text/turtle", (".ttl", ".n3"))
TRIG = Format("trig", "TriG", "application/trig", (".trig",), True)
NTRIPLES = Format("ntriples", "N-Triples", "application/n-triples", (".nt",))
NQUADS = Format("nquads", "N-Quads", "application/n-quads", (".nq",), True)
RDF_XML = Format("rdfxml", "RDF/XML", "application/rdf+xml", (".rdf", ".owl", ".xml"))
JSON_LD = Format("jsonld", "JSON-LD", "application/ld+json", (".jsonld",), True)
CSV = Format("csv", "CSV", "text/csv", (".csv",), True)
TSV = Format("tsv", "TSV", "text/tab-separated-values", (".tsv", ".tab"), True)
XLSX = Format(
    "xlsx",
    "an Excel workbook",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    (".xlsx", ".xlsm"),
    True,
)
JSON_LINES = Format("jsonl", "JSON Lines", "application/jsonl", (".jsonl", ".ndjson"), True)
PARQUET = Format("parquet", "Parquet", "application/vnd.apache.parquet", (".parquet", ".pq"), True)
GEOJSON = Format("geojson", "GeoJSON", "application/geo+json", (".geojson",))
GEXF = Format("gexf", "GEXF", "application/gexf+xml", (".gexf",))
SHAPEFILE = Format("shapefile", "a shapefile", "application/vnd.shp", (".shp", ".shz"))
GEOPACKAGE = Format("geopackage", "a GeoPackage", "application/geopackage+sqlite3", (".gpkg",))
FLATGEOBUF = Format("flatgeobuf", "FlatGeobuf", "application/vnd.flatgeobuf", (".fgb",))
KML = Format("kml", "KML", "application/vnd.google-earth.kml+xml", (".kml", ".kmz"))
GPX = Format("gpx", "GPX", "application/gpx+xml", (".gpx",))

RDF_FORMATS = (TURTLE, TRIG, NTRIPLES, NQUADS, RDF_XML, JSON_LD)
TABLE_FORMATS = (CSV, TSV, XLSX, JSON_LINES, PARQUET)
GIS_FORMATS = (SHAPEFILE, GEOPACKAGE, FLATGEOBUF, KML, GPX)
"""These are loaded, and never written."""
FORMATS = (*RDF_FORMATS, *TABLE_FORMATS, GEOJSON, *GIS_FORMATS, GEXF)

_CHOICES = f"Set format (--format) to one of {', '.join(it.name for it in FORMATS)}."


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.partition(";")[0].lower())


_BY_NAME = {
    _plain(name): it
    for it in FORMATS
    for name in (it.name, it.title, it.media_type, *it.extensions)
} | {"excel": XLSX, "applicationxturtle": TURTLE, "applicationxndjson": JSON_LINES}


def format_named(name: str | Format) -> Format:
    """By its name, an extension or its media type."""
    if isinstance(name, Format):
        return name
    if found := _BY_NAME.get(_plain(str(name))):
        return found
    raise DataError(f"{quoted(name)} is not a format", hint=_CHOICES)


def format_to_write(path: str, chosen: str | Format | None) -> Format:
    if chosen:
        return format_named(chosen)
    if found := format_of_extension(Path(path.lower().removesuffix(".gz")).suffix):
        return found
    raise DataError(f"the name {quoted(path)} does not say which format to write", hint=_CHOICES)


def format_of_extension(suffix: str) -> Format | None:
    return next((it for it in FORMATS if suffix in it.extensions), None)
