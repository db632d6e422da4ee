"""Each limit refuses in a process that has little memory and little time, and changes nothing."""

import gzip
import io
import json
import re
import subprocess
import sys
import zipfile

import pytest

from fst_neo4j import LimitError
from fst_neo4j.formats import input_limits

MEBIBYTE = 1 << 20
HEADER = b"subject,predicate,object,place\n"
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://example.org/"'

CAPPED = """
import json, resource, sys, time
import fst_neo4j, openpyxl, psutil, pyarrow.parquet

server, dataset, cases = json.load(sys.stdin)
db = fst_neo4j.connect(**server, dataset=dataset)
room = psutil.Process().memory_info().vms + (512 << 20)
resource.setrlimit(resource.RLIMIT_AS, (room, room))
outcomes = {}
for name, path in cases.items():
    # Processor time, unlike the clock's, does not depend on what else the machine does.
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 20, -1))
    try:
        result = db.query(open(path).read()) if name.endswith(".rq") else db.load(path)
        outcomes[name] = repr(result)
    except (fst_neo4j.FstError, MemoryError) as error:
        outcomes[name] = f"{type(error).__name__}: {error}"
json.dump(outcomes, sys.stdout)
"""


def gzipped(start, filler, mebibytes):
    """A gzip file may have many members, so one is packed and repeated."""
    return gzip.compress(start) + gzip.compress(filler * (MEBIBYTE // len(filler))) * mebibytes


def workbook():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * (130 * MEBIBYTE))
    return file.getvalue()


def parquet():
    import pyarrow.parquet

    table = pyarrow.table({"subject": ["s"], "predicate": ["p"], "object": ["o" * 130 * MEBIBYTE]})
    pyarrow.parquet.write_table(table, file := io.BytesIO(), compression="zstd")
    return file.getvalue()


def xml(entities, text):
    declared = "".join(f'<!ENTITY {name} "{value}">' for name, value in entities)
    return (
        f"<!DOCTYPE rdf:RDF [{declared}]><rdf:RDF {RDF}>"
        f"<rdf:Description><p>{text}</p></rdf:Description></rdf:RDF>"
    )


def placed(place):
    return HEADER + f's,p,o,"{place}"\n'.encode()


def point_set(text):
    return f'<urn:p> strdfs:hasGeometry "{text}"^^strdfs:SemiLinearPointSet .'


LAUGHS = [("e0", "ha"), *((f"e{it}", f"&e{it - 1};" * 10) for it in range(1, 12))]
STRDFS = "@prefix strdfs: <http://example.org/strdfs#> ."
CASES = {
    "long.rq": (lambda: "ASK {}" + " " * 10_000_000, "longer than 10,000,000"),
    "brackets.rq": (lambda: "ASK " + "{" * 100_000, "nested more than 64"),
    "chain.rq": (
        lambda: "ASK { FILTER(?x" + " - ?x" * 20_000 + ") }",
        "nested too deeply|in a row|too large",
    ),
    "line.csv": (lambda: HEADER + b"," * 65 * MEBIBYTE, "line 2: the line is longer than 64 MiB"),
    "line.nt.gz": (lambda: gzipped(b'<urn:s> <urn:p> "', b"a", 2000), "line is longer"),
    "line.jsonl.gz": (lambda: gzipped(b'{"subject": "', b"a", 2000), "line is longer"),
    "rows.csv.gz": (lambda: gzipped(HEADER, b"\n", 200), "unpacks to more than 300 times"),
    "space.geojson.gz": (lambda: gzipped(b'{"type":', b" ", 600), "unpacks to more"),
    "strings.xlsx": (workbook, "unpacks to more"),
    "cell.parquet": (parquet, "unpacks to more"),
    "laughs.rdf": (lambda: xml(LAUGHS, "&e11;"), "entity"),
    "backwards.rdf": (lambda: xml(LAUGHS[::-1], "&e11;"), "entit|amplification"),
    "repeats.rdf": (lambda: xml([("e", "a" * 9_000)], "&e;" * 500_000), "entit|amplification"),
    "positions.csv": (lambda: placed("LINESTRING(" + "1 2," * 1_000_001 + "3 4)"), "positions"),
    "collections.csv": (lambda: placed("GEOMETRYCOLLECTION(" * 50_000), "nested more than 16"),
    "alternatives.ttl": (
        lambda: STRDFS + point_set(" and ".join(["(L = 1 or D = 2)"] * 40)),
        "10,000 comparisons",
    ),
}


@pytest.fixture(scope="module")
def outcomes(server, open_dataset, tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a cap on memory")
    folder = tmp_path_factory.mktemp("limits")
    for name, (make, _) in CASES.items():
        content = make()
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    with open_dataset() as db:
        job = [server, db._dataset.name, {name: str(folder / name) for name in CASES}]
        done = subprocess.run(
            [sys.executable, "-c", CAPPED], input=json.dumps(job), capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        assert db.graphs() == []
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", CASES)
def test_what_is_too_large_is_refused_cheaply(outcomes, name):
    # A cell that is too large makes a bad row, which skip_bad can leave out.
    error = "DataError" if name in ("positions.csv", "collections.csv") else "LimitError"
    assert re.match(f"{error}: .*(?:{CASES[name][1]})", outcomes[name]), outcomes[name][:500]


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_a_line_may_be_exactly_as_long_as_the_limit(db, monkeypatch, end):
    monkeypatch.setattr(input_limits, "CHUNK", 7)
    monkeypatch.setattr(input_limits, "LONGEST_LINE", 40)
    lines = [HEADER.strip(), b"a,p,o,", b"b" * 35 + b",p,o,", b"c,p,o,"]
    assert db.load(end.join(lines), format="csv").statements == 3
    with pytest.raises(LimitError, match="line is longer"):
        db.load(end.join(lines).replace(b"bb", b"bbb", 1), format="csv")


def test_json_on_one_line_has_no_limit_of_length(db, monkeypatch):
    monkeypatch.setattr(input_limits, "LONGEST_LINE", 40)
    rows = [{"subject": f"s{it}", "predicate": "p", "object": "o"} for it in range(5)]
    assert db.load(gzip.compress(json.dumps(rows).encode())).statements == 5
