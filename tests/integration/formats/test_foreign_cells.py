"""Cells as databases, instruments and spreadsheets write them."""

import csv
import io

import pytest
import shapely

from fst_neo4j import DataError
from tests.support.plain_graphs import HEADER, objects, short, statements, times


def table(header, cells):
    """One row for each cell, whose subjects are r0, r1 and so on."""
    out = io.StringIO()
    csv.writer(out).writerows([f"r{i}", "p", "o", cell] for i, cell in enumerate(cells))
    return f"{HEADER},{header}\n{out.getvalue()}"


def in_order(found):
    return [found[f"r{i}"] for i in range(len(found))]


def places(graph):
    return in_order({short(it.subject): short(it.place) for it in graph.statements()})


def test_longitudes_up_to_360(graph, save):
    path = save(f"{HEADER},lat,lon\nr0,p,o,1,180\nr1,p,o,1,204.1\nr2,p,o,1,360\nr3,p,o,1,-20\n")
    (warning,) = graph.load(path).warnings
    assert "0 to 360" in warning
    assert places(graph) == ["POINT(180 1)", "POINT(-155.9 1)", "POINT(0 1)", "POINT(-20 1)"]


def test_places_with_longitudes_up_to_360(graph, save):
    cells = {
        "-16.5, 181.25": "POINT(-178.75 -16.5)",
        "SRID=4326;POINT Z(200 1 5)": "POINT Z(-160 1 5)",
        '{"type": "Point", "coordinates": [359.9, 1]}': "POINT(-0.1 1)",
        "LINESTRING(200 0, 190 1)": "LINESTRING(-160 0, -170 1)",
        "LINESTRING(170 0, 190 2)": "MULTILINESTRING((-180 1, -170 2), (170 0, 180 1))",
        "MBR((0, 1)(170, 190))": "MULTIPOLYGON(((-180 0, -180 1, -170 1, -170 0, -180 0)), "
        "((170 0, 170 1, 180 1, 180 0, 170 0)))",
    }
    graph.load(save(table("place", cells)))
    assert places(graph) == list(cells.values())


def test_a_planar_graph_keeps_its_coordinates(db, save):
    graph = db.graph("flat", crs="planar")
    assert graph.load(save(f"{HEADER},y,x\nr0,p,o,1,204\n")).warnings == []
    assert places(graph) == ["POINT(204 1)"]


@pytest.mark.parametrize(
    ("cells", "message"),
    [("204,-17", "swapped"), ("91,181", "swapped"), ("1,360.5", "±180"), ("1,-181", "±180")],
)
def test_other_coordinates_stay_errors(graph, save, cells, message):
    with pytest.raises(DataError, match=message):
        graph.load(save(f"{HEADER},lat,lon\na,p,o,{cells}\n"))


SHAPES = [
    "POINT(7.25 47.5)",
    "POINT Z(7.25 47.5 300)",
    "LINESTRING Z(0 0 1, 1 1 2)",
    "POLYGON((0 0, 0 4, 4 4, 4 0, 0 0), (1 1, 2 1, 2 2, 1 1))",
    "MULTIPOINT((0 0), (1 1))",
    "MULTIPOLYGON(((0 0, 0 1, 1 1, 0 0)), ((2 2, 2 3, 3 3, 2 2)))",
    "GEOMETRYCOLLECTION(LINESTRING(0 0, 1 1), POINT(5 5))",
]


@pytest.mark.parametrize(
    ("prefix", "options"),
    [("", {"include_srid": True}), ("\\x", {"flavor": "iso"}), ("0x", {"byte_order": 0})],
)
def test_hexadecimal_wkb(graph, save, prefix, options):
    shapes = shapely.set_srid(shapely.from_wkt([*SHAPES, "POINT EMPTY"]), 4326)
    cells = [prefix + it.lower() for it in shapely.to_wkb(shapes, hex=True, **options)]
    graph.load(save(table("geom", cells)))
    assert places(graph) == [*SHAPES, None]


