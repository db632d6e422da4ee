"""Shapefiles, GeoPackages and FlatGeobuf, which GDAL writes here and reads in the product."""

import gzip
import io
import math
import sqlite3
import struct
import sys
import zipfile
from contextlib import closing
from datetime import date

import numpy
import pytest
import shapely
from pyogrio import raw

from fst_neo4j import DataError, LimitError
from fst_neo4j.formats.features import gdal_layers
from tests.support.plain_graphs import objects, statements, vertices

pytestmark = pytest.mark.filterwarnings("ignore:'crs' was not provided")

POINTS = ("POINT(10 48)", "POINT(11 49)")
PLACED = {"a": (1, "POINT(10 48)"), "b": (1, "POINT(11 49)")}
EXTENSIONS = ("shp", "gpkg", "fgb")


def write(path, shapes=POINTS, crs="EPSG:4326", options=(), **columns):
    columns = columns or {"id": ["a", "b"]}
    geometries = shapely.from_wkt(shapes)
    arrays = [it if hasattr(it, "dtype") else numpy.array(it, object) for it in columns.values()]
    raw.write(
        path,
        shapely.to_wkb(geometries),
        list(map(numpy.ma.getdata, arrays)),
        list(columns),
        field_mask=list(map(numpy.ma.getmaskarray, arrays)),
        geometry_type=geometries[0].geom_type + " Z" * geometries[0].has_z,
        crs=crs,
        **dict(options),
    )
    return path


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def parts(path, folder=""):
    return {folder + it.name: it.read_bytes() for it in path.parent.glob(f"{path.stem}.*")}


def placed(graph):
    return {name: it for name, it in vertices(graph).items() if it[1]}


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_from_a_path_or_by_content_from_any_source(graph, tmp_path, save, extension):
    path = write(tmp_path / f"a b.{extension}")
    data = path.read_bytes()
    if extension == "shp":
        shadow = {"__MACOSX/x/._a b.shp": b"junk"}
        data = zipped({name.upper(): it for name, it in parts(path, "x/").items()} | shadow)
    for source in (path, data, io.BytesIO(data), save(gzip.compress(data), "q!r.dat")):
        assert graph.load(source, replace=True).warnings == []
        assert placed(graph) == PLACED


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_values_keep_their_types_in_every_batch(graph, tmp_path, monkeypatch, extension):
    monkeypatch.setattr(gdal_layers, "MOST_AT_ONCE", 2)

    def gappy(value, dtype):
        return numpy.ma.array([value] * 3, dtype=dtype, mask=[False, True, True])

    columns = {
        "id": ["a", "b", "c"],
        "big": gappy(2**53 + 1, "int64"),
        "small": gappy(3, "int32"),
        "real": gappy(0.1, "float64"),
        "flag": gappy(False, "bool"),
        "text": ["Łódź", None, None],
    }
    if extension != "fgb":
        columns["day"] = numpy.array([date(2019, 4, 25), "NaT", "NaT"], "datetime64[D]")
    unsorted = {"SPATIAL_INDEX": "NO"} if extension == "fgb" else {}
    graph.load(
        write(tmp_path / f"a.{extension}", [*POINTS, "POINT(1 2)"], options=unsorted, **columns)
    )
    expected = {
        *(("big", "9007199254740993:integer"), ("small", "3:integer"), ("real", "0.1:decimal")),
        *(("flag", "false:boolean"), ("text", '"Łódź"'), ("day", "2019-04-25:date")),
    }
    found = {it[:3] for it in statements(graph) if it[1] != "id"}
    assert found == {("a", *it) for it in expected if it[0] in columns}
    assert set(placed(graph)) == {"a", "b", "c"}


def test_a_time_keeps_its_zone_and_can_be_the_statements(graph, tmp_path):
    seen = numpy.array(["2019-04-25T08:00"], "datetime64[ms]")
    zone = {"gdal_tz_offsets": {"seen": numpy.array([108])}}
    path = write(tmp_path / "a.gpkg", POINTS[:1], options=zone, seen=seen, p=numpy.float32([0.8]))
    graph.load(path, subject="n{fid}", time="{seen}", degree="{p}", columns=["seen"])
    assert statements(graph) == {
        ("n1", "seen", "2019-04-25T08:00:00+02:00:dateTime", 0.8, POINTS[0], "2019-04-25T06:00Z")
    }


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_projection_is_undone_and_the_height_stays(graph, tmp_path, extension):
    radius = 6378137
    x, y = radius * math.radians(10), radius * math.log(math.tan(math.radians(45 + 48 / 2)))
    graph.load(write(tmp_path / f"a.{extension}", [f"POINT Z({x} {y} 7)"], "EPSG:3857", id=["a"]))
    [place] = [it.place for it in graph.vertices() if it.place]
    assert (place.x, place.y, *place.altitude) == pytest.approx((10, 48, 7, 7))


