"""Blurs on their way in: from tables of every kind, features, property graphs and `add`."""

import csv
import json
import shlex
import uuid
from datetime import timedelta

import pandas
import pytest

from fst_neo4j import Blur, DataError, Literal, Quantity
from tests.conftest import ROOT
from tests.support.long_run import only_in_a_long_run

EX = "http://example.org/"
DAY = 86_400
HEAD = "subject,predicate,object,place,time,place_blur,time_blur\n"


def load(graph, text, **options):
    return graph.load(text.encode(), format="csv", **options)


def km(outer, inner=0):
    return Blur(inner, outer, "km")


def seconds(outer, inner=0):
    return Blur(inner, outer, "s")


def blurs(graph):
    return {
        it.subject.removeprefix(EX): (it.place and it.place.blur, it.time and it.time.blur)
        for it in graph.statements()
    }


def offered(report):
    """The option that a note shows, as a keyword of `load`."""
    [note] = [it for it in report.warnings if it.startswith("To blur")]
    option, template = shlex.split(note.partition(", add ")[2].removesuffix("."))
    return {option[2:].replace("-", "_"): template}


def test_a_statement_table(graph):
    load(
        graph,
        HEAD + "a,p,o,POINT(1 2),2020,0.4 km,10 d\n"
        "b,p,o,POINT(1 2),2020,30 nmi..120 nmi,1 h..PT2H\n"
        "c,p,o,POINT(1 2),2020,,NA\n"
        "d,p,o,POINT(1 2),1850~,0,\n"
        "e,p,o,POINT(200 2) ~ 5 m,1850-06?,,\n"
        "f,p,o,,,,\n",
    )
    assert blurs(graph) == {
        "a": (km(0.4), seconds(10 * DAY)),
        "b": (km(222.24, 55.56), seconds(7200, 3600)),
        "c": (None, None),
        "d": (None, seconds(365 * DAY)),
        "e": (km(0.005), seconds(30 * DAY)),
        "f": (None, None),
    }


def test_units_in_headers_and_decimal_commas(graph):
    text = "s;p;o;lat;lon;alt;from;to;Place blur (nmi);time_blur [days]\n"
    load(graph, text + "a;p;o;1;2;3;2020;2021;0,5..1,5;2\nb;p;o;1;2;;2020;;400 m;PT1H\n")
    assert blurs(graph) == {
        "a": (km(2.778, 0.926), seconds(2 * DAY)),
        "b": (km(0.4), seconds(3600)),
    }


def test_statements_that_differ_only_in_blur_stay_apart(graph):
    rows = [f"a,p,o,POINT(1 2),2020,{it}\n" for it in (",", "1 km,", "1000 m,", "2 km,", ",1 d")]
    load(graph, HEAD + "".join(rows))
    graph.add("a", "p", "o", place="POINT(1 2)", time=2020, time_blur=timedelta(hours=24))
    assert len(graph) == 4


@pytest.mark.parametrize(
    ("cells", "column", "words"),
    [
        (",2020,1 km,", "place_blur", "the blur 1 km has no place"),
        ("POINT(1 2),,,1 d", "time_blur", "the blur 1 d has no time"),
        ("POINT(1 2),2020,5,", "place_blur", "it has no unit"),
        ("POINT(1 2),2020,5 kg,", "place_blur", "not one of length"),
        ("POINT(1 2),2020,-1 km,", "place_blur", "cannot be negative"),
        ("POINT(1 2),2020,2 km..1 km,", "place_blur", "fades out before"),
        ("POINT(1 2),2020,,5t", "time_blur", "cannot be blurred by 5t"),
        ("POINT(1 2),1850~,,1 d", "time_blur", "two blurs, 365 d and 1 d"),
    ],
)
def test_a_bad_blur_makes_a_bad_row(graph, cells, column, words):
    with pytest.raises(DataError, match=f"line 2, column '{column}': .*{words}"):
        load(graph, f"{HEAD}a,p,o,{cells}\n")


