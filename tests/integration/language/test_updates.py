"""Updates with degrees, places and times. The W3C suite covers the standard ones."""

import functools
import http.server
import threading

import pytest

from fst_neo4j import IRI, DataError, QueryError, QuerySyntaxError

EX = "http://example.org/"
THREE = """INSERT DATA { ex:a 0.8/ex:p ex:b "POINT(83 22)" "2018/2019", ex:b [] "2020" .
                         ex:a 0.3/ex:p ex:b }"""


def held(graph):
    return {
        (it.object.removeprefix(EX), it.degree, it.place and it.place.wkt, it.time and str(it.time))
        for it in graph.statements()
    }


def test_a_data_block_takes_degrees_places_and_times(db):
    assert db.update(THREE).inserted == 3
    assert held(db.graph()) == {
        ("b", 0.8, "POINT(83 22)", "2018/2019"),
        ("b", 0.8, None, "2020"),
        ("b", 0.3, None, None),
    }


def test_the_degrees_of_the_ends_cap_the_statement(db):
    db.update("INSERT DATA { 0.7/ex:a 0.9/ex:p 0.6/ex:b }")
    assert held(db.graph()) == {("b", 0.6, None, None)}
    assert {it.term: it.degree for it in db.graph().vertices()} == {EX + "a": 0.7, EX + "b": 0.6}


@pytest.mark.parametrize(
    ("request_", "times_left"),
    [
        ("DELETE DATA { ex:a ex:p ex:b }", set()),
        ('DELETE DATA { ex:a ex:p ex:b "22, 83" "2018-01-01/2019-12-31" }', {"2020", None}),
        ('DELETE DATA { ex:a ex:p ex:b [] "2020" }', {"2018/2019", None}),
        ('DELETE DATA { ex:a ex:p ex:b "POINT(83 22)" [] }', {"2020", None}),
        ('DELETE DATA { ex:a ex:p ex:b "POINT(1 1)" "2020" }', {"2018/2019", "2020", None}),
        (
            "DELETE { ?s ?p ?o ?l ?t } WHERE { ?s ?r/?p ?o ?l ?t FILTER (?r < 0.5) }",
            {"2018/2019", "2020"},
        ),
        ('DELETE WHERE { ?s ?p ?o ?l ?t } WITH 0.5 AS OF "2020"', {"2018/2019", None}),
    ],
)
def test_what_delete_removes(db, request_, times_left):
    db.update(THREE)
    assert db.update(request_).deleted == 3 - len(times_left)
    assert {time for *_, time in held(db.graph())} == times_left
    assert db.check() == []


def test_a_plain_update_passes_over_weak_statements_and_says_so(db):
    db.update(THREE)
    report = db.update("DELETE WHERE { ?s ?p ?o }")
    assert (report.deleted, len(db.graph())) == (0, 3)
    assert "WITH <0>" in report.notes[0]


def test_a_new_statement_has_the_written_degree_or_else_the_rows(db):
    db.update(THREE)
    db.update(
        """INSERT { GRAPH copied { ?s ex:p ex:row ?l ?t . ?s 0.1/ex:p ex:written } }
           WHERE { ?s ex:p ?o ?l ?t } WITH 0.5"""
    )
    assert held(db.graph("copied")) == {
        ("row", 0.8, "POINT(83 22)", "2018/2019"),
        ("row", 0.8, None, "2020"),
        ("written", 0.1, None, None),
    }


def test_only_vertices_left_bare_at_the_end_are_removed(db):
    graph = db.graph()
    db.update("INSERT DATA { ex:a ex:p ex:b, ex:stated . 0.4/ex:c ex:p ex:d }")
    graph.insert_vertex("stated", degree=0.9)
    db.update("DELETE { ?s ex:p ?o } INSERT { ex:a ex:q ex:d } WHERE { ?s ex:p ?o } WITH 0")
    assert {it.term.removeprefix(EX) for it in graph.vertices()} == {"a", "d", "stated"}


