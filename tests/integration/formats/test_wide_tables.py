"""Tables with a column for each predicate, rows of units, and the hints that lead to them."""

import csv
import io
import shlex
from datetime import date
from decimal import Decimal

import pandas
import pytest

from fst_neo4j import IRI, DataError, Literal

EX = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
UCUM = "http://w3id.org/lindt/custom_datatypes#ucum"

QUAKES = """time,latitude,longitude,depth (km),mag,id,place,zip,reviewed,url
2031-03-01T04:05:06Z,36.8,-116.3,7.5,2.1,nn1,45 km ESE of Beatty,02134,true,https://q.example/1
2031-03-02T00:00:00Z,-20.1,-178.2,560,5,us2,"12, Fiji region",90210,false,https://q.example/2
2031-03-03T12:00:00Z,61.2,-150,,NA,ak3,42,10001,true,https://q.example/3
"""


def load(graph, text, **options):
    return graph.load(text.encode(), format="csv", **options)


def objects(graph, predicate):
    return {
        it.subject.removeprefix(EX): it.object
        for it in graph.statements()
        if it.predicate == EX + predicate
    }


def predicates(graph):
    return {it.predicate.removeprefix(EX) for it in graph.statements()}


def test_each_cell_is_a_statement_at_its_rows_place_and_time(graph):
    report = load(graph, QUAKES, subject="{id}", columns="all")
    assert (report.statements, report.skipped) == (16, 2)
    assert predicates(graph) == {"depth", "mag", "place", "zip", "reviewed", "url"}
    assert objects(graph, "depth") == {
        "nn1": Literal("7.5 km", UCUM),
        "us2": Literal("560 km", UCUM),
    }
    assert objects(graph, "place") == {
        "nn1": Literal("45 km ESE of Beatty"),
        "us2": Literal("12, Fiji region"),
        "ak3": Literal("42"),
    }
    assert objects(graph, "zip")["us2"] == Literal("90210")
    assert objects(graph, "reviewed")["us2"] == Literal("false", XSD + "boolean")
    assert objects(graph, "url")["ak3"] == IRI("https://q.example/3")
    [row] = graph.query("""SELECT ?q ?m { ?q ex:mag ?m ?l ?t ; ex:depth ?d FILTER (?d < 8000 m)
        FILTER (DISTANCE(?l, "36.8, -116.3") < 1 m && ?t DURING "2031-03-01") }""")
    assert (row["q"], row["m"]) == (EX + "nn1", Decimal("2.1"))


@pytest.mark.parametrize("source", ["frame", "records", "workbook"])
def test_every_kind_of_table_reads_alike(db, graph, source, tmp_path):
    load(graph, QUAKES, subject="{id}", columns="all")
    rows = list(csv.DictReader(io.StringIO(QUAKES)))
    if source != "records":
        rows = pandas.DataFrame(rows)
    if source == "workbook":
        rows.to_excel(rows := tmp_path / "quakes.xlsx", index=False)
    db.graph("other").load(rows, subject="{id}", columns="all")
    assert graph.is_isomorphic("other")


def test_asking_the_subject_for_its_statements_place_draws_a_note(graph):
    load(graph, QUAKES, subject="{id}", columns="all")
    query = 'SELECT ?q { ?q ex:mag ?m FILTER (DISTANCE(PLACE(?q), "36.8, -116.3") < 9 km) }'
    assert any("?q ex:mag ?value ?place" in it for it in graph.query(query).notes)
    graph.insert_vertex("nn1", place="36.8, -116.3")
    result = graph.query(query)
    assert (len(result), result.notes) == (1, [])


def test_a_list_chooses_the_columns(graph):
    report = load(graph, QUAKES, columns=["mag", "depth"])
    assert predicates(graph) == {"mag", "depth"}
    assert all(it.place and it.time for it in graph.statements())
    assert "were not used: 'place', 'zip', 'reviewed', 'url'" in report.warnings[0]


