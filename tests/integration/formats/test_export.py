import csv
import gzip
import io
import json
from itertools import pairwise
from xml.etree import ElementTree

import networkx
import openpyxl
import pyoxigraph
import pytest

from fst_neo4j import IRI, DataError, LimitError, Literal
from fst_neo4j.formats.rdf.rdf_writer import rdf_text
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.model.statements import Assertion, Statement
from tests.support.plain_graphs import HEADER, objects, statements


@pytest.fixture
def lived_in(graph):
    graph.add("Ann", "live in", "Ulm", 0.8, "coordinate(48, 10)", "2018/2019")
    graph.add("Ulm", "size", 12)
    graph.add("Ann", "age", 40)
    return graph


def test_turtle_is_standard_and_readable(lived_in):
    lived_in.export(text := io.StringIO(), format="turtle")
    assert (
        'ex:live_in ex:Ulm {| fst:degree 0.8 ; fst:place "POINT(10 48)"^^geo:wktLiteral ; '
        'fst:time "2018/2019"^^fst:interval |}'
    ) in text.getvalue()
    assert len(list(pyoxigraph.parse(text.getvalue(), pyoxigraph.RdfFormat.TURTLE))) == 3 + 4


@pytest.mark.parametrize("order", [(1.0, 0.5), (0.5, 1.0)])
def test_a_bare_statement_survives_beside_an_annotated_one(graph, order):
    a, p = IRI("urn:a"), IRI("urn:p")
    said = [Assertion(Statement(a, p, a, degree)) for degree in order]
    graph.load("".join(rdf_text(said, "text/turtle")).encode())
    assert statements(graph) == {("urn:a", "urn:p", "urn:a", 1.0)}


@pytest.mark.parametrize("name", ["a.trig", "a.nq.gz", "a.jsonld", "a.csv"])
def test_a_database_exports_all_its_graphs(db, open_dataset, tmp_path, name):
    for graph in (None, "one", "https://a.example/two"):
        db.graph(graph).add("a", "p", Literal(str(graph)))
    assert db.export(tmp_path / name).statements == 3
    with open_dataset() as copy:
        copy.load(tmp_path / name)
        loaded = {graph.name: objects(graph) for graph in copy.graphs()}
        copy.clear()
    assert loaded == {graph.name: objects(graph) for graph in db.graphs()}
    if name.endswith(".gz"):
        assert gzip.decompress((tmp_path / name).read_bytes()).count(b"\n") == 3


def test_what_a_format_cannot_hold_is_an_error_and_the_old_file_stays(db, lived_in, save, tmp_path):
    path = save("old", "a.jsonld")
    with pytest.raises(DataError, match="JSON-LD cannot hold the degree"):
        lived_in.export(path)
    with pytest.raises(DataError, match="Turtle holds one graph"):
        db.export(tmp_path / "a.ttl")
    lived_in.add("Ann", "wrote", Literal("x" * 40_000))
    with pytest.raises(LimitError, match="32,767"):
        lived_in.export(tmp_path / "a.xlsx")
    with pytest.raises(DataError, match="which format"):
        lived_in.export(tmp_path / "a.docx")
    with pytest.raises(DataError, match="cannot write"):
        lived_in.export(tmp_path / "none" / "a.ttl")
    assert [(it, it.read_text()) for it in tmp_path.iterdir()] == [(path, "old")]


def test_rdf_warns_of_a_literal_in_no_statement(graph, save):
    graph.load(save(f'{HEADER},degree\n"alone"@en,,,0.5\n'))
    with pytest.warns(UserWarning, match="alone"):
        graph.export(io.BytesIO(), format="nt")


