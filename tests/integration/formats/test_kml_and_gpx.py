import io
import zipfile

import pytest

from fst_neo4j import DataError
from tests.support.plain_graphs import statements, times, vertices

POINT = "<Point><coordinates>10,48,0</coordinates></Point>"


def kml(*body):
    return (
        '<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">'
        + "\n".join(["<Document>", *body, "</Document></kml>"])
    )


def mark(name, inner=POINT):
    return f'<Placemark id="{name}"><name>{name}</name>{inner}</Placemark>'


def gpx(*body):
    return "\n".join(['<gpx version="1.1" xmlns:x="urn:x">', *body, "</gpx>"])


def fix(lon, time, more=""):
    return f'<trkpt lat="48" lon="{lon}"><time>{time}</time>{more}</trkpt>'


def test_a_placemark_under_any_name_and_in_a_kmz(graph, save):
    text = kml(mark("Köln"), "<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>")
    save(kml(mark("other")), "other.kml")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("doc.kml", text)
    declared = f'\n <?xml version="1.0" encoding="ISO-8859-1"?>{text}'.encode("latin-1")
    sources = [save(text, f"a.{it}") for it in ("kml", "xml", "rdf", "txt")]
    for source in (*sources, packed.getvalue(), text.encode("utf-16"), declared):
        [warning] = graph.load(source, replace=True).warnings
        assert statements(graph) == {("Köln", "name", '"Köln"', 1)}
        assert (vertices(graph)["Köln"], "NetworkLink" in warning) == ((1, "POINT(10 48)"), True)


def test_times_mean_their_whole_period_and_come_from_folders(graph):
    span = "<TimeSpan><begin>2019-04-02</begin><end>2019-05-03</end></TimeSpan>"
    text = kml(
        mark("year", f"<TimeStamp><when>2019</when></TimeStamp>{POINT}"),
        mark("zone", f"<TimeStamp><when>2019-04-25T08:00:00+02:00</when></TimeStamp>{POINT}"),
        mark("none", f"<LookAt><gx:TimeStamp><when>1999</when></gx:TimeStamp></LookAt>{POINT}"),
        f"<Folder><name>F</name>{span}<Folder>{mark('inner')}</Folder></Folder>",
        mark("open", f"<TimeSpan><begin>2020</begin></TimeSpan>{POINT}"),
    ).encode()
    graph.load(text)
    assert times(graph) == {
        "year": "2019",
        "zone": "2019-04-25T06:00Z",
        "none": "None",
        "inner": "2019-04-02/2019-05-03",
        "open": "2020/..",
    }
    assert ("inner", "folder", '"F"', 1, "POINT(10 48)", "2019-04-02/2019-05-03") in statements(
        graph
    )
    graph.load(text, time="", replace=True)
    assert set(times(graph).values()) == {"None"}


def test_extended_data_and_shapes(graph):
    corners = "{0},{0} {1},{0}\n{1}, {1} {0},{1} {0},{0}"
    ring = f"<LinearRing><coordinates>{corners}</coordinates></LinearRing>"
    data = (
        '<ExtendedData><Data name="p"><value>0.5</value></Data><SchemaData schemaUrl="#s">'
        '<SimpleData name="n">5000000000</SimpleData><SimpleData name="zip">12345</SimpleData>'
        "</SchemaData></ExtendedData>"
    )
    polygon = (
        f"<MultiGeometry><Polygon><outerBoundaryIs>{ring.format(0, 4)}</outerBoundaryIs>"
        f"<innerBoundaryIs>{ring.format(1, 2)}</innerBoundaryIs></Polygon></MultiGeometry>"
    )
    fields = '<SimpleField name="n" type="int"/><SimpleField name="zip" type="string"/>'
    text = kml(f'<Schema id="s">{fields}</Schema>', mark("a", data + polygon))
    graph.load(text.encode(), degree="{p}", columns=["n", "zip"])
    assert {it[1:4] for it in statements(graph)} == {
        ("n", "5000000000:integer", 0.5),
        ("zip", '"12345"', 0.5),
    }
    assert {it.place.geometry.area for it in graph.statements()} == {15}


