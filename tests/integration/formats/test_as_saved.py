"""A file as people really save it gives the same graph as the clean one."""

import datetime
import json
import locale
import time
from decimal import Decimal

import geopandas
import openpyxl
import pandas
import pyarrow
import pyarrow.parquet
import pytest
import shapely

from fst_neo4j import IRI, DataError, Literal
from tests.support.plain_graphs import HEADER, objects, statements, times

CLEAN = (
    "subject,predicate,object,degree,lat,lon,start,end\n"
    "Zoë,lives in,München,0.8,48.5,11.25,2018-03-17,2019-04-05\n"
    "José,earns,1234.5,0.95,-33.5,-70.75,2019-01-02,\n"
)
EXPECTED = {
    ("Zoë", "lives_in", "München", 0.8, "POINT(11.25 48.5)", "2018-03-17/2019-04-05"),
    ("José", "earns", "1234.5:decimal", 0.95, "POINT(-70.75 -33.5)", "2019-01-02/.."),
}
COLUMNS = CLEAN.splitlines()[0].split(",")
DAY = datetime.datetime
TYPED = [
    ["Zoë", "lives in", "München", 0.8, 48.5, 11.25, DAY(2018, 3, 17), DAY(2019, 4, 5)],
    ["José", "earns", 1234.5, 0.95, -33.5, -70.75, DAY(2019, 1, 2), None],
]


def changed(*pairs, text=CLEAN):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


def dates(*three):
    return changed(*zip(("2018-03-17", "2019-04-05", "2019-01-02"), three, strict=True))


GERMAN = changed((",", ";"), (".", ","))
VARIANTS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("cp1252", "mac-roman", "cp850")},
    "crlf": changed(("\n", "\r\n")),
    "cr": changed(("\n", "\r")),
    "no last line end": CLEAN.rstrip(),
    "tabs": changed((",", "\t")),
    "bars": changed((",", "|")),
    "decimal commas": GERMAN,
    "grouped digits": changed(("1234,5", "1.234,5"), text=GERMAN),
    "grouped in quotes": changed(("1234.5", '"1,234.5"')),
    "grouped by spaces": changed(("1234.5", "1\u202f234.5")),
    "sep line": "sep=;\n" + GERMAN,
    "title": "Residents; March, 2020\n\n" + CLEAN,
    "title and metadata": "Residents,,,,,,,\nExported:,2020-01-01,,,,,,\n,,,,,,,\n" + CLEAN,
    "metadata with values": "Report,2020-01-01,3,draft\n" + CLEAN,
    "empty rows": changed(("\n", "\n\n,,,,,,,\n  \n")),
    "stray spaces": changed((",", " , "), ("Zoë", ' "Zoë" ')),
    "trailing delimiter": changed(("\n", ",\n")),
    "short rows": changed((",\n", "\n")),
    "joined files": CLEAN + CLEAN,
    "synonyms": changed(
        (CLEAN.splitlines()[0], "HEAD,Relation,Tail,Confidence,Latitude,LNG,valid_from,End Date")
    ),
    "percent": changed(("0.8", "80%"), ("0.95", "95 %")),
    "percent in the header": changed(("degree", "degree (%)"), ("0.8", "80"), ("0.95", "95")),
    "dotted dates": dates("17.03.2018", "05.04.2019", "2.1.2019"),
    "day first": dates("17/03/2018", "05/04/2019", "02/01/2019"),
    "month first": dates("3/17/2018", "4/5/2019", "1/2/2019"),
    "spelled dates": dates("17-Mar-2018", '"April 5, 2019"', "2 January 2019"),
    "hemispheres": changed(("48.5", "48.5N"), ("-33.5", "33.5 S"), ("-70.75", "W 70.75")),
    "minutes": changed(("48.5", "48°30'N"), ("11.25", "11°15'E"), ("-70.75", "70°45′W")),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_text(graph, save, name):
    report = graph.load(save(VARIANTS[name]))
    assert statements(graph) == EXPECTED
    assert report.skipped == 0


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Ålesund", "Françoise", "Œuvre"]),
        ("cp1250", ["Łódź", "Gdańsk", "Příbram"]),
        ("cp1251", ["Москва", "Киев", "город"]),
        ("cp932", ["東京都にあります", "大阪のまち", "ひらがなとカタカナ", "日本語のテキスト"]),
    ],
)
def test_a_guessed_code_page_is_named_in_a_warning(graph, save, encoding, names):
    text = HEADER + "\n" + "".join(f"a,p,{name}\n" for name in names)
    [warning] = graph.load(save(text.encode(encoding))).warnings
    assert objects(graph) == set(names)
    assert "--encoding" in warning


