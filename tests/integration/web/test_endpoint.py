"""What /sparql and /store do beyond the W3C's tests."""

import csv
import gzip
import io
import json

import httpx
import pytest
import rdflib

from fst_neo4j.web.negotiation import OFFERS

EX = "http://example.org/"
SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
TURTLE = {"Content-Type": "text/turtle"}
DIGITS = " ".join(f"VALUES ?{name} {{ 0 1 2 3 4 5 6 7 8 9 }}" for name in "abcd")


def test_every_offer_is_served_and_nothing_else(people):
    queries = {
        "SELECT": "SELECT ?p ?l { ?p ex:live_in ?c ?l }",
        "ASK": "ASK { ?s ?p ?o }",
        "CONSTRUCT": "CONSTRUCT WHERE { ?s ex:boss ?o }",
    }
    for form, query in queries.items():
        for media_type in [*(offer.media_type for offer in OFFERS[form]), "image/png"]:
            response = people.reader.get(
                "sparql", params={"query": query}, headers={"Accept": media_type}
            )
            if media_type == "image/png":
                assert response.status_code == 406
            else:
                assert response.headers["Content-Type"].startswith(media_type)
                assert ("true" if form == "ASK" else "Person4") in response.text


def test_a_plain_query_that_passes_over_weaker_statements_has_a_note(people):
    response = people.reader.get("sparql", params={"query": "SELECT * { ?p ex:live_in ?c }"})
    assert "WITH <0>" in response.headers["Fst-Note"]
    assert "Fst-Note" not in people.reader.get("sparql", params={"query": "ASK {}"}).headers


def test_an_error_says_where_and_is_never_a_page(site):
    response = site.reader.get("sparql", params={"query": "SELECT *\n{ ?s ?p } <script>"})
    assert response.status_code == 400
    assert response.text.startswith("line 2, column 9:")
    assert response.headers["Content-Type"].startswith("text/plain")
    assert response.headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize(
    "address",
    [
        "sparql?query=ASK{}&timeout=soon",
        "sparql?query=ASK{}&timeout=nan",
        "sparql?query=ASK{}&timeout=-1",
        "sparql?query=ASK{FILTER('%FF')}",
        "sparql?query=",
        "sparql?qeury=ASK{}",
        "sparql?query=ASK{}WITH<0>&strict=true",
        "sparql?query=CLEAR ALL",
        "store",
        "store?default&graph=a",
        "store?graph=",
    ],
)
def test_bad_parameters_are_refused(site, address):
    assert site.writer.get(address).status_code == 400


def test_one_text_with_different_graphs_gives_different_answers(site):
    for name in "ab":
        site.db.graph(name).add("s", "p", name)
    for name, graph in (("a", "urn:fst:graph:a"), ("b", "b")):
        assert site.values("SELECT ?o { ?s ?p ?o }", **{"default-graph-uri": graph}) == [
            (EX + name,)
        ]
    assert site.values("SELECT ?o { ?s ?p ?o }") == []


def test_a_long_answer_is_streamed_whole(site):
    response = site.reader.get("sparql", params={"query": f"SELECT * {{ {DIGITS} }}"})
    assert response.headers["Transfer-Encoding"] == "chunked"
    rows = response.json()["results"]["bindings"]
    numbers = [int("".join(row[name]["value"] for name in "abcd")) for row in rows]
    assert sorted(numbers) == list(range(10_000))


def test_a_failure_midway_breaks_the_connection(site):
    query = f'SELECT * {{ {DIGITS} VALUES ?z {{ "a" "b\\u0001" }} }} ORDER BY ?z'
    with pytest.raises(httpx.RemoteProtocolError):
        site.reader.get("sparql", params={"query": query, "format": "xml"})


def test_the_protocol_announces_a_version(site):
    query, direct = 'ASK { FILTER ("a"@en) }', "application/sparql-query; version=1.2"
    answers = (
        site.reader.get("sparql", params={"query": query}),
        site.reader.get("sparql", params={"query": query, "version": "1.2"}),
        site.reader.get("sparql", params={"query": f'VERSION "1.2" {query}', "version": "1.1"}),
        site.reader.post("sparql", content=query, headers={"Content-Type": direct}),
    )
    assert [it.json()["boolean"] for it in answers] == [True, False, True, False]


