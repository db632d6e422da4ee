"""Geometries in Parquet, as GeoPandas, DuckDB and pyarrow write them."""

import json
import math

import duckdb
import geopandas
import numpy
import pyarrow
import pyarrow.parquet
import pyproj
import pytest
import shapely

from fst_neo4j import DataError

TRIPLE = {"subject": "{id}", "predicate": "p", "object": "o"}
# Web Mercator's x is the longitude in radians times 6,378,137 m.
TEN_EAST = shapely.Point(6_378_137 * math.radians(10), 0)
MERCATOR = pyproj.CRS(3857).to_json_dict()
NO_ID = {key: it for key, it in MERCATOR.items() if key != "id"}


class GeoArrow(pyarrow.ExtensionType):
    """pyarrow writes it as Parquet's own GEOMETRY or GEOGRAPHY."""

    def __init__(self, metadata):
        self.metadata = metadata
        super().__init__(pyarrow.binary(), "geoarrow.wkb")

    def __arrow_ext_serialize__(self):
        return json.dumps(self.metadata).encode()

    @classmethod
    def __arrow_ext_deserialize__(cls, storage_type, serialized):
        return cls(json.loads(serialized))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.parquet"


@pytest.fixture
def places(graph, path):
    def load(**options):
        graph.load(path, **TRIPLE, **options)
        found = sorted(graph.statements(), key=lambda it: it.subject)
        return [it.place and it.place.geometry for it in found]

    return load


def write(path, *shapes, geo=None, **column):
    values = [shapely.from_wkt(it).wkb if isinstance(it, str) else it for it in shapes]
    geo = geo or {"primary_column": "g", "columns": {"g": {"encoding": "WKB", **column}}}
    table = pyarrow.table(
        {"id": range(len(values)), "g": values}, metadata={"geo": json.dumps(geo)}
    )
    pyarrow.parquet.write_table(table, path)


@pytest.mark.parametrize(
    ("crs", "point"),
    [
        (None, shapely.Point(10, 0)),
        ("EPSG:4326", shapely.Point(10, 0)),
        ("OGC:CRS84", shapely.Point(10, 0)),
        (pyproj.CRS(4326).to_wkt(), shapely.Point(10, 0)),
        ("urn:ogc:def:crs:EPSG::4326", shapely.Point(10, 0)),
        (NO_ID, TEN_EAST),
        (NO_ID | {"ids": [MERCATOR["id"]]}, TEN_EAST),
        (json.dumps(MERCATOR), TEN_EAST),
        (pyproj.CRS("ESRI:54004").to_json_dict(), TEN_EAST),
        (pyproj.CRS("+proj=laea +lon_0=10 +datum=WGS84").to_json_dict(), shapely.Point(0, 0)),
    ],
    ids=lambda it: str(it)[:12],
)
def test_every_way_to_give_a_crs(path, places, crs, point):
    write(path, point.wkb, crs=crs)
    [place] = places()
    assert (place.x, place.y) == pytest.approx((10, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ({"crs": "no such"}, "the CRS 'no such' is not known"),
        ({"crs": pyproj.CRS("IAU_2015:49900").to_json_dict()}, "the CRS 'Mars"),
        ({"crs": [1]}, "the CRS"),
        ({"encoding": "TWKB"}, "the encoding 'TWKB' is none of wkb"),
        ({"edges": "wavy"}, "edges 'wavy' is none of planar"),
    ],
)
def test_what_cannot_be_understood_is_refused_with_its_column(path, places, column, message):
    write(path, "POINT(1 2)", **column)
    with pytest.raises(DataError, match=message) as refusal:
        places()
    assert refusal.value.where.endswith("a.parquet, column 'g'")


@pytest.mark.parametrize("geo", [[1], {"columns": ["g"]}, {"columns": {"g": "WKB"}}])
def test_damaged_metadata_is_refused(path, places, geo):
    write(path, "POINT(1 2)", geo=geo)
    with pytest.raises(DataError, match="metadata is damaged"):
        places()


def test_a_bad_geometry_is_a_bad_row(path, places):
    write(path, "POINT(1 2)", b"\x01\x02", None, "POINT EMPTY")
    with pytest.raises(DataError, match=r"(?s)row 2.*'g' holds no point"):
        places()
    assert places(skip_bad=True) == [shapely.Point(1, 2), None, None]


def test_the_primary_column_is_the_place_unless_another_is_chosen(path, places):
    frame = geopandas.GeoDataFrame(
        {"id": [1], "centre": geopandas.GeoSeries([TEN_EAST], crs=3857)}
        | {"door": geopandas.GeoSeries([shapely.Point(1, 2)], crs=4326)},
        geometry="door",
    )
    frame.to_parquet(path, write_covering_bbox=True)
    assert places() == [shapely.Point(1, 2)]
    assert places(place="{centre}", replace=True)[0].x == pytest.approx(10)