def test_the_srid_of_wkb_is_converted(graph, save):
    # Web Mercator's x is the radius times the longitude.
    shape = shapely.set_srid(shapely.Point(6378137 * 3.141592653589793 / 4, 0), 3857)
    graph.load(save(table("geom", [shapely.to_wkb(shape, hex=True, include_srid=True)])))
    [statement] = graph.statements()
    assert (statement.place.x, statement.place.y) == pytest.approx((45, 0))


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("0101000000" + "00" * 15, "cut short"),
        ("0102000000FFFFFFFF", "cut short"),
        ("0101000000" + "00" * 17, "goes on"),
        ("010800000000000000", "straight lines"),
        ("010700000001000000" * 50, "nested"),
        ("POLYGON((350 0, 10 0, 10 1, 350 0))", "either way round"),
        ("POINT(400 0)", "±180"),
    ],
)
def test_bad_places(graph, save, cell, message):
    with pytest.raises(DataError, match=message):
        graph.load(save(table("geom", [cell])))


@pytest.mark.parametrize(
    ("time_format", "cells"),
    [
        (
            None,
            {
                "[2020-01-01,2020-02-01)": "2020-01",
                "[2020-01-01,2020-02-01]": "2020/2020-02-01",
                "(2020-01-01,2020-01-04)": "2020-01-02/2020-01-03",
                "[2020-01-05,)": "2020-01-05/..",
                "(,2020-01-05]": "../2020-01-05",
                "[-infinity,2020-01-05)": "../2020-01-04",
                "[2020-01-05,infinity]": "2020-01-05/..",
                "(,)": "None",
                "[2018,2020)": "2018/2019",
                '["2020-01-01 02:00:00+02","2020-02-01 00:00:00+00")': "2020-01",
                '("2020-01-01 06:00:00","2020-01-01 07:00:00.5"]': (
                    "2020-01-01T06:00:00.000001Z/2020-01-01T07:00:00.5Z"
                ),
            },
        ),
        (None, {"20240131154501": "2024-01-31T15:45:01Z", "202401311545": "2024-01-31T15:45Z"}),
        (None, {"20240131T154501Z": "2024-01-31T15:45:01Z", "20240131T5": "2024-01-31T00:00:05Z"}),
        (None, {"2028-08-14 5": "2028-08-14T00:05Z", "2028-08-14 617": "2028-08-14T06:17Z"}),
        (None, {"2028-08-14T5": "2028-08-14T05:00Z", "2028-08-14T23": "2028-08-14T23:00Z"}),
        (None, {"45394": "2024-04-12", "45394.75": "2024-04-12T18:00Z", "18264": "1950-01-01"}),
        (None, {"45394": "45394", "-20000": "-20000"}),
        (None, {"12000": "12000"}),
        (
            "%Y-%m-%d %H%M",
            {"2028-08-14 35": "2028-08-14T00:35Z", "2028-08-14 0": "2028-08-14T00:00Z"},
        ),
        ("%Y-%m-%d %H%M", {"2028-08-14 123": "2028-08-14T01:23Z"}),
        ("%d %b %Y %H%M%S%z", {"4 May 2028 1203+0100": "2028-05-03T23:12:03Z"}),
        ("%Y%m%d%H%M", {"2028081435": "2028-08-14T00:35Z", "202808141617": "2028-08-14T16:17Z"}),
        ("%d%m%Y", {"1122019": "2019-12-01", "11022019": "2019-02-11", "122019": "2019-02-01"}),
        ("%Y%j", {"202035": "2020-02-04"}),
        ("unix-ms", {"1289241911728": "2010-11-08T18:45:11.728Z", "-1000": "1969-12-31T23:59:59Z"}),
    ],
)
def test_times(graph, save, time_format, cells):
    graph.load(save(table("time", cells)), time_format=time_format)
    assert in_order(times(graph)) == list(cells.values())


