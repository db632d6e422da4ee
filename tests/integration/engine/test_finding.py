"""Finding vertices by name or label, with the index of words and without it."""

import time

import neo4j
import pytest

from fst_neo4j import BlankNode, LimitError, QueryError, Vertex
from fst_neo4j.store import indexes
from fst_neo4j.store.search import name_search
from tests.support.plain_graphs import short

DATA = r"""
PREFIX : <http://example.org/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
:Andrew_Miller :p :Andrew_Miller_\(actor\), :concept:athlete:andrew_miller, :Andrew_Miller_Jr,
    :Miller_Andrew, :Andrews_Millerton, :McAndrew_Miller, :Andrew, "Andrew Miller" .
:José_Martí :p :Łódź, :Straße, :O\'Neil, :東京都, :ΟΔΥΣΣΕΑΣ, :AT\&T, :NewYork,
    <http://dbpedia.org/resource/S%C3%A3o_Paulo> .
:q1 rdfs:label "Zürich"@de, "Zurich"@en ; rdfs:comment "Bern" .
:q2 skos:prefLabel "Genève" ; skos:altLabel "Genf" .
:q3 <https://schema.org/name> "Basel" ; <http://xmlns.com/foaf/0.1/name> "Bâle" .
:q4 :NAME_EN :Lucerne ; :country "Schweiz" .
:q5 :name "Chur" {| <urn:fst:degree> 0 |} .
[] rdfs:label "Nameless" .
"""


def names(graph, text, **options):
    return [short(it.term) for it in graph.find(text, **options)]


@pytest.fixture(scope="module", params=["by keys", "by index"])
def named(request, shared_db, cypher):
    graph = shared_db.graph("named")
    graph.load(DATA.encode(), format="turtle", replace=True)
    if request.param == "by keys":
        yield graph
        return
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(name_search, "INDEXED_FROM", 1)
        patch.setattr(indexes, "_SECONDS_BETWEEN_TRIES", 0)
        # Another test's open write puts the index off.
        end = time.monotonic() + 120
        while graph.find("andrew") and not graph._dataset.indexes.has_words(create=False):
            assert time.monotonic() < end
            time.sleep(0.1)
        yield graph
    cypher("DROP INDEX fst_vertex_words IF EXISTS")


def test_the_best_come_first(named):
    best = [
        "Andrew_Miller",
        "Andrew_Miller_(actor)",
        "concept:athlete:andrew_miller",
        "Andrew_Miller_Jr",
        "Miller_Andrew",
        "Andrews_Millerton",
        "McAndrew_Miller",
    ]
    assert names(named, "andrew miller") == best
    assert names(named, " ANDREW_miller", limit=2) == best[:2]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("jose marti", ["José_Martí"]),
        ("JOSE\u0301", ["José_Martí"]),
        ("lodz", ["Łódź"]),
        ("strasse", ["Straße"]),
        ("o’neil", ["O'Neil"]),
        ("京", ["東京都"]),
        ("οδυσσέας", ["ΟΔΥΣΣΕΑΣ"]),
        ("new york", ["NewYork"]),
        ("são paulo", ["http://dbpedia.org/resource/S%C3%A3o_Paulo"]),
        ("ex:Andrew_Miller_(actor)", ["Andrew_Miller_(actor)"]),
        ("<http://example.org/Stra%C3%9Fe>", ["Straße"]),
        ("zurich", ["q1"]),
        ("geneve", ["q2"]),
        ("genf", ["q2"]),
        ("basel", ["q3"]),
        ("bale", ["q3"]),
        ("lucerne", ["q4", "Lucerne"]),
        *((it, []) for it in ("bern", "schweiz", "chur", "example", "", "*", "\ud800")),
        *((it, []) for it in ("lodz OR genf", "l?dzz~", "') RETURN 1 //", "$graph %{types}")),
        ('"lodz*\\', ["Łódź"]),
    ],
)
def test_names_and_labels(named, text, expected):
    assert names(named, text) == expected


def test_a_vertex_comes_with_its_degree_and_place(named, shared_db):
    graph = shared_db.graph("placed")
    graph.insert_vertex("Ulm", 0.5, "48.4, 10")
    [found] = graph.find("ulm")
    assert isinstance(found, Vertex)
    assert (found.degree, str(found.place)) == (0.5, "POINT(10 48.4)")
    assert isinstance(named.find("nameless")[0].term, BlankNode)


