import math

import numpy
import pyproj
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from fst_neo4j import QueryError
from fst_neo4j.geometry import constructions, kilometres, measures
from fst_neo4j.geometry.buffers import buffer
from fst_neo4j.geometry.distances import distance
from fst_neo4j.geometry.figure_text import KML, literal
from fst_neo4j.geometry.figures import read_figure
from fst_neo4j.geometry.sphere import box_around
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.model.vocabulary import GEOJSON, GML, UOM, WKT

RADIUS = 6371.0088
DEGREE = RADIUS * math.pi / 180
SPHERE = pyproj.Geod(a=RADIUS, b=RADIUS)

positions = st.tuples(st.integers(-1800, 1800), st.integers(-900, 900)).map(
    lambda tenths: (tenths[0] / 10, tenths[1] / 10)
)
lines = st.lists(positions, min_size=2, max_size=2, unique=True).map(shapely.LineString)


def sampled_distance(a, b, step):
    one, other = (shapely.get_coordinates(shapely.segmentize(each, step)) for each in (a, b))
    pairs = numpy.c_[one.repeat(len(other), 0), numpy.tile(other, (len(one), 1))]
    return SPHERE.inv(*pairs.T)[2].min()


@pytest.mark.parametrize(
    ("a", "b", "degrees"),
    [
        ("POINT(179.5 0)", "POINT(-179.5 0)", 1),
        ("POINT(0 0)", "POINT(180 0)", 180),
        ("POINT(0 89)", "POINT(180 89)", 2),
        ("POINT(3.3 2)", "LINESTRING(-10 0, 10 0)", 2),
        ("POINT(-179 0)", "MBR((-5, 5)(170, 178))", 3),
        ("POINT(0 90)", "MBR((0, 80)(-180, 180))", 10),
        ("POINT(1 1)", "MBR((0, 2)(0, 2))", 0),
        (
            "POINT(0 0)",
            "POLYGON((-9 -9, 9 -9, 9 9, -9 9, -9 -9), (-5 -1, 5 -1, 5 5, -5 5, -5 -1))",
            1,
        ),
        ("LINESTRING(-170 10, 170 10)", "LINESTRING(-100 30, 133 30)", 20),
        ("POINT(30 60)", "LINESTRING(0 0, 0 90)", math.degrees(math.asin(0.25))),
    ],
)
def test_distances_on_the_sphere(a, b, degrees):
    for one, other in ((a, b), (b, a)):
        assert distance(read_figure(one), read_figure(other)) == pytest.approx(
            degrees * DEGREE, abs=1e-6
        )


@settings(max_examples=60, deadline=None)
@given(lines | positions.map(shapely.Point), lines)
def test_no_sampled_pair_is_nearer(a, b):
    found, sampled = distance(read_figure(a.wkt), read_figure(b.wkt)), sampled_distance(a, b, 2)
    assert sampled - 2 * DEGREE <= found <= sampled + 1e-6


def test_the_distance_between_long_coasts():
    a, b = (shapely.Point(x, 40).buffer(5, quad_segs=100) for x in (0, 17))
    found = distance(read_figure(a.wkt), read_figure(b.wkt))
    assert found == pytest.approx(sampled_distance(a, b, 1), abs=0.1)


def test_the_plane_is_in_kilometres():
    square = read_figure("MBR((0, 300)(0, 200))", crs="planar")
    assert distance(square, read_figure("POINT(203 304)", crs="planar")) == 5
    assert (measures.area(square), measures.perimeter(square)) == (60000, 1000)


@settings(max_examples=200, deadline=None)
@given(positions, st.floats(0, 360), st.floats(0, 25000))
def test_boxes_hold_everything_in_reach(start, bearing, km):
    x, y, _ = SPHERE.fwd(*start, bearing, km)
    west, south, east, north = box_around((*start, *start), km, "wgs84")
    assert south <= y <= north
    assert west <= x <= east if west <= east else not east < x < west


def test_areas_and_lengths_equal_those_of_dense_geodesics():
    polygon = shapely.Polygon([(0, 10), (40, 20), (30, 70)], [[(20, 20), (25, 20), (25, 30)]])
    dense = shapely.orient_polygons(polygon.segmentize(0.01))
    figure = read_figure(polygon.wkt)
    assert measures.area(figure) == pytest.approx(SPHERE.geometry_area_perimeter(dense)[0])
    assert measures.length(figure) == pytest.approx(SPHERE.geometry_length(dense.boundary))
    world = read_figure("MBR((-90, 90)(-180, 180))")
    assert measures.area(world) == pytest.approx(4 * math.pi * RADIUS**2)


@pytest.mark.parametrize("centre", ["20 60", "179.9 0", "10 89", "0 -90", "-100 10"])
@pytest.mark.parametrize("km", [0.1, 500, 12000, 19000, 30000])
def test_a_buffered_point_is_a_spherical_cap(centre, km):
    cap = buffer(read_figure(f"POINT({centre})"), km)
    area = 4 * math.pi * (RADIUS * math.sin(min(km / RADIUS, math.pi) / 2)) ** 2
    assert measures.area(cap) == pytest.approx(area, rel=0.003)
    assert as_place(literal(cap))


def test_buffers_of_lines_and_polygons():
    band = buffer(read_figure("LINESTRING(0 50, 0 60)"), 10)
    assert measures.area(band) == pytest.approx(200 * DEGREE + 100 * math.pi, rel=0.001)
    shrunk = buffer(read_figure("MBR((-2, 2)(-2, 2))"), -DEGREE)
    assert shrunk.shape.bounds == pytest.approx((-1, -1, 1, 1), abs=0.001)


def test_units():
    assert kilometres.kilometres_in(UOM + "metre", "wgs84") == 0.001
    assert kilometres.kilometres_in("http://qudt.org/vocab/unit/MI_N", "wgs84") == 1.852
    assert kilometres.kilometres_in(UOM + "degree", "wgs84") == pytest.approx(DEGREE)
    assert kilometres.square_kilometres_in("http://qudt.org/vocab/unit/KiloM2") == 1
    with pytest.raises(QueryError, match="not known"):
        kilometres.kilometres_in(UOM + "parsnip", "wgs84")


@pytest.mark.parametrize("datatype", [WKT, GEOJSON, GML, KML])
@pytest.mark.parametrize(
    "text",
    [
        "POINT Z(1 2 3)",
        "<http://www.opengis.net/def/crs/EPSG/0/4326> MULTILINESTRING((1 2, 3 4), (0 0, 1 5))",
        "POLYGON((0 0, 9 0, 9 9, 0 0), (5 1, 6 1, 6 2, 5 1))",
        "GEOMETRYCOLLECTION(POINT(1 2), LINESTRING(0.1 0, 1 1))",
        "POLYGON EMPTY",
    ],
)
def test_literals_read_back(text, datatype):
    written = literal(read_figure(text), datatype)
    assert written.datatype == datatype
    assert read_figure(written.lexical).shape.equals(read_figure(text).shape)


def test_a_construction_is_in_the_first_arguments_crs():
    grid = "<http://www.opengis.net/def/crs/EPSG/0/32631> "
    a, b = (read_figure(f"{grid}LINESTRING({ends})") for ends in ("0 0, 20 20", "0 20, 20 0"))
    assert literal(constructions.intersection(a, b)).lexical == grid + "POINT(10 10)"
    assert constructions.bounding_circle(a).shape.covers(a.shape)