def test_the_service_describes_itself(site):
    site.db.graph("g").add("s", "p", "o")
    graph = rdflib.Graph().parse(site.url + "sparql")
    service = graph.value(None, SD.endpoint, rdflib.URIRef(site.url + "sparql"))
    assert set(graph.objects(service, SD.supportedLanguage)) == {
        SD.SPARQL11Query,
        SD.SPARQL11Update,
        SD.SPARQLQuery,
        SD.SPARQLUpdate,
    }
    names = graph.objects(service, SD.defaultDataset / SD.namedGraph / SD.name)
    assert list(map(str, names)) == ["urn:fst:graph:g"]


def test_a_graph_travels_with_its_degrees_places_and_times(people):
    turtle = people.reader.get("store?default").content
    put = people.writer.put("store?graph=copy", content=gzip.compress(turtle), headers=TURTLE)
    assert put.status_code == 201
    assert people.db.graph("copy").is_isomorphic(people.db.graph())
    table = people.reader.get("store?graph=copy&format=csv").text
    assert len(list(csv.DictReader(io.StringIO(table)))) == 17
    assert people.reader.get("store?graph=copy&format=jsonld").status_code == 406


def test_an_upload_can_name_its_source(site):
    site.writer.put("store?graph=up&provenance=web", content="<a> <p> 1 .", headers=TURTLE)
    assert [it.provenance for it in site.db.graph("up").claims()] == [EX + "web"]


def test_an_empty_put_makes_an_empty_graph(people):
    for graph, status in (("graph=empty", 201), ("default", 204)):
        assert people.writer.put(f"store?{graph}", headers=TURTLE).status_code == status
        assert people.reader.get(f"store?{graph}").raise_for_status().text == ""


@pytest.mark.parametrize(
    ("media_type", "body", "status"),
    [
        ("text/turtle", "<a> <p> 1 . <b> <p> .", 400),
        ("text/turtle; charset=nonsense", "<a> <p> 1 .", 400),
        ("application/trig", "<other> { <a> <p> 1 }", 400),
        ("application/ld+json", '{"@id": "x:g", "@graph": [{"@id": "x:a", "x:p": 1}]}', 400),
        (
            "multipart/form-data; boundary=b",
            "--b\r\nContent-Type: text/turtle\r\n\r\n<a> <p> 1 .",
            400,
        ),
        ("application/pdf", "<a> <p> 1 .", 415),
        ("", "<a> <p> 1 .", 415),
    ],
)
def test_a_bad_upload_changes_nothing(site, media_type, body, status):
    site.db.graph().add("s", "p", "o")
    response = site.writer.put("store?default", content=body, headers={"Content-Type": media_type})
    assert response.status_code == status
    assert [[it.object for it in graph.statements()] for graph in site.db.graphs()] == [[EX + "o"]]


def test_the_files_of_a_form_load_together_or_not_at_all(site):
    files = {"a": ("a.ttl", "<a> <p> 1 ."), "b": ("b.ttl", "<b> <p> .")}
    assert site.writer.post("store?graph=g", files=files).status_code == 400
    assert site.reader.get("store?graph=g").status_code == 404


def test_a_port_in_use_is_a_clear_error(site, cli):
    done = cli("serve", "--port", httpx.URL(site.url).port, status=3)
    assert "Choose another --port" in done.stderr


def test_lateral_is_answered(people):
    query = """SELECT ?p { ?c ex:parent ex:Person3
        LATERAL { SELECT * { ?c ex:parent ?p } ORDER BY DESC(?p) LIMIT 1 } }"""
    response = people.reader.get("sparql", params={"query": query}, headers={"Accept": "text/csv"})
    assert response.text.split() == ["p", EX + "Person4"]


def test_why_is_one_more_column_that_standard_clients_read(people):
    asked = {"query": "SELECT ?p { ex:Person2 ex:live_in ?p } WITH 0", "why": "true"}
    for format in ("json", "xml", "csv", "tsv"):
        response = people.reader.get("sparql", params=asked | {"format": format})
        [row] = rdflib.query.Result.parse(io.BytesIO(response.content), format=format)
        [statement] = json.loads(row["_why"])
        assert statement["object"] == row["p"].n3()
        assert statement["claims"] == [{"degree": float(row["_degree"]), "counts": True}]
    for wrong in ({"why": "yes"}, {"query": "ASK {}"}, {"query": "SELECT ?_why {}"}):
        assert people.reader.get("sparql", params=asked | wrong).status_code == 400