@pytest.mark.parametrize(
    ("time_format", "cells", "message"),
    [
        (None, ["empty"], "holds at no time"),
        (None, ["[2020-02-01,2020-01-01)"], "ends before"),
        (None, ["(2020-01-01, 2020-02-01)"], "not a time"),
        (None, ["20241331154500"], "not a time"),
        (None, ["2028-08-14T1675"], "no such time"),
        (None, ["2028-08-14T5", "2028-08-14T42"], "%H%M"),
        (None, [f"2028-08-14T{it}" for it in (0, 6, 12, 18, 122)], "may be hours"),
        ("%Y%m%d", ["2024111"], "20240111 or 20241101"),
        ("%Y-%m-%d %H%M", ["2028-08-14 75"], "does not fit"),
        ("%Y-%m-%d %H%M", ["2028-08-14T12"], "does not fit"),
    ],
)
def test_bad_times(graph, save, time_format, cells, message):
    with pytest.raises(DataError, match=message):
        graph.load(save(table("time", cells)), time_format=time_format)


def test_a_clock_in_a_column_of_its_own(graph, save):
    graph.load(save(f"{HEADER},day,hm\na,p,o,2028-08-14,42\n"), time="{day}T{hm}")
    assert times(graph) == {"a": "2028-08-14T00:42Z"}


def test_serial_days_draw_a_warning_unless_they_are_years(graph, save):
    (warning,) = graph.load(save(table("date", ["45394"]))).warnings
    assert "serial days" in warning
    graph.load(save(table("year", ["45394"])), replace=True)
    assert times(graph) == {"r0": "45394"}


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.parquet", "out.jsonl"])
def test_an_export_loads_as_it_was_and_with_no_warning(db, graph, tmp_path, name):
    graph.add("a", "p", "b", time="45394")
    graph.load(f"{HEADER},place\nc,,,POINT(1 2)\n".encode(), format="csv")
    graph.export(tmp_path / name)
    assert db.graph("copy").load(tmp_path / name).warnings == []
    assert statements(db.graph("copy")) == statements(graph)


TEXT = {"subject": "{s}", "predicate": "p", "object": "{a}|{b}", "object_type": "text"}


@pytest.mark.parametrize(
    "rows",
    [
        [("x", '"by the gate'), ("y", "dry"), ("z", 'depth 4"'), ("w", "windy")],
        [('"open', "x"), ('4"', "y")],
        [('"open', "x"), ("y", '4"')],
        [("x", '"never closed'), ("y", '"nor this')],
        [('"open', '4"'), ("x", "y")],
    ],
)
def test_a_stray_quotation_mark_between_tabs_is_text(graph, save, rows):
    text = "s\ta\tb\n" + "".join(f"r\t{a}\t{b}\n" for a, b in rows)
    (warning,) = graph.load(save(text), **TEXT).warnings
    assert "line 2: A quotation mark" in warning
    assert {it.object.lexical for it in graph.statements()} == {f"{a}|{b}" for a, b in rows}


@pytest.mark.parametrize("delimiter", "\t,;")
def test_quoted_cells_keep_their_lines(graph, save, delimiter):
    rows = [("one\ntwo", "x"), ("y", 'one, "two"\n\nthree; four\nfive'), ("a\tb", "c")]
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
    writer.writerows([("s", "a", "b"), *(("r", *row) for row in rows)])
    assert graph.load(save(out.getvalue()), **TEXT).warnings == []
    assert {it.object.lexical for it in graph.statements()} == {f"{a}|{b}" for a, b in rows}


@pytest.mark.parametrize(
    "text", ['s,a,b\nr,x,"gate\nr,y,dry\nr,z,4"\n', 's\ta\tb\nr\tx\t"gate\nr\ty\nr\tz\t4"\n']
)
def test_a_quoted_cell_that_may_be_rows_draws_a_warning(graph, save, text):
    (warning,) = graph.load(save(text), **TEXT).warnings
    assert "line 2: A quoted cell takes in lines" in warning
    assert len(objects(graph)) == 1


def test_rows_that_a_stray_mark_would_cut_short_are_refused(graph, save):
    with pytest.raises(DataError, match="line 2: a quotation mark is never closed"):
        graph.load(save('s,a,b\nr,"gate,x\nr,z,4"\n'), **TEXT)
