"""Names the formats that cannot be loaded, each with what to do instead."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath

from fst_neo4j.errors import DataError, quoted

_CONVERT = "Convert it with a GIS, or with: ogr2ogr out.gpkg FILE"
_UNPACK = "Unpack it, and load what it holds. Only gzip is unpacked for you."
_SHEET = "Open it in a spreadsheet program, and save it as CSV or .xlsx."
_GRID = "Turn the values that you need into a table, as xarray's to_dataframe() does."
_DOCUMENT = "Copy its table into a CSV file."
_ADVICE = {
    "OWL/XML": "Save the ontology as RDF/XML or Turtle, for example with Protégé.",
    "GML": _CONVERT,
    "OpenStreetMap XML": _CONVERT,
    "OpenStreetMap PBF": _CONVERT,
    "TopoJSON": _CONVERT,
    "Esri JSON": _CONVERT,
    "an Esri file geodatabase": _CONVERT,
    "a GDAL virtual file (VRT)": "Load the files that it names.",
    "a Garmin TCX file": "Export the activity as GPX.",
    "a Garmin FIT file": "Export the activity as GPX.",
    "GraphML": "Save its edges as CSV, or load the frame of networkx.to_pandas_edgelist().",
    "TriX": "Convert it to TriG or N-Quads.",
    "a SPARQL result": "Ask for the result as CSV, or use CONSTRUCT to get RDF.",
    "an RSS or Atom feed": "Turn its entries into a table, as pandas.read_xml() does.",
    "SVG": "It is a drawing. Load the data that it was drawn from.",
    "HTML": "If a download gave you a web page, fetch the raw file. For a table on the page, "
    "load a frame from pandas.read_html().",
    "PDF": _DOCUMENT,
    "a Word or PowerPoint document": _DOCUMENT,
    "an old Excel workbook (.xls), or an Office file with a password": _SHEET,
    "an Excel 2003 XML workbook": _SHEET,
    "a binary Excel workbook (.xlsb)": _SHEET,
    "an OpenDocument file (.ods)": _SHEET,
    "NetCDF": _GRID,
    "HDF5 or NetCDF-4": _GRID,
    "a TIFF or GeoTIFF raster": "Turn it into features, for example with gdal_polygonize.",
    "a PNG or JPEG image": "Load a table, RDF or a GIS file of features.",
    "an SQLite database": "Load a frame from pandas.read_sql(), or save a table as CSV.",
    "Arrow or Feather": "Load a frame from pandas.read_feather(), or save it as Parquet.",
    "a 7z archive": _UNPACK,
    "a RAR archive": _UNPACK,
    "a tar archive": _UNPACK,
    "xz data": _UNPACK,
    "bzip2 data": _UNPACK,
    "Zstandard data": _UNPACK,
    "a shapefile's sidecar or a dBase table": "Load the .shp file beside it, or save it as CSV.",
}
_SIGNATURES = {
    rb"%PDF-\d": "PDF",
    rb"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or an Office file with a password",
    rb"CDF[\x01\x02\x05]": "NetCDF",
    rb"\x89HDF\r\n": "HDF5 or NetCDF-4",
    rb"II[*+]\0|MM\0[*+]": "a TIFF or GeoTIFF raster",
    rb"\x89PNG\r\n|\xff\xd8\xff": "a PNG or JPEG image",
    rb"SQLite format 3\0": "an SQLite database",
    rb"ARROW1\0|FEA1\0|\xff{4}..\0\0": "Arrow or Feather",
    rb"7z\xbc\xaf\x27\x1c": "a 7z archive",
    rb"Rar!\x1a\x07": "a RAR archive",
    rb".{257}ustar(?:\0|  \0)": "a tar archive",
    rb"\xfd7zXZ\0": "xz data",
    rb"BZh[1-9]1AY&SY": "bzip2 data",
    rb"\x28\xb5\x2f\xfd": "Zstandard data",
    rb"\0\0\0.\n\tOSMHeader": "OpenStreetMap PBF",
    rb"[\x0c\x0e].{7}\.FIT": "a Garmin FIT file",
    rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\0\0": "a shapefile's sidecar or a dBase table",
}
_ROOTS = {
    "osm": "OpenStreetMap XML",
    "osmChange": "OpenStreetMap XML",
    "graphml": "GraphML",
    "html": "HTML",
    "svg": "SVG",
    "rss": "an RSS or Atom feed",
    "feed": "an RSS or Atom feed",
    "sparql": "a SPARQL result",
    "TriX": "TriX",
    "trix": "TriX",
    "OGRVRTDataSource": "a GDAL virtual file (VRT)",
    "VRTDataset": "a GDAL virtual file (VRT)",
    "TrainingCenterDatabase": "a Garmin TCX file",
    "Workbook": "an Excel 2003 XML workbook",
}
_MEMBERS = {
    "content.xml": "an OpenDocument file (.ods)",
    "workbook.bin": "a binary Excel workbook (.xlsb)",
    "[Content_Types].xml": "a Word or PowerPoint document",
    "a00000001.gdbtable": "an Esri file geodatabase",
}
_HTML = re.compile(
    r"(?:<!--.*?-->\s*)?<(?:!doctype\s+html|html(?:\s|>\s*<(?:head|body)))", re.I | re.S
)
_TOPOLOGY = re.compile(r'"type"\s*:\s*"Topology"|"arcs"\s*:\s*\[\s*\[\s*\[')


def refusal(name: str) -> DataError:
    return DataError(f"this is {name}, which cannot be loaded", hint=_ADVICE[name])


def refuse_by_signature(head: bytes, text: str) -> None:
    """`text` is `head`, decoded."""
    for signature, name in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            raise refusal(name)
    if _HTML.match(text):
        raise refusal("HTML")


def refuse_json(text: str) -> None:
    if not text.startswith("{") or re.search(r'"type"\s*:\s*"Feature|"@context"', text):
        return
    if _TOPOLOGY.search(text) and re.search(r'"objects"\s*:\s*\{|"arcs"\s*:\s*\[', text):
        raise refusal("TopoJSON")
    if re.search(r'"geometryType"\s*:\s*"esri', text) and '"features"' in text:
        raise refusal("Esri JSON")


def refuse_root(name: str) -> None:
    if name in _ROOTS:
        raise refusal(_ROOTS[name])


def zip_refusal(paths: Collection[PurePosixPath]) -> DataError:
    names = {it.name for it in paths}
    if known := next((name for member, name in _MEMBERS.items() if member in names), None):
        return refusal(known)
    shown = ", ".join(quoted(str(it)) for it in list(paths)[:5]) or "nothing"
    more = f" and {len(paths) - 5:,} more" if len(paths) > 5 else ""
    return DataError(
        f"this is a zip archive of {shown}{more}",
        hint="Unpack it, and load what it holds. Only a shapefile or KML is read from a zip.",
    )
