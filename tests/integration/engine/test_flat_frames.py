"""Answers in pandas, GeoPandas, Arrow and NetworkX."""

import io
from datetime import timedelta

import geopandas
import networkx
import numpy
import pandas
import pyarrow.parquet
import pytest
import shapely
from pandas import Timestamp
from pandas.testing import assert_frame_equal

from fst_neo4j import IRI, Literal, QueryError

EX = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
EVERYTHING = "SELECT ?s ?o ?l ?t { ?s ?p ?o ?l ?t } ORDER BY ?s WITH 0"


def flat(result):
    """The flat frame, once it has been sorted, and has come back the same by every way."""
    frame = result.to_pandas(flat=True)
    frame.sort_values(list(frame))
    pyarrow.parquet.write_table(table := result.to_arrow(), file := io.BytesIO())
    for copy in (
        pandas.read_parquet(io.BytesIO(frame.to_parquet())),
        pandas.read_parquet(file),
        table.to_pandas(),
    ):
        assert_frame_equal(copy, frame, check_exact=True)
        assert copy.attrs == frame.attrs
    units = {it.name: it.metadata[b"unit"].decode() for it in table.schema if it.metadata}
    assert units == frame.attrs["units"]
    return frame


def cells(frame):
    return {name: [None if pandas.isna(it) else it for it in frame[name]] for name in frame}


def utc(text):
    return Timestamp(text, tz="UTC")


def instants(column):
    """As NumPy writes them, which it can for any year."""
    return [str(it) for it in column.dt.tz_localize(None).to_numpy()]


@pytest.fixture
def graph(db):
    return db.graph("facts")


@pytest.fixture(scope="module")
def of(open_dataset):
    with open_dataset() as db:
        yield lambda values: db.query(f"SELECT ?v {{ VALUES ?v {{ {values} }} }}")


def test_places_times_quantities_and_degrees_become_native_columns(graph):
    graph.add("a", "weigh", "65 kg", 0.8, "coordinate(48, 10)", "2018/2019")
    graph.add("b", "weigh", "500 g", 0.5, "coordinate(-5, 20)", "2020-03-01T08:00+02:00/..")
    graph.add("c", "weigh", "70 kg")
    frame = flat(graph.query(EVERYTHING))
    assert list(cells(frame).items()) == [
        ("s", [EX + "a", EX + "b", EX + "c"]),
        ("o", [65, 0.5, 70]),
        ("l_lat", [48, -5, None]),
        ("l_lon", [10, 20, None]),
        ("t_start", [utc("2018-01-01"), utc("2020-03-01 06:00"), None]),
        ("t_end", [utc("2019-12-31 23:59:59.999999"), None, None]),
        ("_degree", [0.8, 0.5, 1]),
    ]
    assert frame.attrs == {"units": {"o": "kg"}}
    assert list(frame[frame.t_start > "2019-01-01"].o) == [0.5]


@pytest.mark.parametrize(
    ("values", "expected", "units"),
    [
        ("9007199254740993 UNDEF", {"v": [2**53 + 1, None]}, {}),
        ('1 2.5 1e3 "0.1"^^xsd:float', {"v": [1, 2.5, 1000, 0.1]}, {}),
        ("true UNDEF false", {"v": [True, None, False]}, {}),
        ('"" "NA" UNDEF', {"v": ["", "NA", None]}, {}),
        ('"a"@en "a"@de "a"', {"v": ["a"] * 3, "v_lang": ["en", "de", None]}, {}),
        ('"x"^^ex:own', {"v": ["x"], "v_datatype": [EX + "own"]}, {}),
        ('"08:00:00"^^xsd:time', {"v": ["08:00:00"], "v_datatype": [XSD + "time"]}, {}),
        ("10 Cel 20 Cel 300 K", {"v": [10, 20, 26.85]}, {"v": "Cel"}),
        ('"1 [gal_us]"^^cdt:ucum 1 L 2 L', {"v": [3.785411784, 1, 2]}, {"v": "L"}),
        (
            '"2019-04-25T08:00:00+02:00"^^xsd:dateTime "2019-04-25T08:00:00"^^xsd:dateTime '
            '"2019-04-25"^^xsd:date',
            {"v": [utc("2019-04-25 06:00"), utc("2019-04-25 08:00"), utc("2019-04-25")]},
            {},
        ),
        (
            '"2019-04-25T08:00:00.123456789Z"^^xsd:dateTime',
            {"v": [utc("2019-04-25 08:00:00.123456789")]},
            {},
        ),
        (
            '"1500"^^xsd:gYear "2019-04-25+02:00"^^xsd:date',
            {
                "v_start": [utc("1500-01-01"), utc("2019-04-24 22:00")],
                "v_end": [utc("1500-12-31 23:59:59.999999"), utc("2019-04-25 21:59:59.999999")],
            },
            {},
        ),
        (
            '"-PT90M"^^xsd:dayTimeDuration "P200000D"^^xsd:duration UNDEF',
            {"v": [timedelta(minutes=-90), timedelta(days=200_000), None]},
            {},
        ),
        ('"P1Y2M"^^xsd:yearMonthDuration', {"v_months": [14]}, {}),
        ('"P1M3D"^^xsd:duration', {"v_months": [1], "v_rest": [timedelta(days=3)]}, {}),
        (
            '"3t/.."^^fst:interval "1t/999999999999999999t"^^fst:interval',
            {"v_start": [3, 1], "v_end": [None, 10**18 - 1]},
            {"v_start": "tick", "v_end": "tick"},
        ),
        (
            '"POINT Z(1 2 30)"^^geo:wktLiteral "POINT(3 4)"^^geo:wktLiteral',
            {"v_lat": [2, 4], "v_lon": [1, 3], "v_alt": [30, None]},
            {"v_alt": "m"},
        ),
    ],
)
def test_a_column_of_one_kind(of, values, expected, units):
    frame = flat(of(values))
    assert (cells(frame), frame.attrs["units"]) == (expected, units)