@pytest.mark.parametrize(
    ("header", "cells", "degrees", "left"),
    [
        ("confidence", ["0.5", "1"], {0.5, 1}, set()),
        ("confidence (%)", ["50", "25"], {0.5, 0.25}, set()),
        ("weight", ["0.5", "0.25"], {0.5, 0.25}, set()),
        ("weight", ["0.5", "70"], {1}, {"weight"}),
        ("confidence", ["high", "low"], {1}, {"confidence"}),
        ("confidence", ["85", "30"], {1}, {"confidence"}),
    ],
)
def test_a_column_is_the_degree_only_if_it_holds_degrees(graph, header, cells, degrees, left):
    text = f"id,size,{header}\na,1,{cells[0]}\nb,2,{cells[1]}\n"
    report = load(graph, text, columns="all")
    assert {it.degree for it in graph.statements()} == degrees
    assert predicates(graph) == {"size", *left}
    if left == {"confidence"}:
        assert "was not taken for the degree" in report.warnings[0]


def test_a_rare_fault_in_a_field_is_a_bad_row(graph):
    text = "id,size,lat,lon\na,1,10,20\nb,2,11,21\nc,3,95,22\n"
    with pytest.raises(DataError, match="line 4"):
        load(graph, text, columns="all")
    assert len(graph) == 0
    assert load(graph, text, columns="all", skip_bad=True).skipped == 1


@pytest.mark.parametrize(
    ("headers", "cells", "time", "left"),
    [
        ("year,month,day,hour", "1992,8,24,9", "1992-08-24T09:00Z", set()),
        ("Year,Month", "1992,8", "1992-08", set()),
        ("date,time", "1992-08-24,09:30", "1992-08-24T09:30Z", set()),
        ("year,start,end", "1990,1992-01-01,1993-12-31", "1992/1993", {"year"}),
        ("eventDate", "1992-08-24", "1992-08-24", set()),
        ("start,end", "120,480", "None", {"start", "end"}),
        ("reference", "2001", "None", {"reference"}),
        ("start,end", "1030,1145", "None", {"start", "end"}),
        ("since", "1066", "1066/..", set()),
        ("date,hour", "1992-08-24,9", "1992-08-24T09:00Z", set()),
        ("a.date", "1992-08-24", "1992-08-24", set()),
        ("from,to", "Ulm,Bonn", "None", {"from", "to"}),
        ("time", "12.5", "None", {"time"}),
    ],
)
def test_the_time_is_found(graph, headers, cells, time, left):
    load(graph, f"id,size,{headers}\na,1,{cells}\n", columns="all")
    assert {str(it.time) for it in graph.statements()} == {time}
    assert predicates(graph) == {"size", *left}


def test_a_row_may_lack_the_finer_parts_of_its_time(graph):
    text = "id,year,month,day,hour,v\na,2020,5,3,0,1\nb,2020,5,3,,1\nc,2020,5,,,1\nd,2020,,,,1\n"
    load(graph, text, columns="all")
    times = {"2020-05-03T00:00Z", "2020-05-03", "2020-05", "2020"}
    assert {str(it.time) for it in graph.statements()} == times


def test_years_under_a_header_that_may_mean_anything_draw_a_note(graph):
    report = load(graph, "id,start,v\na,2000,1\n", columns="all")
    assert "'start' of the input was taken for the start" in report.warnings[0]


@pytest.mark.parametrize(
    ("text", "subject"),
    [
        ("MMSI,LAT,LON,class\n367,1.5,2.5,A\n367,1.6,2.5,B\n", "{MMSI}"),
        ("datasetKey,gbifID,locality\nk,1,x\nk,2,y\n", "{gbifID}"),
        ("latitude,longitude,satellite,frp\n1.5,2.5,N,7\n1.6,2.5,T,8\n", "row{#}"),
    ],
)
def test_the_subject_that_an_error_suggests(graph, text, subject):
    with pytest.raises(DataError) as refusal:
        load(graph, text)
    assert f"subject={subject!r}, columns='all'" in refusal.value.hint


