"""Property graphs as sources. Each test's nodes have a label of their own, and are chosen by it."""

import re
import uuid
from datetime import date

import pytest

from fst_neo4j import IRI, DataError, Literal, ServerError
from tests.conftest import ROOT
from tests.support.manual import blocks

EX = "http://example.org/"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
XSD = "http://www.w3.org/2001/XMLSchema#"


@pytest.fixture
def mine(cypher):
    label = "T" + uuid.uuid4().hex
    yield label
    cypher(f"MATCH (n:{label}) DETACH DELETE n")


@pytest.fixture
def create(cypher, mine):
    """`@` stands for the test's label."""
    return lambda text: cypher("CREATE " + re.sub(r"(?<=[(\w])@(?=[ ):])", f":{mine}", text))


@pytest.fixture
def imported(graph, create, mine):
    def run(text, **options):
        create(text)
        return graph.import_neo4j(labels=[mine], **options)

    return run


def of(graph, predicate):
    return [it for it in graph.statements() if it.predicate == EX + predicate]


def subjects(graph):
    return {it.subject.removeprefix(EX) for it in graph.statements() if isinstance(it.subject, str)}


PEOPLE = """(ann@:Person:Admin {name: 'Ann Lee', born: date('1990-05-01'), height: 1.7, kids: 2,
        tags: ['a', 'b'], code: '007', mass: '65 kg', vector: [i IN range(1, 64) | i / 7.0]}),
    (bo@:Person {name: 'Bo', confidence: 0.5}),
    (ulm@:City {name: 'Ulm', centre: point({latitude: 48.4, longitude: 10})}),
    (ann)-[:LIVES_IN {confidence: 0.8, since: date('2018-01-01'), rent: 700}]->(ulm),
    (bo)-[:LIVES_IN {probability: 0.9, valid_from: '2001', valid_to: '2003'}]->(ulm),
    (ann)-[:MET {location: point({latitude: 1, longitude: 2}),
        time: datetime('2020-01-01T10:00+02:00')}]->(bo)"""


def test_nodes_properties_and_relationships(db, graph, imported, cypher, mine):
    report = imported(PEOPLE)
    ann = {(it.predicate, it.object) for it in graph.statements() if it.subject == EX + "Ann_Lee"}
    assert ann == {
        *((TYPE, EX + label) for label in ("Person", "Admin", mine)),
        (EX + "name", Literal("Ann Lee")),
        (EX + "born", Literal("1990-05-01", XSD + "date")),
        (EX + "height", Literal("1.7", XSD + "double")),
        (EX + "kids", Literal("2", XSD + "integer")),
        *((EX + "tags", Literal(it)) for it in "ab"),
        (EX + "code", Literal("007")),
        (EX + "mass", Literal("65 kg")),
        (EX + "LIVES_IN", EX + "Ulm"),
        (EX + "MET", EX + "Bo"),
    }
    homes = {(it.subject, it.degree, str(it.time)) for it in of(graph, "LIVES_IN")}
    assert homes == {(EX + "Ann_Lee", 0.8, "2018/.."), (EX + "Bo", 0.5, "2001/2003")}
    [met] = of(graph, "MET")
    assert (met.place.wkt, str(met.time)) == ("POINT(2 1)", "2020-01-01T08:00Z")
    query = """SELECT ?born { ?p a ex:Person ; ex:born ?born ; ex:LIVES_IN ?c
        FILTER (DISTANCE(PLACE(?c), "48.4, 10") < 1 m) } WITH 0.7"""
    assert [row["born"] for row in graph.query(query)] == [date(1990, 5, 1)]
    assert any("embeddings" in it and "'vector'" in it for it in report.warnings)
    assert any("[:LIVES_IN] are its claims': 'rent'" in it for it in report.warnings)
    rents = graph.query("SELECT ?p ?rent { ?p ex:LIVES_IN ?c {| ex:rent ?rent |} } WITH 0")
    assert [(row["p"], row["rent"], row.degree) for row in rents] == [(EX + "Ann_Lee", 700, 0.8)]
    network = graph.to_networkx()
    [edge] = network[EX + "Bo"][EX + "Ulm"].values()
    assert (edge["degree"], str(edge["time"]), edge["place"]) == (0.5, "2001/2003", None)
    assert network.number_of_edges() == len(graph)
    assert network.nodes[EX + "Ulm"]["place"].wkt == "POINT(10 48.4)"
    assert [it.term for it in graph.find("ann lee")] == [EX + "Ann_Lee"]
    assert db.check() == []


