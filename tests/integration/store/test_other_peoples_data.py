"""Data that looks like ours and is tied to ours is never read as ours, changed or deleted."""

import io
import uuid

import pytest

from fst_neo4j.store.write import ingest
from tests.support.store import entry

# Our types, keys and graph id under another label, and another type between our nodes.
ATTACH = """
    MATCH (ours:FstVertex {graph: $graph}) WHERE ours.key IS NOT NULL
    CREATE (twin:Stranger) SET twin = ours {.*, mark: $mark}
    FOREACH (type IN $types |
        CREATE (twin)-[:$(type) {mark: $mark, rho: 1.0, place: 'POINT(9 9)',
                                 point: point({longitude: 9, latitude: 9})}]->(ours)
        CREATE (ours)-[:$(type) {mark: $mark, rho: 1.0}]->(twin))
    WITH collect([ours, twin]) AS pairs
    UNWIND range(1, size(pairs)) AS i
    WITH pairs[i - 1][0] AS a, pairs[i - 1][1] AS twin, pairs[i % size(pairs)][0] AS b
    CREATE (a)-[:SIMILAR {mark: $mark}]->(b)
    FOREACH (type IN $types | CREATE (twin)-[:$(type) {mark: $mark, rho: 1.0}]->(b))"""
# `check` reports these, since they look like statements that have lost their degree.
WITHOUT_DEGREES = """
    MATCH (a:FstVertex {graph: $graph})-[:SIMILAR]->(b) WHERE a.key IS NOT NULL
    CREATE (a)-[it:ex__parent]->(b) RETURN elementId(it) AS id"""
DESCRIBE = """
    MATCH (twin:Stranger {mark: $mark})--(ours) WITH DISTINCT twin, ours
    MATCH (ours)-[it {mark: $mark}]-()
    RETURN DISTINCT elementId(it) AS id, properties(it), properties(twin) AS twin
    ORDER BY id, twin.key"""

QUERIES = [
    "SELECT * { ?s ?p ?o }",
    "SELECT * { ?s ?p ?o ?l ?t } WITH <0.1>",
    "SELECT * { ?s ex:parent ?o OPTIONAL { ?o ex:live_in ?c } } WITH <0.1>",
    "SELECT * { ?s ex:live_in ?o FILTER NOT EXISTS { ?s ex:parent [] } } WITH <0.1>",
    'SELECT * { ?s ex:live_in ?o ?l ?t FILTER WITHIN(?l, "MBR((0, 50)(0, 90))") } WITH <0.1>',
    "SELECT (COUNT(*) AS ?n) { ?s ex:parent ?o }",
    "DESCRIBE ex:Person1",
]
PATHS = [
    "SELECT * { ex:Person1 ex:parent+ ?o } WITH <0.1>",
    "SELECT * { ?s ex:parent* ?o }",
    "SELECT * { ex:Person1 (!ex:boss)+ ?o } WITH <0.1>",
    "SELECT * { ?s (ex:parent/^ex:parent|ex:live_in)+ ex:City1 } WITH <0.1>",
]
UPDATES = [
    "INSERT { ?o ex:parent ?s } WHERE { ?s ex:parent ?o } WITH <0.1>",
    "DELETE { ?s ex:live_in ?o } WHERE { ?s ex:live_in ?o } WITH <0.1>",
    "DELETE { ?s ?p ?o } WHERE { ?s ?p ?o } WITH <0.1>",
    "INSERT DATA { ex:Person1 ex:parent ex:Person2 }",
]


@pytest.fixture
def entangled(db, cypher, people_csv):
    """A graph with other people's data tied to it, its clean twin, and a look at that data."""
    graph, clean = db.graph("entangled"), db.graph("clean")
    for it in (graph, clean):
        it.load(people_csv)
    mark = {"mark": uuid.uuid4().hex}
    where = {"graph": entry(graph).id, "types": ["ex__parent", "ex__live_in"]}
    cypher(ATTACH, where | mark)
    theirs = cypher(DESCRIBE, mark)
    assert theirs
    yield graph, clean
    assert db.check() == []
    db.clear()
    assert cypher(DESCRIBE, mark) == theirs
    cypher("MATCH (twin:Stranger {mark: $mark})--(held) DETACH DELETE twin, held", mark)


def exported(graph):
    graph.export(file := io.StringIO(), format="csv")
    return sorted(file.getvalue().splitlines())


def answer(graph, query):
    format = "ntriples" if query.startswith("DESCRIBE") else "tsv"
    lines = graph.query(query).serialize(format).splitlines()
    return sorted(line for line in lines if "_:" not in line)


def test_it_is_not_read(entangled, cypher):
    graph, clean = entangled
    ungraded = [row["id"] for row in cypher(WITHOUT_DEGREES, {"graph": entry(graph).id})]
    for query in QUERIES:
        assert answer(graph, query) == answer(clean, query) != [], query
    assert exported(graph) == exported(clean)
    cypher("MATCH ()-[it]->() WHERE elementId(it) IN $ids DELETE it", {"ids": ungraded})


def test_paths_do_not_lead_through_it(entangled):
    graph, clean = entangled
    for query in PATHS:
        assert answer(graph, query) == answer(clean, query) != [], query
    ours, expected = (
        sorted(str(match.bindings) for match in it.select("?a ex:parent+ ?b")) for it in entangled
    )
    assert ours == expected != []


def test_updates_pass_it_by(entangled):
    graph, clean = entangled
    for update in UPDATES:
        ours, expected = graph.update(update), clean.update(update)
        assert (ours.inserted, ours.deleted) == (expected.inserted, expected.deleted) != (0, 0)
        assert exported(graph) == exported(clean), update


@pytest.mark.parametrize("in_place_limit", [ingest.IN_PLACE_LIMIT, 0], ids=["small", "large"])
def test_loads_pass_it_by(entangled, monkeypatch, in_place_limit):
    monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", in_place_limit)
    graph, clean = entangled
    names = [it.term for it in clean.vertices() if "Person" in str(it.term)]
    rows = "".join(f"{a},parent,{b},0.3,POINT(1 1)\n" for a in names for b in names)
    for it in entangled:
        it.load(f"subject,predicate,object,degree,place\n{rows}Person1,,,0.2,\n".encode())
    assert exported(graph) == exported(clean)