def test_deleting_a_statement_gives_its_object_the_place_that_the_rest_share(db):
    db.update('INSERT DATA { ex:a ex:in ex:town "POINT(1 1)" . ex:b ex:in ex:town "POINT(2 2)" }')
    db.update("DELETE DATA { ex:a ex:in ex:town }")
    places = {it.term: it.place and it.place.wkt for it in db.graph().vertices()}
    assert places[EX + "town"] == "POINT(2 2)"


@pytest.mark.parametrize(
    ("last", "error"),
    [
        ("DROP GRAPH nowhere", QueryError),
        ('INSERT { ex:a ex:p ex:c ?l } WHERE { BIND("somewhere" AS ?l) }', DataError),
        ("INSERT { ex:a ?r/ex:p ex:c } WHERE { BIND(7 AS ?r) }", DataError),
        ("DELETE DATA { ex:a 0.5/ex:p ex:b }", QuerySyntaxError),
    ],
)
def test_a_request_happens_wholly_or_not_at_all(db, last, error):
    db.update(THREE)
    before = held(db.graph())
    with pytest.raises(error):
        db.update(f"CLEAR DEFAULT ; INSERT DATA {{ GRAPH g {{ ex:x ex:p ex:y }} }} ; {last}")
    assert held(db.graph()) == before
    assert [graph.name for graph in db.graphs()] == [None]


def test_graph_management_takes_every_degree_along(db):
    db.update(THREE)
    before = held(db.graph())
    db.update("COPY DEFAULT TO one ; ADD one TO two ; MOVE two TO three ; CLEAR DEFAULT")
    assert [held(db.graph(it)) for it in (None, "one", "two", "three")] == [
        set(),
        before,
        set(),
        before,
    ]
    assert db.check() == []


def test_a_graph_is_the_default_graph_of_its_own_updates(db):
    db.update(THREE)
    other = db.graph("other")
    other.update("INSERT DATA { ?s ex:p ex:z }", {"s": IRI(EX + "y")})
    assert held(other) == {("z", 1.0, None, None)}
    other.update("CLEAR DEFAULT")
    assert (len(other), len(db.graph())) == (0, 3)


def test_a_blank_node_from_a_row_can_be_deleted_by_parameter(db):
    db.update("INSERT DATA { _:one ex:p 1 . _:two ex:p 2 }")
    [row] = db.query("SELECT ?s { ?s ex:p 1 }")
    db.update("DELETE WHERE { ?s ex:p ?o }", {"s": row["s"]})
    assert [row["o"] for row in db.query("SELECT ?o { ?s ex:p ?o }")] == [2]


def test_load_reads_files_and_addresses(db, tmp_path):
    (tmp_path / "a b.ttl").write_text("<here> <http://example.org/p> <http://example.org/b> .")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        site = f"http://127.0.0.1:{server.server_port}"
        db.update(
            f"LOAD <{(tmp_path / 'a b.ttl').as_uri()}> ; LOAD <{site}/a%20b.ttl> INTO GRAPH web ; "
            f"LOAD SILENT <{site}/missing.ttl>"
        )
        server.shutdown()
    assert [it.subject for it in db.graph().statements()] == [(tmp_path / "here").as_uri()]
    assert [it.subject for it in db.graph("web").statements()] == [f"{site}/here"]


def test_explain_runs_nothing(db):
    db.update(THREE)
    explanation = db.explain("DELETE { ?s ?p ?o } INSERT { ?o ?p ?s } WHERE { ?s ?p ?o } WITH 0")
    assert "delete (?s ?p ?o)" in explanation.algebra
    assert any("DELETE" in statement for statement in explanation.cypher)
    assert len(db.graph()) == 3


def test_each_operation_reads_the_clock_when_it_runs(db):
    stamp = "INSERT { ex:a ex:%s ?now } WHERE { BIND (NOW() AS ?now) }"
    db.update(f"{stamp % 'first'} ; {stamp % 'second'}")
    assert db.query("ASK { ex:a ex:first ?earlier ; ex:second ?later FILTER (?earlier < ?later) }")
