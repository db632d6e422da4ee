import json
import subprocess
import sys

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from fst_neo4j import DataError, FstError, LimitError
from fst_neo4j.literals.altitude_text import parse_altitude
from fst_neo4j.literals.angles import latitude, longitude
from fst_neo4j.literals.place_text import as_place, parse_place
from fst_neo4j.literals.point_sets import parse_point_set
from fst_neo4j.model.altitudes import with_altitude

EPSG = "http://www.opengis.net/def/crs/EPSG/0/"
GML = 'xmlns:gml="http://www.opengis.net/gml/3.2"'
BOX = "POLYGON((83 22, 83 26, 85 26, 85 22, 83 22))"
RING = "83 22 85 22 85 26 83 26 83 22"

FORMS = {
    "POINT(83.4 22.5)": [
        "coordinate(22.5, 83.4)",
        "22.5, 83.4",
        "22°30'N 83°24'E",
        "83°24′E, 22°30′00″N",
        "N 22 30 E 83 24",
        "22.5N83.4E",
        "22,5; 83,4",
        "Coordinate (22,5; 83,4)",
        "coordinate(22.5°N, 83.4°E)",
        "\n point ( 83.40 2.25e1 ) ",
        "SRID=4326;POINT(83.4 22.5)",
        f"<{EPSG}4326> POINT(22.5 83.4)",
        "<urn:ogc:def:crs:OGC:1.3:CRS84>POINT(83.4 22.5)",
        '{"type": "Point", "coordinates": [83.4, 22.5]}',
        '{"type": "Feature", "geometry": {"type": "Point", "coordinates": [83.4, 22.5]}}',
        f'<gml:Point {GML} srsName="{EPSG}4326"><gml:pos>22.5 83.4</gml:pos></gml:Point>',
        '<gml:Point srsName="EPSG:4326"><gml:coordinates>83.4,22.5</gml:coordinates></gml:Point>',
        "<Point><coordinates>83.4, 22.5</coordinates></Point>",
        "MBR((22.5, 22.5)(83.4, 83.4))",
        "(L = 22.5°N and D = 83.4°E)",
    ],
    "POINT Z(-118.4981 33.8877 4150)": [
        "POINT(-118.4981 33.8877 4150)",
        "POINTZ(-118.4981 33.8877 4150)",
        "(33.8877, -118.4981, 4150m)",
        "(L=33.8877, D=-118.4981 and H=4,150m)",
    ],
    BOX: [
        "MBR((22, 26)(83, 85))",
        "POLYGON((85 26, 83 26, 83 22, 83 22, 85 22, 85 26))",
        "22°N < L < 26°N and 85°E >= D ≥ 83°E",
        f"<{EPSG}4326> POLYGON((22 83, 26 83, 26 85, 22 85, 22 83))",
        f"<gml:Polygon {GML}><gml:exterior><gml:LinearRing><gml:posList>{RING}</gml:posList>"
        "</gml:LinearRing></gml:exterior></gml:Polygon>",
        "<Surface><patches><PolygonPatch><exterior><LinearRing>"
        f"<posList>{RING}</posList></LinearRing></exterior></PolygonPatch></patches></Surface>",
        "<Envelope><lowerCorner>83 22</lowerCorner><upperCorner>85 26</upperCorner></Envelope>",
    ],
    "LINESTRING(83 22, 85 22)": [
        "MBR((22, 22)(83, 85))",
        "<Curve><segments><LineStringSegment><pos>83 22</pos><pos>85 22</pos></LineStringSegment>"
        "</segments></Curve>",
    ],
    "LINESTRING Z(2 1 3, 6 5 7)": [f"<{EPSG}4326> LINESTRING ZM(1 2 3 4, 5 6 7 8)"],
    "LINESTRING(85 22, 83 22)": ["LineString(85 22,83 22)"],
    "MULTIPOINT((1 2), (3 4))": [
        "MULTIPOINT(3 4, 1 2)",
        "<MultiPoint><pointMember><Point><pos>3 4</pos></Point></pointMember>"
        "<pointMembers><Point><pos>1 2</pos></Point></pointMembers></MultiPoint>",
    ],
    "POLYGON Z((-74.4 43.4 12, -74.4 43.5 12, -74 43.5 12, -74 43.4 12, -74.4 43.4 12))": [
        "([43.4°N, 43.5°N], [74°W, 74.4°W], 12m)",
        "43.4°N < L < 43.5°N and 74°W < D < 74.4°W and H = 12m",
    ],
    "MULTIPOLYGON(((-180 0, -180 1, -170 1, -170 0, -180 0)), "
    "((170 0, 170 1, 180 1, 180 0, 170 0)))": [
        "MBR((0, 1)(170, -170))",
        "0 < L < 1 and 170°E < D < 170°W",
    ],
}