def test_a_blur_is_not_dropped_where_none_can_be_kept(graph):
    with pytest.raises(DataError, match="has no place"):
        load(graph, "s,p,o,place_blur\na,p,o,1 km\n")
    with pytest.raises(DataError, match="time_blur needs a time"):
        load(graph, "s,p,o\na,p,o\n", time_blur="1 d")
    with pytest.raises(DataError, match="reference time 1850 is blurred"):
        load(graph, "s,p,o,reference\na,p,o,1850~\n")
    with pytest.raises(DataError, match="not one day"):
        load(graph, "s,p,o\na,p,1850-01-02~\n", object_type="date")


def test_rejects_keep_the_blur(graph, tmp_path):
    bad = "b,p,o,POINT(1 2),2020,far,\n"
    text = f"{HEAD}a,p,o,POINT(1 2),2020,1 km,\n{bad}"
    load(graph, text, skip_bad=True, rejects=tmp_path / "bad.csv")
    assert (tmp_path / "bad.csv").read_text() == HEAD + bad
    assert blurs(graph) == {"a": (km(1), None)}


def test_values_that_look_blurred_are_what_they_were(graph):
    cells = "1850~", "1200%", "1850-06?", "a ~ b", "POINT(1 2) ~ 1 km"
    rows = [{"s": f"r{i}", "p": "p", "o": it} for i, it in enumerate(cells)]
    graph.load(rows)
    assert not any(isinstance(it.object, Literal) for it in graph.statements())
    graph.load([{"id": "r", "v": it} for it in cells], columns="all", replace=True)
    assert {it.object for it in graph.statements()} == set(map(Literal, cells))


@pytest.mark.parametrize("kind", ["frame", "records", "parquet", "xlsx", "jsonl"])
def test_typed_tables(graph, tmp_path, kind):
    frame = pandas.DataFrame({"id": ["a", "b"], "lat": 1, "lon": 2, "date": "2020-01-01", "v": 1})
    frame["place_blur_m"] = [2.5, None]
    frame["time_blur"] = ["P1DT12H", None] if kind == "jsonl" else [timedelta(days=1.5), None]
    source = path = tmp_path / f"data.{kind}"
    if kind in ("frame", "records"):
        source = frame if kind == "frame" else frame.to_dict("records")
    elif kind == "parquet":
        frame.to_parquet(path)
    elif kind == "jsonl":
        frame.to_json(path, orient="records", lines=True)
    else:
        book = pytest.importorskip("openpyxl").Workbook()
        book.active.append(list(frame.columns))
        book.active.append(["a", 1, 2, "2020-01-01", 1, 2.5, timedelta(days=1.5)])
        book.active.append(["b", 1, 2, "2020-01-01", 1])
        book.save(path)
    graph.load(source, columns="all")
    assert blurs(graph) == {"a": (km(0.0025), seconds(1.5 * DAY)), "b": (None, None)}
    assert len(graph) == 2


@pytest.mark.parametrize(
    ("header", "radius"),
    [
        ("coordinateUncertaintyInMeters", 0.03),
        pytest.param("GPS accuracy (m)", 0.03, marks=only_in_a_long_run),
    ],
)
@pytest.mark.parametrize(
    "options", [{"columns": "all"}, {"subject": "{id}", "predicate": "is", "object": "{kind}"}]
)
def test_an_uncertainty_is_offered_and_not_used(graph, header, radius, options):
    text = f"id,kind,decimalLatitude,decimalLongitude,{header}\na,owl,1,2,30\nb,owl,1,2,\n"
    options = options | {"lat": "{decimalLatitude}", "lon": "{decimalLongitude}"}
    report = load(graph, text, **options)
    assert blurs(graph) == {"a": (None, None), "b": (None, None)}
    report = load(graph, text, replace=True, **options, **offered(report))
    assert blurs(graph) == {"a": (km(radius), None), "b": (None, None)}
    assert not any("blur" in it for it in report.warnings)


