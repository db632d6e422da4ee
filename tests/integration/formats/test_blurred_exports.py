"""Blurs in RDF, in annotation patterns and templates, in exports and in answers."""

import csv
import io
import json
import pickle
from datetime import timedelta

import networkx
import pandas
import pytest

from fst_neo4j import DataError
from tests.support.long_run import only_in_a_long_run

EX = "http://example.org/"
PREFIXES = "@prefix : <http://example.org/> . @prefix fst: <urn:fst:> .\n"
AT = '"POINT(1 2)"'


def load(graph, text):
    return graph.load((PREFIXES + text).encode(), format="turtle")


def extents(statements):
    return sorted(tuple(at.text if at else "" for at in it[4:6]) for it in statements)


@pytest.fixture
def blurred(graph):
    """One triple, whose statements differ only in their blurs."""
    row = {"s": "a", "p": "p", "o": "b", "place": "POINT(1 2)", "time": "2020"}
    blurs = {}, {"place_blur": "1 km..2 km"}, {"time_blur": "36 h"}
    graph.load([row | it for it in blurs])
    return graph


THREE = [("POINT(1 2)", "2020"), ("POINT(1 2)", "2020 ~ 36 h"), ("POINT(1 2) ~ 1 km..2 km", "2020")]


def test_annotations_and_resources(graph):
    load(
        graph,
        f""":a :p :b {{| fst:placeBlur "400 m" ; fst:place {AT} ; :page 1 |}}
                     {{| fst:place {AT} ; fst:place_blur "1 km" ; :page 1 |}}
                     {{| fst:time "2020" ; fst:time_blur "P1D" |}} .
        :c fst:placeBlur "3 km" ; fst:place {AT} .""",
    )
    assert extents(it for it in graph.statements() if it.predicate == EX + "p") == [
        ("", "2020 ~ 1 d"),
        ("POINT(1 2) ~ 0.4 km", ""),
        ("POINT(1 2) ~ 1 km", ""),
    ]
    assert len({it.reifier for it in graph.claims() if it.reifier}) == 2
    assert [it.place.text for it in graph.vertices() if it.place_stated] == ["POINT(1 2) ~ 3 km"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (':a :p :b {| fst:placeBlur "1 km" |} .', "fst:placeBlur of .* has no place"),
        (':a fst:place_blur "1 km" .', "fst:place_blur of .* has no place"),
        (':a :p :b {| fst:time "2020" ; fst:timeBlur 5 |} .', "it has no unit"),
    ],
)
def test_bad_annotations(graph, text, words):
    with pytest.raises(DataError, match=f"(?s)line 2.*{words}"):
        load(graph, text)


@pytest.mark.parametrize(
    "extension",
    [
        *("ttl", "csv"),
        *(
            pytest.param(it, marks=only_in_a_long_run)
            for it in ("nt", "trig", "rdf", "tsv", "xlsx", "jsonl", "parquet")
        ),
    ],
)
def test_round_trip(db, blurred, tmp_path, extension):
    blurred.add("a", "q", 5, place="MBR((1,2)(3,4))", time="-0044~/..", place_blur="5 m")
    blurred.add("a", "fst:placeBlur", '"far"')
    blurred.insert_vertex("a", place="2, 1", place_blur="7 km")
    blurred.insert_vertex(5, place="2, 1", place_blur="8 km")
    blurred.export(path := tmp_path / f"out.{extension}")
    (copy := db.graph("copy")).load(path)
    assert set(copy.statements()) == set(blurred.statements())
    assert {it[::2] for it in copy.vertices()} == {it[::2] for it in blurred.vertices()}
    assert db.check() == []


def test_exports_keep_places_and_times_standard(blurred):
    def exported(format):
        blurred.export(file := io.BytesIO(), format=format)
        assert b"~ " not in file.getvalue().replace(b"~ _:", b"")
        return file.getvalue().decode()

    expected = [("", ""), ("", "36 h"), ("1 km..2 km", "")]

    def blurs(records):
        return sorted((it.get("place_blur", ""), it.get("time_blur", "")) for it in records)

    assert 'fst:placeBlur "1 km..2 km"' in exported("turtle")
    assert blurs(csv.DictReader(io.StringIO(exported("csv")))) == expected
    assert blurs(it["properties"] for it in json.loads(exported("geojson"))["features"]) == expected
    edges = networkx.read_gexf(io.StringIO(exported("gexf")), version="1.3").edges(data=True)
    assert blurs(it for *_, it in edges) == expected


def test_annotation_patterns(blurred):
    def rows(annotation):
        found = blurred.query(f"SELECT ?x {{ ex:a ex:p ex:b {{| {annotation} |}} }}")
        return sorted(it.terms["x"].lexical for it in found)

    assert rows("fst:placeBlur ?x") == ["1 km..2 km"]
    assert rows(f"fst:place {AT} ; fst:time ?x") == ["2020", "2020", "2020 ~ 36 h"]
    assert rows('fst:time "2020" ; fst:time_blur "P1DT12H" ; fst:place ?x') == ["POINT(1 2)"]


@only_in_a_long_run
def test_templates(db, blurred):
    copied = "{ ?s ex:q ?o {| ?key ?value |} } WHERE { ?s ex:p ?o {| ?key ?value |} }"
    copied = copied.replace("?o {|", "?o ~ ?claim {|")
    assert extents(it for it in blurred.query(f"CONSTRUCT {copied}") if it.place) == THREE
    other = db.graph("other")
    other.update(f'INSERT DATA {{ ex:a ex:p ex:b {{| fst:place {AT} ; fst:placeBlur "1 nmi" |}} }}')
    assert extents(other.statements()) == [("POINT(1 2) ~ 1.852 km", "")]
    with pytest.raises(DataError, match="has no time"):
        other.update('INSERT DATA { ex:a ex:p ex:b {| fst:timeBlur "1 d" |} }')


def test_an_update_deletes_one_blur_at_a_time(blurred):
    assert blurred.update(f'DELETE DATA {{ ex:a ex:p ex:b {AT} "2020 ~ 1.5 d" }}').deleted == 1
    assert extents(blurred.statements()) == [THREE[0], THREE[2]]


def test_answers(blurred):
    answer = blurred.query("SELECT ?l ?t { ?s ?p ?o ?l ?t }", why=True)
    values = [(row["l"], row["t"]) for row in answer]
    assert pickle.loads(pickle.dumps(values)) == values
    assert sorted((place.text, time.text) for place, time in values) == THREE
    assert extents(it for row in answer for it in row.why) == THREE
    assert "<td>POINT(1 2) ~ 1 km..2 km</td>" in answer._repr_html_()

    flat = answer.to_pandas(flat=True)
    assert flat[["l_blur_inner", "l_blur"]].dropna().to_numpy().tolist() == [[1, 2]]
    assert flat["t_blur"].dropna().tolist() == [timedelta(hours=36)]
    assert flat.attrs["units"]["l_blur"] == "km" and "t_blur_inner" not in flat
    pandas.testing.assert_frame_equal(answer.to_arrow().to_pandas(), flat)

    frame = answer.to_geopandas()
    assert set(frame.geometry.to_wkt()) == {"POINT (1 2)"}
    assert frame["l_blur"].dropna().tolist() == ["1 km..2 km"]

    features = json.loads(answer.serialize("geojson"))["features"]
    assert sorted((it["properties"] for it in features), key=sorted) == [
        {"t": "2020", "l_blur": "1 km..2 km"},
        {"t": "2020"},
        {"t": "2020", "t_blur": "36 h"},
    ]