@pytest.mark.parametrize(
    ("text", "wkt"), [(text, wkt) for wkt, texts in FORMS.items() for text in [wkt, *texts]]
)
def test_each_form_gives_the_canonical_text(text, wkt):
    assert parse_place(text).wkt == wkt


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("POINT(22.5 183.4)", "swapped"),
        ("POINT(190 0)", "beyond ±180"),
        ("POINT(1e999 0)", "not a number"),
        ("LINESTRING(0 0, nan 1, 2 2)", "not a place"),
        ("POINT Z(1 2)", "not a place"),
        ("POINT(1 2) and more", "not a place"),
        ("LINESTRING(0 0, 1 1)\0", "not a place"),
        ("CIRCULARSTRING(0 0, 1 1, 2 0)", "not a place"),
        ("22.5 83.4", "coordinate(lat, lon)"),
        ("48,1 11,5", "not a place"),
        ("(-33,5 18,4)", "not a place"),
        ("22°61'N 83°E", "not a place"),
        ("22°N 83°N", "not a place"),
        ("(22,5, 83,4)", "decimals with a point"),
        ("MBR((22,5; 26)(83; 85,5))", "not a"),
        ("MBR((26, 22)(83, 85))", "backwards"),
        ("<http://example.org/mars> POINT(1 2)", "not known"),
        (f"<{EPSG}999999> POINT(1 2)", "not known"),
        (f"<{EPSG}5703> POINT(1 2)", "cannot be converted"),
        ('{"type": "Point", "coordinates": ["1", 2]}', "two or three numbers"),
        ('{"type": "Polygon", "coordinates": [[0, 0], [1, 1]]}', "nested"),
        ('<!DOCTYPE a [<!ENTITY b "1 2">]><Point><pos>&b;</pos></Point>', "DOCTYPE"),
        ("<Curve><segments><Arc><posList>0 0 1 1 2 0</posList></Arc></segments></Curve>", "Arc"),
        ('<MultiPoint><pointMember href="#a"/></MultiPoint>', "holds no geometry"),
        ("t = 8t", "neither L nor D"),
    ],
)
def test_what_cannot_be_read_says_why(text, message):
    with pytest.raises(DataError) as error:
        parse_place(text)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        "GEOMETRYCOLLECTION(" * 5000 + "POINT(1 2)" + ")" * 5000,
        '{"type": "GeometryCollection", "geometries": [' * 5000 + "]}" * 5000,
        "<MultiGeometry>" * 5000 + "</MultiGeometry>" * 5000,
        "(" * 5000 + "L = 1" + ")" * 5000,
        " and ".join(["(L = 1 or D = 2)"] * 40),
        "LINESTRING(" + "0 0," * 1_000_000 + "1 1)",
    ],
    ids=["wkt", "geojson", "gml", "point set", "alternatives", "positions"],
)
def test_limits(text):
    with pytest.raises(LimitError):
        parse_place(text)


@pytest.mark.parametrize(
    "empty",
    [
        "",
        "POINT EMPTY",
        "{}",
        "<LineString><posList/></LineString>",
        {"type": "Feature", "geometry": None},
        shapely.Polygon(),
    ],
)
def test_an_empty_geometry_is_no_place(empty):
    assert as_place(empty) is None


def test_a_projected_crs_is_converted():
    # The edge of Web Mercator's square is half the equator from its middle.
    for text in ("SRID=3857;POINT(10018754.171394622 0)", f"<{EPSG}32646> POINT(166021.443 0)"):
        place = parse_place(text)
        assert (place.x, place.y) == pytest.approx((90, 0), abs=1e-6)
    # EPSG:3035 is northing first, with its false origin at 52°N 10°E.
    line = parse_place(f"<{EPSG}3035> LINESTRING(3210000 4321000, 3310000 4321000)")
    assert line.geometry.coords[0] == pytest.approx((10, 52))


@pytest.mark.parametrize(
    ("text", "area"),
    [("POLYGON((0 0, 2 2, 2 0, 0 2, 0 0))", 2), ("POLYGON((0 0, 2 0, 2 2, 0 2))", 4)],
)
def test_an_invalid_polygon_is_repaired_with_a_warning(text, area):
    warnings = []
    assert parse_place(text, warn=warnings.append).geometry.area == area
    assert len(warnings) == 1


@pytest.mark.parametrize("text", ["POINT(1 2)", BOX, "GEOMETRYCOLLECTION(POINT(1 2), " + BOX + ")"])
def test_the_text_carries_an_altitude_range(text):
    place = with_altitude(parse_place(text), *parse_altitude("100 m/2 km"))
    assert parse_place(place.wkt).altitude == (100, 2000)
    assert parse_place(place.wkt) == as_place(place.__geo_interface__) == place
    assert with_altitude(place, 5) == with_altitude(parse_place(text), 5)


def test_cells():
    assert [latitude(cell) for cell in (28, "28.0N", "S 12.5", "22 30 36 N", "-0°30'", "1,5")] == [
        *(28, 28, -12.5, 22.51, -0.5, 1.5)
    ]
    assert longitude("94.8 W") == -94.8
    assert parse_altitude("1000 ft") == (304.8, 304.8)
    assert parse_altitude("-5..1e2") == (-5, 100)
    assert parse_altitude("1 to 2 km") == (1000, 2000)
    for read, cell in [
        *((latitude, cell) for cell in ("28E", "-28S", "1.5 30", True, float("nan"), "")),
        *((parse_altitude, cell) for cell in ("5 kg", "9..1", "high", "1,5")),
    ]:
        with pytest.raises(DataError):
            read(cell)