@pytest.mark.parametrize(
    "wkt",
    [
        "POINT Z(1 2 3)",
        "LINESTRING(1 2, 3 4)",
        "POLYGON((0 0, 0 9, 9 9, 9 0, 0 0), (1 1, 2 1, 2 2, 1 1))",
        "MULTIPOINT(1 2, 3 4)",
        "MULTILINESTRING((1 2, 3 4), (5 6, 7 8))",
        "MULTIPOLYGON(((0 0, 0 1, 1 1, 0 0)), ((5 5, 5 6, 6 6, 5 5)))",
    ],
)
def test_the_geoarrow_encodings(path, places, wkt):
    shape = shapely.from_wkt(wkt)
    shapes = [shape, None, shapely.from_wkt(wkt.partition("(")[0] + " EMPTY")]
    frame = geopandas.GeoDataFrame({"id": [1, 2, 3]}, geometry=shapes, crs=4326)
    frame.to_parquet(path, geometry_encoding="geoarrow")
    assert places() == [shape, None, None]
    # With interleaved coordinates, and only the field to say what they are.
    table = pyarrow.table(frame.iloc[[0, 2]].to_arrow(geometry_encoding="geoarrow"))
    pyarrow.parquet.write_table(table, path)
    assert places(replace=True) == [shape, None]


def test_parquets_own_geometry_from_duckdb(path, places):
    duckdb.sql(
        "COPY (SELECT 1 AS id, {'a': 1, 'b': 2} AS other, 'POINT(1 2)'::GEOMETRY AS shape) "
        f"TO '{path}' (GEOPARQUET_VERSION 'NONE')"
    )
    assert places() == [shapely.Point(1, 2)]


@pytest.mark.parametrize("crs", ["EPSG:3857", "srid:3857", "projjson:own", NO_ID], ids=range(4))
def test_parquets_own_geometry_with_a_crs(path, places, crs):
    shapes = pyarrow.array([TEN_EAST.wkb], GeoArrow({"crs": crs}))
    table = pyarrow.table({"id": [1], "g": shapes})
    with pyarrow.parquet.ParquetWriter(path, table.schema, store_schema=False) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({"own": json.dumps(NO_ID)})
    assert places()[0].x == pytest.approx(10)


def test_a_geography_follows_great_circles_and_is_cut_at_the_antimeridian(graph, path):
    tokyo, seattle = (139.7, 35.7), (-122.3, 47.6)
    street = shapely.LineString([(10, 48), (10.01, 48.01)])
    lines = [shapely.LineString([tokyo, seattle]).wkb, street.wkb]
    shapes = pyarrow.array(lines, GeoArrow({"crs": "OGC:CRS84", "edges": "spherical"}))
    pyarrow.parquet.write_table(
        pyarrow.table({"id": [1, 2], "g": shapes}), path, store_schema=False
    )
    assert "great circles" in graph.load(path, **TRIPLE).warnings[0]
    flight, short = (it.place.geometry for it in sorted(graph.statements()))
    sphere = pyproj.Geod(a=6_371_000, f=0)
    on_the_way = shapely.points(sphere.npts(*tokyo, *seattle, 200))
    assert shapely.distance(flight, on_the_way).max() < 10 / 111_000 / math.cos(math.radians(55))
    assert sphere.geometry_length(flight) == pytest.approx(sphere.inv(*tokyo, *seattle)[2])
    assert (len(flight.geoms), short) == (2, street)


@pytest.mark.parametrize(
    ("ring", "orientation", "inside"),
    [
        ("170 -10, -170 -10, -170 10, 170 10, 170 -10", None, (179, 0)),
        ("0 -70, 120 -60, -120 -70, 0 -70", None, (50, -89)),
        ("0 90, 0 0, 90 0, 0 90", "counterclockwise", (45, 80)),
        ("0 0, 0 10, 10 10, 0 0", None, (1, 5)),
        ("0 0, 0 10, 10 10, 0 0", "counterclockwise", (100, 5)),
    ],
    ids=["antimeridian", "round a pole", "from a pole", "smaller side", "left side"],
)
def test_a_spherical_polygon_keeps_its_area(path, places, ring, orientation, inside):
    write(path, wkt := f"POLYGON(({ring}))", edges="spherical", orientation=orientation)
    [place] = places()
    signed, _ = pyproj.Geod(a=1, f=0).geometry_area_perimeter(shapely.from_wkt(wkt))
    equal_area = shapely.transform(
        place.segmentize(0.1),
        lambda x, y: (numpy.radians(x), numpy.sin(numpy.radians(y))),
        interleaved=False,
    )
    expected = signed % (4 * math.pi) if orientation else abs(signed)
    assert equal_area.area == pytest.approx(expected, rel=1e-4)
    assert place.contains(shapely.Point(inside))