def test_one_blur_for_the_statements_and_rows_that_have_a_place(graph, save):
    mapping = """subject = "{id}"
        [[statement]]
        predicate = "seen"
        object = "1"
        place = "{at}"
        [[statement]]
        subject = "of_{id}"
        predicate = "is"
        object = "it"
    """
    radii = Quantity(1, "km"), "2 km"
    load(graph, "id,at\na,POINT(1 2)\nb,\n", mapping=save(mapping, "m.toml"), place_blur=radii)
    assert {name for name, it in blurs(graph).items() if it == (km(2, 1), None)} == {"a"}


def test_the_diameters_of_storms_are_a_border(graph, public_data):
    with (public_data / "storms" / "storms.csv").open() as file:
        rows = [it for it in csv.DictReader(file) if it["name"] in ("Andrew", "Katrina")]
    inner, outer = "hurricane_force_diameter", "tropicalstorm_force_diameter"
    mapping = ROOT / "examples" / "storms.toml"
    graph.load(rows, mapping=mapping, place_blur=f"{{{inner}}}..{{{outer}}} nmi/2")
    found = [it.place.blur for it in graph.statements() if it.predicate == EX + "wind"]
    wide = [it for it in rows if it[outer] not in ("NA", "0")]
    assert len(found) == len(rows) > len(wide) > 20
    assert sorted((it.inner, it.outer) for it in found if it) == sorted(
        (round(int(it[inner]) * 0.926, 6), round(int(it[outer]) * 0.926, 6)) for it in wide
    )


def test_features(graph):
    at = {"type": "Point", "coordinates": [1, 2]}
    features = [
        {"type": "Feature", "id": name, "geometry": at, "properties": {"horizontalError": error}}
        for name, error in (("a", 0.5), ("b", None))
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features}).encode()
    graph.load(text, replace=True, **offered(graph.load(text)))
    places = {it.term: it.place.text for it in graph.vertices() if it.place}
    assert places == {EX + "a": "POINT(1 2) ~ 0.5 km", EX + "b": "POINT(1 2)"}


@only_in_a_long_run
def test_a_property_graph(graph, cypher):
    label, at = "T" + uuid.uuid4().hex, "point({latitude: 2, longitude: 1})"
    cypher(
        f"""CREATE (a:{label} {{name: 'a', at: {at}, place_blur: '1 km'}}),
        (b:{label} {{name: 'b'}}),
        (a)-[:MET {{at: {at}, accuracy_m: 5, date: '2020', time_blur: duration('P2D')}}]->(b)"""
    )
    try:
        report = graph.import_neo4j(labels=label)
        assert {it.term: it.place.blur for it in graph.vertices() if it.place_stated} == {
            EX + "a": km(1)
        }
        graph.import_neo4j(labels=label, replace=True, **offered(report))
    finally:
        cypher(f"MATCH (n:{label}) DETACH DELETE n")
    [met] = [it for it in graph.statements() if it.predicate == EX + "MET"]
    assert (met.place.blur, met.time.blur) == (km(0.005), seconds(2 * DAY))


def test_single_statements_and_vertices(graph):
    graph.add("a", "p", "b", place="2, 1", time="5t", place_blur=("1 km", "2 km"), time_blur="3t")
    graph.insert_edge("b", "p", "a", place="2, 1", place_blur=Quantity(400, "m"))
    assert blurs(graph) == {"a": (km(2, 1), Blur(0, 3, "t")), "b": (km(0.4), None)}
    graph.insert_vertex("a", place="2, 1", place_blur="3 km")
    assert [it.place.blur for it in graph.vertices() if it.place_stated] == [km(3)]
    with pytest.raises(DataError, match="has no place"):
        graph.add("a", "p", "b", place_blur="1 km")


@only_in_a_long_run
def test_the_command(cli, save):
    path = save("s,p,o,place,date,e\na,p,o,POINT(1 2),2020,400\n")
    shown = cli("load", path, "--place-blur", "{e} m", "--time-blur", "1 d", "--dry-run").stdout
    assert "POINT(1 2) ~ 0.4 km  2020 ~ 1 d" in shown