def test_points_need_no_heavy_library():
    texts = [*FORMS["POINT(83.4 22.5)"], "L = 1 and D = 2 and 5m < H < 9m"]
    script = f"""
import sys
from fst_neo4j.literals.place_text import parse_place
heavy = lambda: {{"shapely", "numpy", "pyproj"}} & set(sys.modules)
before = heavy()
for text in {texts!r}:
    parse_place(parse_place(text).wkt)
assert heavy() == before and "shapely" not in before
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("text", "place", "times", "reference"),
    [
        ("(t = 8t and t = 18t) and k = 0t.", None, ["8t", "18t"], "0t"),
        ("9t ≤ t ≤ 14t and L = 21°N and D = 46°E and k = 0t", "POINT(46 21)", ["9t/14t"], "0t"),
        (
            "(t = 6t and t = 16t or 7t ≤ t ≤ 14t) and k = 0t and "
            "(22°N < L < 26°N and 83°E < D <= 85°E) or (L = 26°N and D = 85°E)",
            BOX,
            ["6t", "7t/14t", "16t"],
            "0t",
        ),
        (
            "t=2019-08-09 06:12:30 AM and (L=37.5886, D=-122.2975 and H=1,075m)",
            "POINT Z(-122.2975 37.5886 1075)",
            ["2019-08-09T06:12:30Z"],
            None,
        ),
        ("t >= March 17, 2018 and k = 2020-01-01", None, ["2018-03-17/.."], "2020-01-01T00:00Z"),
    ],
)
def test_point_sets_in_the_papers_spellings(text, place, times, reference):
    found = parse_point_set(text)
    assert (found.place and found.place.wkt) == place
    assert list(map(str, found.times)) == times
    assert (found.reference and str(found.reference)) == reference


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t = 2019-08-09 and k = 0t", "mixes ticks with dates"),
        ("(t = 1t and L = 1 and D = 1) or (t = 2t and L = 2 and D = 2)", "different times"),
        ("L = 1 and L = 2 and D = 1", "no L fits"),
        ("L = 1 and D = 1 and H > 5m", "upper bound"),
        ("L ≠ 1", "≠"),
        ("(L = 1", "not closed"),
        ("x = 1", "does not compare"),
    ],
)
def test_point_sets_that_cannot_be_kept(text, message):
    with pytest.raises(DataError, match=message):
        parse_point_set(text)


def check_canonical(place):
    again = parse_place(place.wkt, place.crs)
    assert (again, again.bounds, again.altitude) == (place, place.bounds, place.altitude)
    assert place.geometry.intersects(shapely.Point(place.x, place.y))


@st.composite
def damaged_texts(draw):
    text = draw(st.sampled_from([text for texts in FORMS.values() for text in texts]))
    start = draw(st.integers(0, len(text)))
    patch = draw(st.text("0123456789 ,.()[]<>=-e°'\"NWZMtk{}/", max_size=3) | st.text(max_size=2))
    return text[:start] + patch + text[start + draw(st.integers(0, 4)) :]


@settings(max_examples=600, deadline=None)
@given(damaged_texts(), st.sampled_from(["wgs84", "planar"]))
def test_any_text_gives_a_canonical_place_or_our_error(text, crs):
    try:
        place = parse_place(text, crs)
    except FstError:
        return
    check_canonical(place)


@st.composite
def mappings(draw, axes, depth=0):
    number = st.integers(0, 3) | st.floats(-90, 90)
    coordinates = st.lists(number, min_size=axes, max_size=axes)
    levels = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2}
    levels |= {"MultiPolygon": 3} | ({"GeometryCollection": 0} if depth < 2 else {})
    kind = draw(st.sampled_from(list(levels)))
    if kind == "GeometryCollection":
        return {"type": kind, "geometries": draw(st.lists(mappings(axes, depth + 1), max_size=3))}
    for level in range(levels[kind]):
        coordinates = st.lists(coordinates, min_size=0 if level else 3, max_size=2 if level else 5)
    return {"type": kind, "coordinates": draw(coordinates)}


@settings(max_examples=300, deadline=None)
@given(mappings(2) | mappings(3))
def test_any_geometry_gives_a_canonical_place_or_our_error(mapping):
    try:
        place = as_place(mapping)
    except FstError:
        return
    assert place == as_place(json.dumps(mapping))
    if place:
        check_canonical(place)


def test_natural_earth_borders_are_places(public_data):
    path = public_data / "natural-earth" / "ne_110m_admin_0_countries.json"
    for feature in json.loads(path.read_text(encoding="utf-8"))["features"]:
        place = as_place(feature)
        check_canonical(place)
        assert place.geometry.area == pytest.approx(
            shapely.geometry.shape(feature["geometry"]).area, rel=1e-4
        )