def test_a_projection_with_no_code_and_one_with_no_datum(graph, tmp_path):
    custom = "+proj=aeqd +lat_0=48 +lon_0=10 +x_0=500 +units=m "
    path = write(tmp_path / "a.shp", ["POINT(500 0)"], custom + "+datum=WGS84", id=["a"])
    named = path.with_suffix(".prj").read_text().replace('PROJCS["', 'PROJCS["Süd ')
    path.with_suffix(".prj").write_text(named, "cp1252")
    graph.load(path)
    [place] = [it.place for it in graph.vertices() if it.place]
    assert (place.x, place.y) == pytest.approx((10, 48))
    with pytest.raises(DataError, match="cannot be converted"):
        graph.load(write(tmp_path / "b.shp", ["POINT(5 0)"], custom + "+ellps=bessel", id=["a"]))


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_no_crs_means_degrees_or_a_planar_graph(db, graph, tmp_path, extension):
    [warning] = graph.load(write(tmp_path / f"a.{extension}", crs=None)).warnings
    assert ("read as WGS 84" in warning, placed(graph)) == (True, PLACED)
    far = write(tmp_path / f"b.{extension}", ["POINT(500 7000)"], None, id=["c"])
    with pytest.raises(DataError, match="not longitudes and latitudes"):
        graph.load(far, skip_bad=True)
    db.graph("flat", crs="planar").load(far)
    assert placed(db.graph("flat")) == {"c": (1, "POINT(500 7000)")}


@pytest.mark.parametrize(
    ("codec", "cpg", "mark", "text", "options"),
    [
        ("utf-8", None, 87, "Zürich", {}),
        ("cp1252", None, 0, "Zürich", {}),
        ("cp1251", "ANSI 1251", 0, "Москва", {}),
        ("iso8859-2", "88592", 0, "Łódź", {}),
        ("cp866", None, 101, "Москва", {}),
        ("cp932", "UTF-8", 0, "東京", {"encoding": "cp932"}),
    ],
)
def test_the_encodings_of_a_shapefile(graph, tmp_path, codec, cpg, mark, text, options):
    path = write(tmp_path / "a.shp", POINTS[:1], name=["x" * 20])
    table = path.with_suffix(".dbf").read_bytes().replace(b"x" * 20, text.encode(codec).ljust(20))
    path.with_suffix(".dbf").write_bytes(table[:29] + bytes([mark]) + table[30:])
    path.with_suffix(".cpg").write_text(cpg or "")
    graph.load(path, **options)
    assert objects(graph) == {f'"{text}"'}
    if options:
        with pytest.raises(DataError, match=r"(?s)feature 1.*not utf-8.*--encoding"):
            graph.load(path)


def test_a_lost_index_a_deleted_row_and_a_lost_table(graph, tmp_path, monkeypatch):
    monkeypatch.setattr(gdal_layers, "MOST_AT_ONCE", 1)
    path = write(tmp_path / "a.shp", ["POINT(1 1)", *POINTS], id=["gone", "a", "b"])
    path.with_suffix(".shx").unlink()
    table = path.with_suffix(".dbf")
    table.write_bytes(table.read_bytes().replace(b" gone", b"*gone"))
    assert (graph.load(path).vertices, placed(graph)) == (2, PLACED)
    with pytest.raises(DataError, match=r"\.dbf file.*is missing"):
        graph.load(path.read_bytes())


@pytest.mark.parametrize("name", ["a.shp", "a.dbf", "a.shx", "a.gpkg", "a.fgb"])
def test_a_file_that_was_cut_short(db, tmp_path, name):
    path = write(tmp_path / name.replace("dbf", "shp").replace("shx", "shp"))
    data = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(data[: -10_000 if "gpkg" in name else -12])
    with pytest.raises(DataError, match="damaged or cut short"):
        db.load(path, skip_bad=True)
    assert db.graphs() == []


def change(path, *commands):
    with closing(sqlite3.connect(path)) as database, database:
        for command, *values in commands:
            database.execute(command, values)


