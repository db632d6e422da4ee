"""A format that cannot be loaded is named, and no XML passes for RDF that is not."""

import bz2
import io
import lzma
import sqlite3
import zipfile
from contextlib import closing

import pyarrow
import pyarrow.feather
import pytest

from fst_neo4j import DataError
from tests.support.plain_graphs import statements

RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
OWL = 'xmlns="http://www.w3.org/2002/07/owl#"'
EX = 'xmlns="http://example.org/"'


def zipped(*names):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(zipfile.ZipInfo(name), "x")
    return data.getvalue()


def database():
    with closing(sqlite3.connect(":memory:")) as it:
        it.execute("CREATE TABLE t (a)")
        return it.serialize()


def feather():
    pyarrow.feather.write_feather(pyarrow.table({"a": [1]}), data := io.BytesIO())
    return data.getvalue()


FOREIGN = {
    "a.owl": (f'<Ontology {OWL} {RDF}><Prefix name="" IRI="urn:x"/></Ontology>', "OWL/XML"),
    "a.gml": ('<o:C xmlns:o="http://o/" xmlns:g="http://www.opengis.net/gml/3.2"/>', "GML"),
    "a.osm": ('<osm version="0.6"><node id="1"/></osm>', "OpenStreetMap XML"),
    "a.graphml": ('<graphml xmlns="http://graphml.graphdrawing.org/xmlns"/>', "GraphML"),
    "a.geojson": ('{"type": "Topology", "objects": {}, "arcs": []}', "TopoJSON"),
    "a.json": ('{"geometryType": "esriGeometryPoint", "features": [{}]}', "Esri JSON"),
    "a.xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"\.xls"),
    "a.ods": (zipped("mimetype", "content.xml"), r"\.ods"),
    "a.nc": (b"CDF\x01\0\0", "NetCDF"),
    "a.h5": (b"\x89HDF\r\n\x1a\n", "HDF5"),
    "a.tif": (b"II*\0\x08\0\0\0", "GeoTIFF"),
    "a.gpkg": (database(), "SQLite"),
    "a.feather": (feather(), "Feather"),
    "a.7z": (b"7z\xbc\xaf\x27\x1c", "7z"),
    "a.csv.xz": (lzma.compress(b"a"), "xz"),
    "a.csv.bz2": (bz2.compress(b"a"), "bzip2"),
    "a.csv": ("<!DOCTYPE html>\n<p>Not found<br>", "HTML"),
    "a.pdf": ("%PDF-1.7\n", "PDF"),
    "a.zip": (zipped("x/b.csv"), r"zip archive of 'x/b\.csv'"),
    "b.zip": (zipped("b.shp")[:-9], "zip archive cannot be unpacked"),
    "a.xml": ('<list xmlns="urn:x"><item>1</item></list>', "root element 'list'"),
    "b.xml": ("<list><item>1</item></list>", "root element 'list'"),
    "a.rdf": (f'<svg xmlns="http://www.w3.org/2000/svg" {RDF}><rdf:RDF/></svg>', "SVG"),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_it_is_named_with_what_to_do(shared_db, save, name):
    content, message = FOREIGN[name]
    path = save(content, name)
    for source in (path, path.read_bytes()):
        with pytest.raises(DataError, match=message) as raised:
            shared_db.load(source)
        assert raised.value.hint


def test_calling_it_rdf_does_not_make_it_so(graph):
    text = b'<kml xmlns="http://www.opengis.net/kml/2.2"><Document/></kml>'
    with pytest.raises(DataError, match="this is KML, and not RDF/XML"):
        graph.load(text, format="rdfxml")


@pytest.mark.parametrize(
    ("text", "options", "count"),
    [
        (
            f'<Ontology {OWL} {RDF} rdf:about="urn:o"><imports rdf:resource="urn:p"/></Ontology>',
            {},
            2,
        ),
        (f'<feed {EX} {RDF} rdf:about="urn:f"/>', {}, 1),
        (f'<thing {EX} {RDF}><p rdf:resource="urn:p"/></thing>', {}, 2),
        (f"<Person {EX}><name>Ann</name></Person>", {}, 2),
        (f"<person {EX}><name>Ann</name></person>", {"format": "rdfxml"}, 2),
    ],
)
def test_rdf_needs_no_rdf_root(graph, save, text, options, count):
    assert graph.load(save(text, "a.xml"), **options).statements == count


@pytest.mark.parametrize(
    "context",
    ['"https://schema.org"', '"http://schema.org/"', '[\n"https://schema.org/",\n{"x": "urn:x"}]'],
)
def test_the_context_of_schema_org_needs_no_network(graph, context):
    members = '"id": "urn:a", "type": "Place", "name": "schema.org", "sameAs": "urn:b"'
    graph.load(f'{{"@context": {context}, {members}}}'.encode())
    assert {it[1:3] for it in statements(graph)} == {
        ("http://www.w3.org/1999/02/22-rdf-syntax-ns#type", "http://schema.org/Place"),
        ("http://schema.org/name", '"schema.org"'),
        ("http://schema.org/sameAs", "urn:b"),
    }
