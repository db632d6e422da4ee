import json

import pytest

from fst_neo4j import DataError
from tests.support.plain_graphs import objects, statements, times, vertices

POINT = {"type": "Point", "coordinates": [10, 48]}


def feature(geometry=POINT, id=None, **properties):
    named = {} if id is None else {"id": id}
    return {"type": "Feature", **named, "geometry": geometry, "properties": properties}


def collection(*features, **members):
    lines = ",\n".join(map(json.dumps, features))
    return (
        f'{{"features": [\n{lines}\n], {json.dumps({"type": "FeatureCollection", **members})[1:]}'
    )


def test_a_feature_is_a_vertex_and_each_property_a_statement(graph, save):
    town = feature(id=7, name="Ulm", size=12, tags=["a", 1.5], old=True, note=None, more={"a": 1})
    graph.load(save(collection(town, feature(None, "nowhere")), "a.json"))
    json_literal = '"{\\"a\\": 1}"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON>'
    assert {it[1:3] for it in statements(graph)} == {
        *(("name", '"Ulm"'), ("size", "12:integer"), ("tags", '"a"'), ("tags", "1.5:decimal")),
        *(("old", "true:boolean"), ("more", json_literal)),
    }
    assert (vertices(graph)["7"], vertices(graph)["nowhere"]) == ((1, "POINT(10 48)"), (1, None))


def test_a_template_names_features_and_texts_can_be_names(graph, save):
    lines = "\n".join(json.dumps(feature(NAME=name, land="DE")) for name in ("Ulm", "Au", "Au"))
    report = graph.load(save(lines, "a.jsonl"), subject="{name}_{land}", object_type="name")
    assert {it[0] for it in statements(graph)} == {"Ulm_DE", "Au_DE"}
    assert objects(graph) == {"Ulm", "Au", "DE"}
    assert "Au_DE" in report.warnings[0]


def test_features_with_no_name_are_blank_nodes(graph, save):
    [warning] = graph.load(save(collection(feature(), feature()), "a.geojson")).warnings
    assert (len(vertices(graph)), "--subject" in warning) == (2, True)


def test_a_crs_after_the_features_still_counts(graph, save):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    far = feature({"type": "Point", "coordinates": [1113194.9079327357, 0]}, "a")
    graph.load(save(collection(far, crs=crs), "a.geojson"))
    [vertex] = graph.vertices()
    assert vertex.place.x == pytest.approx(10)


def test_a_bad_feature_is_named_by_its_line(graph, save):
    swapped = feature({"type": "Point", "coordinates": [48, 100]}, "b")
    path = save(collection(feature(id="a"), swapped), "a.geojson")
    with pytest.raises(DataError, match="line 3, feature 2: the latitude 100"):
        graph.load(path)
    assert graph.load(path, skip_bad=True).skipped == 1
    assert set(vertices(graph)) == {"a"}
    with pytest.raises(DataError, match="line 3: this is not JSON"):
        graph.load(save(path.read_text()[:-60], "cut.geojson"))


SLIPS = collection(
    feature(id="a", cause="rain", date="25/04/2019", confidence=80, ms=1556172000000, set="x"),
    feature(id="b", cause="thaw", date="03/05/2019", confidence=0, ms=None, set="y"),
).encode()


def test_templates_give_statements_a_degree_a_time_and_the_place(graph):
    report = graph.load(
        SLIPS,
        degree="{confidence}",
        degree_range=(0, 100),
        start="{date}",
        reference="2020-01-01T00:00",
        columns=["Cause"],
    )
    assert statements(graph) == {
        ("a", "cause", '"rain"', 0.8, "POINT(10 48)", "2019-04-25/..", "2020-01-01T00:00Z")
    }
    assert (report.skipped, vertices(graph)["a"]) == (1, (1, "POINT(10 48)"))


def test_milliseconds_and_a_missing_time(graph):
    graph.load(SLIPS, time="{ms}", time_format="unix-ms")
    assert times(graph) == {"a": "2019-04-25T06:00Z", "b": "None"}


def test_a_template_chooses_the_graph(db):
    db.graph("x").add("old", "p", "o")
    db.load(SLIPS, graph="{set}", columns=["cause"], replace=True)
    assert statements(db.graph("x")) == {("a", "cause", '"rain"', 1)}
    assert statements(db.graph("y")) == {("b", "cause", '"thaw"', 1)}


def test_features_can_be_rows(graph, save):
    graph.load(SLIPS, subject="{id}", predicate="after", object="{cause}", time="{date}")
    assert ("b", "after", "thaw", 1, "POINT(10 48)", "2019-05-03") in statements(graph)
    rules = (
        'subject = "{id}"\n[[statement]]\npredicate = "p"\nobject = "{set}"\nplace = "{geometry}"'
    )
    graph.load(SLIPS, mapping=save(rules, "m.toml"), replace=True)
    assert statements(graph) == {(s, "p", o, 1, "POINT(10 48)") for s, o in ("ax", "by")}


def test_a_bad_template_value_names_its_feature(graph):
    with pytest.raises(DataError, match=r"line 2, feature 1, its degree: '80' is not a degree"):
        graph.load(SLIPS, degree="{confidence}")
    with pytest.raises(DataError, match=r"(?s)no column 'dat'.*Did you mean \{date\}"):
        graph.load(SLIPS, time="{dat}")


@pytest.mark.parametrize(
    ("properties", "options"),
    [
        ({"confidence": 0.5, "date": "2019-04-25"}, "--degree '{confidence}' --time '{date}'"),
        ({"time": 1556172000000}, "--time '{time}' --time-format unix-ms"),
        ({"start": "2018", "end": "2019"}, "--start '{start}' --end '{end}'"),
        ({"weight": 70, "time": "noon", "from": "Ulm"}, None),
    ],
)
def test_the_report_shows_how_to_use_a_time_or_degree(graph, properties, options):
    warnings = graph.load(collection(feature(id="a", **properties)).encode()).warnings
    assert [it.partition("time: ")[2] for it in warnings] == ([options] if options else [])