def test_a_mixed_column_is_text_and_each_kind_has_columns_beside_it(of):
    frame = flat(
        of(
            'ex:a "7" 7 2 kg 3 km true "x"@en "PT1H"^^xsd:duration "P1M"^^xsd:duration '
            '"2019-04-25"^^xsd:date "POINT(1 2)"^^geo:wktLiteral "seven"^^xsd:integer UNDEF'
        )
    )
    rows = [row.dropna().to_dict() for _, row in frame.drop(columns="v_datatype").iterrows()]
    assert rows == [
        {"v": EX + "a"},
        {"v": "7"},
        {"v": "7", "v_number": 7},
        {"v": "2 kg", "v_kg": 2},
        {"v": "3 km", "v_km": 3},
        {"v": "true", "v_boolean": True},
        {"v": "x", "v_lang": "en"},
        {"v": "PT1H", "v_duration": timedelta(hours=1)},
        {"v": "P1M", "v_months": 1},
        {"v": "2019-04-25", "v_time": utc("2019-04-25")},
        {"v": "POINT(1 2)", "v_lat": 2, "v_lon": 1},
        {"v": "seven"},
        {},
    ]
    assert cells(frame)["v_datatype"][:3] == [None, XSD + "string", XSD + "integer"]
    assert frame.attrs["units"] == {"v_kg": "kg", "v_km": "km"}


def test_times_before_and_after_those_of_python(graph):
    graph.add("a", "p", "b", time="-0044-03-15")
    graph.add("b", "p", "b", time="1500/..")
    frame = flat(graph.query(EVERYTHING))
    assert instants(frame.t_start) == ["-044-03-15T00:00:00.000000", "1500-01-01T00:00:00.000000"]
    graph.add("c", "p", "b", time="1000000-01-01")
    with pytest.warns(UserWarning, match=r"\?t .* t_text has them in full"):
        frame = flat(graph.query(EVERYTHING))
    assert instants(frame.t_end) == ["-044-03-15T23:59:59.999", "NaT", "1000000-01-01T23:59:59.999"]
    assert list(frame.t_text) == ["-0044-03-15", "1500/..", "1000000-01-01"]


@pytest.mark.parametrize(
    ("values", "native", "texts"),
    [
        (f"1 {2**64 + 1}", [1, 2.0**64], ["1", str(2**64 + 1)]),
        (f"0.5 {2**53 + 1}", [0.5, 2.0**53], ["0.5", str(2**53 + 1)]),
        (f"1 {10**400}", [1, None], ["1", str(10**400)]),
        ('"9999999999-01-01"^^xsd:date', [None], ["9999999999-01-01"]),
    ],
    ids=["long", "beside a fraction", "beyond floats", "far date"],
)
def test_what_no_native_type_holds_is_kept_as_text_with_a_warning(of, values, native, texts):
    with pytest.warns(UserWarning, match="v_text") as warned:
        assert cells(flat(of(values))) == {"v": native, "v_text": texts}
    assert {it.filename for it in warned} == {__file__}