def test_rows_are_numbered_and_a_date_is_offered_with_its_clock(graph):
    text = "lat,lon,acq_date,acq_time,frp\n1.5,2.5,2020-01-02,42,7\n1.6,2.5,2020-01-02,1617,8\n"
    report = load(graph, text, subject="fire{#}", columns="all")
    assert "--time '{acq_date} {acq_time}'" in report.warnings[0]
    load(graph, text, subject="fire{#}", columns="all", time="{acq_date} {acq_time}", replace=True)
    assert {(it.subject, str(it.time)) for it in graph.statements()} == {
        (EX + "fire1", "2020-01-02T00:42Z"),
        (EX + "fire2", "2020-01-02T16:17Z"),
    }


def test_units_above_columns_with_gaps(graph):
    text = "#YY WSPD WVHT\n#yr m/s m\n2024 5.0 MM\n2024 6.0 1.2\n"
    load(graph, text, subject="buoy", columns=["WVHT"])
    assert objects(graph, "WVHT") == {"buoy": Literal("1.2 m", UCUM)}


def test_templates_override_the_headers(graph):
    text = "name,year,seen,lat,lon,size\nAmy,1975,1976-01-02,1,2,3\n"
    load(graph, text, subject="{name}_{year}", columns="all", time="{seen}", lat="", lon="")
    assert predicates(graph) == {"lat", "lon", "size"}
    assert {(it.subject, it.place, str(it.time)) for it in graph.statements()} == {
        (EX + "Amy_1975", None, "1976-01-02")
    }


@pytest.mark.parametrize(
    ("header", "predicate", "value"),
    [
        ("wind (kts)", "wind", "5 kn"),
        ("Temp [°C]", "Temp", "5 Cel"),
        ("speed (m s-1)", "speed", "5 m.s-1"),
        ("area (km²)", "area", "5 km2"),
        ("height (metres)", "height", "5 m"),
        ("depth_km", "depth_km", "5 km"),
        ("humidity (%)", "humidity", "5"),
        ("depth_m", "depth_m", "5 m"),
        ("sales_m", "sales_m", "5"),
        ("co2_kt", "co2_kt", "5"),
        ("price_per_kg", "price_per_kg", "5"),
        ("temp_min", "temp_min", "5"),
        ("count (est.)", "count_(est.)", "5"),
    ],
)
def test_a_unit_in_the_header(graph, header, predicate, value):
    load(graph, f"id,{header}\na,5\n", columns="all")
    assert objects(graph, predicate)["a"].lexical == value


UNITS = """SID,SEASON,BASIN,ISO_TIME,LAT,LON,WIND,PRES,SALT
 ,Year, , ,degrees_north,degrees_east,kts,mb,psu
X1,2031,NA,2031-09-02 06:00:00,14.2,-48.1,45,1002,35
X2,2031,EP,2031-10-11 18:00:00,38.9,-52.6,60, ,36
"""


def test_a_row_of_units(graph):
    report = load(graph, UNITS, subject="{SID}", columns="all")
    query = "SELECT ?s { ?s ex:WIND ?w ?l ?t ; ex:PRES ?p FILTER (?w > 80 km/h && ?p = 1002 hPa) }"
    assert [row["s"] for row in graph.query(query)] == [EX + "X1"]
    assert objects(graph, "BASIN") == {"X1": Literal("NA"), "X2": Literal("EP")}
    assert objects(graph, "SALT")["X1"] == Literal("35", XSD + "integer")
    assert all(it.time and it.place for it in graph.statements())
    assert "line 2 was taken for a row of units" in report.warnings[0]
    assert any("'psu' is not an everyday unit" in it for it in report.warnings)