def test_encoding_and_delimiter_can_be_given(graph, save):
    text = "subject:predicate:object\na:p:Ω\n"
    report = graph.load(save(text.encode("cp1253")), encoding="cp1253", delimiter=":")
    assert (objects(graph), report.warnings) == ({"Ω"}, [])


def test_locale_and_time_zone_change_nothing(graph, save, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "ascii")
    monkeypatch.setenv("TZ", "XXX-14")
    time.tzset()
    try:
        graph.load(save(f"{HEADER},time\né,p,b,2019-04-25 06:00\nb,p,b,25 April 2019 6:00\n"))
    finally:
        monkeypatch.undo()
        time.tzset()
    assert times(graph) == {"é": "2019-04-25T06:00Z", "b": "2019-04-25T06:00Z"}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ('a,p,"1,234"\na,p,"0,5"', {"1.234:decimal", "0.5:decimal"}),
        ('a,p,"1,234"\na,p,0.5', {"1234:integer", "0.5:decimal"}),
        ('a,p,"1,234"\na,p,"1,234,567"', {"1234:integer", "1234567:integer"}),
        ('a,p,1.234\na,p,"0,5"', {"1234:integer", "0.5:decimal"}),
        ('a,p,1.234.567\na,p,"0,5"', {"1234567:integer", "0.5:decimal"}),
        ("a,p,1.234\na,p,1.200.300", {"1.234:decimal", "1.200.300"}),
        ("a,p,1.234\na,p,5", {"1.234:decimal", "5:integer"}),
    ],
)
def test_the_column_settles_the_decimal_mark(graph, save, rows, expected):
    graph.load(save(f"{HEADER}\n{rows}\n"))
    assert objects(graph) == expected


def test_a_late_date_settles_the_order_of_the_column(graph, save):
    graph.load(save(f"{HEADER},time\n" + "a,p,b,03/04/2019\n" * 3000 + "b,p,b,12/25/2019\n"))
    assert times(graph) == {"a": "2019-03-04", "b": "2019-12-25"}


