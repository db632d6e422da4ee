"""Bad and ambiguous files: the error says where and what to do, and nothing is written."""

import gzip
import sys

import pytest

from fst_neo4j import DataError
from fst_neo4j.store.write import ingest
from tests.support.plain_graphs import HEADER, objects, statements

WIDE = f"{HEADER},degree,lat,lon,start,end\n"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,p,b,1.5,,,,", r"column 'degree': '1.5' is not a degree[^$]*degree_range"),
        ("a,p,b,high,,,,", r"column 'degree': 'high' is not a degree"),
        ("a,p,b,,120,30,,", r"columns 'lat', 'lon': the latitude 120[^$]*swapped"),
        ("a,p,b,,12,,,", r"columns 'lat', 'lon': one coordinate is missing"),
        ("a,p,b,,,,2019-02-30,", r"column 'start': '2019-02-30' is not a time"),
        ("a,p,b,,,,2020,2019", r"columns 'start', 'end': .* ends before it starts"),
        ("a,p,b,,,,8t,", r"columns 'start', 'end': .*cannot mix with ticks"),
        ("a,p,b,,,,1289241911,", r"column 'start'[^$]*unix"),
        ("a,p,b,,,,3/17/18,", r"column 'start'[^$]*%y"),
        (",p,b,,,,,", r"column 'subject': the subject is missing"),
        ("a,,b,,,,,", r"column 'predicate': the predicate is missing"),
        ('"x"@en,p,b,,,,,', r"column 'subject': the literal"),
        ("a,_:p,b,,,,,", r"column 'predicate': the blank node"),
        ("a,p,#REF!,,,,,", r"column 'object': #REF! is a spreadsheet's error"),
        ("a,p,b,,,,,,extra", r"9 cells, but the table has 8"),
        ('a,p,"b,,,,,', r"never closed"),
    ],
)
def test_a_bad_row_is_named_or_skipped(graph, save, row, message):
    path = save(f'{WIDE}a,p,"two\nlines",,,,2019,\n\n{row}\na,p,last,,,,,\n')
    with pytest.raises(DataError, match=rf"data.csv, line 5\b.*{message}"):
        graph.load(path)
    assert len(graph) == 0
    report = graph.load(path, skip_bad=True)
    assert (report.statements, report.skipped) == (2, 1)
    assert "line 5" in report.warnings[-1]


def test_the_first_twenty_are_listed(graph, save):
    with pytest.raises(DataError, match="more than 20 bad rows") as raised:
        graph.load(save(f"{HEADER},degree\n" + "a,p,b,x\n" * 30))
    listed = [line for line in str(raised.value).splitlines() if "column 'degree'" in line]
    assert [f"line {n}," in line for n, line in enumerate(listed, 2)] == [True] * 20


def test_a_late_bad_row_leaves_a_large_load_undone(graph, save, monkeypatch):
    monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 50)
    monkeypatch.setattr(ingest, "BATCH_SIZE", 40)
    graph.add("a", "p", "kept")
    rows = "".join(f"a,p,n{number},1\n" for number in range(200))
    with pytest.raises(DataError, match="line 202"):
        graph.load(save(f"{HEADER},degree\n{rows}a,p,b,2\n"), replace=True)
    assert objects(graph) == {"kept"}


def test_rejected_rows_can_be_corrected_and_loaded(graph, save, tmp_path):
    rejects = tmp_path / "rejects.csv"
    path = save("Title\nwho;whom;trust\na;b;0,5\nc;d;0,O5\n")
    options = {"subject": "{who}", "predicate": "p", "object": "{whom}", "degree": "{trust}"}
    graph.load(path, skip_bad=True, rejects=rejects, **options)
    assert rejects.read_text().splitlines() == ["who;whom;trust", "c;d;0,O5"]
    graph.load(save(rejects.read_text().replace("O", "0"), "mended.csv"), **options)
    assert statements(graph) == {("a", "p", "b", 0.5), ("c", "p", "d", 0.05)}
    with pytest.raises(DataError, match="overwrite"):
        graph.load(path, skip_bad=True, rejects=path, **options)