def test_a_row_of_units_holds_for_altitudes_and_degrees(graph):
    text = "s,p,o,lat,lon,alt,conf\n,,,deg,deg,ft,%\na,b,c,1,2,1000,50\n"
    load(graph, text)
    [statement] = graph.statements()
    assert (statement.degree, statement.place.altitude) == (0.5, (304.8, 304.8))


def test_a_statement_about_a_unit_is_no_row_of_units(graph):
    assert load(graph, "s,p,o\nmass,unit,kg\na,mass,5\nb,mass,6\n").statements == 3


def test_the_kind_of_a_column_is_decided_by_all_its_cells(graph):
    rows = [f"r{i},{i},{i or '-'},03/04/2019" for i in range(3000)] + ["last,<0.5,2.5,25/04/2019"]
    report = load(graph, "\n".join(["id,level,mass,born", *rows]), columns="all")
    assert objects(graph, "level")["r7"] == Literal("7")
    assert objects(graph, "mass")["r7"] == Literal("7", XSD + "integer")
    assert "r0" not in objects(graph, "mass")
    assert [row["d"] for row in graph.query("SELECT ?d { ex:r7 ex:born ?d }")] == [date(2019, 4, 3)]
    assert "line 3002 has '<0.5'" in report.warnings[0]


def test_decimal_commas(graph):
    load(graph, "id;lat;lon;mass (kg)\na;48,4;10,0;1,5\nb;48,5;10,1;1.234,5\n", columns="all")
    assert objects(graph, "mass") == {"a": Literal("1.5 kg", UCUM), "b": Literal("1234.5 kg", UCUM)}


def test_texts_may_be_names(graph):
    load(graph, "id,town,size\na,New York,5\n", columns="all", object_type="name")
    assert objects(graph, "town") == {"a": EX + "New_York"}
    assert objects(graph, "size") == {"a": Literal("5", XSD + "integer")}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": ["magnitude"]}, "there is no column 'magnitude'"),
        ({"columns": "all", "predicate": "p"}, "columns cannot be used with predicate"),
        ({"columns": []}, "columns cannot be"),
        ({"columns": "all", "header": False}, "needs a header"),
    ],
)
def test_refusals(graph, options, words):
    with pytest.raises(DataError, match=words):
        load(graph, QUAKES, **options)


def test_the_error_shows_a_command_that_works(cli, db, tmp_path):
    (tmp_path / "it's quakes.csv").write_text(QUAKES)
    command = cli("load", "it's quakes.csv", status=1).stderr.splitlines()[-1]
    assert shlex.split(command)[-4:] == ["--subject", "{id}", "--columns", "all"]
    cli(*shlex.split(command)[1:])
    assert len(db.graph()) == 16
    cli("load", "it's quakes.csv", "--graph", "two", "--columns", "mag,zip")
    assert predicates(db.graph("two")) == {"mag", "zip"}


def test_unused_places_and_times_draw_the_option_that_uses_them(graph):
    report = load(graph, QUAKES, subject="{id}", predicate="mag", object="{mag}")
    assert "add --lat '{latitude}' --lon '{longitude}' --time '{time}'." in report.warnings[1]
    assert not any(it.place or it.time for it in graph.statements())
    report = load(graph, QUAKES, subject="{id}", predicate="p", object="{mag}", lat="", time="")
    assert not any("To use" in it for it in report.warnings)


def test_the_storms_agree_with_pandas(graph, public_data):
    path = public_data / "storms" / "storms.csv"
    graph.load(path, subject="{name}_{year}", columns=["wind"])
    frame = pandas.read_csv(path).query("lat >= 30 and month == 9 and wind >= 100")
    query = """SELECT DISTINCT ?s { ?s ex:wind ?w ?l ?t
        FILTER (?w >= 100 && MONTH(START(?t)) = 9 && WITHIN(?l, "MBR((30, 89)(-179, 179))")) }"""
    expected = {f"{EX}{name}_{year}" for name, year in zip(frame.name, frame.year, strict=True)}
    assert {row["s"] for row in graph.query(query)} == expected