def test_a_kml_track_gives_each_point_its_time(graph):
    track = (
        "<gx:Track><when>2019-04-25T06:00:00Z</when><when>2019-04-25T07:00:00Z</when>"
        "<gx:coord>10 48 5</gx:coord><gx:coord>11 48 6</gx:coord></gx:Track>"
    )
    graph.load(kml(mark("t", track)).encode())
    assert {(it[1], *it[4:]) for it in statements(graph) if it[1] in ("name", "track")} == {
        ("name", "LINESTRING Z(10 48 5, 11 48 6)", "2019-04-25T06:00Z/2019-04-25T07:00Z"),
        ("track", "POINT Z(10 48 5)", "2019-04-25T06:00Z"),
        ("track", "POINT Z(11 48 6)", "2019-04-25T07:00Z"),
    }


RIDE = gpx(
    '<wpt lat="1" lon="2"><name>007</name><ele>5.5</ele></wpt>',
    "<trk><name>Ride</name><trkseg>",
    fix(10, "2019-04-25T06:00:00Z", "<extensions><x:all><x:hr>120</x:hr></x:all></extensions>"),
    fix(11, "2019-04-25T09:00:00+02:00"),
    "</trkseg></trk>",
).encode()


def test_waypoints_tracks_and_their_points(graph):
    assert "--subject '{track}_{point}'" in " ".join(graph.load(RIDE).warnings)
    found = {it[1:] for it in statements(graph)}
    assert found >= {
        ("name", '"007"', 1),
        ("hr", "120:integer", 1, "POINT(10 48)", "2019-04-25T06:00Z"),
        ("track", '"Ride"', 1, "POINT(11 48)", "2019-04-25T07:00Z"),
        (
            "name",
            '"Ride"',
            1,
            "LINESTRING(10 48, 11 48)",
            "2019-04-25T06:00Z/2019-04-25T07:00Z",
        ),
    }
    assert (1, "POINT Z(2 1 5.5)") in vertices(graph).values()


def test_track_points_as_rows_keep_their_place_and_time(graph):
    graph.load(RIDE, sheet="track_points", subject="{track}", predicate="fix", object="{point}")
    assert statements(graph) == {
        ("Ride", "fix", "1:integer", 1, "POINT(10 48)", "2019-04-25T06:00Z"),
        ("Ride", "fix", "2:integer", 1, "POINT(11 48)", "2019-04-25T07:00Z"),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (kml(mark("a"), mark("b", POINT.replace("48", "4x"))), "'10,4x,0' is not a position"),
        (kml(mark("a"), mark("b", POINT.replace("10,48", "10,5,48,2"))), "is not a position"),
        (kml(mark("a"), mark("b", "<TimeStamp><when>soon</when></TimeStamp>")), "not a time"),
        (gpx('<wpt lat="1" lon="2"/>', '<wpt lat="1,5" lon="2"/>'), "is not a position"),
        (gpx('<wpt lat="1" lon="2"/>', '<wpt lat="100" lon="2"/>'), "latitude 100"),
    ],
)
def test_a_bad_feature_is_named_by_its_line_or_skipped(graph, text, message):
    with pytest.raises(DataError, match=f"line 3.*{message}"):
        graph.load(text.encode())
    report = graph.load(text.encode(), skip_bad=True)
    assert (report.vertices, report.skipped) == (1, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (kml(mark("a"))[:-20], "not well-formed"),
        ('<!DOCTYPE kml [<!ENTITY e SYSTEM "b.txt">]>' + kml(mark("&e;")), "declares the entity"),
        ("", "not well-formed"),
    ],
)
def test_what_is_not_sound_xml(graph, save, text, message):
    with pytest.raises(DataError, match=message):
        graph.load(save(text, "a.kml"))