def test_curved_missing_empty_and_damaged_geometries(graph, tmp_path):
    options = {"layer": "t", "SPATIAL_INDEX": "NO"}
    path = write(tmp_path / "a.gpkg", POINTS * 2, options=options, id=list("abcd"))
    header = b"GP\0\1" + struct.pack("<i", 4326)
    arc = header + struct.pack("<BII6d", 1, 8, 3, 0, 0, 1, 1, 2, 0)
    empty = header + struct.pack("<BII", 1, 2, 0)
    blobs = zip((arc, None, empty), "abc", strict=True)
    change(path, *(("UPDATE t SET geom = ? WHERE id = ?", *it) for it in blobs))
    graph.load(path)
    lengths = {it.term[-1]: it.place.geometry.length for it in graph.vertices() if it.place}
    assert lengths == pytest.approx({"a": math.pi, "d": 0}, rel=1e-3)
    assert {it[0] for it in statements(graph)} == set("abcd")
    for damaged in (arc[:30], b"junk", header):
        change(path, ("UPDATE t SET geom = ? WHERE id = 'd'", damaged))
        with pytest.raises(DataError, match="damaged"):
            graph.load(path)


def test_a_damaged_shape_is_not_taken_for_a_missing_one(graph, tmp_path):
    path = write(tmp_path / "a.shp", ["LINESTRING(0 0, 1 1)"] * 2)
    data = path.read_bytes()
    path.write_bytes(data[:148] + struct.pack("<i", 9_999) + data[152:])
    with pytest.raises(DataError, match=r"damaged.*shape 0"):
        graph.load(path)


def test_several_layers_stay_apart_and_sheet_chooses_one(graph, tmp_path):
    path = tmp_path / "a.gpkg"
    write(path, POINTS[:1], options={"layer": "wells"}, id=["1"], depth=numpy.array([5]))
    write(path, POINTS[1:], options={"layer": "farms"}, id=["1"])
    assert "'wells', 'farms'" in graph.load(path).warnings[0]
    assert placed(graph) == {"wells_1": PLACED["a"], "farms_1": PLACED["b"]}
    assert ("farms_1", "layer", '"farms"', 1) in statements(graph)
    for sheet in ("Farms", 2, "2"):
        graph.load(path, sheet=sheet, replace=True)
        assert set(placed(graph)) == {"farms_1"}
    with pytest.raises(DataError, match=r"(?s)layer 'farms'.*no column 'depth'.*--sheet"):
        graph.load(path, degree="{depth}", degree_range=(0, 10))
    with pytest.raises(DataError, match=r"(?s)no layer 'x'.*'wells', 'farms'"):
        graph.load(path, sheet="x")


def test_an_id_that_repeats_names_nothing(graph, tmp_path):
    graph.load(write(tmp_path / "a.shp", id=numpy.array([0, 0])))
    assert len(placed(graph)) == 2


def test_edits_that_a_gis_has_not_yet_folded_in(graph, tmp_path):
    path = write(tmp_path / "a.gpkg", options={"layer": "t", "SPATIAL_INDEX": "NO"})
    with closing(sqlite3.connect(path)) as database:
        database.executescript("PRAGMA journal_mode = WAL; UPDATE t SET id = 'c' WHERE id = 'b'")
        graph.load(path)
    assert set(placed(graph)) == {"a", "c"}


@pytest.mark.parametrize("kind", ["shapefile", "geopackage", "flatgeobuf"])
def test_a_file_cannot_lead_gdal_to_another(graph, tmp_path, save, kind):
    other = write(tmp_path / "other.gpkg")
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    with pytest.raises(DataError, match="this is not"):
        graph.load(save(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", "a.vrt"), format=kind)


def test_a_virtual_table_is_refused(graph, tmp_path):
    path = write(tmp_path / "a.gpkg")
    definition = f"CREATE VIRTUAL TABLE v USING VirtualOGR('{write(tmp_path / 'b.fgb')}')"
    entry = "INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, ?)", definition
    change(path, ["PRAGMA writable_schema = ON"], entry)
    with pytest.raises(DataError, match="virtual tables"):
        graph.load(path)


@pytest.mark.parametrize("name", ["a.shp", "doc.kml"])
def test_an_archive_that_unpacks_to_something_huge(graph, monkeypatch, name):
    monkeypatch.setattr("fst_neo4j.formats.input_limits.ALWAYS_EXPANDED", 1 << 20)
    with pytest.raises(LimitError, match="unpacks to more than"):
        graph.load(zipped({name: bytes(2 << 20)}))


def test_the_missing_extra_is_named_and_nothing_is_exported(graph, tmp_path, monkeypatch):
    path = write(tmp_path / "a.fgb")
    graph.load(path)
    with pytest.raises(DataError, match="can be loaded, but not written"):
        graph.export(tmp_path / "b.gpkg")
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(DataError, match=r"pip install pyogrio.*extra gis"):
        graph.load(path)


def test_sparql_load(db, graph, tmp_path):
    db.update(f"LOAD <{write(tmp_path / 'a.shp').as_uri()}> INTO GRAPH <{graph.name}>")
    assert placed(graph) == PLACED