def test_the_source_is_only_read_and_a_second_import_adds_nothing(graph, create, cypher, mine):
    create(PEOPLE)
    look = f"""MATCH (n:{mine}) RETURN elementId(n) AS id, labels(n), properties(n),
        COUNT {{ (n)--() }} ORDER BY id"""
    before = cypher(look)
    graph.import_neo4j(labels=mine)
    size = len(graph)
    graph.add("extra", "p", "o")
    graph.import_neo4j(labels=mine)
    assert len(graph) == size + 1
    graph.import_neo4j(labels=mine, replace=True)
    assert (len(graph), cypher(look)) == (size, before)


def test_our_own_nodes_are_never_imported(db, graph, create):
    db.graph("ours").add("secret", "p", "o")
    create("(@ {name: 'theirs', uri: 'urn:x:theirs'})")
    # Other tests leave nodes in this database, whose places and times may mean anything.
    graph.import_neo4j(
        **dict.fromkeys(("degree", "place", "lat", "lon", "time", "start", "end"), "")
    )
    assert "urn:x:theirs" in subjects(graph)
    assert not graph.query("ASK { ?s a ?c FILTER STRSTARTS(STR(?c), STR(ex:Fst)) } WITH 0")


@pytest.mark.parametrize(
    ("nodes", "key", "names"),
    [
        (
            "(@ {uri: 'https://x.example/a', id: 1}), (@ {id: 2, name: 'b'})",
            None,
            {"https://x.example/a", "2"},
        ),
        ("(@:A {id: 1, name: 'a'}), (@:B {id: 1, name: 'b'})", None, {"a", "b"}),
        ("(@:A {id: 1}), (@:B {name: 'b'})", None, {"1", "b"}),
        ("(@ {id: 1, code: 'x'}), (@ {id: 2, code: 'y'})", "code", {"x", "y"}),
        ("(@:A {title: 'x'}), (@:B {name: 'y'})", "title", {"x", "y"}),
        ("(@:A {n: 1, m: 2}), (@:B {m: 2})", {"A": "a{n}", "B": "m"}, {"a1", "2"}),
        ("(@ {name: '\"q\"'}), (@ {name: '_:b'})", None, {"%22q%22", "_:b"}),
    ],
)
def test_names(graph, imported, nodes, key, names):
    imported(nodes, key=key)
    assert subjects(graph) == names


@pytest.mark.parametrize(
    "nodes",
    [
        "(@ {name: 'Paris'}), (@ {name: 'Paris'})",
        "(@ {name: 'a b'}), (@ {name: 'a_b'})",
        "(@:A {id: 1}), (@:B {id: '1'})",
        "(@:A {id: 'x'}), (@:B {name: 'x'})",
        "(@ {title: 'x'}), (@ {title: 'x'})",
    ],
)
def test_different_nodes_never_merge_unasked(graph, imported, nodes):
    report = imported(nodes)
    assert len(subjects(graph)) == 2
    assert "Element ids name" in report.warnings[0]


def test_a_key_that_repeats_merges_with_a_warning(graph, imported):
    assert "one vertex" in imported("(@ {k: 1}), (@ {k: 1})", key="k").warnings[0]
    assert subjects(graph) == {"1"}


def test_labels_choose_the_nodes(graph, create, mine):
    create(f"(@:A{mine} {{name: 'a'}})-[:R]->(@ {{name: 'b'}})")
    report = graph.import_neo4j(labels=["A" + mine])
    assert (subjects(graph), of(graph, "R"), report.skipped) == ({"a"}, [], 1)


def test_a_node_with_a_time_is_an_observation(graph, imported):
    imported(
        "(@ {id: 'q', mag: 5, lat: 1, lon: 2, date: date('2020-01-02'), weight: 70, from: 'Ulm'})"
    )
    assert {(it.place.wkt, str(it.time), it.degree) for it in of(graph, "mag")} == {
        ("POINT(2 1)", "2020-01-02", 1)
    }
    assert of(graph, "weight") and of(graph, "from") and of(graph, "date")


GRAPHITI = """(a@:Entity {uuid: 'u1', name: 'Kendra', name_embedding: [0.1, 0.2],
        created_at: datetime('2024-01-01')}),
    (b@:Entity {uuid: 'u2', name: 'Acme', created_at: datetime('2024-01-01')}),
    (a)-[:RELATES_TO {name: 'WORKS_AT', fact: 'Kendra works at Acme',
        created_at: datetime('2024-03-01'), valid_at: datetime('2020-01-01'),
        invalid_at: datetime('2022-01-01'), fact_embedding: [i IN range(1, 99) | i / 7.0]}]->(b),
    (a)-[:RELATES_TO {name: 'OWNS', fact: 'Kendra owns Acme',
        valid_at: datetime('2022-01-02')}]->(b)"""