def test_each_graph_and_dataset_has_its_own(named, shared_db, db):
    db.graph("named").add("Lodz_Airport", "p", "o")
    shared_db.graph("other").add("Lodz_Station", "p", "o")
    assert names(named, "lodz") == ["Łódź"]
    assert names(db.graph("named"), "lodz") == ["Lodz_Airport"]
    assert names(db.graph("absent"), "lodz") == []


def test_writes_are_seen_at_once(named, shared_db):
    with pytest.raises(KeyError), shared_db.transaction():
        named.add("Aarau", "p", "o")
        named.delete_vertices(["Łódź"])
        assert (names(named, "aarau"), names(named, "lodz")) == (["Aarau"], [])
        raise KeyError
    assert (names(named, "aarau"), names(named, "lodz")) == ([], ["Łódź"])
    named.update("INSERT DATA { ex:q9 rdfs:label 'Aarau' }")
    assert names(named, "aarau") == ["q9"]
    named.update("DELETE DATA { ex:q9 rdfs:label 'Aarau' }")
    assert names(named, "aarau") == []


def test_a_large_graph_is_not_read_through(named, request, sent, server):

    named.find("lodz")
    [(text, parameters)] = [it for it in sent if "$phrase" in it[0]]
    with neo4j.GraphDatabase.driver(**server, notifications_min_severity="OFF") as driver:
        plan = driver.execute_query(f"EXPLAIN {text}", parameters).summary.plan
    is_indexed = request.node.callspec.params["named"] == "by index"
    assert ("NodeIndexContainsScan" in str(plan)) == is_indexed
    assert "NodeByLabelScan" not in str(plan)


def test_derived_graphs_can_be_searched(db):
    graph = db.graph("g")
    graph.add("Zoë", "p", "Ulm")
    assert names(graph.copy("copy"), "zoe") == ["Zoë"]
    assert len(graph.product(graph, "pairs").find("zoe ulm")) == 2
    assert db.check() == []


@pytest.mark.parametrize(
    ("text", "limit", "error"),
    [
        (5, 1, QueryError),
        ("a", -1, QueryError),
        ("a" * 301, 1, LimitError),
        ("a", 10**6, LimitError),
    ],
)
def test_bad_arguments(db, text, limit, error):
    with pytest.raises(error):
        db.graph().find(text, limit=limit)


def test_the_command_prints_what_a_query_takes(db, cli):
    graph = db.graph("g")
    for name in ("Mill", "Mill_(film)", "Mill_m²", "Mill_Inc.", "q1"):
        graph.add(name, "rdfs:label", '"Old\\nmill"' if name == "q1" else '"x"')
    lines = cli("find", "mill", "--graph", "g").stdout.splitlines()
    assert (len(lines), lines[0]) == (5, "ex:Mill")
    assert 'ex:q1\t"Old\\nmill"' in lines
    assert all(graph.query(f"ASK {{ {it.split()[0]} ?p ?o }}") for it in lines)
    assert "--graph: g" in cli("find", "mill").stderr


@pytest.mark.parametrize(
    ("pattern", "meant"),
    [
        ("ex:lodz ?p ?o", "ex:Łódź"),
        ("ex:andrew_miller ?p ?o", "<http://example.org/Andrew_Miller_(actor)>"),
        ("?s ?p ex:Apple_Inc.", "<http://example.org/Apple_Inc.>"),
        ("?s ?p ex:Apollo,13", "<http://example.org/Apollo,13>"),
        ("?s ?p ex:C#\n", "<http://example.org/C%23>"),
    ],
)
def test_a_note_suggests_the_stored_spelling(db, pattern, meant):
    objects = ("Andrew_Miller_(actor)", "Apple_Inc.", "Apple_In", "Apollo,13", "Apollo1", "C#")
    with db.transaction():
        for name in objects:
            db.graph().add("Łódź", "p", name)
    [note] = db.query(f"SELECT * {{ {pattern} }}").notes
    assert note.endswith(f"Did you mean {meant}?")