def test_no_cell_is_a_formula(graph, tmp_path):
    for text in ("=1+1", "+1", "-1+2", "@SUM(A1)", "\t=1"):
        graph.add(text, text, Literal(text), time="-0044-03-15")
    graph.add("a", "p", "-5 kg")
    graph.export(tmp_path / "a.csv")
    graph.export(tmp_path / "a.xlsx")
    with (tmp_path / "a.csv").open(newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    cells += [str(cell) for row in sheet.values for cell in row]
    assert len(cells) == 2 * 7 * 7
    assert [cell for cell in cells if cell.startswith(tuple("=+-@\t"))] == []


def test_geojson_has_the_placed_vertices_and_all_other_statements(lived_in, tmp_path):
    lived_in.export(tmp_path / "a.geojson")
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    point = {"type": "Point", "coordinates": [10, 48]}
    lives = {"subject": "Ann", "predicate": "live_in", "object": "Ulm", "degree": 0.8}
    when = {"time": "2018/2019", "start": "2018-01-01T00:00:00Z"}
    found = [(it.get("id"), it["geometry"], it["properties"]) for it in features]
    assert sorted(found, key=lambda it: len(it[2])) == [
        ("http://example.org/Ulm", point, {"size": 12}),
        (None, None, {"subject": "Ann", "predicate": "age", "object": 40, "degree": 1}),
        (None, point, lives | when | {"end": "2019-12-31T23:59:59.999999Z"}),
    ]


def test_gexf_has_weights_and_times(lived_in, tmp_path):
    lived_in.add("Ann", "said", Literal('<"\x01&'))
    lived_in.export(tmp_path / "a.gexf")
    root = ElementTree.parse(tmp_path / "a.gexf")
    labels = {it.get("id"): it.get("label") for it in root.iterfind(".//{*}node")}
    edges = {
        (labels[it.get("source")], labels[it.get("target")], it.get("weight"), it.get("start"))
        for it in root.iterfind(".//{*}edge")
    }
    assert edges == {
        ("Ann", "Ulm", "0.8", "2018-01-01T00:00:00Z"),
        ("Ann", "40", "1.0", None),
        ("Ann", '<"\\u0001&', "1.0", None),
        ("Ulm", "12", "1.0", None),
    }


@pytest.mark.parametrize(
    ("times", "ends"),
    [
        (
            ["2018", "2020-01-01T08:30Z/.."],
            [
                ("2018-01-01T00:00:00Z", "2018-12-31T23:59:59.999999Z"),
                ("2020-01-01T08:30:00Z", None),
            ],
        ),
        (["3t/5t", "../9t"], [(3, 5), (None, 9)]),
    ],
)
def test_networkx_reads_parallel_and_timed_edges_from_gexf(graph, tmp_path, times, ends):
    graph.add("a", "visit", "b", 0.25, time=times[0])
    graph.add("a", "visit", "b", 0.5, time=times[1])
    graph.add("a", "visit", "b", 0.75, "POINT(10 48)")
    graph.add("a", "like", "b")
    graph.export(path := tmp_path / "a.gexf")
    edges = [it for *_, it in networkx.read_gexf(path).edges(data=True)]
    assert {
        (it["label"], it["weight"], it.get("start"), it.get("end"), it.get("place")) for it in edges
    } == {
        ("visit", 0.25, *ends[0], None),
        ("visit", 0.5, *ends[1], None),
        ("visit", 0.75, None, None, "POINT(10 48)"),
        ("like", 1, None, None, None),
    }
    # Gephi keeps parallel edges apart only if their kinds differ.
    assert len({it.get("kind") for it in ElementTree.parse(path).iterfind(".//{*}edge")}) == 4


def turns(geometry):
    """For each polygon, whether each of its rings runs anticlockwise, by the shoelace formula."""
    if geometry["type"] == "GeometryCollection":
        return [it for member in geometry["geometries"] for it in turns(member)]
    polygons = geometry["coordinates"]
    return [
        [sum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise(ring)) > 0 for ring in rings]
        for rings in ([polygons] if geometry["type"] == "Polygon" else polygons)
    ]


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("POLYGON((0 0, 0 9, 9 9, 9 0, 0 0), (1 1, 2 1, 2 2, 1 1))", [[True, False]]),
        ("MBR((0, 9)(170, -170))", [[True], [True]]),
        ("MBR((1, 2)(3, 4), 10 m..20 m)", [[True], [True]]),
    ],
    ids=["with a hole", "cut at the antimeridian", "at two altitudes"],
)
def test_all_geojson_follows_the_right_hand_rule(graph, place, expected):
    graph.add("a", "in", "b", place=place)
    graph.export(exported := io.StringIO(), format="geojson")
    result = graph.query("SELECT ?l (geof:asGeoJSON(?l) AS ?text) { ?s ?p ?o ?l ?t }")
    [answered] = json.loads(result.serialize("geojson"))["features"]
    features = [answered, *json.loads(exported.getvalue())["features"]]
    [statement] = graph.statements()
    for geometry in (
        json.loads(answered["properties"]["text"]),
        *(it["geometry"] for it in features),
    ):
        assert turns(geometry) == expected
        assert as_place(geometry) == statement.place
