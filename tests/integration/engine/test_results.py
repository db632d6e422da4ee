"""Rows, notes and the forms of an answer. Other libraries read back what we write."""

import csv
import gc
import io
import json
from datetime import UTC, date, datetime
from decimal import Decimal

import pyoxigraph
import pytest
import shapely

from fst_neo4j import IRI, Literal, Quantity, QueryError, QuerySyntaxError, QueryTimeout, spool
from fst_neo4j.compiler import fetches
from fst_neo4j.results import answers

EX = "http://example.org/"
XSD = "http://www.w3.org/2001/XMLSchema#"
AWKWARD = 'a "b",\r\n\t<c> & \\u0060 é😀'


@pytest.fixture(scope="module")
def people(open_dataset, people_csv):
    with open_dataset() as db:
        db.graph("people").load(people_csv)
        yield db.graph("people")
        db.clear()


def test_values_are_python_values_and_terms_are_exact(db):
    db.update(
        """INSERT DATA { ex:a ex:int "007"^^xsd:int ; ex:decimal 1.50 ; ex:mass 65 kg ;
           ex:tag "x"@en-GB ; ex:day "2019-04-25"^^xsd:date ;
           ex:moment "2019-04-25T08:00:00+02:00"^^xsd:dateTime }"""
    )
    rows = {row["p"].removeprefix(EX): row for row in db.query("SELECT ?p ?o ?none { ex:a ?p ?o }")}
    assert {name: row["o"] for name, row in rows.items()} == {
        "int": 7,
        "decimal": Decimal("1.5"),
        "mass": Quantity(Decimal(65), "kg"),
        "tag": "x",
        "day": date(2019, 4, 25),
        "moment": datetime(2019, 4, 25, 6, tzinfo=UTC),
    }
    assert str(rows["int"].terms["o"]) == f'"007"^^<{XSD}int>'
    assert str(rows["tag"].terms["o"]) == '"x"@en-GB'
    assert (rows["int"]["none"], rows["int"].degree) == (None, 1)
    assert isinstance(rows["int"]["p"], IRI)


@pytest.mark.parametrize("format", ["json", "xml", "tsv"])
def test_result_formats_read_back(db, format):
    result = db.query(
        'SELECT ?i ?text ?tag ?n ?none { BIND("x"@de AS ?tag) BIND(-1.5 AS ?n) } WITH 0',
        {"i": IRI(EX + "a&b"), "text": AWKWARD},
    )
    kind = getattr(pyoxigraph.QueryResultsFormat, format.upper())
    [row] = pyoxigraph.parse_query_results(result.serialize(format), kind)
    decimal = pyoxigraph.NamedNode(XSD + "decimal")
    assert list(row) == [
        pyoxigraph.NamedNode(EX + "a&b"),
        pyoxigraph.Literal(AWKWARD),
        pyoxigraph.Literal("x", language="de"),
        pyoxigraph.Literal("-1.5", datatype=decimal),
        None,
        pyoxigraph.Literal("1.0", datatype=decimal),
    ]


def test_csv_is_the_standards_and_keeps_text_as_it_is(db):
    text = db.query("SELECT ?a ?b ?none {}", {"a": AWKWARD, "b": "=1+1"}).serialize("csv")
    assert list(csv.reader(io.StringIO(text, newline=""))) == [
        ["a", "b", "none"],
        [AWKWARD, "=1+1", ""],
    ]


def test_ask(people):
    yes, no = (people.query(f"ASK {{ ex:Person3 ex:live_in ?c }} WITH {it}") for it in (0.5, 0.9))
    assert (bool(yes), yes.degree, bool(no), no.degree) == (True, 0.8, False, 0)
    assert json.loads(yes.serialize("json")) == {"head": {}, "boolean": True}
    assert not pyoxigraph.parse_query_results(
        no.serialize("xml"), pyoxigraph.QueryResultsFormat.XML
    )


def test_a_constructed_graph_loads_back_with_degrees_places_and_times(people, db):
    result = people.query("CONSTRUCT WHERE { ?s ex:live_in ?o ?l ?t } WITH 0")
    db.load(result.serialize("turtle").encode(), format="turtle")
    stored = {it for it in people.statements() if it.predicate == EX + "live_in"}
    assert set(result) == set(db.graph().statements()) == stored
    assert len(stored) == 4


def test_a_format_that_does_not_fit_names_those_that_do(people):
    with pytest.raises(QueryError, match="json, xml, csv"):
        people.query("SELECT * {}").serialize("turtle")
    with pytest.raises(QueryError, match="turtle"):
        people.query("DESCRIBE ex:Person1").serialize("csv")


def test_geojson_and_frames(people):
    result = people.query("SELECT ?s ?l (1 AS ?n) { ?s ex:live_in ex:City1 ?l } WITH 0")
    [feature] = json.loads(result.serialize("geojson"))["features"]
    assert feature["geometry"] == {"type": "Point", "coordinates": [83.4, 22.5]}
    assert feature["properties"] == {"s": EX + "Person3", "n": 1, "_degree": 0.8}
    frame = result.to_geopandas()
    assert (frame.crs.to_epsg(), frame.geometry[0]) == (4326, shapely.Point(83.4, 22.5))
    assert result.to_pandas()[["n", "_degree"]].to_dict("records") == [{"n": 1, "_degree": 0.8}]