def test_graphiti(graph, imported, mine):
    report = imported(GRAPHITI)
    assert {(str(it.time), str(it.reference)) for it in of(graph, "RELATES_TO")} == {
        ("2020/2022-01-01T00:00Z", "2024-03-01T00:00Z"),
        ("2022-01-02/..", "None"),
    }
    assert "'fact_embedding', 'name_embedding'" in report.warnings[0]
    assert "--predicate '{name}'" in report.warnings[-1]
    graph.import_neo4j(labels=mine, predicate="{name}", replace=True)
    rows = graph.query('SELECT ?p { ex:Kendra ?p ex:Acme } AS OF "2023"')
    assert [row["p"] for row in rows] == [EX + "OWNS"]


def test_each_item_of_a_list_is_the_provenance_of_a_claim(graph, imported, mine):
    imported(
        """(a@ {name: 'a'}), (b@ {name: 'b'}),
        (a)-[:SAW {episodes: ['e1', 'e2'], fact: 'a saw b', confidence: 0.7}]->(b)""",
        provenance="{episodes}",
    )
    size = len(graph)
    graph.import_neo4j(labels=mine, provenance="{episodes}")
    assert len(graph) == size
    graph.retract("e1")
    rows = graph.query(
        "SELECT ?by ?text { ?s ex:SAW ?o {| fst:provenance ?by ; ex:fact ?text |} } WITH 0"
    )
    assert [(row["by"], row["text"], row.degree) for row in rows] == [(EX + "e2", "a saw b", 0.7)]
    assert len(graph) == size - 2


def test_options_hold_where_their_properties_are(graph, imported):
    report = imported(
        """(a@ {name: 'a', stars: 2}), (b@ {name: 'b'}),
        (a)-[:RATED {stars: 4, at: 1600000000000}]->(b), (b)-[:RATED {stars: 0}]->(a),
        (a)-[:KNOWS {weight: 0.5, year: 2019}]->(b)""",
        degree="{stars}",
        degree_range=(0, 5),
        time="{at}",
        time_format="unix-ms",
    )
    assert [(it.degree, str(it.time)) for it in of(graph, "RATED") + of(graph, "KNOWS")] == [
        (0.8, "2020-09-13T12:26:40Z"),
        (0.5, "2019"),
    ]
    assert report.skipped == 1


def test_a_format_for_one_type_leaves_the_years_of_another(graph, imported):
    imported(
        """(a@ {name: 'a'})-[:RATED {timestamp: 964982703}]->(b@ {name: 'b'}),
        (a)-[:KNOWS {since: 2015, confidence: [0.5]}]->(b)""",
        time_format="unix",
    )
    assert [(str(it.time), it.degree) for it in of(graph, "RATED") + of(graph, "KNOWS")] == [
        ("2000-07-30T18:45:03Z", 1),
        ("2015/..", 0.5),
    ]


def test_the_report_shows_the_options_that_would_do_better(graph, imported, cli, db, mine):
    report = imported("""(@:A {orderID: 1})-[:R {at: date('2020-01-02')}]->
        (@:B {name: 'b', score: 0.0})""")
    said = " ".join(report.warnings)
    assert "--key 'A=a{orderID}'" in said and "--time '{at}'" in said
    assert "The degree is 0 in 1 of" in said
    cli("import-neo4j", "--labels", mine, "--key", "A=a{orderID}", "--degree", "")
    assert subjects(db.graph()) == {"a1", "b"}


def test_an_empty_template_turns_a_guess_off(graph, imported):
    imported("(@ {name: 'a'})-[:R {weight: 0.5, year: 2019}]->(@ {name: 'b'})", degree="", time="")
    assert [(it.degree, it.time) for it in of(graph, "R")] == [(1, None)]


def test_a_bad_relationship_stops_the_import_or_is_left_out(graph, create, mine):
    graph.add("kept", "p", "o")
    create("(a@ {name: 'a'})-[:R {confidence: 7}]->(b@ {name: 'b'}), (b)-[:R]->(a)")
    with pytest.raises(DataError, match=r"\[:R\] from .*a to .*b, property 'confidence'"):
        graph.import_neo4j(labels=mine, replace=True)
    assert subjects(graph) == {"kept"}
    assert graph.import_neo4j(labels=mine, skip_bad=True).skipped == len(of(graph, "R")) == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"labels": ["NoSuchLabel"]}, "no node has the label 'NoSuchLabel'"),
        ({"labels": ["x`) DETACH DELETE n //"]}, "no node has the label"),
        ({"labels": []}, "labels cannot be"),
        ({"key": "nmae"}, "no node has the property 'nmae'"),
        ({"degree": "{stras}"}, "there is no key 'stras'"),
        ({"subject": "{name}"}, "subject cannot be used with a Neo4j graph"),
        ({"degree_range": (0, 5)}, "no property is the degree"),
    ],
)
def test_refusals(graph, create, mine, options, words):
    create("(@ {name: 'a'})")
    with pytest.raises(DataError, match=words):
        graph.import_neo4j(**{"labels": mine} | options)