def workbook(path, rows, **other_sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in {**other_sheets, "Data": rows}.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    book.save(path)
    return book


def test_a_workbook(graph, tmp_path):
    rows = [["Residents"], [], [None, *COLUMNS], *([None, *row] for row in TYPED)]
    workbook(tmp_path / "a.xlsx", rows, Notes=[["Ask", "Ann"]])
    report = graph.load(tmp_path / "a.xlsx")
    assert statements(graph) == EXPECTED
    assert "'Notes'" in report.warnings[0]
    with pytest.raises(DataError, match=r"(?s)no sheet 'x'.*'Notes', 'Data'"):
        graph.load(tmp_path / "a.xlsx", sheet="x")
    assert graph.load(tmp_path / "a.xlsx", sheet=2).statements == 2


def test_a_workbook_is_read_as_it_is_shown(graph, tmp_path):
    rows = [[*COLUMNS[:3], "time"], ["a", "p", 7, DAY(2019, 4, 25, 6)], ["b", "p", 8.0]]
    book = workbook(tmp_path / "a.xlsx", rows)
    book["Data"]["C2"].number_format = "000"
    book["Data"].merge_cells("D2:D3")
    book.save(tmp_path / "a.xlsx")
    graph.load(tmp_path / "a.xlsx")
    assert statements(graph) == {
        ("a", "p", "007", 1.0, None, "2019-04-25T06:00Z"),
        ("b", "p", "8:integer", 1.0, None, "2019-04-25T06:00Z"),
    }


def test_a_formula_with_no_value_is_not_an_empty_cell(graph, tmp_path):
    workbook(tmp_path / "a.xlsx", [COLUMNS[:4], ["a", "p", "b", "=1/2"]])
    with pytest.raises(DataError, match="row 2, column 'degree': a formula"):
        graph.load(tmp_path / "a.xlsx")


@pytest.mark.parametrize("name", ["a.jsonl", "a.json", "array.json"])
def test_json(graph, save, name):
    records = [
        {key: it.date().isoformat() if isinstance(it, DAY) else it for key, it in pairs if it}
        for pairs in (zip(COLUMNS, row, strict=True) for row in reversed(TYPED))
    ]
    lines = "\n".join(map(json.dumps, records))
    graph.load(save(json.dumps(records, indent=1) if name == "array.json" else lines, name))
    assert statements(graph) == EXPECTED


def test_a_frame(graph):
    graph.load(pandas.DataFrame(TYPED, columns=COLUMNS).set_index("subject"))
    assert statements(graph) == EXPECTED


def test_a_frame_keeps_integers_terms_and_instants(graph):
    instants = pandas.to_datetime(["2019-04-25 00:00", "2019-04-25 06:00", None])
    frame = pandas.DataFrame({"s": ["a", "b", "c"], "p": "p", "o": [1, 2, None], "time": instants})
    assert graph.load(frame).skipped == 1
    terms = pandas.Series([IRI("x:y"), Literal("NA", language="en")], dtype=object)
    graph.load(pandas.DataFrame({"s": "d", "p": "p", "o": terms}))
    assert statements(graph) == {
        ("a", "p", "1:integer", 1.0, None, "2019-04-25T00:00Z"),
        ("b", "p", "2:integer", 1.0, None, "2019-04-25T06:00Z"),
        ("d", "p", "x:y", 1.0),
        ("d", "p", '"NA"@en', 1.0),
    }


def test_parquet(graph, tmp_path):
    frame = pandas.DataFrame(TYPED, columns=COLUMNS).astype({"object": str, "degree": "float32"})
    frame.to_parquet(tmp_path / "a.parquet")
    graph.load(tmp_path / "a.parquet")
    assert statements(graph) == EXPECTED
    typed = {"s": [1], "p": [b"p"], "o": [Decimal("1.50")], "time": [datetime.date(2019, 4, 25)]}
    pyarrow.parquet.write_table(pyarrow.table(typed), tmp_path / "b")
    graph.load(tmp_path / "b", replace=True)
    assert statements(graph) == {("1", "p", "1.50:decimal", 1.0, None, "2019-04-25")}


@pytest.mark.parametrize("saved", [False, True], ids=["frame", "GeoParquet"])
@pytest.mark.parametrize(
    ("crs", "xy", "expected"),
    [
        ("EPSG:4326", (0.1 + 0.2, 1.2345678901234567e-05), None),
        # Web Mercator's x is the longitude in radians times 6,378,137 m.
        ("EPSG:3857", (1113194.9079327357, 0), (10, 0)),
    ],
)
def test_geometries_are_converted_from_their_crs(graph, tmp_path, saved, crs, xy, expected):
    source = geopandas.GeoDataFrame({"subject": ["a"]}, geometry=[shapely.Point(xy)], crs=crs)
    if saved:
        source.to_parquet(source := tmp_path / "a.parquet")
    graph.load(source, subject="{subject}", predicate="p", object="b")
    [statement] = graph.statements()
    assert (statement.place.x, statement.place.y) == (pytest.approx(expected) if expected else xy)