def test_the_notebook_table_shows_markup_as_text(db):
    html = db.query("SELECT ?x {}", {"x": "<script>alert(1)</script>"})._repr_html_()
    assert "<script>" not in html
    assert "&lt;script&gt;" in html


def test_a_long_result_comes_in_chunks_in_order_and_as_often_as_it_is_read(db, monkeypatch):
    monkeypatch.setattr(spool, "ROWS_IN_MEMORY", fetches.ROWS_PER_CHUNK)
    numbers = " ".join(map(str, range(110)))
    count = 110 * 110
    assert count > 2 * fetches.ROWS_PER_CHUNK
    result = db.query(
        f"SELECT ?n {{ VALUES ?a {{ {numbers} }} VALUES ?b {{ {numbers} }} "
        "BIND(?a * 110 + ?b AS ?n) } ORDER BY DESC(?n)"
    )
    expected = list(reversed(range(count)))
    assert (len(result), repr(result)) == (count, "<Result of 12,100 rows>")
    assert [(a["n"], b["n"]) for a, b in zip(result, result, strict=True)] == [
        (n, n) for n in expected
    ]
    assert [row["n"] for row in list(result)] == list(result.to_pandas()["n"]) == expected


def test_the_length_of_a_result_is_the_number_of_its_items(people):
    for query, length in {
        "SELECT * { ?s ex:live_in ?o ?l ?t } WITH 0": 4,
        "SELECT * { ?s ex:live_in ex:Nowhere }": 0,
        "CONSTRUCT { ex:a ex:b ex:c } { ?s ?p ?o }": 1,
        "ASK { ?s ?p ?o }": 1,
        "ASK { ?s ?p ex:Nowhere }": 0,
    }.items():
        result = people.query(query)
        assert (len(result), len(list(result)), bool(result)) == (length, length, length > 0)


def test_a_long_result_that_is_left_half_read_gives_the_collector_its_pace_back(db, monkeypatch):
    monkeypatch.setattr(answers, "MANY_ROWS", 1)
    usual = gc.get_threshold()
    result = db.query("SELECT ?n { VALUES ?n { 1 2 3 } }")
    assert gc.get_threshold() == usual
    for _ in result:
        assert gc.get_threshold() > usual
        break
    assert gc.get_threshold() == usual


@pytest.mark.parametrize(
    ("query", "note"),
    [
        ("ASK { ?s ex:live_in ?o }", "Add WITH <0>"),
        ("ASK { ?s ex:lives_in ?o }", "Did you mean ex:live_in?"),
        ("ASK { ex:person3 ex:parent ?o }", "Did you mean ex:Person3?"),
        ("ASK FROM peeple { ?s ex:parent ?o }", "Did you mean people?"),
        ("SELECT ?citty { ?s ex:live_in ?city } WITH 0", "Did you mean ?city?"),
        ("ASK { ?s ex:weight ?kilos FILTER (?kilo > 1) } WITH 0", "Did you mean ?kilos?"),
    ],
)
def test_notes(people, query, note):
    [found] = people.query(query).notes
    assert note in found


def test_a_note_says_that_the_graph_asked_is_not_there(db):
    db.graph("people").add("s", "p", "o")
    everything = "SELECT * { ?s ?p ?o }"
    assert db.graph("peeple").query(everything).notes == [
        "There is no graph peeple. Did you mean people?"
    ]
    [note] = db.query(everything).notes
    assert "default graph is empty" in note
    assert db.query("SELECT (1 AS ?one) {}").notes == []


def test_no_note_where_nothing_was_passed_over(people, db):
    assert people.query("ASK { ex:Person1 ex:parent ?o }").notes == []
    db.update("INSERT DATA { ex:a 0.5/ex:p ex:b } ; INSERT DATA { ex:a ex:p ex:b }")
    assert db.query("ASK { ?s ex:p ?o }").notes == []


def test_a_cached_plan_notices_what_another_client_wrote(db, open_dataset):
    query = "SELECT ?o { ex:a ?p ?o FILTER (?o > 1) } ORDER BY ?o"
    db.graph().add("a", "p", 2)
    assert [row["o"] for row in db.query(query)] == [2]
    with open_dataset(db._dataset.name) as other:
        other.load(
            b"@prefix new: <urn:new:> . <http://example.org/a> new:q 1.5, '3' .", format="turtle"
        )
    assert [row["o"] for row in db.query("SELECT ?o { ?s new:q ?o FILTER isNumeric(?o) }")] == [1.5]
    assert [row["o"] for row in db.query(query)] == [1.5, 2]


def test_a_query_in_a_transaction_sees_its_changes(db):
    with pytest.raises(KeyboardInterrupt), db.transaction():
        db.graph().add("a", "p", Literal("x"))
        assert db.query('ASK { ex:a ex:p "x" }')
        raise KeyboardInterrupt
    assert not db.query('ASK { ex:a ex:p "x" }')


def test_the_timeout_ends_a_query(people):
    triples = " ".join(f"?s{i} ?p{i} ?o{i} ." for i in range(8))
    with pytest.raises(QueryTimeout):
        people.query(
            f"SELECT (SUM(STRLEN(CONCAT(STR(?s0), STR(?o7)))) AS ?n) {{ {triples} }} WITH 0",
            timeout=0.5,
        )


def test_a_query_is_not_an_update(db):
    with pytest.raises(QuerySyntaxError, match="expected a query"):
        db.query("CLEAR ALL")
    with pytest.raises(QuerySyntaxError, match="expected an update"):
        db.update("ASK {}")