def test_a_shape_has_its_text_and_a_point_on_it(graph):
    ring = "POLYGON((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 8 1, 8 8, 1 8, 1 1))"
    graph.add("a", "p", "b", place=ring)
    graph.add("b", "p", "b", place="MBR((1, 2)(3, 4), 10 m..20 m)")
    graph.add("c", "p", "b", place="POINT(1 2)")
    frame = flat(result := graph.query(EVERYTHING))
    shapes = shapely.from_wkt(frame.l_wkt)
    assert shapes[0].equals(shapely.from_wkt(ring))
    assert shapely.intersects_xy(shapes, frame.l_lon, frame.l_lat).all()
    assert cells(frame[["l_alt", "l_alt_max"]]) == {
        "l_alt": [None, 10, None],
        "l_alt_max": [None, 20, None],
    }
    mapped = result.to_geopandas(flat=True)
    mapped.to_parquet(file := io.BytesIO())
    copy = geopandas.read_parquet(file)
    assert (copy.active_geometry_name, copy.crs.to_epsg()) == ("l", 4326)
    assert list(copy.geometry) == list(shapes)
    assert_frame_equal(pandas.DataFrame(copy.drop(columns="l")), frame)
    assert mapped.attrs == frame.attrs == {"units": {"l_alt": "m", "l_alt_max": "m"}}


def test_planar_places_are_no_latitudes_and_ticks_no_dates(db):
    graph = db.graph("flat", crs="planar")
    graph.add("a", "p", "b", place="POINT(500 -200)", time="3t/5t")
    frame = flat(result := graph.query(EVERYTHING))
    assert frame.iloc[0, 2:6].to_dict() == {"l_x": 500, "l_y": -200, "t_start": 3, "t_end": 5}
    assert result.to_geopandas(flat=True).crs is None
    none = flat(graph.query("SELECT ?s ?o ?l ?t { ?s ex:other ?o ?l ?t } WITH 0"))
    assert (list(none), none.t_start.dtype) == (list(frame), numpy.int64)


def test_an_empty_answer_has_the_columns_of_places_and_times(graph):
    graph.add("a", "p", 1.5, place="POINT(1 2)", time="2019")
    full = flat(graph.query(EVERYTHING))
    empty = graph.query(EVERYTHING.replace("}", "FILTER (?o > 2) }"))
    assert_frame_equal(flat(empty), full[:0])
    assert empty.to_geopandas(flat=True).active_geometry_name == "l"
    assert len(graph.query("SELECT * {}").to_pandas(flat=True)) == 1


def test_a_variable_keeps_its_name_from_a_column_of_another(graph):
    graph.add("a", "p", "b", time="2019")
    frame = flat(graph.query("SELECT ?t (1 AS ?t_start) (BNODE() AS ?b) { ?s ?p ?o ?l ?t }"))
    assert list(frame) == ["t_start_", "t_end", "t_start", "b"]
    assert (frame.t_start_[0], frame.t_start[0], frame.b[0][:2]) == (utc("2019"), 1, "_:")


def test_ask_and_construct(graph):
    graph.add("a", "p", "2 kg", 0.5, "POINT(1 2)")
    assert cells(flat(graph.query("ASK { ?s ?p 3 }"))) == {"answer": [False]}
    time = '"([2019-04-25, 2019-04-25], 2020-01-01T00:00Z)"'
    made = graph.query(f"CONSTRUCT {{ ?s ?p ?o ?l {time} }} {{ ?s ?p ?o ?l ?t }} WITH 0")
    assert cells(flat(made)) == {
        "subject": [EX + "a"],
        "predicate": [EX + "p"],
        "object": [2],
        "degree": [0.5],
        "place_lat": [2],
        "place_lon": [1],
        "time_start": [utc("2019-04-25")],
        "time_end": [utc("2019-04-25 23:59:59.999999")],
        "reference_start": [utc("2020")],
        "reference_end": [utc("2020")],
    }


def test_a_constructed_graph_in_networkx_has_an_edge_for_each_statement(graph):
    graph.add("a", "visit", "b", 0.5, "POINT(1 2)", "2018")
    graph.add("a", "visit", "b", 0.9, time="2019")
    for value in (1, True):
        graph.add("b", "has", value)
    network = graph.query("CONSTRUCT WHERE { ?s ?p ?o ?l ?t } WITH 0").to_networkx()
    assert isinstance(network, networkx.MultiDiGraph)
    visits = network[EX + "a"][EX + "b"].values()
    assert {
        (it["predicate"], it["degree"], str(it["place"]), str(it["time"])) for it in visits
    } == {
        (EX + "visit", 0.5, "POINT(1 2)", "2018"),
        (EX + "visit", 0.9, "None", "2019"),
    }
    assert dict(network.nodes(data="degree")) == {
        IRI(EX + "a"): 1,
        IRI(EX + "b"): 1,
        Literal("1", XSD + "integer"): 1,
        Literal("true", XSD + "boolean"): 1,
    }
    with pytest.raises(QueryError, match="SELECT is not a graph"):
        graph.query(EVERYTHING).to_networkx()