def test_another_address_gets_only_the_credentials_given_for_it(graph, create, mine, server):
    create("(@ {name: 'a'})")
    uri = server["uri"] + "/"
    with pytest.raises(ServerError) as refusal:
        graph.import_neo4j(uri, labels=mine)
    assert "FST_NEO4J_SOURCE_PASSWORD" in refusal.value.hint
    with pytest.raises(ServerError, match="nowhere"):
        graph.import_neo4j(uri, auth=server["auth"], database="nowhere")
    graph.import_neo4j(uri, auth=server["auth"], database="neo4j", labels=mine)
    assert subjects(graph) == {"a"}


def test_the_command(cli, db, create, mine, server):
    create(PEOPLE)
    shown = cli("import-neo4j", "--labels", mine, "--dry-run").stdout
    assert "degree     {confidence}, else {probability}" in shown
    assert "place      {centre}" in shown
    assert len(db.graph()) == 0
    env = {"FST_NEO4J_SOURCE_PASSWORD": server["auth"][1]}
    cli("import-neo4j", server["uri"] + "/", "--labels", mine, "--graph", "g", env=env)
    assert subjects(db.graph("g")) == {"Ann_Lee", "Bo", "Ulm"}


def test_the_example_of_the_manual(db, cypher, cli):
    page = blocks((ROOT / "docs" / "from-neo4j.md").read_text(encoding="utf-8"))
    code = {it.language: it.code for it in page}
    cypher(code["cypher"])
    try:
        cli("import-neo4j", "--labels", "Resident,Town", "--graph", "towns")
    finally:
        cypher("MATCH (n:Resident|Town) DETACH DELETE n")
    assert {row["name"]: row.degree for row in db.query(code["sparql"])} == {"Ann": 0.9, "Bo": 0.4}


def test_a_date_that_python_cannot_hold_is_named(graph, imported):
    report = imported("(@ {name: 'a', made: date({year: 20000})})")
    assert "values of 'made' that Neo4j's driver cannot read" in report.warnings[0]


TURTLE = """@prefix s: <http://schema.org/> . @prefix v: <http://v.example/ns#> .
    <http://d.example/a> a s:Person ; s:name "Teich"@de, "Pond"@en-GB ; s:email "a@b.org" ;
        v:weight 0.5E0 ; v:code "x1"^^v:Code ; v:year 2019 ; s:knows [ s:name "b" ] ;
        s:sameAs <urn:other> ."""
SHORTENED = """
    (@:_GraphConfig {_handleVocabUris: 0, _keepLangTag: true, _keepCustomDataTypes: true}),
    (@:_NsPrefDef {sch: 'http://schema.org/', ns0: 'http://v.example/ns#'}),
    (a@:Resource:sch__Person {uri: 'http://d.example/a', sch__name: ['Teich@de', 'Pond@en-GB'],
        sch__email: 'a@b.org', ns0__weight: 0.5, ns0__code: 'x1^^ns0__Code', ns0__year: 2019}),
    (a)-[:sch__knows]->(@:Resource {uri: 'bnode://genid-1', sch__name: 'b'}),
    (a)-[:sch__sameAs]->(@:Resource {uri: 'urn:other'})"""
KEPT = re.sub(
    r"(sch|ns0)__(\w+)(')?",
    lambda it: "{0}{1}{2}{0}{3}".format(
        "" if it[3] else "`",
        "http://schema.org/" if it[1] == "sch" else "http://v.example/ns#",
        it[2],
        it[3] or "",
    ),
    SHORTENED.replace("Uris: 0", "Uris: 4"),
)


@pytest.mark.parametrize("nodes", [SHORTENED, KEPT], ids=["shorten", "keep"])
def test_neosemantics_graphs_get_their_iris_back(db, graph, imported, mine, nodes):
    assert imported(nodes).warnings == []
    graph.update(f"DELETE WHERE {{ ?s a ex:{mine} }}")
    db.graph("original").load(TURTLE.replace("0.5E0", '"0.5"^^<' + XSD + "double>").encode())
    assert graph.is_isomorphic("original")
    assert graph.query("ASK { ?a sch:knows ?b }")


def test_neosemantics_mappings_and_named_graphs(db, graph, imported):
    report = imported("""(@:_GraphConfig {_handleVocabUris: 3, _keepLangTag: false}),
        (@:_MapDef {_key: 'CALLED', _local: 'name'})-[:_IN]->(@:_MapNs {_ns: 'http://schema.org/'}),
        (@:Resource {uri: 'urn:a', graphUri: 'urn:g', CALLED: 'me@home', nick: 'a@de'})""")
    found = {it[1:3] for it in db.graph(IRI("urn:g")).statements() if it.predicate != TYPE}
    assert found == {("http://schema.org/name", Literal("me@home")), (EX + "nick", Literal("a@de"))}
    assert "drop the namespaces" in report.warnings[0]