@pytest.mark.parametrize(
    ("text", "message", "settled_by", "expected"),
    [
        (f"{HEADER},time\na,p,b,03/04/2019", "time_format", {"time_format": "dmy"}, "2019-04-03"),
        (
            f"{HEADER},time\na,p,b,25/04/2019\na,p,b,04/25/2019",
            "25/04/2019 in line 2 has the day first, but 04/25/2019 in line 3",
            {"time_format": "mdy"},
            "2019-04-25",
        ),
        (f'{HEADER}\na,p,"1,234"', r"1234 or 1.234\n.*decimal", {"decimal": "."}, "1234:integer"),
        ("s;p;o\na;p;1,234", "decimal", {"decimal": ","}, "1.234:decimal"),
        ("s;p;o;degree\na;p;1.234;0,5", "decimal", {"decimal": ","}, "1234:integer"),
    ],
)
def test_ambiguity_is_never_guessed_or_skipped(graph, save, text, message, settled_by, expected):
    with pytest.raises(DataError, match=message):
        graph.load(save(text), skip_bad=True)
    graph.load(save(text), skip_bad=True, **settled_by)
    [statement] = statements(graph)
    assert expected in statement


TRIPLE = {"subject": "{a}", "predicate": "p", "object": "{b}"}


@pytest.mark.parametrize(
    ("content", "name", "options", "message"),
    [
        ("", "a.csv", {}, "no rows"),
        ("name,wind\nAmy,25\n", "a.csv", {}, r"(?s)which column is the subject.*'name', 'wind'"),
        ("a,bb\n1,2\n", "a.csv", TRIPLE, r"(?s)no column 'b'.*Did you mean \{bb\}"),
        ("a,b,b\n1,2,3\n", "a.csv", TRIPLE, "2 columns are called 'b'"),
        ("a,b\n1,2\n", "a.csv", TRIPLE | {"subject": "{a"}, "brace"),
        ("a,b\n1,2\n", "a.csv", TRIPLE | {"lat": "{a}"}, "lat and lon go together"),
        ("a,b\n1,2\n", "a.csv", TRIPLE | {"degree_range": (0, 5)}, "no column is the degree"),
        ("a,b\n1,x\n", "a.csv", TRIPLE | {"object_type": "xsd:integer"}, "not an xsd:integer"),
        (HEADER, "a.csv", {"subjet": "x"}, "Did you mean subject"),
        (HEADER, "a.csv", {"degree_range": (1, 1)}, "not a degree_range"),
        (HEADER, "a.csv", {"object_type": "word"}, "not an object_type"),
        (HEADER, "a.csv", {"time_format": "iso"}, "not a time_format"),
        (HEADER, "a.csv", {"encoding": "hex"}, "not an encoding"),
        (HEADER, "a.csv", {"format": "docx"}, "not a format"),
        (HEADER, "a.csv", {"base": "here"}, "not an absolute IRI"),
        (HEADER, "a.csv", {"mapping": "nowhere.toml"}, "cannot read the mapping"),
        ("", "a.ttl", {"subject": "{1}"}, "subject cannot be used with Turtle"),
        (f"{HEADER}\né,p,ü\na,p,".encode() + b"\xff\n", "a.csv", {}, r"(?s)line 3.*--encoding"),
        (gzip.compress(HEADER.encode() * 99, mtime=0)[:-12], "a.csv.gz", {}, "cut short"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "a.xls", {}, "save it as CSV"),
        (HEADER, "a.xlsx", {}, "cannot be read as an xlsx"),
        (HEADER, "a.parquet", {}, "cannot be read as Parquet"),
        ('{"s": "a", "p": "p", "o": "b"}\n{"s": \n', "a.jsonl", {}, "line 2: this is not JSON"),
        ('{"s": "a", "p": "p", "o": "\\ud800"}\n', "a.jsonl", {}, "line 1"),
    ],
)
def test_what_cannot_be_read(db, save, content, name, options, message):
    with pytest.raises(DataError, match=message):
        db.load(save(content, name), **options)
    assert db.graphs() == []


def test_a_path_that_is_no_file(db, tmp_path):
    for path in (tmp_path, tmp_path / "none.csv", "http://127.0.0.1:1/a.ttl", 5):
        with pytest.raises(DataError, match="cannot"):
            db.load(path)


def test_a_missing_library_names_its_extra(db, save, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(DataError, match=r"pip install openpyxl.*extra excel"):
        db.load(save("", "a.xlsx"))
